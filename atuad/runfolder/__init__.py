"""The run folder: all that a report or a replay needs, written as the run goes.

records     the stored values
findings    those that tell what was found
writer      creating and filling a folder
reader      reading one back
verdict     whether the run passed
"""

from atuad.runfolder.findings import Change, Comparison, Finding, FindingStep, Shown
from atuad.runfolder.reader import RunFolder
from atuad.runfolder.records import (
    AppVersion,
    DeviceLimit,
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
from atuad.runfolder.writer import RunWriter, hold_folder, require_unused

__all__ = [
    "AppVersion",
    "Change",
    "Comparison",
    "DeviceLimit",
    "Finding",
    "FindingStep",
    "JobRecord",
    "NewlyCovered",
    "PhaseSummary",
    "ProbedBuild",
    "RunFolder",
    "RunResult",
    "RunStage",
    "RunWriter",
    "Seconds",
    "Shown",
    "SkippableStage",
    "StopReason",
    "Suite",
    "SuiteSequence",
    "SuiteStep",
    "TraceEntry",
    "exit_status",
    "failing_findings",
    "hold_folder",
    "require_unused",
]
