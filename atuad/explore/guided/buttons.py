"""What a move does to a form, going by the role of its button. These only order the tries."""

from atuad.explore.forms.roles import POSITIVE_BUTTON, Role, role_of_text
from atuad.explore.guided.moves import Move
from atuad.model.navigation import ScreenNode

_MAX_LABEL_CHARACTERS = 30  # a longer label is a sentence that only happens to have such a word


def leaves(move: Move) -> bool:
    """Whether it is a way out that drops what was entered."""
    return move.kind == "back" or (
        move.kind == "click" and not move.is_edit and bool(move.role & Role.DISMISS)
    )


def removes(move: Move) -> bool:
    """Whether it deletes something, or agrees to that in a pop-up."""
    if "click" not in move.kind or move.role & Role.DISMISS:
        return False
    question = move.window_key.title if move.window_key and move.kind == "click" else None
    return Role.REMOVE in move.role or bool(question and Role.REMOVE in role_of_text(question))


def confirms(move: Move, screen: ScreenNode) -> bool:
    """Whether it is the button that acts on what was entered on the screen."""
    control = move.control
    if move.kind != "click" or control is None or control.widget.checkable:
        return False
    if control.widget.resource_id == POSITIVE_BUTTON:
        return True
    has_role = Role.CONFIRM in move.role or (Role.CONFIRM_FORM in move.role and screen.has_fields)
    return has_role and not move.role & Role.DISMISS and len(control.target.label) < _MAX_LABEL_CHARACTERS


def saves(item: Move) -> bool:
    """Whether it is the item of a menu that acts on the form beneath."""
    is_item = item.kind == "item_click" and item.is_in_popup
    return is_item and Role.CONFIRM in item.role and not item.role & Role.DISMISS


def may_confirm(move: Move, screen: ScreenNode) -> bool:
    """Where no button is known to confirm, as in another language, any with a label may be the one."""
    control = move.control
    if move.kind != "click" or control is None or control.widget.checkable or not screen.has_fields:
        return False
    is_button = control.widget.class_name.endswith((".Button", ".View")) and bool(control.target.label)
    return is_button and not move.role & Role.DISMISS
