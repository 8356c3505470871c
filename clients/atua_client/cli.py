"""The `atua-client` command."""

import io
import json
import sys
from pathlib import Path
from typing import Annotated

import msgspec
import typer

from atua_client import display
from atua_client.client import Client
from atua_client.errors import ClientError, DaemonError
from atua_client.options import JobOptions, with_job_options
from atua_client.protocol import SOCKET_VARIABLE
from atua_client.status import JobStatus

INTERRUPTED_STATUS = 130

# Plain help, because importing rich would double the time that --help takes.
app = typer.Typer(no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)

JobArgument = Annotated[str, typer.Argument(metavar="JOB", help="The id that submit printed.")]
JsonFlag = Annotated[bool, typer.Option("--json", help="Print JSON.")]
WaitFlag = Annotated[bool, typer.Option("--wait", help="Wait for the job to end, and exit with its status.")]


@app.callback()
def _choose_daemon(
    context: typer.Context,
    socket: Annotated[
        Path | None,
        typer.Option(
            metavar="PATH",
            help=f"The daemon's socket. Default: ${SOCKET_VARIABLE}, or ~/.local/state/atuad/atuad.sock.",
        ),
    ] = None,
) -> None:
    """Give app updates to a running `atuad serve`, and get the results."""
    context.obj = Client(socket)


@app.command()
@with_job_options
def submit(
    context: typer.Context,
    apk: Annotated[Path, typer.Argument(metavar="NEW.apk", help="The version to test.")],
    options: JobOptions,
    base: Annotated[Path | None, typer.Option(metavar="OLD.apk", help="The version before it.")] = None,
    wait: WaitFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Queue a test of an update, and print the job's id."""
    job = context.obj.submit(apk, base=base, options=options)
    if wait:
        _wait_and_exit(context.obj, job.id, as_json)
    _print(job, job.id, as_json)


@app.command()
def jobs(context: typer.Context, as_json: JsonFlag = False) -> None:
    """List every job, oldest first."""
    listed = context.obj.jobs()
    _print(listed, display.describe_jobs(listed), as_json)


@app.command()
def status(
    context: typer.Context, job: JobArgument, wait: WaitFlag = False, as_json: JsonFlag = False
) -> None:
    """Show a job's state, coverage and findings."""
    current = context.obj.status(job)
    if wait:
        _wait_and_exit(context.obj, job, as_json)
    _print_job(current, as_json)


@app.command()
def cancel(context: typer.Context, job: JobArgument, as_json: JsonFlag = False) -> None:
    """Stop a job. What it has recorded can still be fetched."""
    _print_job(context.obj.cancel(job), as_json)


@app.command()
def fetch(
    context: typer.Context,
    job: JobArgument,
    out: Annotated[Path, typer.Option(metavar="DIR", help="A new or empty folder.")],
) -> None:
    """Copy the run folder of a job that has ended."""
    context.obj.fetch(job, out)
    print(display.printable(str(out)))


@app.command()
def devices(context: typer.Context, as_json: JsonFlag = False) -> None:
    """List the daemon's devices and what each is doing."""
    listed = context.obj.devices()
    _print(listed, display.describe_devices(listed), as_json)


def _wait_and_exit(client: Client, job: str, as_json: bool) -> None:
    resume = f"follow job {job} again with: atua-client status {job} --wait"
    try:
        with display.open_progress() as show:
            ended = client.wait(job, on_change=show)
    except KeyboardInterrupt:
        _complain(f"the job goes on; {resume}")
        raise typer.Exit(INTERRUPTED_STATUS) from None
    except DaemonError as error:
        raise DaemonError(f"{error}; once it runs, {resume}") from error
    if ended.error:
        _complain(ended.error)
    if as_json or ended.progress or not ended.error:
        _print_job(ended, as_json)
    raise typer.Exit(ended.exit_status or 0)


def _print_job(job: JobStatus, as_json: bool) -> None:
    _print(job, display.describe_job(job), as_json)


def _print(value: object, text: str, as_json: bool) -> None:
    print(json.dumps(msgspec.to_builtins(value), indent=2) if as_json else text)


def _complain(message: str) -> None:
    print(f"atua-client: {display.printable(message)}", file=sys.stderr)


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # an app's text need not fit the locale
    try:
        app(prog_name="atua-client")
    except ClientError as error:
        _complain(str(error))
        sys.exit(error.exit_status)
