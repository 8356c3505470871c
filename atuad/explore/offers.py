"""All that can be done on a screen, each under a key by which its uses are counted.

Back and scrolling are keyed by *page*, that is, by the set of widgets, and not by window. One activity
often shows many nested lists. Counted for the window, Back would soon be far ahead of every fresh row, and
an explorer could not leave a list before it had pressed each row that many times.
"""

from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

from atuad.device import Screen, actions
from atuad.device.actions import Action
from atuad.model.controls import Control


class Offer(NamedTuple):
    key: Hashable
    actions: Sequence[Action]
    control: Control | None = None


def page_of(window: str, found: Sequence[Control]) -> Hashable:
    return window, frozenset(control.identity for control in found)


def offers(screen: Screen, window: str, found: Sequence[Control], *, turned: bool = False) -> Iterator[Offer]:
    """`found` are the screen's controls. `turned` says that we have rotated the device."""
    page = page_of(window, found)
    for control in found:
        yield Offer(
            (page if control.widget.scrollable else window, control.identity), control.actions, control
        )
    if screen.keyboard:
        yield Offer((page, "keyboard"), [actions.CloseKeyboard()])
    else:
        yield Offer((page, "back"), [actions.Back()])
    yield Offer((window, "menu"), [actions.Menu()])
    if turned:  # a turned screen shows less, so turning back comes up on every page
        yield Offer((page, "turn back"), [actions.Rotate(0)])
    else:
        yield Offer((window, "system"), [actions.Rotate(1), actions.HomeAndReturn()])
