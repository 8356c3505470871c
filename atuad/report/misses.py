"""Why a target method did not run, or not all of it.

The static analysis knows ways to each target: inputs, and handlers that no known input calls. The reason
given is how far the run got along the way on which it got furthest. Each rests on what the run recorded.
"""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from enum import Enum

from atuad.apk import class_descriptor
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
        self._ran = run.probes.names_of(run.hit_probes)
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
            return self._stopped_in([target], "")
        if not self._run.trace:
            return Miss(Reason.NOT_REACHED, "The run ended before its first action.")
        if not (self._run.model and self._run.model.static_graph.windows):
            return Miss(Reason.NOT_REACHED, "This run has no analysis of the ways to it.")
        inputs, handlers = self._inputs[target], self._handlers[target]
        return (
            self._way_taken(inputs, handlers)
            or self._input_not_sent(inputs)
            or self._window_not_reached(inputs, handlers)
            or Miss(Reason.NO_KNOWN_PATH, self._why_no_path(target, inputs, handlers))
        )

    def _way_taken(self, inputs: list[Input], handlers: list[HiddenHandler]) -> Miss | None:
        for input_ in sorted(filter(self._happened, inputs), key=lambda each: -self._sent[each.id]):
            if ran := [handler for handler in input_.handlers if handler in self._ran]:
                times = f" ({words.count(self._sent[input_.id], 'time')})" if self._sent[input_.id] else ""
                return self._stopped_in(
                    ran, f"The run tried {self._gesture(input_)}{times}, which may lead to it."
                )
        if ran := [handler.method for handler in handlers if handler.method in self._ran]:
            return self._stopped_in(ran, f"{self._run.names.method(ran[0])} ran, and may lead to it.")
        return None

    def _happened(self, input_: Input) -> bool:
        """No action is a launch or an opening as such, and an activity may close before it shows."""
        if input_.kind is InputKind.OPEN and input_.window:
            own_code = (each for each in input_.handlers if each.startswith(class_descriptor(input_.window)))
            return input_.window in self._run.visits or not self._ran.isdisjoint(own_code)
        return input_.kind is InputKind.LAUNCH or self._sent[input_.id] > 0

    def _stopped_in(self, methods: list[str], detail: str) -> Miss:
        """These ran, and the way on from them was not taken. Perhaps the process ended there."""
        frames = {frame: method for method in methods for frame in sorted(self._run.names.in_stack(method))}
        for frame, method in frames.items():
            if limit := self._limits.get(frame):
                return _device_limit(limit, f"in {self._run.names.method(method)}")
        if crashed := [method for frame, method in frames.items() if frame in self._crashed]:
            detail += f" The app crashed in {self._run.names.method(crashed[0])}."
        return Miss(Reason.BRANCH_NOT_TAKEN, detail.strip())

    def _input_not_sent(self, inputs: list[Input]) -> Miss | None:
        for input_ in inputs:
            if (input_.window is None or input_.window in self._run.visits) and not self._happened(input_):
                return Miss(Reason.INPUT_NOT_SENT, f"The run never tried {self._gesture(input_)}.")
        return None

    def _window_not_reached(self, inputs: list[Input], handlers: list[HiddenHandler]) -> Miss | None:
        """A hidden handler tells of no input, so its window is to blame only if it has no other."""
        unseen = [each.window for each in inputs if each.window and each.window not in self._run.visits]
        if not any(each.window in self._run.visits for each in handlers):
            unseen += [each.window for each in handlers if each.window]
        for window in unseen:
            if limit := self._limits.get(window):
                return _device_limit(limit, f"as {self._run.window_name(window)} opened")
        names = list(dict.fromkeys(map(self._run.window_name, unseen)))
        return Miss(Reason.WINDOW_NOT_REACHED, f"The run never saw {words.listed(names)}.") if names else None

    def _why_no_path(self, target: str, inputs: list[Input], handlers: list[HiddenHandler]) -> str:
        if inputs:
            return f"The run tried {self._gesture(inputs[0])}, which did not call the expected handler."
        callers = {str(self._run.names.method(each.method)) for each in handlers if each.method != target}
        if callers:
            return f"No known input calls {words.listed(sorted(callers), 2)}, which may lead to it."
        return "The analysis found no input that leads to it."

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


def _device_limit(limit: DeviceLimit, where: str) -> Miss:
    return Miss(Reason.DEVICE_LIMIT, f"A limit of the device ({limit.cause}) ended the app {where}.")
