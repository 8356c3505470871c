"""Puts a run's verdict into its job's status."""

from typing import Any

import msgspec
import trio

from atua_client.status import JobStatus
from atua_client.verdict import NotTested
from atuad.daemon.failures import as_line
from atuad.daemon.jobs.store import JobStore
from atuad.errors import InputError
from atuad.runfolder import RunFolder, RunResult

MAX_NOT_TESTED = 20


def verdict_fields(result: RunResult) -> dict[str, Any]:
    entries = result.not_tested[:MAX_NOT_TESTED]
    return {
        "verdict": result.verdict,
        "verdict_reason": as_line(result.verdict_reason),
        "not_tested": tuple(NotTested(as_line(each.what), as_line(each.why)) for each in entries),
    }


async def add_missing_verdicts(store: JobStore) -> None:
    """For the jobs that the first release finished. Each gets the one that its run folder gives."""

    def judged(job: JobStatus) -> JobStatus:
        try:
            fields = verdict_fields(RunFolder(store.run_folder(job)).result())
        except InputError:
            fields = {}
        if not fields.get("verdict"):
            verdict = "failed" if job.exit_status == 1 else "inconclusive"
            fields = {"verdict": verdict, "verdict_reason": "Its run folder can no longer be read"}
        return msgspec.structs.replace(job, **fields)

    if jobs := store.done_without_verdict():
        await store.amend(await trio.to_thread.run_sync(lambda: [judged(each) for each in jobs]))
