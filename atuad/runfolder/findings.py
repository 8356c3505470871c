"""What a run found, and how far its comparison with the base went. All of it is stored in result.json."""

from collections.abc import Iterable
from typing import Literal, get_args

from msgspec import Struct

from atua_client.options import FindingKind
from atuad.device import Bounds
from atuad.device.actions import Action

Aspect = Literal["window", "text", "description", "hint", "state", "added", "removed", "order"]
Concern = Literal["lost_data", "changed_value", "vanished", "addition", "rewording"]
"""What a change amounts to, from the likeliest fault to the likeliest intent."""
_MINOR_CONCERNS = ("addition", "rewording")


class Shown(Struct, frozen=True):
    """A screen of one version, as paths in the run folder."""

    screen: str
    screenshot: str | None


class FindingStep(Struct, frozen=True):
    input: Action
    screen: str
    """What the new version showed after the input."""
    screenshot: str | None


class Change(Struct, frozen=True, kw_only=True):
    """One way in which the two versions' screens differ."""

    id: str
    """The same in every run that sees this change. The accept file holds these."""
    aspect: Aspect
    window: str
    widget: str
    """Its id, or else its class. Empty for the aspect `window`."""
    old: str | None
    """None for a widget that the base lacks; so too for `new`."""
    new: str | None
    old_bounds: Bounds | None = None
    new_bounds: Bounds | None = None
    concern: Concern | None = None
    """None in a run of the first release, for which `suspicion` goes by the aspect."""

    @property
    def suspicion(self) -> int:
        """0 is the highest."""
        by_aspect: dict[Aspect, Concern] = {
            "added": "addition", "removed": "vanished", "hint": "rewording", "description": "rewording"
        }  # fmt: skip
        return get_args(Concern).index(self.concern or by_aspect.get(self.aspect, "changed_value"))

    @property
    def is_minor(self) -> bool:
        return get_args(Concern)[self.suspicion] in _MINOR_CONCERNS

    @property
    def summary(self) -> str:
        old, new = _quoted(self.old), _quoted(self.new)
        match self.aspect:
            case "window":
                return f"shows {self.new} in place of {self.old}"
            case "added":
                return f"{self.widget} {new} is new" if self.new else f"{self.widget} is new"
            case "removed":
                return f"{self.widget} {old} is gone" if self.old else f"{self.widget} is gone"
            case "state":
                return f"{self.widget} was {self.old} and is now {self.new}"
            case "text":
                return f"{self.widget} was {old} and is now {new}"
            case _:
                return f"the {self.aspect} of {self.widget} was {old} and is now {new}"

    @property
    def accept_line(self) -> str:
        """The line of an accept file that leaves this change out."""
        return " ".join([self.id, "#", *f"{self.window}: {self.summary}".split()])


def _quoted(text: str | None, limit: int = 80) -> str:
    text = text or ""
    return f'"{text}"' if len(text) <= limit else f'"{text[: limit - 1]}…"'


class Finding(Struct, kw_only=True):
    """One fault, however often it showed."""

    id: str = ""
    """The same for the same fault in other runs and versions. Empty until the run has been judged."""
    kind: FindingKind
    title: str
    new_in_update: bool | None = None
    reason: str = ""
    """A sentence on why `new_in_update` is what it is."""
    action: int
    """The first action that showed it; 0 for a check on the binaries."""
    count: int = 1
    repeats: tuple[int, ...] = ()
    """The later actions that showed it; only the first hundred."""
    steps: tuple[FindingStep, ...] = ()
    """The shortest way to it that is known. The first step starts from no data."""
    confirmed: bool = False
    """The steps were replayed just as they stand, and showed it."""
    needs_upgrade: bool = False
    """The steps make data on the base first, and no way to it from a fresh install was found."""
    old: Shown | None = None
    """The base after the same steps. None if it was not run, or could not take them."""
    new: Shown | None = None
    methods: tuple[str, ...] = ()
    """The changed methods that ran in its last steps, the latest first."""
    changes: tuple[Change, ...] = ()
    """Of a difference."""
    process: str = ""
    log: str = ""
    """Of a crash or an ANR; with original names if the run has a mapping."""
    place: str = ""
    remedy: str = ""
    """Of a check."""
    screen_check: str = ""
    """The name of the plugin's check that a screen failed. Such a `check` has steps, as a crash has."""

    @property
    def is_static(self) -> bool:
        """Whether it was proved from the binaries."""
        return self.kind == "check" and not self.screen_check

    @property
    def is_crash(self) -> bool:
        return self.kind in ("crash", "anr")

    @property
    def is_minor(self) -> bool:
        """A difference that only adds or rewords something. The console and the report fold these."""
        return bool(self.changes) and all(each.is_minor for each in self.changes)


def by_suspicion(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    """What the update surely broke comes first, then the differences, and last what the base does too."""

    def rank(finding: Finding) -> tuple[bool, int, bool]:
        suspicion = min((each.suspicion for each in finding.changes), default=-1)
        return finding.new_in_update is False, suspicion, not finding.new_in_update

    return tuple(sorted(findings, key=rank))


class Comparison(Struct, frozen=True, kw_only=True):
    """The replay on the base. Its counts are of the actions that ran on the new version."""

    compared_actions: int
    """Both versions took these, and their screens were compared."""
    skipped_actions: int
    """The base could not take these."""
    accepted: int
    """Changes that showed, and that the accept file left out."""
    unconfirmed: int
    """Changes that showed once and not again, or only in the wake of another."""
    untried: int
    """Changes that showed, and that there was no effort left to confirm. They are not reported."""
    masked: tuple[str, ...]
    """What varies by itself, each as `WINDOW: WIDGET`."""
    fixed_crashes: tuple[str, ...]
    """The titles of crashes that only the base had."""
    replayed_actions: int
    """The cost of judging the run, crashes included."""
    replayed_starts: int
    """How many of those actions started the app."""
