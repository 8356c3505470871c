"""The result of a check, and how results are written."""

import json
from collections.abc import Sequence
from typing import Literal

import msgspec

from atuad.errors import AtuadError
from atuad.terminal import plain

FORMAT = 1

Status = Literal["ok", "pending", "skipped", "warning", "failed"]
"""`pending` is made on first use. A `warning` costs a feature, and only `failed` stops a run."""


class Check(msgspec.Struct, frozen=True):
    name: str
    status: Status
    detail: str
    remedy: str | None = None


def exit_status(checks: Sequence[Check]) -> int:
    return AtuadError.exit_status if any(check.status == "failed" for check in checks) else 0


def as_json(checks: Sequence[Check]) -> str:
    report = {"format": FORMAT, "ok": not exit_status(checks), "checks": msgspec.to_builtins(checks)}
    return json.dumps(report, indent=2)


def text_lines(check: Check) -> list[str]:
    lines = [f"{check.status:<8} {check.name:<22} {plain(check.detail)}"]
    if check.remedy and check.status != "pending":  # those share one, which the verdict gives
        lines.append(f"{'':<31} -> {plain(check.remedy)}")
    return lines


def verdict(checks: Sequence[Check]) -> str:
    if failed := [check.name for check in checks if check.status == "failed"]:
        return f"Failed: {', '.join(failed)}."
    if any(check.status == "pending" for check in checks):
        return "Nothing failed. What is pending comes on first use, or now with `atuad doctor --fetch`."
    return "Nothing failed."
