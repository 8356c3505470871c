"""A daemon whose jobs need no Java and no device.

The content of an "APK" says what its job does. In a batch it is `PACKAGE CODE BEHAVIOUR`.
"""

import functools
from contextlib import asynccontextmanager
from types import SimpleNamespace

import trio

from atua_client import Client, JobOptions, Release
from atuad.coverage import Totals
from atuad.daemon import Config, JobSteps, open_daemon
from atuad.daemon.identify import Identity
from atuad.device import DeviceInfo
from atuad.errors import DeviceError, InputError
from atuad.job import Progress
from atuad.runfolder import AppVersion, Finding, JobRecord, RunResult, Seconds, with_verdict

HOSTILE_TITLE = "boom \x1b[2J[bold]\ud800" + "!" * 2**21
TOTALS = {"updated": Totals(4, 40), "covered": Totals(1, 30)}
JOB = JobRecord(
    package="com.example",
    new=AppVersion(2, "2.0", "22", ()),
    base=AppVersion(1, "1.0", "11", ()),
    options=JobOptions(),
    device=None,
    tests_every_change=True,
)


def run_result(stop_reason="budget", findings=()):
    result = RunResult(
        package="com.example",
        strategy="paper",
        seed=1,
        stop_reason=stop_reason,
        stop_detail=None,
        actions=7,
        seconds=Seconds(0, 0),
        phases=(),
        findings=findings,
        device_limits=(),
        warnings=(),
        methods={},
        **TOTALS,
    )
    return with_verdict(result, JOB)


class IdleDevice:
    """What the pool itself asks of a device."""

    def __init__(self, api_level=35, abis=("x86_64",), disposable=True):
        self.info = DeviceInfo("serial", "Stand-in", api_level, abis, disposable=disposable)
        self.calls = []

    async def has_app(self, package):
        self.calls.append("check")

    async def stop_app(self):
        self.calls.append("stop")

    async def uninstall(self):
        self.calls.append("uninstall")


class Lab:
    def __init__(self, folder, socket):
        self.folder = folder
        self.socket = socket
        self.state = folder / "state"
        self.client = Client(socket)
        self.release = trio.Event()
        self.prepared = []
        self.started = []
        self.open_devices = 0
        self.api_levels = [35]
        self.steps = JobSteps(self._identify, self._prepare, self._open_device, self._run_job)

    def open(self, **settings):
        return open_daemon(
            Config(socket=self.socket, state=self.state, **{"min_free_mb": 0} | settings), self.steps
        )

    async def call(self, method, *arguments, **options):
        call = functools.partial(getattr(self.client, method), *arguments, **options)
        return await trio.to_thread.run_sync(call, abandon_on_cancel=True)

    def apk(self, behaviour, name="app.apk"):
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / name).write_text(behaviour)
        return self.folder / name

    def releases(self, contents, folder="releases"):
        for name, content in contents.items():
            self.apk(content, f"{folder}/{name}")
        return self.folder / folder

    def inputs(self):
        return sorted(path.read_bytes() for path in (self.state / "inputs").iterdir())

    async def submit(self, behaviour, **options):
        return (await self.call("submit", self.apk(behaviour), **options)).id

    async def finish(self, behaviour, **options):
        return await self.call("wait", await self.submit(behaviour, **options))

    async def until(self, condition, method, *arguments):
        with trio.fail_after(120):
            while not condition(answer := await self.call(method, *arguments)):
                await trio.lowlevel.checkpoint()
        return answer

    async def reach(self, job, state):
        return await self.until(lambda status: state in (status.state, status.stage), "status", job)

    async def line_up(self, *states):
        """Slow jobs in these states. Jobs that are prepared at the same time may finish that in any order."""
        return [(await self.reach(await self.submit("slow"), state)).id for state in states]

    async def settle(self):
        return await self.until(lambda devices: all(each.state == "idle" for each in devices), "devices")

    async def _identify(self, paths):
        words = {path: path.read_text().split() for path in paths}
        return {
            path: Identity(each[0], Release(int(each[1]), f"{each[1]}.0"))
            if each[1].isdigit()
            else f"{path} is no APK"
            for path, each in words.items()
        }

    async def _prepare(self, new, base, options, on_stage):
        content = new.read_bytes()
        self.prepared.append(SimpleNamespace(new=content, base=base and base.read_bytes(), options=options))
        if content == b"no apk":
            raise InputError(f"{new} is not an APK")
        summary = SimpleNamespace(
            package=_package(content),
            new=_version(content),
            base=base and _version(base.read_bytes()),
            min_api=36 if content == b"modern" else 1,
        )
        return SimpleNamespace(
            folder=None, summary=summary, has_targets=b"unchanged" not in content, content=content
        )

    @asynccontextmanager
    async def _open_device(self):
        level = self.api_levels[self.open_devices % len(self.api_levels)]
        self.open_devices += 1
        try:
            async with trio.open_nursery():  # as with a real device, errors come out in a group
                yield IdleDevice(level)
        finally:
            self.open_devices -= 1

    async def _run_job(self, prepared, options, device, out, on_progress, *, resume):
        content, is_resumed = prepared.content, resume and out.exists()
        self.started.append(content)
        (out / "screens").mkdir(parents=True, exist_ok=True)
        (out / "screens" / "copy").write_bytes(content)
        (out / "empty").touch()
        on_progress(Progress(actions=1, seconds=1, findings=0, window="", **TOTALS))
        if content.endswith(b"slow"):
            await self.release.wait()
        if content == b"lose device" or (content == b"lose device once" and not is_resumed):
            raise DeviceError("the device went away")
        if content == b"our bug":
            raise KeyError("oops")
        if content == b"full disk":
            raise OSError(28, "No space left on device")
        if device and options.strategy == "guided":
            (out / "model.msgpack").write_bytes(b"model of %b, seed %d" % (content, options.seed))
        crash = Finding(kind="crash", title=HOSTILE_TITLE, action=1)
        return run_result(
            "budget" if device else "no_targets", (crash,) if content.endswith(b"crash") else ()
        )


def _package(content):
    return content.split()[0].decode() if content.startswith(b"com.") else "com.example"


def _version(content):
    code = int(content.split()[1]) if content.startswith(b"com.") else 1
    return AppVersion(code, f"{code}.0", "", ())
