"""Finds the windows, inputs and handlers of one activity.

It starts at the lifecycle callbacks and walks the frames that they lead to. Their effects put widgets on
windows and register listeners, whose frames are walked in turn. A callback that no input explains is a
hidden handler of the window whose code made its object.
"""

from collections import deque
from collections.abc import Callable

from atuad.analysis import callbacks, effects
from atuad.analysis.findings import Findings
from atuad.analysis.framework import SHOWN_IN
from atuad.analysis.handover import HANDED_OVER_FOR
from atuad.analysis.intents import intents_of
from atuad.analysis.interpreter import Interpreter
from atuad.analysis.layouts import MENU_ITEM, Layouts
from atuad.analysis.machine import Frame
from atuad.analysis.menus import Menus
from atuad.analysis.outside import bring_up, call_back, call_named, construct
from atuad.analysis.places import Place, Places, Trigger
from atuad.analysis.program import DIALOGS, FRAGMENTS, Role
from atuad.analysis.values import Instance, ViewRef, only
from atuad.analysis.wiring import Wiring
from atuad.apk import Component, Method, java_name
from atuad.model.window_graph import InputKind, WindowKind

_CONFIG_ORIENTATION = 0x80
# landscape, portrait, nosensor, their sensor, reverse and user forms, and locked
_FIXED_ORIENTATIONS = (0, 1, 5, 6, 7, 8, 9, 11, 12, 14)
_SCREENS = (Role.ACTIVITY, Role.DIALOG, *FRAGMENTS)


def settle(interpreter: Interpreter, layouts: Layouts, start: Callable[["Survey"], None]) -> "Survey":
    """Survey again until a pass teaches the interpreter nothing, so that all it saw was final."""
    while True:
        runs = interpreter.machine.runs
        survey = Survey(interpreter, layouts)
        start(survey)
        survey.complete()
        interpreter.machine.assume_unknowns()
        if interpreter.machine.runs == runs:
            return survey


class Survey:
    def __init__(self, interpreter: Interpreter, layouts: Layouts) -> None:
        self._machine, self._framework, self._layouts = interpreter.machine, interpreter.framework, layouts
        self._program = self._machine.program
        self.places, self.findings = Places(self._machine, layouts), Findings()
        self._menus = Menus(self._machine, layouts, self.places, self.findings)
        self._wiring = Wiring(self._machine, layouts, self.places, self.findings, self._adopt)
        self._activity: Instance | None = None
        self._component: Component | None = None
        self._objects: dict[Instance, Place] = {}
        self._called: set[tuple[Instance, Method]] = set()
        self._contents: deque[tuple[effects.UsesResource | effects.AddsWidget, Frame, Place]] = deque()
        self._listeners: list[tuple[effects.Effect, Frame, Place]] = []

    def enter_activity(self, components: list[Component]) -> None:
        """`components` are an activity and its aliases."""
        self._component = components[0]
        self._activity = activity = self._machine.singleton(self._component.descriptor)
        place = self.places.activity
        frames = construct(self._machine, activity) + bring_up(self._machine, activity)
        self.findings.handle(Trigger(place, InputKind.OPEN), frames, place)
        renewed = call_named(self._machine, activity, "onNewIntent")
        for intent in (each for component in components for each in intents_of(component)):
            self.findings.handle(Trigger(place, InputKind.INTENT, intent=intent), frames + renewed, place)
        self._adopt(activity, None, place)

    def enter_process(self) -> None:
        """What runs with no activity: the application, providers and the receivers of broadcasts."""
        manifest, place, machine = self._program.app.manifest, self.places.activity, self._machine
        launch = Trigger(place, InputKind.LAUNCH)
        if class_ := self._program.named(manifest.application_class or ""):
            application = machine.singleton(class_)
            frames = construct(machine, application) + call_named(
                machine, application, "attachBaseContext", "onCreate"
            )
            self.findings.handle(launch, frames, place)
        for component in manifest.components:
            if component.kind == "provider":
                self.findings.handle(launch, self._framework.start(component, "onCreate"), place)
            for intent in intents_of(component) if component.kind == "receiver" else ():
                frames = self._framework.start(component, "onReceive", "onUpdate")
                self.findings.handle(Trigger(place, InputKind.BROADCAST, intent=intent), frames, place)

    def complete(self) -> None:
        """Each step waits for the ones before it to run dry: it would guess where they can know."""
        while True:
            self._walk()
            for step in (self._furnish, self._bind, self._hide):
                step()
                if self.findings.pending:
                    break
            else:
                return

    def _walk(self) -> None:
        pending = self.findings.pending
        self._machine.solve()
        while pending:
            frame, scope = pending.popleft()
            receivers = frame.receivers
            if len(receivers) == 1:  # an object works for its own window, whoever calls it
                scope = self._objects.get(receivers[0], scope)
            if frame in scope.frames:
                continue
            scope.frames[frame] = None
            self._called.update((receiver, frame.method) for receiver in receivers)
            for effect in frame.effects:
                if isinstance(effect, effects.Creates):
                    self._adopt(effect.instance, frame, scope)
                elif isinstance(effect, effects.UsesResource | effects.AddsWidget):
                    self._contents.append((effect, frame, scope))
                else:
                    self._listeners.append((effect, frame, scope))
            pending.extend((callee, scope) for callee in frame.callees)
            self._machine.solve()

    def _adopt(self, instance: Instance, cause: Frame | None, scope: Place) -> None:
        """Give an object its window, and tie its lifecycle to the inputs that drive it."""
        if instance in self._objects:
            return
        role, popups = self._program.role(instance.type), self.places.popups
        if role is Role.DIALOG and self._is_dialog_fragment(scope) and not self._has_dialog(scope):
            popups[instance] = scope
        elif role in DIALOGS:
            scope = self.places.popup(WindowKind.DIALOG, instance)
        elif role is Role.FRAGMENT:
            scope = self.places.activity
        elif role is Role.POPUP_MENU:
            self.places.popup(WindowKind.CONTEXT_MENU, instance)
        self._objects[instance] = scope
        if instance.type not in self._program.classes:
            return
        if role in FRAGMENTS:
            scope.fragments[java_name(instance.type)] = None
        if role in _SCREENS:
            self._tie_lifecycle(instance, scope)
        self._menus.adopt(instance, cause)

    def _is_dialog_fragment(self, place: Place) -> bool:
        return (
            isinstance(place.anchor, Instance)
            and self._program.role(place.anchor.type) is Role.DIALOG_FRAGMENT
        )

    def _has_dialog(self, place: Place) -> bool:
        """A dialog fragment's first dialog is itself. Those that its handlers open come later."""
        return any(owner is place and key is not place.anchor for key, owner in self.places.popups.items())

    def _tie_lifecycle(self, instance: Instance, place: Place) -> None:
        for kind in (InputKind.BACK, InputKind.MENU, InputKind.HOME, InputKind.ROTATE):
            methods = callbacks.lifecycle(self._program, instance.type, kind)
            if kind is InputKind.ROTATE and self._component:
                attributes = self._component.element.attributes
                changes = attributes.get("android:configChanges")
                if attributes.get("android:screenOrientation") in _FIXED_ORIENTATIONS:
                    continue
                if isinstance(changes, int) and changes & _CONFIG_ORIENTATION:
                    methods = [
                        each
                        for each in self._program.callbacks(instance.type)
                        if each.name == "onConfigurationChanged"
                    ]
            if kind is InputKind.BACK or self._program.role(instance.type) is not Role.DIALOG:
                frames = [call_back(self._machine, instance, method) for method in methods]
                self.findings.handle(Trigger(place, kind), frames, place)

    def _furnish(self) -> None:
        while self._contents:
            effect, frame, scope = self._contents.popleft()
            dialogs = self.places.dialogs(effect.subject)
            if isinstance(effect, effects.AddsWidget):
                if effect.widget.class_name == MENU_ITEM:
                    self._menus.add((effect.widget,), effect.subject, frame)
                for dialog in dialogs:
                    dialog.add(effect.widget)
            elif self._layouts.type_of(effect.id) == "menu":
                self._menus.add(self._layouts.contents(effect.id).widgets, effect.subject, frame)
            else:
                shown_in = self.places.dialogs(self._machine.peek((effect.id, SHOWN_IN)))
                for place in dialogs or shown_in or [scope]:
                    self._inflate(effect.id, place, frame)

    def _inflate(self, layout: int, place: Place, cause: Frame) -> None:
        contents = self._layouts.contents(layout)
        place.resources |= dict.fromkeys(contents.resources)
        for widget in contents.widgets:
            self._wiring.inflate(widget, place, cause)
            if widget.menu and widget.id:
                self._menus.add(self._layouts.contents(widget.menu).widgets, only(ViewRef(widget.id)), cause)

    def _bind(self) -> None:
        own = {each: place for each, place in self._objects.items() if each.type in self._program.classes}
        for effect, frame, scope in self._listeners:
            if isinstance(effect, effects.Listens):
                self._wiring.listen(effect, scope)
            elif isinstance(effect, effects.ListensToItems):
                self._menus.listen(effect, frame, scope)
            elif isinstance(effect, effects.ListensToPreferences):
                self._wiring.listen_to_preferences(effect, scope)
            elif isinstance(effect, effects.OffersContextMenu):
                self._menus.offer_context_menu(self.places.find(effect.widgets, scope), list(own))
        for instance, place in own.items():
            if self._program.role(instance.type) in (*_SCREENS, Role.VIEW):
                self._wiring.bind_overrides(instance, place)
        self._menus.bind()
        if self._activity:
            self._wiring.bind_xml(self._activity)

    def _hide(self) -> None:
        for name, place in self._wiring.later_screens.items():
            if name not in place.fragments:
                self.findings.hide(place, self._wiring.show_fragment(name, place))
        if self.findings.pending:
            return
        for instance, place in self._objects.items():
            if instance.type in self._program.classes:
                self.findings.hide(
                    place, [call_back(self._machine, instance, each) for each in self._uncalled(instance)]
                )

    def _uncalled(self, instance: Instance) -> list[Method]:
        methods = self._program.callbacks(instance.type)
        uncalled = [each for each in methods if (instance, each) not in self._called]
        if not self._program.is_lambda(instance.type):
            return uncalled
        # R8 merges lambdas of different interfaces into one class, and each instance is only one of them.
        meant = self._machine.peek((instance, HANDED_OVER_FOR))
        return (
            [each for each in uncalled if each in meant or not meant] if len(uncalled) == len(methods) else []
        )
