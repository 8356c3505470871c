"""Why a target method did not run, or not all of it.

The static analysis knows ways to each target: inputs, and handlers that no known input calls. The reason
given is how far the run got along the way on which it got furthest. Each rests on what the run recorded.
"""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from enum import Enum

from atuad.model.window_graph import HiddenHandler, Input, InputKind
from atuad.report import words
from atuad.report.run import Run
from atuad.runfolder import DeviceLimit


class Reason(Enum):
    BRANCH_NOT_TAKEN = "Branch not taken"
    INPUT_NOT_SENT = "Input not sent"
    WINDOW_NOT_REACHED = "Window not reached"
    NO_KNOWN_PATH = "No known path"
    DEVICE_LIMIT = "Device limit"
    NOT_MEASURED = "Not measured"
    NOT_REACHED = "Not reached"


@dataclass(frozen=True)
class Miss:
    reason: Reason
    detail: str = ""


_GESTURES = {
    InputKind.CLICK: "tapping {}",
    InputKind.LONG_CLICK: "long-pressing {}",
    InputKind.ITEM_CLICK: "tapping a row of {}",
    InputKind.ITEM_LONG_CLICK: "long-pressing a row of {}",
    InputKind.ITEM_SELECT: "choosing from {}",
    InputKind.SWIPE: "swiping {}",
    InputKind.TEXT: "typing into {}",
    InputKind.EDITOR_ACTION: "pressing Enter in {}",
    InputKind.OPEN: "opening {}",
    InputKind.LAUNCH: "launching {}",
    InputKind.MENU: "opening the menu of {}",
    InputKind.BACK: "pressing Back in {}",
    InputKind.HOME: "leaving {} and returning",
    InputKind.ROTATE: "rotating {}",
    InputKind.INTENT: "sending an intent to {}",
    InputKind.BROADCAST: "a broadcast to {}",
}
_FRAME = re.compile(r"^\s*at (\S+)\(", re.MULTILINE)
_ACTIVITY = re.compile(r"\{[\w.]+/([\w.$]+)\}")


class Misses:
    def __init__(self, run: Run) -> None:
        self._run = run
        self._inputs: defaultdict[str, list[Input]] = defaultdict(list)
        self._handlers: defaultdict[str, list[HiddenHandler]] = defaultdict(list)
        for input_ in run.graph.inputs:
            for target in input_.target_methods:
                self._inputs[target].append(input_)
        for handler in run.graph.hidden_handlers:
            for target in handler.target_methods:
                self._handlers[target].append(handler)
        self._sent = Counter(
            name for taken in (run.model.actions if run.model else ()) for name in taken.inputs
        )
        self._ran = {run.probes.probes[index].method for index in run.hit_probes}
        self._limits: dict[str, DeviceLimit] = {
            place: limit
            for limit in run.result.device_limits
            for place in _FRAME.findall(limit.log) + _ACTIVITY.findall(limit.log)
        }
        self._crashed = {frame for each in run.result.findings for frame in _FRAME.findall(each.log)}

    def explain(self, target: str) -> Miss:
        if problem := self._run.probes.unprobed.get(target):
            return Miss(Reason.NOT_MEASURED, f"It could not be probed, so it may have run: {problem}.")
        if target in self._ran:
            crashed = self._run.names.in_stack(target) & self._crashed
            return self._cut_short([target]) or Miss(
                Reason.BRANCH_NOT_TAKEN, "It was running when the app crashed." if crashed else ""
            )
        if not self._run.trace:
            return Miss(Reason.NOT_REACHED, "The run ended before its first action.")
        if not (self._run.model and self._run.model.static_graph.windows):
            return Miss(Reason.NOT_REACHED, "This run has no analysis of the ways to it.")
        inputs, handlers = self._inputs[target], self._handlers[target]
        return (
            self._way_taken(inputs, handlers)
            or self._input_not_sent(inputs)
            or self._window_not_reached(inputs, handlers)
            or self._no_known_path(target, handlers)
        )

    def _way_taken(self, inputs: list[Input], handlers: list[HiddenHandler]) -> Miss | None:
        for input_ in sorted(inputs, key=lambda each: -self._sent[each.id]):
            ran = [handler for handler in input_.handlers if handler in self._ran]
            # No action is an opening or a launch as such: their handlers tell that they happened.
            if ran and (self._sent[input_.id] or input_.kind in (InputKind.OPEN, InputKind.LAUNCH)):
                times = f" ({words.count(self._sent[input_.id], 'time')})" if self._sent[input_.id] else ""
                detail = f"The run tried {self._gesture(input_)}{times}, which may lead to it."
                return self._cut_short(ran) or Miss(Reason.BRANCH_NOT_TAKEN, detail)
        if ran := [handler.method for handler in handlers if handler.method in self._ran]:
            detail = f"{self._run.names.method(ran[0])} ran, and may lead to it."
            return self._cut_short(ran) or Miss(Reason.BRANCH_NOT_TAKEN, detail)
        return None

    def _cut_short(self, methods: list[str]) -> Miss | None:
        for method in methods:
            for frame in sorted(self._run.names.in_stack(method) & self._limits.keys()):
                cause, where = self._limits[frame].cause, self._run.names.method(method)
                return Miss(Reason.DEVICE_LIMIT, f"A limit of the device ({cause}) ended the app in {where}.")
        return None

    def _input_not_sent(self, inputs: list[Input]) -> Miss | None:
        at_hand = [each for each in inputs if each.window in self._run.visits or each.window is None]
        for input_ in at_hand:
            if not self._sent[input_.id] and input_.kind not in (InputKind.OPEN, InputKind.LAUNCH):
                return Miss(Reason.INPUT_NOT_SENT, f"The run never tried {self._gesture(input_)}.")
        if at_hand:
            detail = (
                f"The run tried {self._gesture(at_hand[0])}, but the handler that leads to it was not called."
            )
            return Miss(Reason.BRANCH_NOT_TAKEN, detail)
        return None

    def _window_not_reached(self, inputs: list[Input], handlers: list[HiddenHandler]) -> Miss | None:
        ways: list[Input | HiddenHandler] = [*inputs, *handlers]
        windows = list(dict.fromkeys(way.window for way in ways if way.window))
        unseen = [window for window in windows if window not in self._run.visits]
        for window in unseen:
            if limit := self._limits.get(window):
                name = self._run.window_name(window)
                return Miss(
                    Reason.DEVICE_LIMIT,
                    f"A limit of the device ({limit.cause}) ended the app as {name} opened.",
                )
        if not unseen or (not inputs and unseen != windows):
            return None
        names = words.listed(list(dict.fromkeys(map(self._run.window_name, unseen))))
        return Miss(Reason.WINDOW_NOT_REACHED, f"The run never saw {names}.")

    def _no_known_path(self, target: str, handlers: list[HiddenHandler]) -> Miss:
        callers = dict.fromkeys(
            str(self._run.names.method(each.method)) for each in handlers if each.method != target
        )
        if callers:
            return Miss(
                Reason.NO_KNOWN_PATH,
                f"No known input calls {words.listed(list(callers), 2)}, which may lead to it.",
            )
        return Miss(Reason.NO_KNOWN_PATH, "The analysis found no input that leads to it.")

    def _gesture(self, input_: Input) -> str:
        if input_.window is None:
            return _GESTURES[input_.kind].format(input_.intent.component if input_.intent else "the app")
        window = self._run.window_name(input_.window)
        if input_.widget is None:
            return _GESTURES[input_.kind].format(window)
        widget = self._run.graph.widget(input_.widget)
        name = words.widget(
            widget.class_name, widget.resource_id or "", widget.text or widget.description or ""
        )
        return f"{_GESTURES[input_.kind].format(name)} in {window}"
