"""The run folder: all that a report or a replay needs, written as the run goes.

records     the stored values
findings    those that tell what was found
writer      creating and filling a folder
reader      reading one back
gaps        what a run left untested, and why
verdict     the one verdict, and the exit status
"""

from atuad.runfolder.findings import Change, Comparison, Finding, FindingStep, Shown
from atuad.runfolder.reader import RunFolder
from atuad.runfolder.records import (
    AppVersion,
    BlindSpot,
    DeviceLimit,
    ImpactOutcome,
    JobRecord,
    NewlyCovered,
    PhaseSummary,
    ProbedBuild,
    Reach,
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
from atuad.runfolder.verdict import exit_status, failing_findings, with_verdict
from atuad.runfolder.writer import RunWriter, hold_folder, require_unused

__all__ = [
    "AppVersion",
    "BlindSpot",
    "Change",
    "Comparison",
    "DeviceLimit",
    "Finding",
    "FindingStep",
    "ImpactOutcome",
    "JobRecord",
    "NewlyCovered",
    "PhaseSummary",
    "ProbedBuild",
    "Reach",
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
    "with_verdict",
]
