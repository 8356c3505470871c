"""Turns run folders into what people and CI tools read. Nothing here needs a device.

run                             a folder, read once
verdict, review, misses         what the run shows, what to look at, and why some code did not run
names, words, pictures          methods, inputs and screens as a person reads them
methods, timeline, windows      the data of those sections
page, batch, html, templates    report.html, and the page about many runs
junit, lcov                     for CI
exports                         the suite and the findings as tests for other tools
"""

from collections.abc import Sequence
from pathlib import Path

from atuad.errors import ToolError
from atuad.report.batch import MissingRun, batch_page
from atuad.report.exports import GENERATED_PATTERNS, export_tests
from atuad.report.html import REPORT_FILE
from atuad.report.junit import junit_xml
from atuad.report.lcov import lcov_info
from atuad.report.page import report_page
from atuad.report.run import Run

__all__ = ["REPORT_FILE", "MissingRun", "write_batch_report", "write_reports"]


def write_reports(run_dir: Path) -> None:
    """Blocks. Raises InputError for a damaged folder, and ToolError when it cannot be written to."""
    run = Run(run_dir)
    exports = export_tests(run)
    files = {
        "junit.xml": junit_xml(run),
        "lcov.info": lcov_info(run),
        **exports.files,
        REPORT_FILE: report_page(run, exports),
    }
    earlier = (
        path.relative_to(run_dir).as_posix() for each in GENERATED_PATTERNS for path in run_dir.glob(each)
    )
    for name in [*(name for name in earlier if name not in files), *files]:
        _replace(run.folder.file(name), files.get(name))


def write_batch_report(
    run_dirs: Sequence[Path], out: Path, missing: Sequence[MissingRun] = (), title: str = ""
) -> None:
    """Blocks. `out` is the HTML file, which links to each run's report by a relative path."""
    _replace(out, batch_page(run_dirs, out, missing, title))


def _replace(path: Path, text: str | None) -> None:
    """A reader never sees half a file. With no text, the file is removed."""
    try:
        if text is None:
            path.unlink()
            return
        path.parent.mkdir(parents=True, exist_ok=True)
        partial = path.with_name(f".{path.name}.partial")
        partial.unlink(missing_ok=True)
        partial.write_text(text, encoding="utf-8", newline="\n")
        partial.replace(path)
    except OSError as error:
        raise ToolError(f"cannot write {path}: {error.strerror}") from error
