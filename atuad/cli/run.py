"""`atuad run`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from atua_client.mappings import with_found_mappings
from atua_client.options import JobOptions, with_job_options
from atuad.cli.diff import BaseFlag, say
from atuad.cli.instrument import KeyAliasOption, KeystoreOption

if TYPE_CHECKING:
    from atuad.toolchain.signing import SigningKey

SIGNAL_STATUS_BASE = 128  # as shells report a program that a signal ended


@with_job_options
def run(
    new: Annotated[
        Path,
        typer.Argument(
            metavar="NEW.apk", readable=False, help="The version to test: an APK, a bundle or a split set."
        ),
    ],
    out: Annotated[
        Path, typer.Option(metavar="DIR", readable=False, help="The run folder. It must be new or empty.")
    ],
    options: JobOptions,
    base: BaseFlag = None,
    device: Annotated[
        str | None,
        typer.Option(
            metavar="SERIAL",
            help="An adb serial, HOST:PORT, or avd:NAME to launch an emulator.",
            show_default="an embedded device",
        ),
    ] = None,
    resume: Annotated[
        bool, typer.Option("--resume", help="Go on with the run in --out, which was cut off.")
    ] = False,
    keystore: KeystoreOption = None,
    key_alias: KeyAliasOption = None,
) -> None:
    """Test an update: drive the app's GUI to all that changed, and write a run folder."""
    from atuad.toolchain.signing import user_key

    key = user_key(keystore, key_alias)
    options = with_found_mappings(options, new, base, say)
    raise typer.Exit(run_in_terminal(new, base, out, options, serial=device, key=key, resume=resume))


def run_in_terminal(
    new: Path,
    base: Path | None,
    out: Path,
    options: JobOptions,
    *,
    serial: str | None = None,
    resume: bool = False,
    key: "SigningKey | None" = None,
) -> int:
    """Run one job with progress on stderr and a summary on stdout. Returns the exit status."""
    import trio

    from atuad.cli.run_display import ProgressDisplay
    from atuad.cli.run_summary import print_summary
    from atuad.errors import AtuadError
    from atuad.job import check_update, exit_status, report_unfinished
    from atuad.runfolder import RunFolder, RunResult
    from atuad.tasks import Signalled, cancel_on_signals, open_nursery

    display = ProgressDisplay(options)

    async def main() -> RunResult:
        async with cancel_on_signals(), open_nursery() as nursery:
            nursery.start_soon(display.show_time_passing)
            result = await check_update(
                new,
                base,
                options,
                out,
                serial=serial,
                key=key,
                resume=resume,
                on_stage=display.show_stage,
                on_prepared=display.show_prepared,
                on_progress=display.show_progress,
            )
            nursery.cancel_scope.cancel()
        return result

    try:
        with display:
            result = trio.run(main)
    except (Signalled, AtuadError) as error:
        if display.has_progress:
            if isinstance(error, Signalled):
                report_unfinished(out)
            print_summary(RunFolder(out).result(), out)
        if isinstance(error, Signalled):
            return SIGNAL_STATUS_BASE + error.number
        raise
    print_summary(result, out)
    return exit_status(result, options.fail_on)
