"""The run folder: all that a report or a replay needs, written as the run goes.

records     the stored values
writer      creating and filling a folder
reader      reading one back
verdict     whether the run passed
"""

from atuad.runfolder.reader import RunFolder
from atuad.runfolder.records import (
    AppVersion,
    DeviceLimit,
    Finding,
    JobRecord,
    NewlyCovered,
    PhaseSummary,
    ProbedBuild,
    RunResult,
    RunStage,
    Seconds,
    SkippableStage,
    StopReason,
    Suite,
    SuiteSequence,
    SuiteStep,
    TraceEntry,
)
from atuad.runfolder.verdict import exit_status, failing_findings
from atuad.runfolder.writer import RunWriter, require_unused

__all__ = [
    "AppVersion",
    "DeviceLimit",
    "Finding",
    "JobRecord",
    "NewlyCovered",
    "PhaseSummary",
    "ProbedBuild",
    "RunFolder",
    "RunResult",
    "RunStage",
    "RunWriter",
    "Seconds",
    "SkippableStage",
    "StopReason",
    "Suite",
    "SuiteSequence",
    "SuiteStep",
    "TraceEntry",
    "exit_status",
    "failing_findings",
    "require_unused",
]
