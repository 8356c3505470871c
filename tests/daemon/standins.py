"""A daemon whose jobs need no Java and no device. The content of the "APK" says what its job does."""

import functools
from contextlib import asynccontextmanager
from types import SimpleNamespace

import trio

from atua_client import Client
from atuad.coverage import Totals
from atuad.daemon import Config, JobSteps, open_daemon
from atuad.errors import DeviceError, InputError
from atuad.runfolder import Finding, RunResult, Seconds

HOSTILE_TITLE = "boom \x1b[2J[bold]\ud800" + "!" * 2**21


class Lab:
    def __init__(self, folder, socket):
        self.folder = folder
        self.socket = socket
        self.state = folder / "state"
        self.client = Client(socket)
        self.release = trio.Event()
        self.prepared = []
        self.open_devices = 0

    def open(self, embedded=1):
        config = Config(socket=self.socket, state=self.state, embedded=embedded)
        return open_daemon(config, JobSteps(self._prepare, self._open_device, self._run_job))

    async def call(self, method, *arguments, **options):
        call = functools.partial(getattr(self.client, method), *arguments, **options)
        return await trio.to_thread.run_sync(call, abandon_on_cancel=True)

    def apk(self, behaviour, name="app.apk"):
        (self.folder / name).write_text(behaviour)
        return self.folder / name

    async def submit(self, behaviour, **options):
        return (await self.call("submit", self.apk(behaviour), **options)).id

    async def finish(self, behaviour, **options):
        return await self.call("wait", await self.submit(behaviour, **options))

    async def reach(self, job, state):
        with trio.fail_after(30):
            while (status := await self.call("status", job)).state != state:
                await trio.lowlevel.checkpoint()
        return status

    async def _prepare(self, new, base, options):
        content = new.read_bytes()
        self.prepared.append(SimpleNamespace(new=content, base=base and base.read_bytes(), options=options))
        if content == b"no apk":
            raise InputError(f"{new} is not an APK")
        return SimpleNamespace(package="com.example", has_targets=content != b"unchanged", content=content)

    @asynccontextmanager
    async def _open_device(self):
        self.open_devices += 1
        try:
            async with trio.open_nursery():  # as with a real device, errors come out in a group
                yield object()
        finally:
            self.open_devices -= 1

    async def _run_job(self, prepared, options, device, out, on_progress):
        out.mkdir()
        (out / "screens").mkdir()
        (out / "screens" / "copy").write_bytes(prepared.content)
        (out / "empty").touch()
        totals = {"updated": Totals(4, 40), "covered": Totals(1, 30)}
        on_progress(SimpleNamespace(actions=1, findings=0, **totals))
        findings = ()
        match prepared.content:
            case b"slow":
                await self.release.wait()
            case b"lose device":
                raise DeviceError("the device went away")
            case b"our bug":
                raise KeyError("oops")
            case b"crash":
                findings = (Finding(kind="crash", title=HOSTILE_TITLE, action=1, process="p", log=""),)
        return RunResult(
            package=prepared.package,
            strategy=options.strategy,
            seed=options.seed,
            stop_reason="budget" if device else "no_targets",
            stop_detail=None,
            actions=7,
            seconds=Seconds(0, 0),
            phases=(),
            findings=findings,
            device_limits=(),
            warnings=(),
            methods={},
            **totals,
        )
