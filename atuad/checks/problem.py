"""What the checks find."""

import hashlib
from typing import Literal, TypeAlias

from msgspec import Struct

Rule: TypeAlias = Literal["api-level", "format", "missing", "permission", "install", "packaging"]
_ID_DIGITS = 12


class Problem(Struct, frozen=True, kw_only=True):
    rule: Rule
    subject: str
    """What it is about, in words that are the same in every build: an API, a resource, a permission."""
    title: str
    place: str
    """A method, a resource or a manifest entry."""
    remedy: str
    is_proved: bool
    """If not, it is a warning."""
    methods: tuple[str, ...] = ()
    """Descriptors: the method that fails, and then the callers by which Android gets to it."""

    @property
    def id(self) -> str:
        return hashlib.sha256(f"{self.rule} {self.subject}".encode(errors="replace")).hexdigest()[:_ID_DIGITS]

    @property
    def line(self) -> str:
        return f"{self.title} ({self.place}). {self.remedy}"


class Skipped(Struct, frozen=True):
    what: str
    why: str


class CheckReport(Struct, frozen=True, kw_only=True):
    findings: tuple[Problem, ...] = ()
    warnings: tuple[Problem, ...] = ()
    skipped: tuple[Skipped, ...] = ()
    """The checks that could not be made."""

    @property
    def finding_lines(self) -> list[str]:
        lines = [f"Check findings: {len(self.findings) or 'none'}"]
        for each in self.findings:
            lines += [
                f"  {each.id} {each.title}",
                f"    {each.place[0].upper()}{each.place[1:]}. {each.remedy}",
            ]
        return lines

    @property
    def warning_lines(self) -> list[str]:
        return [
            *(each.line for each in self.warnings),
            *(f"{each.what}: {each.why}" for each in self.skipped),
        ]
