import itertools

import pytest

from atuad.device import Bounds
from atuad.device.adb.hierarchy import Field, parse_hierarchy
from tests.device.fake_phone import PACKAGE, dump, node

EDIT = {"class": "android.widget.EditText"}
BAR = node(package="com.android.systemui", bounds="[0,0][100,10]", text="12:00")


def screen_of(*windows, fields=()):
    return parse_hierarchy(dump(*windows), fields).screen(PACKAGE, "com.x.Main", "com.ime")


def test_the_dialog_takes_input_whatever_the_order_of_the_dump():
    windows = [
        node(node(clickable="true"), text="activity"),
        node(node(clickable="true"), text="dialog", bounds="[10,50][90,100]"),
        node(text="tooltip", bounds="[0,0][9,9]"),
        node(package="com.ime", bounds="[0,120][100,200]"),
        node(text="second display", display_id="2"),
    ]
    for order in itertools.permutations(windows):
        screen = screen_of(BAR, *order)
        assert [window.text for window in screen.windows] == ["dialog", "activity", "tooltip"]
        assert screen.keyboard == Bounds(0, 120, 100, 200)


def test_the_shade_and_error_dialogs_are_in_front_of_a_resumed_app():
    assert screen_of(BAR, node(package="com.android.systemui")).package == "com.android.systemui"
    error = screen_of(node(), node(node(resource_id="android:id/aerr_close"), package="android"))
    assert (error.package, error.activity) == ("android", None)


def test_a_warning_of_the_system_is_in_front_and_its_autofill_list_is_not():
    assert (
        screen_of(node(), node(node(resource_id="android:id/button1"), package="android")).package
        == "android"
    )
    autofill = node(node(resource_id="android:id/autofill_dataset_list"), package="android")
    assert screen_of(node(), autofill).package == PACKAGE


@pytest.mark.parametrize(
    ("written", "read"),
    [("a\x01\x1bb", "a..b"), ("&#0;&#xD83D;", ".."), ("\ud83d", "."), ("😀 &#233;&#10;&lt;", "😀 é\n<")],
)
def test_odd_characters_do_not_lose_the_dump(written, read):
    assert screen_of(node(text=written)).windows[0].text == read


@pytest.mark.parametrize("xml", ["", '<hierarchy rotation="1" />', "<hierarchy><node", "null"])
def test_an_empty_or_cut_dump_has_no_windows(xml):
    assert parse_hierarchy(xml).windows == ()


def test_every_attribute_is_optional():
    (window,) = parse_hierarchy("<hierarchy><node><node/></node></hierarchy>").windows
    assert (window.root.bounds.area, len(window.root.children), window.root.interactive) == (0, 1, False)


def test_fields_get_their_input_type_from_the_runtime_and_a_hint_is_not_text():
    fields = [Field(Bounds(0, 0, 100, 20), None, 2, 4), Field(Bounds(0, 20, 100, 400), None, 33)]
    root = node(
        node(text="Age", hint="Age", bounds="[0,0][100,20]", **EDIT),
        node(text="a@b", bounds="[0,20][100,200]", **EDIT),
    )
    age, mail = screen_of(root, fields=fields).windows[0].children
    assert (age.text, age.input_type, age.max_length) == ("", 2, 4)
    assert (mail.text, mail.input_type, mail.editable) == ("a@b", 33, True)
