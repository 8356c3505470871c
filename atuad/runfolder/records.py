"""What a run folder stores. Fields may be added within a format; a change of meaning needs a new one."""

from pathlib import Path
from typing import Literal

from msgspec import Struct

from atua_client.options import JobOptions
from atua_client.verdict import NotTested, Verdict
from atuad.coverage import MethodCoverage, Totals
from atuad.device import Crash, DeviceInfo, InstallableApp, Screen
from atuad.device.actions import Action, VersionName
from atuad.impact import ImpactKind
from atuad.runfolder.findings import Comparison, Finding

FORMAT = 1

RESULT_FILE = "result.json"
TRACE_FILE = "trace.jsonl"
JOB_FILE = "job.json"
PROBES_FILE = "probes.json"
MODEL_FILE = "model.msgpack"
SUITE_FILE = "suite.json"
CRASHES_FOLDER = "crashes"
SCREENS_FOLDER = "screens"
APKS_FOLDER = "apks"

StopReason = Literal[
    "running",
    "budget",
    "max_actions",
    "all_covered",
    "exhausted",
    "no_targets",
    "app_unusable",
    "interrupted",
    "device_lost",
    "error",
]
"""Why the exploring ended."""
RunStage = Literal["exploring", "comparing", "reducing", "reporting", "done"]
SkippableStage = Literal["upgrade", "compare", "suite"]


class Versioned(Struct, frozen=True):
    format: int = FORMAT


class ProbedBuild(Struct, frozen=True):
    """A version with the runtime in it. All those of one run are signed with one key."""

    apks: tuple[str, ...]
    launcher: str
    processes: tuple[str, ...]
    build: str
    permissions: tuple[str, ...]

    def installable(self, package: str, folder: Path) -> InstallableApp:
        apks = tuple(folder / name for name in self.apks)
        return InstallableApp(package, apks, self.launcher, self.processes, self.build, self.permissions)


class AppVersion(Struct, frozen=True):
    version_code: int
    version_name: str
    sha256: str
    apks: tuple[str, ...]
    """Paths from the folder that holds this record: the APK, or the base and then its splits."""
    probed: ProbedBuild | None = None
    """None when there is nothing to test, and for a base that cannot be run."""


class JobRecord(Versioned, frozen=True, kw_only=True):
    """What was tested, and how."""

    package: str
    new: AppVersion
    base: AppVersion | None
    options: JobOptions
    device: DeviceInfo | None
    tests_every_change: bool = False
    """False in a run of the first release, which looked only at changed methods."""

    @property
    def apks(self) -> tuple[str, ...]:
        versions = [each for each in (self.new, self.base) if each]
        builds = [each.probed for each in versions if each.probed]
        return (*(n for each in versions for n in each.apks), *(n for each in builds for n in each.apks))


class Seconds(Struct, frozen=True):
    prepare: float
    explore: float
    compare: float = 0.0
    reduce: float = 0.0
    report: float = 0.0


class PhaseSummary(Struct):
    name: str
    actions: int = 0
    covered_instructions: int = 0
    """Those that this phase was the first to run."""


class DeviceLimit(Struct, kw_only=True):
    """A crash that the device put down to itself."""

    cause: str
    title: str
    action: int
    count: int = 1
    log: str


class ImpactOutcome(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """How much was seen of a change that is not a new or modified method."""

    kind: ImpactKind
    what: str
    places: int
    """The methods and windows that use it."""
    exercised: int
    configurations: tuple[str, ...] = ()
    looks_only: bool = False


class Reach(Struct, frozen=True):
    """Of some methods or windows, how many there are and how many the run got to."""

    total: int = 0
    reached: int = 0


class BlindSpot(Struct, frozen=True):
    """A part of the change that lies where the run could not see."""

    kind: Literal["webview", "native", "server", "login"]
    what: str


class RunResult(Versioned, frozen=True, kw_only=True):
    package: str
    verdict: Verdict | None = None
    """None only in the file of a run that is still exploring. `RunFolder.result` always gives one."""
    verdict_reason: str = ""
    not_tested: tuple[NotTested, ...] = ()
    tested_enough: bool = True
    """False if the verdict is `inconclusive`, or would be without the findings."""
    strategy: str
    seed: int
    stop_reason: StopReason
    stop_detail: str | None
    stage: RunStage = "done"
    """How far the job has come. Until it is `done`, it can be resumed."""
    skipped: dict[SkippableStage, str] = {}
    """Why each of these was left out or cut short."""
    actions: int
    seconds: Seconds
    updated: Totals
    covered: Totals
    phases: tuple[PhaseSummary, ...]
    findings: tuple[Finding, ...]
    comparison: Comparison | None = None
    device_limits: tuple[DeviceLimit, ...]
    warnings: tuple[str, ...]
    unmatched_inputs: tuple[str, ...] = ()
    """A line for each entry of the inputs and intents files that had no effect."""
    unreachable_windows: tuple[str, ...] = ()
    """The target windows that the strategy tried to reach and never saw."""
    libraries: tuple[str, ...] = ()
    impacts: tuple[ImpactOutcome, ...] = ()
    affected_methods: Reach = Reach()
    """Those that did not change, but use something that did."""
    affected_windows: Reach = Reach()
    """Those to which an impact leads."""
    unvisited_windows: tuple[str, ...] = ()
    blind_spots: tuple[BlindSpot, ...] = ()
    skipped_checks: tuple[NotTested, ...] = ()
    methods: dict[str, MethodCoverage]

    @property
    def is_replay(self) -> bool:
        return any(phase.name == "replay" for phase in self.phases)


class NewlyCovered(Struct, frozen=True):
    methods: tuple[str, ...]
    """The targets that ran for the first time."""
    instructions: dict[str, int]
    probes: tuple[int, ...]


class TraceEntry(Versioned, frozen=True, kw_only=True):
    action: int
    """Counted from 1."""
    seconds: float
    version: VersionName = "new"
    """The one that was installed when the action was over."""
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
    window_id: str | None = None
    """The model's window after the action, which may be a dialog or a menu. None on the base."""
    state_before: str | None
    state_after: str
    covered: NewlyCovered
    ran: tuple[int, ...] = ()
    """Every probe in a target that was hit, for the first time or not."""
    handlers: tuple[str, ...] = ()
    """The methods that ran, are no targets, and are known to lead to some."""
    crashes: tuple[str, ...]
    crash_files: tuple[str, ...] = ()
    screen: str
    screenshot: str | None


class StoredScreen(Versioned, frozen=True, kw_only=True):
    screen: Screen


class StoredCrash(Versioned, frozen=True, kw_only=True):
    crash: Crash


class SuiteStep(Struct, frozen=True):
    input: Action
    screen: str
    """What the confirming replay showed after the input."""
    screenshot: str | None
    waited_seconds: float = 0.0


class SuiteSequence(Struct, frozen=True):
    """It starts with an `install` that keeps no data, so it needs no other sequence."""

    steps: tuple[SuiteStep, ...]
    covered: dict[str, int]
    """For each target that its replay ran, the number of instructions."""


class Suite(Versioned, frozen=True, kw_only=True):
    """Every sequence was replayed just as it stands, with no crash."""

    sequences: tuple[SuiteSequence, ...]
    kept: Totals
    """Of what the run covered, the part that the sequences cover too."""
    replayed_actions: int
    """What it cost to find and confirm them."""

    @property
    def actions(self) -> int:
        return sum(len(each.steps) for each in self.sequences)
