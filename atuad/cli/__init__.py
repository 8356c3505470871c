"""The `atuad` command. Each subcommand has a module here, which holds no logic of its own."""

import io
import sys
import traceback

import typer

from atuad.cli import accept, analyze, demo, device, diff, doctor, instrument, replay, report, run, serve
from atuad.errors import AtuadError

INTERRUPTED_STATUS = 130

app = typer.Typer(no_args_is_help=True, pretty_exceptions_enable=False)


@app.callback()
def _describe() -> None:
    """Test an Android app's update: find the changed methods and drive the GUI to run them."""


app.command()(diff.diff)
app.command()(analyze.analyze)
app.command()(demo.demo)
app.command()(run.run)
app.command()(replay.replay)
app.command()(report.report)
app.command()(accept.accept)
app.command()(instrument.instrument)
app.command()(serve.serve)
app.command()(device.device)
app.command()(doctor.doctor)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # an app's text need not fit the locale
    try:
        app(prog_name="atuad")
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED_STATUS)
    except (Exception, BaseExceptionGroup) as error:
        sys.exit(_report(error))


def _report(error: BaseException) -> int:
    """Say what went wrong, and give the exit status. It is never 1, which means a finding."""
    from atuad.tasks import sole_cause
    from atuad.terminal import plain

    cause = sole_cause(error)
    if isinstance(cause, KeyboardInterrupt):
        return INTERRUPTED_STATUS
    if isinstance(cause, AtuadError):
        print(f"atuad: {plain(cause)}", file=sys.stderr)
        return cause.exit_status
    traceback.print_exception(error)
    print("atuad: this is a bug in atuad; please report it with the lines above", file=sys.stderr)
    return AtuadError.exit_status
