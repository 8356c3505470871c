"""`atuad doctor`."""

from typing import Annotated

import typer

from atuad.errors import InputError


def doctor(
    fetch: Annotated[
        bool, typer.Option("--fetch", help="Fetch, mend and build everything, so that atuad works offline.")
    ] = False,
    device: Annotated[
        str | None,
        typer.Option(
            metavar="SERIAL", help="Check this device with the demo app: a serial, HOST:PORT or avd:NAME."
        ),
    ] = None,
    allow_reset: Annotated[
        bool,
        typer.Option("--allow-reset", help="Remove a copy of the demo app that is already on the device."),
    ] = False,
    json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Say what is present, what is missing and how to mend it."""
    import trio

    from atuad.cli.run import SIGNAL_STATUS_BASE
    from atuad.doctor import Check, as_json, check_device, check_machine, exit_status, text_lines, verdict
    from atuad.tasks import Signalled, cancel_on_signals

    if allow_reset and device is None:
        raise InputError("--allow-reset needs --device")
    checks: list[Check] = []

    def report(check: Check) -> None:
        checks.append(check)
        if not json:
            typer.echo("\n".join(text_lines(check)))

    async def visit(name: str) -> None:
        async with cancel_on_signals():
            await check_device(name, allow_reset=allow_reset, report=report)

    if fetch or device is None:
        for check in check_machine(fetch=fetch):
            report(check)
    if device is not None:
        try:
            trio.run(visit, device)
        except Signalled as signal:
            raise typer.Exit(SIGNAL_STATUS_BASE + signal.number) from None
    typer.echo(as_json(checks) if json else f"\n{verdict(checks)}")
    raise typer.Exit(exit_status(checks))
