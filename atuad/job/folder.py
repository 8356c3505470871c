"""Gets a job's run folder ready: a new one, or one that an earlier attempt left. All of this blocks."""

from pathlib import Path

from msgspec.structs import replace

from atua_client.options import JobOptions
from atuad.device import DeviceInfo
from atuad.errors import InputError
from atuad.job.preparation import Prepared
from atuad.runfolder import JobRecord, RunFolder, RunResult
from atuad.runfolder.records import JOB_FILE


def job_record(prepared: Prepared, options: JobOptions, device: DeviceInfo | None) -> JobRecord:
    summary = prepared.summary
    inputs = options.manual_inputs.withheld() if options.manual_inputs else None
    options = replace(options, manual_inputs=inputs, model=None)
    return JobRecord(
        package=summary.package,
        new=summary.new,
        base=summary.base,
        options=options,
        device=device,
        tests_every_change=True,
    )


def take_up(out: Path, prepared: Prepared, options: JobOptions) -> tuple[Prepared, RunResult | None]:
    """The update as the folder has it, and its result so far. None if no attempt got as far as a device.

    The folder's own builds and probes are used, since another machine or another atuad makes other ones.
    """
    if not (out / JOB_FILE).exists():
        return prepared, None
    run = RunFolder(out)
    job, probes, summary = run.job(), run.probes(), prepared.summary
    sameness = {
        "another new version": job.new.sha256 == summary.new.sha256,
        "another base": (job.base and job.base.sha256) == (summary.base and summary.base.sha256),
        "other target methods": probes.targets == prepared.probes.targets
        or _asks_alike(job.options, options),
        f"the strategy {job.options.strategy}": job.options.strategy == options.strategy,
        f"the seed {job.options.seed}": job.options.seed == options.seed,
        "another --launcher": job.options.launcher == options.launcher,
    }
    for difference, is_same in sameness.items():
        if not is_same:
            raise InputError(f"cannot resume {out}: it was run with {difference}")
    summary = replace(summary, new=job.new, base=job.base)
    return Prepared(prepared.folder, summary, probes, prepared.seconds), run.result()


def _asks_alike(earlier: JobOptions, now: JobOptions) -> bool:
    """Whether both ask for the same targets. A later atuad finds other ones, and finds mappings by itself."""
    return (
        (earlier.diff_mode, earlier.code_packages, earlier.all_methods)
        == (now.diff_mode, now.code_packages, now.all_methods)
        and earlier.mapping in (None, now.mapping)
        and earlier.base_mapping in (None, now.base_mapping)
    )
