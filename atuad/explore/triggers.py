"""Finds the actions on the current screen that an input or a transition of the model stands for."""

from typing import NamedTuple

from msgspec.structs import replace

from atuad.device import actions
from atuad.device.actions import Action
from atuad.explore.session import Session
from atuad.model.abstraction import abstract_action, data_of, target_of
from atuad.model.controls import DIRECTIONS, Control, swipe
from atuad.model.state_graph import AbstractTransition
from atuad.model.window_graph import Input, InputKind, Intent

_WINDOW_ACTIONS: dict[InputKind, Action] = {
    InputKind.BACK: actions.Back(),
    InputKind.MENU: actions.Menu(),
    InputKind.HOME: actions.HomeAndReturn(),
    InputKind.ROTATE: actions.Rotate(1),
    InputKind.LAUNCH: actions.Restart(),
}


class Trigger(NamedTuple):
    action: Action
    control: Control | None = None


def can_be_triggered(input_: Input) -> bool:
    """The paper's inputs include neither a broadcast nor the Enter key."""
    return input_.kind not in (InputKind.BROADCAST, InputKind.EDITOR_ACTION)


def widget_triggers(session: Session) -> dict[str, list[Trigger]]:
    """By input id, for the widgets in sight."""
    model, found = session.model, dict[str, list[Trigger]]()
    for control in model.controls:
        for action in control.actions:
            for name in model.windows.inputs_for(model.state.window, action, control):
                found.setdefault(name, []).append(Trigger(action, control))
    return found


def window_triggers(session: Session, input_: Input) -> list[Trigger]:
    """For an input that is aimed at no widget."""
    if input_.kind is InputKind.INTENT:
        return [Trigger(each) for each in _intents(session, input_)]
    if input_.kind in _WINDOW_ACTIONS:
        return [Trigger(_WINDOW_ACTIONS[input_.kind])]
    bounds = session.screen.windows[0].bounds
    on_surface: dict[InputKind, list[Action]] = {
        InputKind.CLICK: [actions.Click(bounds.centre)],
        InputKind.LONG_CLICK: [actions.LongClick(bounds.centre)],
        InputKind.SWIPE: [swipe(direction, bounds) for direction in DIRECTIONS],
    }
    return [Trigger(each) for each in on_surface.get(input_.kind, ())]


def _intents(session: Session, input_: Input) -> list[actions.SendIntent]:
    """Those that the engineer gave for the activity, or else what its filter in the manifest asks for."""
    assert input_.window is not None
    names = (input_.window, *session.model.windows.windows[input_.window].aliases)
    if given := [each for name in names for each in session.inputs.intents_for(name)]:
        return given
    if (wanted := input_.intent) is None:
        return [actions.SendIntent(input_.window)]
    return filter_intents(wanted)


def filter_intents(wanted: Intent) -> list[actions.SendIntent]:
    """One for each action and kind of data that the filter accepts."""
    return [
        actions.SendIntent(
            wanted.component, action, wanted.categories, uri, next(iter(wanted.mime_types), None)
        )
        for action in wanted.actions or (None,)
        for uri in wanted.uris or (None,)
    ]


def repeat_of(session: Session, transition: AbstractTransition) -> Action | None:
    """Its last action, aimed anew. Of widgets that the state cannot tell apart, it takes the likeliest."""
    model, earlier = session.model, transition.latest.action
    target = target_of(earlier)
    if target is None:
        return earlier
    level = model.states.levels[model.state.window]
    likeliest_first = sorted(
        model.controls, key=lambda each: (each.target.label != target.label, each.target.path != target.path)
    )
    for control in likeliest_first:
        for action in control.actions:
            alike = type(action) is type(earlier) and data_of(action) == data_of(earlier)
            if alike and abstract_action(action, session.screen, level) == transition.action:
                is_text = isinstance(earlier, actions.EnterText)
                return replace(earlier, target=control.target) if is_text else action
    return None
