"""Whether a run passed. The exit status, the summary and the reports all go by this."""

from collections.abc import Collection

from atuad.errors import DeviceError
from atuad.runfolder.findings import Finding
from atuad.runfolder.records import RunResult

PASSED, FINDINGS = 0, 1


def failing_findings(result: RunResult, fail_on: Collection[str]) -> list[Finding]:
    """Only what is known to be in the base too is let off."""
    return [each for each in result.findings if each.kind in fail_on and each.new_in_update is not False]


def exit_status(result: RunResult, fail_on: Collection[str]) -> int:
    if failing_findings(result, fail_on):
        return FINDINGS
    # An app that could not be used was not tested. That is no pass, unless its own crash explains it.
    if result.stop_reason == "app_unusable" and not result.findings:
        return DeviceError.exit_status
    return PASSED
