"""The suite, and the steps to each finding, as tests for other tools.

scripts       steps with selectors and checks
selectors     how a test names a widget, and what it checks
secrets       text that comes from the environment
maestro       scripts as flows
pytest_file   scripts as a test file for uiautomator2
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

from atuad.report.exports.maestro import Inexpressible, maestro_flows
from atuad.report.exports.pytest_file import pytest_file
from atuad.report.exports.scripts import Script, finding_script, suite_scripts
from atuad.report.run import Run

SUITE_TESTS = "exports/test_suite.py"
FINDING_TESTS = "exports/test_findings.py"
SUITE_FLOWS = "exports/maestro"
FINDING_FLOWS = "exports/maestro/findings"
GENERATED_PATTERNS = (
    SUITE_TESTS,
    FINDING_TESTS,
    *(f"{SUITE_FLOWS}/**/{kind}-*.yaml" for kind in ("suite", "crash", "anr", "difference")),
)


@dataclass(frozen=True)
class Exported:
    script: Script
    test_file: str
    flows: list[str]
    no_flow: str = ""
    """Why it has no Maestro flow."""

    @property
    def test(self) -> str:
        return f"{self.test_file}::test_{self.script.name.replace('-', '_')}"


@dataclass
class Exports:
    files: dict[str, str] = field(default_factory=dict)
    """Their content, by path in the run folder."""
    suite: list[Exported] = field(default_factory=list)
    findings: dict[str, Exported] = field(default_factory=dict)
    """By the id of the finding."""


def export_tests(run: Run) -> Exports:
    exports = Exports()
    summary = "Tests that run the code of an update, and check what the new version showed."
    exports.suite = _export(run, exports.files, suite_scripts(run), summary, SUITE_TESTS, SUITE_FLOWS)
    scripts = {each.id: script for each in run.findings if (script := finding_script(run, each))}
    summary = "A test for each finding, which fails until the finding is mended."
    exported = _export(run, exports.files, list(scripts.values()), summary, FINDING_TESTS, FINDING_FLOWS)
    exports.findings = dict(zip(scripts, exported, strict=True))
    return exports


def _export(
    run: Run, files: dict[str, str], scripts: Sequence[Script], summary: str, test_file: str, flow_folder: str
) -> list[Exported]:
    if scripts:
        files[test_file] = pytest_file(summary, scripts, run.job)
    exported = []
    for script in scripts:
        try:
            flows = {
                f"{flow_folder}/{name}": text for name, text in maestro_flows(script, run.job.package).items()
            }
        except Inexpressible as error:
            exported.append(Exported(script, test_file, [], f"Maestro cannot {error}"))
        else:
            files |= flows
            exported.append(Exported(script, test_file, list(flows)))
    return exported
