"""The page about many runs: for each app its versions, and the history of each crash."""

import os
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import get_args
from urllib.parse import quote

import atua_client
from atuad.errors import InputError
from atuad.report import html, words
from atuad.report.verdict import Tone, Verdict, judge
from atuad.runfolder import Finding, JobRecord, RunFolder, RunResult

_WORST_FIRST = get_args(atua_client.Verdict)


@dataclass(frozen=True)
class MissingRun:
    """A job of a batch that left no run folder."""

    reason: str
    package: str = ""
    version_name: str = ""
    version_code: int | None = None
    seed: int | None = None


@dataclass(frozen=True)
class BatchRun:
    result: RunResult
    job: JobRecord
    link: str

    @property
    def verdict(self) -> Verdict:
        return judge(self.result, self.job)


@dataclass(frozen=True)
class VersionRow:
    """The runs of one update, which differ in their seed or strategy."""

    runs: list[BatchRun]

    @property
    def job(self) -> JobRecord:
        return self.runs[0].job

    @property
    def worst(self) -> BatchRun:
        return min(self.runs, key=lambda run: _gravity(run.verdict))

    @property
    def by_coverage(self) -> list[RunResult]:
        results = (run.result for run in self.runs)
        return sorted(results, key=lambda each: each.covered.instructions / (each.updated.instructions or 1))

    @property
    def findings(self) -> list[tuple[Finding, BatchRun]]:
        """Each once, from a run that knows whether it is new if there is one."""
        found = [(finding, run) for run in self.runs for finding in run.result.findings]
        found.sort(key=lambda pair: pair[0].new_in_update is not None)
        return list({_identity(finding): (finding, run) for finding, run in found}.values())

    @property
    def faults(self) -> list[Finding]:
        return [finding for finding, _ in self.findings if finding.is_crash]

    @property
    def checks(self) -> list[Finding]:
        return [finding for finding, _ in self.findings if finding.kind == "check"]


@dataclass
class CrashHistory:
    finding: Finding
    """As the earliest version showed it."""
    run: BatchRun
    versions: list[str] = field(default_factory=list)

    @property
    def origin(self) -> str:
        """A run may miss a crash that is there, so only a replay on the base tells where one began."""
        job = self.run.job
        if self.finding.new_in_update is False and job.base:
            return f"{words.version(job.base)} or earlier"
        return words.version(job.new) + ("" if self.finding.new_in_update else " or earlier")


@dataclass(frozen=True)
class AppSection:
    package: str
    rows: list[VersionRow]

    @property
    def crashes(self) -> list[CrashHistory]:
        histories: dict[str, CrashHistory] = {}
        for row in self.rows:
            for finding, run in row.findings:
                if finding.is_crash:
                    versions = histories.setdefault(_identity(finding), CrashHistory(finding, run)).versions
                    if (version := words.version(row.job.new)) not in versions:
                        versions.append(version)
        return list(histories.values())


def batch_page(run_dirs: Sequence[Path], out: Path, missing: Sequence[MissingRun], title: str) -> str:
    """A folder that cannot be read is listed with the jobs that left none."""
    updates: defaultdict[tuple[str, int, str, str, str], list[BatchRun]] = defaultdict(list)
    missing = list(missing)
    for path in dict.fromkeys(each.resolve() for each in run_dirs):
        folder = RunFolder(path)
        try:
            result, job = folder.result(), folder.job()
        except InputError as error:
            missing.append(MissingRun(str(error), version_name=path.name))
            continue
        link = quote(os.fsencode(os.path.relpath(path / html.REPORT_FILE, out.parent.resolve())))
        new, base = job.new, job.base.sha256 if job.base else ""
        updates[job.package, new.version_code, new.version_name, new.sha256, base].append(
            BatchRun(result, job, link)
        )
    apps = defaultdict(list)
    for (package, *_), runs in sorted(updates.items()):
        apps[package].append(VersionRow(sorted(runs, key=lambda run: (run.result.strategy, run.result.seed))))
    sections = [AppSection(package, rows) for package, rows in apps.items()]
    tone, headline = _summary([row.worst.verdict for rows in apps.values() for row in rows])
    return html.render(
        "batch.html",
        title=title or "Batch report",
        tone="warn" if missing and tone != "bad" else tone,
        headline=headline,
        apps=sections,
        missing=missing,
    )


def _summary(verdicts: list[Verdict]) -> tuple[Tone, str]:
    if not verdicts:
        return "warn", "No run has a result"
    labels = Counter(each.label for each in sorted(verdicts, key=_gravity))
    parts = [f"{count} {label}" for label, count in labels.items()]
    return min(verdicts, key=_gravity).tone, f"{words.count(len(verdicts), 'version')}: {', '.join(parts)}"


def _gravity(verdict: Verdict) -> tuple[int, bool]:
    return _WORST_FIRST.index(verdict.value), verdict.tone == "neutral"


def _identity(finding: Finding) -> str:
    return finding.id or finding.title
