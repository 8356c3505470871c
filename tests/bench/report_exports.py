"""Whether the exported pytest files of real runs do what they should, against `atuad device`.

    python -m tests.bench.report_exports RUN_DIR...

Each test of a suite should pass, and each test of a finding should fail.
"""

from pathlib import Path

import typer

from atuad.report import write_reports
from tests.report.exports.running import run_exported


def main(run_dirs: list[Path]):
    for run_dir in run_dirs:
        write_reports(run_dir)
        tests = sorted(run_dir.resolve().glob("exports/test_*.py"))
        outcomes = run_exported(tests) if tests else {}
        suite = {name: failure for name, failure in outcomes.items() if name.startswith("test_suite")}
        findings = {name: failure for name, failure in outcomes.items() if name not in suite}
        print(
            f"{run_dir.name}: {list(suite.values()).count(None)} of {len(suite)} suite tests pass;",
            f"{sum(map(bool, findings.values()))} of {len(findings)} finding tests fail",
        )
        for name, failure in outcomes.items():
            if failure or name in findings:
                print(f"  {name}: {' '.join((failure or 'passed').split())[:200]}", flush=True)


if __name__ == "__main__":
    typer.run(main)
