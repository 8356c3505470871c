"""Screenshots with marks on them. A mark is an SVG path in the screenshot's own pixels."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from atuad.device import Bounds, actions
from atuad.device.actions import Action
from atuad.device.screen import Point
from atuad.report.run import Run
from atuad.runfolder import Finding

MARGIN = 4  # around a widget, so that the frame covers none of its text
TOUCH_RADIUS = 36
ARROW_HEAD = 40
_OUTCOMES = {"crash": "New: crashed", "anr": "New: frozen"}


@dataclass(frozen=True)
class Picture:
    caption: str
    file: str | None
    size: tuple[int, int] | None
    mark: str = ""
    role: str = "input"
    """What the mark stands for: an `input`, or what differs on the `old` or the `new` version."""


def picture(run: Run, caption: str, file: str | None, mark: str = "", role: str = "input") -> Picture:
    return Picture(caption, file, run.size(file), mark, role)


def input_mark(action: Action) -> str:
    match action:
        case actions.Swipe():
            return _arrow(action.start, action.end)
        case actions.Click(target=None) | actions.LongClick(target=None):
            x, y = action.at
            return f"M{x - TOUCH_RADIUS} {y}a{TOUCH_RADIUS} {TOUCH_RADIUS} 0 1 0 0 -1Z"
        case actions.Click() | actions.LongClick() | actions.ItemClick() | actions.EnterText():
            return _boxes([action.target.bounds if action.target else None])
        case _:
            return ""


def finding_pictures(run: Run, finding: Finding) -> list[Picture]:
    """The old and the new screen. A crash leaves little to see, so it also has the screen before."""
    steps = run.steps_to(finding)
    pictures = []
    if finding.is_crash and len(steps) > 1:
        pictures.append(picture(run, "Last step", steps[-2].screenshot, input_mark(steps[-1].input)))
    if finding.old:
        mark = _boxes(change.old_bounds for change in finding.changes)
        pictures.append(picture(run, "Old version", finding.old.screenshot, mark, "old"))
    if finding.new or steps:
        mark = _boxes(change.new_bounds for change in finding.changes)
        file = finding.new.screenshot if finding.new else steps[-1].screenshot
        pictures.append(picture(run, _OUTCOMES.get(finding.kind, "New version"), file, mark, "new"))
    return pictures


def _boxes(boxes: Iterable[Bounds | None]) -> str:
    return "".join(
        f"M{left - MARGIN} {top - MARGIN}H{right + MARGIN}V{bottom + MARGIN}H{left - MARGIN}Z"
        for left, top, right, bottom in filter(None, boxes)
    )


def _arrow(start: Point, end: Point) -> str:
    (x, y), back = end, math.atan2(start[1] - end[1], start[0] - end[0])
    barbs = (
        f"M{x} {y}l{ARROW_HEAD * math.cos(back + turn):.0f} {ARROW_HEAD * math.sin(back + turn):.0f}"
        for turn in (-0.5, 0.5)
    )
    return f"M{start[0]} {start[1]}L{x} {y}{''.join(barbs)}"
