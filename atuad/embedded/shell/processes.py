"""Commands for processes and time."""

from atuad.embedded.shell.command import Command, CommandError, Terminal, split_options
from atuad.embedded.system.device import AutomatorServer, Device

_AUTOMATOR_MAIN = "com.wetest.uia2.Main"
_AUTOMATOR_PORT = "9008"
_KILLED_STATUS = 137


def _table(device: Device) -> list[dict[str, str]]:
    entries = [
        (f"u0_a{device.packages.installed[name].uid % 10000}", process.pid, name, name)
        for name, process in device.apps.running.items()
    ]
    if device.automator:
        entries.append(("shell", device.automator.pid, "app_process", device.automator.command))
    fixed = {"PPID": "1", "VSZ": "0", "RSS": "0", "WCHAN": "0", "ADDR": "0", "S": "S"}
    return [
        {"USER": user, "PID": str(pid), **fixed, "NAME": name, "ARGS": line}
        for user, pid, name, line in entries
    ]


async def _ps(device: Device, arguments: list[str], terminal: Terminal) -> None:
    options, _ = split_options(arguments, ["-o"])
    columns = ",".join(options.get("-o", ["USER,PID,PPID,VSZ,RSS,WCHAN,ADDR,S,NAME"])).upper().split(",")
    await terminal.print(
        " ".join(columns), *(" ".join(row.get(name, "-") for name in columns) for row in _table(device))
    )


async def _pidof(device: Device, arguments: list[str], terminal: Terminal) -> None:
    pids = [row["PID"] for row in _table(device) if row["NAME"] in arguments]
    if not pids:
        raise CommandError
    await terminal.print(" ".join(pids))


async def _kill(device: Device, arguments: list[str], terminal: Terminal) -> None:
    for pid in map(int, split_options(arguments, ["-s"])[1]):
        owners = [name for name, process in device.apps.running.items() if process.pid == pid]
        if owners:
            await device.apps.stop(owners[0])
        elif device.automator and device.automator.pid == pid:
            device.automator.stopped.set()
            device.automator = None
        else:
            raise CommandError(f"kill: {pid}: No such process")


async def _app_process(device: Device, arguments: list[str], terminal: Terminal) -> None:
    """Only uiautomator2's server can be started. Its jar is not run: the device has the server built in."""
    options, words = split_options(arguments, ["-p"])
    if _AUTOMATOR_MAIN not in words:
        raise CommandError(f"app_process: this device runs only {_AUTOMATOR_MAIN}")
    if device.automator:
        raise CommandError("java.lang.IllegalStateException: UiAutomationService already registered!")
    port = int(options.get("-p", [_AUTOMATOR_PORT])[-1])
    server = device.automator = AutomatorServer(
        device.apps.new_pid(), port, " ".join(["app_process", *arguments])
    )
    try:
        await terminal.print(f"INFO: [UiAutomator2Server] http server listening on *:{port}")
        await server.stopped.wait()
    finally:
        if device.automator is server:
            device.automator = None
    raise CommandError("Killed", _KILLED_STATUS)


async def _sleep(device: Device, arguments: list[str], terminal: Terminal) -> None:
    await device.wait(max(0, round(float(arguments[0].removesuffix("s")) * 1000)))


async def _date(device: Device, arguments: list[str], terminal: Terminal) -> None:
    now = device.clock.now()
    pattern = next((word[1:] for word in arguments if word.startswith("+")), "%a %b %e %H:%M:%S UTC %Y")
    pattern = pattern.replace("%s", str(int(now.timestamp()))).replace("%N", f"{now.microsecond:06}000")
    await terminal.print(now.strftime(pattern))


COMMANDS: dict[str, Command] = {
    "app_process": _app_process, "date": _date, "kill": _kill, "pidof": _pidof, "ps": _ps, "sleep": _sleep,
}  # fmt: skip
