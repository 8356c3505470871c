"""The `pm` command."""

import shutil
from collections.abc import Collection
from pathlib import Path

import trio

from atuad.embedded.shell.activities import ACTIVITY_KINDS, parse_intent
from atuad.embedded.shell.command import Command, CommandError, Terminal, split_options
from atuad.embedded.system.device import Device
from atuad.embedded.system.intents import component_name
from atuad.embedded.system.packages import InstallError, Package, read_upload, requested_permissions

_OPTIONS_WITH_VALUE = ("-S", "-i", "--user", "--abi", "--install-location", "--install-reason")


async def _pm(device: Device, arguments: list[str], terminal: Terminal) -> None:
    verb = arguments[0]
    if verb == "resolve-activity":
        await terminal.print(*_resolve_activity(device, arguments[1:]))
        return
    options, words = split_options(arguments[1:], _OPTIONS_WITH_VALUE)
    size = int(options.get("-S", ["0"])[-1])
    match verb, words:
        case "install", _:
            session = _create_session(device, options)
            for source in words or ["-"]:
                await _write(device, session, source, size, terminal)
            await _commit(device, session, terminal)
        case "install-create", []:
            await terminal.print(f"Success: created install session [{_create_session(device, options)}]")
        case "install-write", [session_id, _, *sources]:
            written = await _write(device, int(session_id), [*sources, "-"][0], size, terminal)
            await terminal.print(f"Success: streamed {written} bytes")
        case "install-commit", [session_id]:
            await _commit(device, int(session_id), terminal)
        case "install-abandon", [session_id]:
            _close_session(device, int(session_id))
            await terminal.print("Success")
        case "uninstall" | "clear", [name]:
            await _remove(device, verb, name, terminal)
        case "list", ["packages", *patterns]:
            names = (name for name in device.packages.installed if all(part in name for part in patterns))
            await terminal.print(*(f"package:{name}" for name in names))
        case "path", [name]:
            await terminal.print(*(f"package:/{apk}" for apk in _package(device, name, "").apks))
        case "grant" | "revoke", [name, permission]:
            await _set_permission(
                device, _package(device, name, f"Unknown package: {name}"), verb, permission
            )
        case _:
            raise CommandError(f"Unknown command: {' '.join(arguments)}", 255)


def _package(device: Device, name: str, complaint: str) -> Package:
    if name not in device.packages.installed:
        raise CommandError(complaint)
    return device.packages.installed[name]


def _resolve_activity(device: Device, arguments: list[str]) -> list[str]:
    found = device.packages.resolve(parse_intent(arguments)[0], *ACTIVITY_KINDS)
    if found is None:
        return ["No activity found"]
    return ["priority=0 preferredOrder=0 isDefault=false", component_name(found[0].name, found[1].name)]


async def _remove(device: Device, verb: str, name: str, terminal: Terminal) -> None:
    await device.apps.stop(name)
    package = device.packages.installed.get(name)
    if package is None:
        await terminal.print("Failed" if verb == "clear" else "Failure [DELETE_FAILED_INTERNAL_ERROR]")
        raise CommandError
    (device.packages.clear if verb == "clear" else device.packages.uninstall)(package)
    await terminal.print("Success")


async def _set_permission(device: Device, package: Package, verb: str, permission: str) -> None:
    if permission not in requested_permissions(package.manifest):
        raise CommandError(f"Package {package.name} has not requested permission {permission}", 255)
    if verb == "grant":
        package.runtime_grants.add(permission)
        await device.publish_settings()
    else:
        package.runtime_grants.discard(permission)
        await device.apps.stop(package.name)


def _create_session(device: Device, options: Collection[str]) -> int:
    session = device.apps.new_pid()
    device.install_sessions[session] = list(options)
    _session_folder(device, session).mkdir(parents=True)
    return session


def _session_folder(device: Device, session: int) -> Path:
    if session not in device.install_sessions:
        raise CommandError(f"java.lang.SecurityException: Caller has no access to session {session}", 255)
    return device.storage.folder / "data/app-staging" / str(session)


def _close_session(device: Device, session: int) -> None:
    shutil.rmtree(_session_folder(device, session))
    del device.install_sessions[session]


async def _write(device: Device, session: int, source: str, size: int, terminal: Terminal) -> int:
    """Add an APK from a file on the device, or `size` bytes of standard input. Its name is not used."""
    folder = _session_folder(device, session)
    target = folder / f"{len(list(folder.iterdir()))}.apk"
    if source != "-":
        return Path(shutil.copyfile(device.storage.resolve(source), target)).stat().st_size
    with target.open("wb") as file:
        while file.tell() < size and (data := await terminal.read()):
            file.write(data[: size - file.tell()])
        return file.tell()


async def _commit(device: Device, session: int, terminal: Terminal) -> None:
    folder = _session_folder(device, session)
    options = device.install_sessions[session]
    try:
        upload = await trio.to_thread.run_sync(read_upload, folder, abandon_on_cancel=True)
        device.packages.check_update(upload, downgrade="-d" in options)
        await device.apps.stop(upload.app.package)
        device.packages.install(upload, grant="-g" in options)
    except InstallError as error:
        await terminal.print(f"Failure [{str(error).replace(str(device.storage.folder), '')}]")
        raise CommandError from error
    finally:
        _close_session(device, session)
    await terminal.print("Success")


COMMANDS: dict[str, Command] = {"pm": _pm}
