"""Decides how to get back to a usable screen of the app, and when to stop trying."""

from collections import Counter
from typing import NamedTuple

from atuad.device import Screen
from atuad.device.actions import Action, Back, Click, Install, Launch, Restart, Target
from atuad.explore.step import Step, Stop
from atuad.model.controls import controls

MAX_FRUITLESS_LAUNCHES = 5
MAX_PROMPTS_IN_A_ROW = 12  # an app may ask for each group of permissions in turn
MAX_EXTRA_BACKS = 3
DEAD_END_ACTIONS = 80

# Best first. The packages of these ids vary with the API level and the vendor.
_PROMPT_BUTTONS = (
    "permission_allow_button",
    "permission_allow_all_button",
    "permission_allow_always_button",
    "permission_allow_foreground_only_button",
    "permission_allow_one_time_button",
    "permission_no_upgrade_button",
    "continue_button",
    "aerr_close",
    "pick_sample",
)
_SAMPLE_PICKER = "atuad.samplepicker"
"""It offers made-up content. A phone's own pickers show the owner's files, and are only ever cancelled."""
_PROMPT_PACKAGE_ENDINGS = ("permissioncontroller", "packageinstaller", _SAMPLE_PICKER)


class Remedy(NamedTuple):
    trouble: str
    action: Action


def prompt_answer(screen: Screen) -> Click | None:
    """The tap that grants a permission, picks a sample or closes an error dialog. No other is ever made."""
    if screen.package == "android" or screen.package.endswith(_PROMPT_PACKAGE_ENDINGS):
        by_id = {widget.resource_id.partition(":id/")[2]: (path, widget) for path, widget in screen.widgets()}
        for name in _PROMPT_BUTTONS:
            if name in by_id:
                path, button = by_id[name]
                return Click(button.bounds.centre, Target.of(path, button))
    return None


def shows_app(screen: Screen, package: str) -> bool:
    return screen.package == package and bool(screen.windows)


class Recovery:
    def __init__(self, package: str, main_process: str) -> None:
        self.was_usable = False
        self._package = package
        self._main_process = main_process
        self._shapes: set[str] = set()
        self._stale_actions = 0
        self._prompts = self._extra_backs = 0
        self._pickers_opened = Counter[Target | None]()
        self._ways_back: list[Action] | None = None
        self._fruitless_launches = 0
        self._last_failure = ""

    def remedy(self, step: Step) -> Remedy | None:
        """Give this every step. Raises Stop when starting the app again is of no use."""
        screen = step.after.screen
        in_app = shows_app(screen, self._package)
        crashed = any(crash.process == self._main_process or not in_app for crash in step.after.crashes)
        self._count_launches(step, usable=in_app and not crashed and bool(controls(screen)))
        if screen.package == _SAMPLE_PICKER and self._cancels_picker(step.action):
            return Remedy("prompt", Back())
        if self._prompts < MAX_PROMPTS_IN_A_ROW and (answer := prompt_answer(screen)):
            self._prompts += 1
            return Remedy("prompt", answer)
        if crashed:
            return self._checked(Remedy("crash", Restart()))
        if not in_app:
            return self._checked(Remedy("left_app", self._way_back(step)))
        if screen.forbidden:
            return self._checked(Remedy("forbidden", self._way_out()))
        self._prompts, self._extra_backs, self._ways_back = 0, 0, None
        return self._checked(Remedy("dead_end", Restart())) if self._is_dead_end(step) else None

    def _cancels_picker(self, opening: Action) -> bool:
        """Each control gets a result first, and is cancelled the second time and every third after that."""
        control = opening.target if isinstance(opening, Click) else None
        self._pickers_opened[control] += 1
        return self._pickers_opened[control] % 3 == 2

    def _way_back(self, step: Step) -> Action:
        """Each try is rougher than the one before, and loses more of the app's state."""
        last = step.action
        if self._is_unwinding(step):
            self._extra_backs += 1
            return Back()
        if self._ways_back is None:
            self._ways_back = [Launch(), Back()] if isinstance(last, Back) else [Back(), Launch()]
        if not self._ways_back and isinstance(last, Restart):
            return Back()  # the app itself opens the other one as it starts
        return self._ways_back.pop(0) if self._ways_back else Restart()

    def _is_unwinding(self, step: Step) -> bool:
        """Whether Back closed one of several screens that the app opened, such as pages of Settings."""
        before, after = step.before, step.after.screen
        is_next = before is not None and before.package == after.package and before != after
        return isinstance(step.action, Back) and is_next and self._extra_backs < MAX_EXTRA_BACKS

    def _way_out(self) -> Action:
        """Out of a window that is never to be touched. The first Back may only close the keyboard."""
        if self._ways_back is None:
            self._ways_back = [Back(), Back()]
        return self._ways_back.pop(0) if self._ways_back else Restart()

    def _is_dead_end(self, step: Step) -> bool:
        """Whether we have long been in one activity and found nothing new."""
        screen, shape = step.after.screen, step.after.screen.shape()
        moved = step.before is None or step.before.activity != screen.activity
        if moved or step.gain.probes or shape not in self._shapes or isinstance(step.action, Restart):
            self._stale_actions = 0
        else:
            self._stale_actions += 1
        self._shapes.add(shape)
        return self._stale_actions >= DEAD_END_ACTIONS

    def _count_launches(self, step: Step, *, usable: bool) -> None:
        started = isinstance(step.action, Launch | Restart | Install)
        if started:
            self._fruitless_launches += 1
            self._last_failure = self._failure(step)
        self.was_usable |= usable
        if usable or (step.gain.probes and not started):
            self._fruitless_launches = 0

    def _failure(self, launch: Step) -> str:
        screen = launch.after.screen
        if launch.refusal:
            return launch.refusal
        if launch.after.crashes:
            crash = launch.after.crashes[0]
            return (
                f"it met a limit of the device: {crash.device_limit}" if crash.device_limit else crash.title
            )
        if screen.forbidden:
            return f"{screen.activity or 'it'} is never to be touched"
        if shows_app(screen, self._package):
            return f"{screen.activity or 'it'} shows nothing to operate"
        return f"{screen.package} is in front" if screen.windows else "the screen cannot be read"

    def _checked(self, remedy: Remedy) -> Remedy:
        if isinstance(remedy.action, Launch | Restart) and self._fruitless_launches >= MAX_FRUITLESS_LAUNCHES:
            detail = f"{self._fruitless_launches} starts in a row gave no usable screen: {self._last_failure}"
            raise Stop("app_unusable", detail)
        return remedy
