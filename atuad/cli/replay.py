"""`atuad replay`."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from atuad.cli.instrument import KeyAliasOption, KeystoreOption
from atuad.cli.run import SIGNAL_STATUS_BASE

if TYPE_CHECKING:
    from atuad.runfolder import RunResult
    from atuad.runfolder.replay import ReplayRecord

MAX_LISTED_DIVERGENCES = 15


def replay(
    run: Annotated[Path, typer.Argument(metavar="RUN_DIR", readable=False, help="The run to repeat.")],
    out: Annotated[
        Path, typer.Option(metavar="DIR", readable=False, help="The replay's run folder: new or empty.")
    ],
    apk: Annotated[
        Path | None,
        typer.Option(
            metavar="OTHER.apk", readable=False, help="The version to run.", show_default="the run's own"
        ),
    ] = None,
    finding: Annotated[
        str | None, typer.Option(metavar="ID", help="Replay only the steps of this finding.")
    ] = None,
    device: Annotated[
        str | None,
        typer.Option(
            metavar="SERIAL", help="The device, as for `atuad run`.", show_default="an embedded device"
        ),
    ] = None,
    allow_reset: Annotated[
        bool, typer.Option("--allow-reset", help="May delete the app's data on a device of your own.")
    ] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print replay.json, with the findings.")] = False,
    keystore: KeystoreOption = None,
    key_alias: KeyAliasOption = None,
) -> None:
    """Send a run's inputs again, to the same widgets of any version, and say where that diverges."""
    import msgspec
    import trio

    from atuad.cli.run_display import ProgressDisplay
    from atuad.job import open_device
    from atuad.job.replay import plan_replay, run_replay
    from atuad.runfolder import RunFolder, exit_status, require_unused
    from atuad.tasks import Signalled, cancel_on_signals
    from atuad.terminal import plain
    from atuad.toolchain.signing import user_key

    source, key = RunFolder(run), user_key(keystore, key_alias)
    options = source.job().options
    require_unused(out)
    display = ProgressDisplay(options)

    async def main() -> "tuple[RunResult, ReplayRecord]":
        async with cancel_on_signals():
            plan = await plan_replay(
                source, apk, finding, allow_reset=allow_reset, key=key, on_stage=display.show_stage
            )
            async with open_device(device) as opened:
                return await run_replay(plan, opened, out, display.show_progress)

    try:
        with display:
            result, record = trio.run(main)
    except Signalled as signal:
        raise typer.Exit(SIGNAL_STATUS_BASE + signal.number) from None
    if as_json:
        answer = msgspec.structs.asdict(record) | {"findings": result.findings}
        print(msgspec.json.format(msgspec.json.encode(answer)).decode())
    else:
        print("\n".join(map(plain, (*_lines(result, record), f"Run folder: {out}"))))
    raise typer.Exit(exit_status(result, options.fail_on))


def _lines(result: "RunResult", record: "ReplayRecord") -> Iterator[str]:
    yield f"{result.package}: took {record.taken:,} of {record.steps:,} steps"
    yield f"Divergences: {len(record.divergences) or 'none'}"
    for each in record.divergences[:MAX_LISTED_DIVERGENCES]:
        skipped = f"not taken{f', nor the next {each.steps - 1}' if each.steps > 1 else ''}: "
        yield f"  step {each.step}: {skipped if each.kind == 'not_taken' else ''}{each.reason}"
    if more := record.divergences[MAX_LISTED_DIVERGENCES:]:
        yield f"  and {len(more)} more, in replay.json"
    yield f"Crashes: {len(result.findings) or 'none'}"
    yield from (f"  {each.kind} at action {each.action}: {each.title}" for each in result.findings)
