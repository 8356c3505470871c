"""What a button is for, going by the English words in its label and id. These only order the tries."""

from atuad.explore.guided.options import words_of
from atuad.explore.guided.pages import Move, Page


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


CREATING = _words("add new create fab plus compose insert")
REMOVING = _words("delete remove clear reset discard erase logout exit quit")
DISMISSING = _words("cancel close dismiss no back up later")
_CONFIRMING = _words("save ok done apply submit confirm send login register continue yes update calculate")
_CONFIRMING_A_FORM = _words("add create set next go search sign check enter finish start")
_POSITIVE_BUTTON = "android:id/button1"


def leaves(move: Move) -> bool:
    """Whether it is a way out that drops what was entered."""
    return move.kind == "back" or (
        move.kind == "click" and not move.is_edit and bool(move.names & DISMISSING)
    )


def removes(move: Move) -> bool:
    """Whether it deletes something, or agrees to that in a pop-up."""
    if "click" not in move.kind or move.names & DISMISSING:
        return False
    question = move.scope.title if move.scope and move.kind == "click" else None
    return not REMOVING.isdisjoint((*move.names, *words_of(question or "")))


def confirms(move: Move, page: Page) -> bool:
    """Whether it is the button that acts on what was entered on the page."""
    control = move.first.control
    if move.kind != "click" or control is None or control.widget.checkable:
        return False
    if control.widget.resource_id == _POSITIVE_BUTTON:
        return True
    words = _CONFIRMING | _CONFIRMING_A_FORM if page.has_fields else _CONFIRMING
    return bool(move.names & words) and not move.names & DISMISSING and len(control.target.label) < 30


def saves(item: Move) -> bool:
    """Whether it is the item of a menu that acts on the form beneath."""
    is_item = item.kind == "item_click" and item.scope is not None and item.scope.is_popup
    return is_item and bool(item.names & _CONFIRMING) and not item.names & DISMISSING


def may_confirm(move: Move, page: Page) -> bool:
    """Where no button is known to, as in another language, any with a label may be the one."""
    control = move.first.control
    if not page.has_fields or move.kind != "click" or control is None or control.widget.checkable:
        return False
    is_button = control.widget.class_name.endswith((".Button", ".View")) and bool(control.target.label)
    return is_button and not move.names & DISMISSING
