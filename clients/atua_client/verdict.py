"""The verdict of a job, and its words. The console, the client and the reports all show it through these."""

from typing import Literal

import msgspec

Verdict = Literal["failed", "inconclusive", "review", "passed"]
"""From the worst to the best. A run gets the first that applies."""


class NotTested(msgspec.Struct, frozen=True):
    """A changed thing that was not exercised, or a condition that was not tried."""

    what: str
    why: str
    """With what the user can do about it."""

    @property
    def line(self) -> str:
        return f"{self.what}: {self.why}"


def verdict_word(verdict: Verdict) -> str:
    return verdict.upper()


def verdict_line(verdict: Verdict, reason: str) -> str:
    return f"{verdict_word(verdict)}: {reason}" if reason else verdict_word(verdict)
