import pytest

from atuad.device import Bounds, Screen, Widget
from atuad.oracle import is_masked
from atuad.oracle.screens.deltas import deltas
from atuad.oracle.screens.symptoms import without_versions
from atuad.runfolder import AppVersion


def widget(text, top, name="", kind="TextView", **more):
    return Widget(
        f"android.widget.{kind}", Bounds(0, top, 100, top + 20), name and f"x:id/{name}", text, **more
    )


def layout(*children, kind="LinearLayout", **more):
    return Widget(f"android.widget.{kind}", Bounds(0, 0, 100, 80), children=children, **more)


def screen(*children, activity="x.Main"):
    return Screen("x", activity, (layout(*children),))


def listing(words, kind="ListView", **more):
    rows = (widget(text, 20 * row) for row, text in enumerate(words.split()))
    return screen(layout(*rows, kind=kind, **more))


def told(old, new):
    return [(each.aspect, each.old, each.new) for each in deltas(old, new)]


def test_layouts_positions_focus_and_renamed_ids_are_no_difference():
    old = screen(widget("Name", 0, "a"), widget("Go", 20, "b", "Button", clickable=True, focused=True))
    new = screen(layout(layout(widget("Name", 9, "c")), widget("Go", 50, "d", "Button", clickable=True)))
    assert told(old, new) == []
    assert told(listing("tea jam"), listing("tea jam", "RecyclerView")) == []


def test_text_and_state_are_told_apart():
    old = screen(widget("Sync", 0, "sync", "CheckBox", checkable=True))
    new = screen(widget("Backup", 0, "sync", "CheckBox", checkable=True, checked=True, enabled=False))
    assert told(old, new) == [
        ("text", "Sync", "Backup"),
        ("state", "enabled", "disabled"),
        ("state", "unchecked", "checked"),
    ]


def test_equal_texts_without_ids_keep_their_places():
    old, new = (screen(*(widget(text, 20 * row) for row, text in enumerate(each))) for each in ("000", "050"))
    assert told(old, new) == [("text", "0", "5")]


@pytest.mark.parametrize(
    ("new", "expected"),
    [
        ("tea rice", [("removed", "jam", None)]),
        ("tea jam oil rice", [("added", None, "oil")]),
        ("tea ham rice", [("text", "jam", "ham")]),
        ("jam rice tea", [("order", "tea, jam, rice", "jam, rice, tea")]),
        ("", [("removed", each, None) for each in ("tea", "jam", "rice")]),
    ],
)
def test_rows_are_matched_by_their_words(new, expected):
    assert told(listing("tea jam rice"), listing(new)) == expected


def test_rows_beyond_the_edge_of_a_list_are_not_missing():
    full = listing("tea jam rice oil", scrollable=True)
    assert told(full, listing("rice oil salt figs", scrollable=True)) == []
    assert told(full, listing("tea rice oil salt", scrollable=True)) == [("removed", "jam", None)]
    assert told(full, listing("tea jam rice")) == [("removed", "oil", None)]


def test_another_activity_is_another_window_unless_it_was_only_renamed():
    old = screen(widget("Cart", 0, "title"))
    assert told(old, screen(widget("Cart", 0, "title"), activity="x.Renamed")) == []
    assert told(old, screen(widget("Sign in", 0, "title"), activity="x.Login")) == [
        ("window", 'Main "Cart"', 'Login "Sign in"')
    ]


def test_mask_of_a_list_covers_its_rows():
    shown = screen(
        widget("Title", 0, "title"), layout(widget("tea", 20), kind="ListView", resource_id="x:id/tips")
    )
    assert [is_masked(["Main: tips"], shown, path) for path in ((0,), (1, 0))] == [False, True]


@pytest.mark.parametrize(
    ("names", "old", "new", "is_hidden"),
    [
        (("1.2", "1.3"), "Notes 1.2 (7)", "Notes 1.3 (8)", True),
        (("13", "18"), "Version 13", "Version 18", True),
        (("13", "18"), "13 notes", "18 notes", False),
        (("1.2", "1.3"), "7 notes", "8 notes", False),
        (("1.2", "1.3"), "Total 11.2", "Total 11.3", False),
        (("1.2", "1.3"), "$1.2", "$1.3", False),
    ],
)
def test_version_strings_are_hidden_and_other_numbers_are_not(names, old, new, is_hidden):
    versions = tuple(AppVersion(code, name, "", ()) for code, name in zip((7, 8), names, strict=True))
    assert (len(set(without_versions(old, new, versions))) == 1) == is_hidden
