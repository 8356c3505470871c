"""Turns run folders into what people and CI tools read. Nothing here needs a device."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from atuad.runfolder import RunFolder


@dataclass(frozen=True)
class MissingRun:
    """A job of a batch that left no run folder."""

    reason: str
    package: str = ""
    version_name: str = ""
    version_code: int | None = None
    seed: int | None = None


def write_reports(run_dir: Path) -> None:
    """Blocks. Raises InputError for a damaged folder, and ToolError when it cannot be written to."""
    RunFolder(run_dir).result()


def write_batch_report(run_dirs: Sequence[Path], out: Path, missing: Sequence[MissingRun] = ()) -> None:
    """Blocks. `out` is the HTML file, which links to each run's report by a relative path."""
    for run_dir in run_dirs:
        RunFolder(run_dir).result()
