"""The `atua-client` command."""

import contextlib
import io
import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

import msgspec
import typer

from atua_client import completion, display
from atua_client.batch import BatchEntry
from atua_client.batch_file import read_batch_file
from atua_client.client import Client
from atua_client.errors import ClientError, DaemonError, RequestError
from atua_client.needs import DeviceKind, DeviceNeeds
from atua_client.options import JobOptions, with_job_options
from atua_client.protocol import SOCKET_VARIABLE
from atua_client.status import BatchStatus, JobStatus, is_batch_id
from atua_client.summary import describe_batch

INTERRUPTED_STATUS = 130
SUMMARY_FILES = ("summary.txt", "summary.json")

# Plain help, because importing rich would double the time that --help takes.
app = typer.Typer(no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)

IdArgument = Annotated[
    str,
    typer.Argument(
        metavar="JOB",
        help="The id of a job, such as 17, or of a batch, such as b3.",
        autocompletion=completion.ids,
    ),
]
BatchArgument = Annotated[
    str | None,
    typer.Argument(metavar="[BATCH]", help="Only this batch's jobs.", autocompletion=completion.batches),
]
JsonFlag = Annotated[bool, typer.Option("--json", help="Print JSON.")]
WaitFlag = Annotated[bool, typer.Option("--wait", help="Wait for the end, and exit with its status.")]
Priority = Annotated[int, typer.Option(metavar="N", help="A higher one starts first.")]
Kind = Annotated[DeviceKind | None, typer.Option(help="Use only this kind of device.")]
Api = Annotated[str | None, typer.Option(metavar="LEVELS", help="Use only such a device: 34, 30-34 or 30+.")]
Abi = Annotated[
    str | None, typer.Option(metavar="NAME", help="Use only a device with it, such as arm64-v8a.")
]


@app.callback()
def _choose_daemon(
    context: typer.Context,
    socket: Annotated[
        Path | None,
        typer.Option(
            metavar="PATH",
            readable=False,
            help=f"The daemon's socket. Default: ${SOCKET_VARIABLE}, or ~/.local/state/atuad/atuad.sock.",
        ),
    ] = None,
) -> None:
    """Give app updates to a running `atuad serve`, and get the results."""
    context.obj = Client(socket, on_note=_complain)


@app.command()
@with_job_options
def submit(
    context: typer.Context,
    apk: Annotated[Path, typer.Argument(metavar="NEW.apk", help="The version to test.")],
    options: JobOptions,
    base: Annotated[Path | None, typer.Option(metavar="OLD.apk", help="The version before it.")] = None,
    priority: Priority = 0,
    kind: Kind = None,
    api: Api = None,
    abi: Abi = None,
    wait: WaitFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Queue a test of an update, and print the job's id."""
    with _checking_flags():
        needs = DeviceNeeds.from_flags(kind, api, abi)
        job = context.obj.submit(apk, base=base, options=options, priority=priority, needs=needs)
    if wait:
        _wait_and_exit(context.obj, job.id, as_json)
    _print(job, job.id, as_json)


@app.command()
@with_job_options
def batch(
    context: typer.Context,
    source: Annotated[
        Path, typer.Argument(metavar="FOLDER_OR_FILE", help="A folder of releases, or a TOML file of jobs.")
    ],
    options: JobOptions,
    repeat: Annotated[int, typer.Option(metavar="N", help="Run N seeds of each update, from --seed up.")] = 1,
    priority: Priority = 0,
    kind: Kind = None,
    api: Api = None,
    abi: Abi = None,
    wait: WaitFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Queue a test of each release against the one before, and print the batch's id."""
    with _checking_flags():
        needs = DeviceNeeds.from_flags(kind, api, abi)
        if source.is_dir():
            entries = [
                BatchEntry(folder=source, options=options, priority=priority, needs=needs, repeat=repeat)
            ]
        else:
            entries = read_batch_file(source, _flags_given(context))
    queued = context.obj.submit_batch(entries, name=source.resolve().name)
    for job in queued.jobs:
        if job.error:
            _complain(f"job {job.id}: {job.error}")
    if wait:
        _wait_and_exit(context.obj, queued.id, as_json)
    _complain(f"{display.describe_counts(queued.counts)}; for the summary: atua-client status {queued.id}")
    _print(queued, queued.id, as_json)


@app.command()
def jobs(context: typer.Context, batch: BatchArgument = None, as_json: JsonFlag = False) -> None:
    """List every job, oldest first."""
    listed = context.obj.jobs(batch)
    _print(listed, display.describe_jobs(listed), as_json)


@app.command()
def status(
    context: typer.Context, name: IdArgument, wait: WaitFlag = False, as_json: JsonFlag = False
) -> None:
    """Show a job, or the summary of a batch."""
    current = context.obj.batch_status(name) if is_batch_id(name) else context.obj.status(name)
    if wait:
        _wait_and_exit(context.obj, name, as_json)
    _print_status(current, as_json)


@app.command()
def watch(context: typer.Context, batch: BatchArgument = None, as_json: JsonFlag = False) -> None:
    """Show a live table of jobs, devices and coverage."""
    from atua_client.watch import overviews, show

    with contextlib.suppress(KeyboardInterrupt):
        if as_json:
            for seen in overviews(context.obj, batch):
                if not isinstance(seen, DaemonError):
                    print(json.dumps(msgspec.to_builtins(seen)), flush=True)
            return
        show(context.obj, batch)
        if batch:
            _print_status(context.obj.batch_status(batch), as_json=False)


@app.command()
def cancel(context: typer.Context, name: IdArgument, as_json: JsonFlag = False) -> None:
    """Stop a job or a batch, and keep what it has recorded."""
    _print_status(context.obj.cancel_batch(name) if is_batch_id(name) else context.obj.cancel(name), as_json)


@app.command()
def fetch(
    context: typer.Context,
    name: IdArgument,
    out: Annotated[Path, typer.Option(metavar="DIR", help="A new or empty folder.")],
    as_json: JsonFlag = False,
) -> None:
    """Copy a job's run folder, or a batch's with its report."""
    summary = context.obj.batch_status(name) if is_batch_id(name) else None
    context.obj.fetch(name, out)
    if summary:
        try:
            for file, text in zip(SUMMARY_FILES, (describe_batch(summary), _as_json(summary)), strict=True):
                (out / file).write_text(f"{text}\n", encoding="utf-8")
        except OSError as error:
            raise RequestError(f"cannot write to {out}: {error.strerror}") from error
    _print({"id": name, "out": str(out)}, display.printable(str(out)), as_json)


@app.command()
def devices(
    context: typer.Context,
    retry: Annotated[
        str | None,
        typer.Option(metavar="DEVICE", help="Try a benched device again.", autocompletion=completion.devices),
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """List the daemon's devices and what each is doing."""
    if retry is not None:
        context.obj.retry_device(retry)
    overview = context.obj.overview()
    for notice in overview.notices:
        _complain(notice)
    _print(overview.devices, display.describe_devices(overview.devices), as_json)


@contextlib.contextmanager
def _checking_flags() -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise RequestError(str(error)) from error


def _flags_given(context: typer.Context) -> dict[str, Any]:
    sources = {name: context.get_parameter_source(name) for name in context.params}
    given = {name for name, source in sources.items() if source and source.name == "COMMANDLINE"}
    return {name: context.params[name] for name in given - {"source", "wait", "as_json"}}


def _wait_and_exit(client: Client, name: str, as_json: bool) -> None:
    noun, wait = ("batch", client.wait_batch) if is_batch_id(name) else ("job", client.wait)
    resume = f"follow {noun} {name} again with: atua-client status {name} --wait"
    try:
        with display.open_progress() as show:
            ended = wait(name, on_change=show)
    except KeyboardInterrupt:
        _complain(f"the {noun} goes on; {resume}")
        raise typer.Exit(INTERRUPTED_STATUS) from None
    except DaemonError as error:
        raise DaemonError(f"{error}; once it runs, {resume}") from error
    if isinstance(ended, JobStatus) and ended.error:
        _complain(ended.error)
    if as_json or isinstance(ended, BatchStatus) or ended.progress or not ended.error:
        _print_status(ended, as_json)
    raise typer.Exit(ended.exit_status or 0)


def _print_status(status: JobStatus | BatchStatus, as_json: bool) -> None:
    text = describe_batch(status) if isinstance(status, BatchStatus) else display.describe_job(status)
    _print(status, text, as_json)


def _print(value: object, text: str, as_json: bool) -> None:
    print(_as_json(value) if as_json else text)


def _as_json(value: object) -> str:
    return json.dumps(msgspec.to_builtins(value), indent=2)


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
