"""Merges the surveys of all activities into windows, inputs and transitions with ids."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from atuad.analysis import effects
from atuad.analysis.callbacks import DYING, LEAVING
from atuad.analysis.callgraph import CallGraph
from atuad.analysis.machine import Frame
from atuad.analysis.places import Place, Trigger, WidgetKey
from atuad.analysis.program import Program
from atuad.analysis.survey import Survey
from atuad.analysis.values import Declared, Instance
from atuad.apk import Method, java_name
from atuad.model.window_graph import InputKind, Intent, WindowKind

# These make the activity again, so what they seem to open is what arriving at it opens.
_REPEATS_OPENING = (InputKind.ROTATE, InputKind.HOME, InputKind.INTENT)


@dataclass
class WindowDraft:
    id: str
    kind: WindowKind
    class_name: str
    owners: dict[str, None] = field(default_factory=dict)
    widgets: dict[WidgetKey, Declared] = field(default_factory=dict)
    resources: dict[str, None] = field(default_factory=dict)
    fragments: dict[str, None] = field(default_factory=dict)
    methods: dict[Method, None] = field(default_factory=dict)
    """Those that run on its behalf or for its inputs."""
    builder: Method | None = None
    """For a pop-up with no class of its own, the method that builds it."""
    host: str | None = None
    drawn_by: tuple[str, ...] = ()


class InputKey(NamedTuple):
    window: str | None
    kind: InputKind
    widget: WidgetKey | None = None
    intent: Intent | None = None


@dataclass
class InputDraft:
    handlers: dict[Method, None] = field(default_factory=dict)
    targets: set[Method] = field(default_factory=set)
    destinations: dict[str, None] = field(default_factory=dict)
    finishes: bool = False


class Drafts:
    def __init__(self, program: Program, calls: CallGraph, targets: Sequence[Method]) -> None:
        self._program, self._calls, self._targets = program, calls, set(targets)
        self.windows: dict[str, WindowDraft] = {}
        self.inputs: defaultdict[InputKey, InputDraft] = defaultdict(InputDraft)
        self.hidden: defaultdict[tuple[str | None, Method], set[Method]] = defaultdict(set)
        """The targets of each hidden handler of each window."""
        self.seen_calls: dict[tuple[Method, Method], None] = {}
        self._result_handlers: defaultdict[str, dict[tuple[str | None, Method], None]] = defaultdict(dict)
        """For each activity, the hidden handlers that are given its result."""
        self._popup_ids: dict[Hashable, str] = {}
        self._name_counts: Counter[str] = Counter()

    def add_activity(self, name: str) -> None:
        self.windows[name] = WindowDraft(name, WindowKind.ACTIVITY, name)

    def add(self, survey: Survey, activity: str | None) -> None:
        """`activity` is None for the code that runs without one."""
        findings = survey.findings
        ids = self._add_windows(survey, activity)
        self._note_awaited_results(survey, activity)
        shown = {
            survey.places.popups.get(effect.popup)
            for effect in survey.places.effects()
            if isinstance(effect, effects.Shows)
        }
        for trigger in dict.fromkeys((*findings.handlers, *findings.opens)):
            if trigger.place in ids:
                self._add_input(survey, trigger, ids, shown)
        for place, handlers in findings.hidden.items():
            for frame in handlers:
                targets = self._targets_in(findings.closure([frame]))
                self.hidden[ids.get(place, activity), frame.method] |= targets

    def tie_results(self) -> None:
        """Once all are added: an input that finishes an activity runs the code that waits for its result."""
        for key, draft in self.inputs.items():
            if draft.finishes and key.window:
                for closed in self.windows[key.window].owners or [key.window]:
                    for waiting in self._result_handlers[closed]:
                        draft.handlers[waiting[1]] = None
                        draft.targets |= self.hidden[waiting]

    def _add_input(
        self, survey: Survey, trigger: Trigger, ids: dict[Place, str | None], shown: set[Place | None]
    ) -> None:
        findings, window = survey.findings, ids[trigger.place]
        draft = self.inputs[self._key(trigger, window)]
        handlers = findings.handlers.get(trigger, {})
        frames = findings.closure(handlers)
        draft.handlers |= dict.fromkeys(frame.method for frame in handlers)
        draft.targets |= self._targets_in(frames)
        if window and trigger.place is not survey.places.activity:
            self.windows[window].methods |= dict.fromkeys(frame.method for frame in frames)
        if trigger.kind in _REPEATS_OPENING:
            return
        opened = [*findings.opens.get(trigger, ()), *self._opened(survey, frames, shown)]
        activities = [each for each in opened if isinstance(each, str)]
        popups = (ids.get(each) for each in opened if isinstance(each, Place) and each is not trigger.place)
        draft.destinations |= dict.fromkeys([*activities, *filter(None, popups)])
        draft.finishes |= any(effects.Finishes() in frame.effects for frame in frames)
        if trigger.widget and (draft.finishes or activities):
            self._add_departure(survey, draft)

    def _add_departure(self, survey: Survey, draft: InputDraft) -> None:
        """An input that leaves the activity also runs that part of its lifecycle."""
        on_back = survey.findings.handlers.get(Trigger(survey.places.activity, InputKind.BACK), ())
        handlers = [each for each in on_back if each.method.name in (DYING if draft.finishes else LEAVING)]
        draft.handlers |= dict.fromkeys(frame.method for frame in handlers)
        draft.targets |= self._targets_in(survey.findings.closure(handlers))

    def _note_awaited_results(self, survey: Survey, activity: str | None) -> None:
        handlers = survey.findings.hidden.get(survey.places.activity, ())
        waiting = {
            (activity, each.method): None for each in handlers if each.method.name == "onActivityResult"
        }
        for effect in survey.places.effects():
            if isinstance(effect, effects.Starts) and effect.for_result:
                self._result_handlers[effect.activity] |= waiting

    def _key(self, trigger: Trigger, window: str | None) -> InputKey:
        if trigger.kind is InputKind.LAUNCH and (launcher := self._program.app.manifest.launcher):
            window = launcher.class_name
        return InputKey(window, trigger.kind, trigger.widget, trigger.intent)

    def _targets_in(self, frames: list[Frame]) -> set[Method]:
        skipped = {method for frame in frames for method in frame.skipped}
        return self._targets.intersection(frame.method for frame in frames).union(
            self._calls.tie_targets_below(skipped)
        )

    def _opened(self, survey: Survey, frames: list[Frame], shown: set[Place | None]) -> Iterable[Place | str]:
        """A pop-up opens where it is shown, or if that was not seen, where it is made."""
        popups = survey.places.popups
        for frame in frames:
            if built := popups.get(frame.method):
                yield built
            for effect in frame.effects:
                if isinstance(effect, effects.Starts):
                    yield effect.activity
                elif isinstance(effect, effects.Shows) and effect.popup in popups:
                    yield popups[effect.popup]
                elif isinstance(effect, effects.Creates) and (made := popups.get(effect.instance)):
                    yield from () if made in shown or made.overflows else [made]

    def _add_windows(self, survey: Survey, activity: str | None) -> dict[Place, str | None]:
        ids: dict[Place, str | None] = {}
        handlers: defaultdict[Place, set[Method]] = defaultdict(set)
        for trigger, frames in survey.findings.handlers.items():
            handlers[trigger.place].update(frame.method for frame in frames)
        for place in survey.places:
            for frame in place.frames:
                callees = (*frame.callees, *survey.findings.follows.get(frame, ()))
                self.seen_calls |= dict.fromkeys((frame.method, callee.method) for callee in callees)
            if place is survey.places.activity:
                ids[place] = activity
            elif activity and (place.widgets or place.kind is WindowKind.DIALOG):
                ids[place] = window_id = self._add_popup(place, activity, frozenset(handlers[place]))
                self.windows[window_id].owners[activity] = None
            if name := ids.get(place):
                window = self.windows[name]
                window.widgets |= place.widgets
                window.resources |= place.resources
                window.fragments |= place.fragments
                window.methods |= dict.fromkeys(frame.method for frame in place.frames)
        return ids

    def _add_popup(self, place: Place, activity: str, handlers: frozenset[Method]) -> str:
        """A dialog is one window in all activities that show it, as long as it looks and acts the same."""
        anchor = place.anchor
        builder = anchor.creator if isinstance(anchor, Instance) else anchor
        identity: Hashable = None
        if isinstance(anchor, Instance) and anchor.type in self._program.classes:
            class_name = name = java_name(anchor.type)
            builder = None
        elif builder:
            class_name = java_name(builder.owner.descriptor)
            name = f"{class_name}.{builder.name}"
            identity = (frozenset((key, each.text) for key, each in place.widgets.items()), handlers)
        else:
            class_name = name = activity
        name = f"{place.kind}:{name}"
        if (name, identity) not in self._popup_ids:
            self._name_counts[name] += 1
            window_id = numbered(name, self._name_counts[name])
            self._popup_ids[name, identity] = window_id
            self.windows[window_id] = WindowDraft(window_id, place.kind, class_name, builder=builder)
        return self._popup_ids[name, identity]


def numbered(name: str, count: int) -> str:
    return name if count == 1 else f"{name}#{count}"
