"""What a run folder stores. Fields may be added within a format; a change of meaning needs a new one."""

from typing import Literal

from msgspec import Struct

from atua_client.options import FindingKind, JobOptions
from atuad.coverage import MethodCoverage, Totals
from atuad.device import DeviceInfo, Screen
from atuad.device.actions import Action

FORMAT = 1

RESULT_FILE = "result.json"
TRACE_FILE = "trace.jsonl"
JOB_FILE = "job.json"
PROBES_FILE = "probes.json"
MODEL_FILE = "model.msgpack"
SCREENS_FOLDER = "screens"
APKS_FOLDER = "apks"

StopReason = Literal[
    "running",
    "budget",
    "max_actions",
    "all_covered",
    "no_targets",
    "app_unusable",
    "interrupted",
    "device_lost",
    "error",
]


class Versioned(Struct, frozen=True):
    format: int = FORMAT


class AppVersion(Struct, frozen=True):
    version_code: int
    version_name: str
    sha256: str
    apks: tuple[str, ...]
    """Paths from the folder that holds this record: the APK, or the base and then its splits."""


class JobRecord(Versioned, frozen=True, kw_only=True):
    """What was tested, and how."""

    package: str
    new: AppVersion
    base: AppVersion | None
    probed_apks: tuple[str, ...]
    options: JobOptions
    device: DeviceInfo | None

    @property
    def apks(self) -> tuple[str, ...]:
        return (*self.new.apks, *(self.base.apks if self.base else ()), *self.probed_apks)


class Seconds(Struct, frozen=True):
    prepare: float
    explore: float


class PhaseSummary(Struct):
    name: str
    actions: int = 0
    covered_instructions: int = 0
    """Those that this phase was the first to run."""


class Finding(Struct, kw_only=True):
    """One fault, however often it showed."""

    kind: FindingKind
    title: str
    new_in_update: bool | None = None
    action: int
    """The first action that showed it."""
    count: int = 1
    process: str
    log: str


class DeviceLimit(Struct, kw_only=True):
    """A crash that the device put down to itself."""

    cause: str
    title: str
    action: int
    count: int = 1
    log: str


class RunResult(Versioned, frozen=True, kw_only=True):
    package: str
    strategy: str
    seed: int
    stop_reason: StopReason
    stop_detail: str | None
    actions: int
    seconds: Seconds
    updated: Totals
    covered: Totals
    phases: tuple[PhaseSummary, ...]
    findings: tuple[Finding, ...]
    device_limits: tuple[DeviceLimit, ...]
    warnings: tuple[str, ...]
    unmatched_inputs: tuple[str, ...] = ()
    """A line for each entry of the inputs and intents files that had no effect."""
    unreachable_windows: tuple[str, ...] = ()
    """The target windows that the strategy tried to reach and never saw."""
    methods: dict[str, MethodCoverage]


class NewlyCovered(Struct, frozen=True):
    methods: tuple[str, ...]
    """The targets that ran for the first time."""
    instructions: dict[str, int]
    probes: tuple[int, ...]


class TraceEntry(Versioned, frozen=True, kw_only=True):
    action: int
    """Counted from 1."""
    seconds: float
    phase: str
    recovery: str | None
    """What the action was meant to mend, when the session chose it and not the strategy."""
    input: Action
    refusal: str | None = None
    """Why the input was not carried out."""
    waited_seconds: float
    window: str | None
    """Where the input was sent."""
    window_after: str
    state_before: str | None
    state_after: str
    covered: NewlyCovered
    crashes: tuple[str, ...]
    screen: str
    screenshot: str | None


class StoredScreen(Versioned, frozen=True, kw_only=True):
    screen: Screen
