"""The running apps: starting their processes from a booted spare, and logging their ends as Android does."""

import itertools
from collections.abc import Mapping

import trio

from atuad.embedded.sandbox import Sandbox
from atuad.embedded.system import wire
from atuad.embedded.system.artwords import in_art_words
from atuad.embedded.system.clock import Clock
from atuad.embedded.system.host import Host
from atuad.embedded.system.intents import component_name
from atuad.embedded.system.log import Log
from atuad.embedded.system.packages import Package
from atuad.embedded.system.process import AppProcess
from atuad.embedded.system.storage import Storage

_FIRST_PID = 2000
_ANR_REASON = "Input dispatching timed out (the main thread is not responding. Waited 5000ms)"


class Apps:
    def __init__(
        self, nursery: trio.Nursery, host: Host, sandbox: Sandbox, storage: Storage, clock: Clock, log: Log
    ) -> None:
        self.running: dict[str, AppProcess] = {}
        self.last_toast: str | None = None
        self._nursery = nursery
        self._host = host
        self._sandbox = sandbox
        self._storage = storage
        self._clock = clock
        self._log = log
        self._pids = itertools.count(_FIRST_PID)
        self._spare: AppProcess | None = None

    def new_pid(self) -> int:
        return next(self._pids)

    def boot_spare(self) -> AppProcess:
        """A JVM takes seconds to boot, so one is kept ready for the next app that starts."""
        if self._spare is None or self._spare.ended.is_set():
            self._spare = AppProcess(self._on_message)
            self._nursery.start_soon(
                self._spare.run, self._host, self._sandbox, self._storage.folder, self._on_end
            )
        return self._spare

    def process_for(self, package: Package, settings: Mapping[str, object]) -> AppProcess:
        """The app's process, which is started if need be. Requests to it wait their turn behind its start."""
        if package.name not in self.running:
            process, self._spare = self.boot_spare(), None
            process.package, process.pid = package.name, self.new_pid()
            self.running[package.name] = process
            self._log.write(
                "system",
                "I",
                "ActivityManager",
                f"Start proc {process.pid}:{package.name}/u0a{package.uid % 10000}",
            )
            root = self._sandbox.root(self._storage.folder)
            process.post(
                "bind",
                folder=package.folder,
                apks=[str(root / apk) for apk in package.apks],
                signers=[each.hex() for each in sorted(package.signers)],
                install_times=package.install_times,
                pid=process.pid,
                uid=package.uid,
                boot_time=int(self._clock.boot_time.timestamp() * 1000),
                uptime=self._clock.uptime_millis,
                settings=settings,
            )
        return self.running[package.name]

    async def stop(self, package_name: str) -> None:
        if process := self.running.get(package_name):
            await process.kill()

    def listening_on(self, socket_name: str) -> AppProcess | None:
        return next(
            (process for process in self.running.values() if socket_name in process.socket_names), None
        )

    def _on_message(self, process: AppProcess, message: wire.Message) -> None:
        match message:
            case wire.Reply(state=wire.AppState(uptime=uptime)) | wire.Dying(uptime=uptime):
                self._clock.advance_to(uptime)
            case wire.Logged() if process.package:
                text = in_art_words(message.text)
                self._log.write(message.buffer, message.priority, message.tag, text, process.pid)
            case wire.Toast(text=text):
                self.last_toast = text
            case wire.NotResponding():
                self._log.write(
                    "events", "I", "am_anr", f"[0,{process.pid},{process.package},0,{_ANR_REASON}]"
                )
                activity = component_name(process.package, process.state.activity)
                report = f"ANR in {process.package} ({activity})\nPID: {process.pid}\nReason: {_ANR_REASON}"
                self._log.write("system", "E", "ActivityManager", report)

    def _on_end(self, process: AppProcess) -> None:
        if not process.package:
            return
        del self.running[process.package]
        if not process.end_expected:
            self._log_failure_of_jvm(process)
        self._log.write(
            "system", "I", "ActivityManager", f"Process {process.package} (pid {process.pid}) has died"
        )

    def _log_failure_of_jvm(self, process: AppProcess) -> None:
        """No app can abort the JVM with Java code, so this is never the app's bug."""
        cause = "the JVM aborted" if process.was_ready else "the JVM did not start"
        report = (
            f"FATAL EXCEPTION: main\nProcess: {process.package}, PID: {process.pid}\n"
            f"java.lang.InternalError: {cause}\n{process.output.decode(errors='replace')}"
        )
        self._log.write("crash", "E", "DeviceLimit", cause, process.pid)
        self._log.write("crash", "E", "AndroidRuntime", report, process.pid)
