"""The run folder: all that a report or a replay needs, written as the run goes.

records     the stored values
writer      creating and filling a folder
reader      reading one back
"""

from atuad.runfolder.reader import RunFolder
from atuad.runfolder.records import (
    AppVersion,
    DeviceLimit,
    Finding,
    JobRecord,
    NewlyCovered,
    PhaseSummary,
    RunResult,
    Seconds,
    StopReason,
    TraceEntry,
)
from atuad.runfolder.writer import RunWriter, require_unused

__all__ = [
    "AppVersion",
    "DeviceLimit",
    "Finding",
    "JobRecord",
    "NewlyCovered",
    "PhaseSummary",
    "RunFolder",
    "RunResult",
    "RunWriter",
    "Seconds",
    "StopReason",
    "TraceEntry",
    "require_unused",
]
