"""The `am` command, and `monkey` as a way to launch an app."""

from collections.abc import Sequence

from atuad.embedded.shell.command import Command, CommandError, Terminal, split_options
from atuad.embedded.system.device import Device
from atuad.embedded.system.intents import HOME, LAUNCHER, MAIN, Intent, component_name

ACTIVITY_KINDS = ("activity", "activity-alias")
_EXTRAS = {"-e": "s", "--es": "s", "--ez": "z", "--ei": "i", "--el": "l", "--ef": "f", "--eu": "u"}
_FLAGS = {
    "--activity-clear-task": 0x00008000,
    "--activity-clear-top": 0x04000000,
    "--activity-single-top": 0x20000000,
}
_WARNINGS = {
    2: "its current task has been brought to the front",
    3: "intent has been delivered to currently running top-most instance.",
}


def parse_intent(arguments: Sequence[str]) -> tuple[Intent, set[str]]:
    """The intent, and the names of all options."""
    words, others, intent = list(arguments), [], Intent()
    while words:
        word = words.pop(0)
        if word in _EXTRAS:
            intent.extras.append(_checked_extra(_EXTRAS[word], words.pop(0), words.pop(0)))
        else:
            others.append(word)
    options, rest = split_options(others, ["-a", "-c", "-d", "-t", "-n", "-f", "-p", "--user", "--display"])
    last = {name: values[-1] for name, values in options.items() if values}
    intent.action, intent.data, intent.mime_type = last.get("-a"), last.get("-d"), last.get("-t")
    intent.categories = options.get("-c", [])
    intent.flags = int(last.get("-f", "0"), 0) | sum(bit for name, bit in _FLAGS.items() if name in options)
    target = last.get("-n") or last.get("-p")
    if rest and ":" in rest[0]:
        intent.data = rest[0]
    elif rest:
        target = rest[0]
        if intent.action is None and not intent.categories:
            intent.action, intent.categories = MAIN, [LAUNCHER]
    if target:
        intent.package, _, name = target.partition("/")
        intent.class_name = (intent.package + name if name.startswith(".") else name) or None
    return intent, set(options)


def _checked_extra(kind: str, name: str, value: str) -> tuple[str, str, str]:
    """A malformed value is the shell's error. It must not reach the app's process."""
    if kind == "z":
        value = str(value.lower() in ("true", "t", "1")).lower()
    elif kind in "il":
        value = str(int(value, 0))
    elif kind == "f":
        value = str(float(value))
    return kind, name, value


async def _start(device: Device, arguments: list[str], terminal: Terminal) -> None:
    intent, options = parse_intent(arguments)
    if "-S" in options and intent.package:
        await terminal.print(f"Stopping: {intent.package}")
        await device.apps.stop(intent.package)
    await terminal.print(f"Starting: {intent}")
    if HOME in intent.categories:
        await device.ask_front("home")
        return
    found = device.packages.resolve(intent, *ACTIVITY_KINDS)
    if found and not (found[1].exported or terminal.root):
        raise CommandError(
            f"java.lang.SecurityException: Permission Denial: starting {intent} not exported", 255
        )
    if found is None:
        missing = (
            f"Error type 3\nError: Activity class {{{intent.package}/{intent.class_name}}} does not exist."
        )
        message = missing if intent.class_name else f"Error: Activity not started, unable to resolve {intent}"
        if "-W" not in options:
            raise CommandError(message)
        await terminal.print(message)
        return
    package, component = found
    intent.package, intent.class_name = package.name, component.name
    was_running, started = package.name in device.apps.running, device.clock.uptime_millis
    answer = await device.deliver(package, "start_activity", intent)
    if answer and answer.code in _WARNINGS:
        await terminal.print(f"Warning: Activity not started, {_WARNINGS[answer.code]}")
    if "-W" in options:
        millis = device.clock.uptime_millis - started
        await terminal.print(
            "Status: ok",
            f"LaunchState: {'WARM' if was_running else 'COLD'}",
            f"Activity: {component_name(*device.resumed_activity)}",
            f"TotalTime: {millis}",
            f"WaitTime: {millis}",
            "Complete",
        )


async def _start_service(device: Device, arguments: list[str], terminal: Terminal) -> None:
    intent, _ = parse_intent(arguments)
    await terminal.print(f"Starting service: {intent}")
    found = device.packages.resolve(intent, "service")
    if found is None:
        raise CommandError("Error: Not found; no service started.")
    intent.package, intent.class_name = found[0].name, found[1].name
    await device.deliver(found[0], "start_service", intent)


async def _broadcast(device: Device, arguments: list[str], terminal: Terminal) -> None:
    intent, _ = parse_intent(arguments)
    await terminal.print(f"Broadcasting: {intent}")
    for package in list(device.packages.installed.values()):
        listens = package.name in device.apps.running or package.component_for(intent, "receiver")
        if listens and intent.package in (None, package.name):
            await device.deliver(package, "broadcast", intent)
    await terminal.print("Broadcast completed: result=0")


async def _am(device: Device, arguments: list[str], terminal: Terminal) -> None:
    match arguments:
        case ["start" | "start-activity", *rest]:
            await _start(device, rest, terminal)
        case ["startservice" | "start-service" | "start-foreground-service", *rest]:
            await _start_service(device, rest, terminal)
        case ["broadcast", *rest]:
            await _broadcast(device, rest, terminal)
        case ["force-stop", *_, package]:
            await device.apps.stop(package)
        case ["kill", *_, package]:
            if device.resumed_activity[0] != package:
                await device.apps.stop(package)
        case _:
            raise CommandError(f"Unknown command: {arguments[0]}", 255)


async def _monkey(device: Device, arguments: list[str], terminal: Terminal) -> None:
    options, counts = split_options(arguments, ["-p", "-c", "--pct-syskeys"])
    if counts != ["1"] or "-p" not in options:
        raise CommandError("monkey: this device only launches an app, with `monkey -p PACKAGE 1`")
    package = device.packages.installed.get(options["-p"][0])
    if package is None or package.manifest.launcher is None:
        raise CommandError("** No activities found to run, monkey aborted.", 252)
    intent = Intent(MAIN, [LAUNCHER], package=package.name, class_name=package.manifest.launcher.name)
    await device.deliver(package, "start_activity", intent)
    await terminal.print("Events injected: 1")


COMMANDS: dict[str, Command] = {"am": _am, "monkey": _monkey}
