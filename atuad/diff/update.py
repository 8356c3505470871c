"""What goes into a diff, and what comes out."""

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

import msgspec

from atuad.coverage import Cases
from atuad.impact import Impact

DiffMode: TypeAlias = Literal["semantic", "opcodes"]


@dataclass(frozen=True, kw_only=True)
class DiffOptions:
    mode: DiffMode = "semantic"
    code_packages: tuple[str, ...] = ()
    """Java packages that hold the app's own code. When empty, it is detected."""
    mapping: bytes | None = None
    """The content of the new version's R8 or ProGuard mapping file."""
    base_mapping: bytes | None = None
    all_methods: bool = False


class Update(msgspec.Struct, frozen=True, kw_only=True):
    """Methods are sorted dex descriptors, spelled as in the new APK; `removed` as in the base."""

    new: tuple[str, ...] = ()
    modified: tuple[str, ...] = ()
    removed: tuple[str, ...] = ()
    renamed: dict[str, str] = {}
    """By the base's descriptor, the methods and cases that a tool has named or numbered anew."""
    resources: tuple[str, ...] = ()
    """New, changed or removed: `layout/main`, `string/title`, `manifest/activity/com.x.Main`."""
    warnings: tuple[str, ...] = ()
    targets: tuple[str, ...] = ()
    """What a run should cover. Each has code."""
    own_classes: tuple[str, ...] = ()
    """The new version's classes, without those of libraries."""
    own_methods: tuple[str, ...] | None = None
    """After R8, those classes also hold library code. These are the methods that hold the app's."""
    cases: Cases = {}
    """Where the app's code lies in the methods that R8 has merged."""
    code_packages: tuple[str, ...] = ()
    """The packages that were taken as the app's own."""
    libraries: tuple[str, ...] = ()
    """Those whose version the APKs state, and that changed: `Room 2.6.1 to 2.7.0`."""
    impacts: tuple[Impact, ...] = ()

    @property
    def own_code(self) -> tuple[str, ...]:
        """What gets entry probes."""
        return self.own_classes if self.own_methods is None else self.own_methods

    @property
    def affected(self) -> tuple[str, ...]:
        """The methods that are no targets, but use something that changed."""
        return tuple(sorted({each for impact in self.impacts for each in impact.methods} - {*self.targets}))

    @property
    def gives_work(self) -> bool:
        """False only if the two builds differ in nothing but their version and signature."""
        return bool(self.targets or self.impacts)


@dataclass
class MethodChanges:
    new: list[str] = field(default_factory=list)
    modified: list[str] = field(default_factory=list)
    removed: list[str] = field(default_factory=list)
    partners: dict[str, str] = field(default_factory=dict)
    """What each method of the base is in the new version."""
    part_partners: dict[str, str] = field(default_factory=dict)
    """The same for the cases of R8's merged classes."""
    changed_pieces: list[int] | None = None
    """Of the new version, if both are R8 builds and were compared piece by piece."""
