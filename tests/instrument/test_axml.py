"""Manifests have UTF-16 strings, as test_probed.py's do, or UTF-8 ones, as compiled layouts do."""

import zipfile

import pytest

from atuad.apk import Element
from atuad.apk.xml import parse_xml
from atuad.instrument.axml import Attribute, add_children
from tests.subjects import apidemos


@pytest.fixture(scope="module")
def layout():
    with zipfile.ZipFile(apidemos("3.3.1")) as apk:
        return apk.read("res/layout/scroll_view_2.xml")


def test_long_and_accented_text_is_added_to_a_utf8_pool(layout):
    assert layout[25] == 1  # the pool's UTF-8 flag
    text = "größe" * 40
    attributes = [Attribute("initOrder", 0x0101001A, 7), Attribute("name", 0x01010003, text)]
    before = parse_xml(layout, "before")
    after = parse_xml(add_children(layout, "LinearLayout", "added", [attributes]), "after")
    added = Element("added", {"android:name": text, "android:initOrder": 7})
    assert after.children[0].children == (*before.children[0].children, added)
    assert after.attributes == before.attributes


def test_a_missing_parent_or_a_cut_off_file_is_a_value_error(layout):
    with pytest.raises(ValueError, match="has no <application>"):
        add_children(layout, "application", "provider", [[]])
    with pytest.raises(ValueError, match="points outside"):
        add_children(layout[:40], "LinearLayout", "provider", [[]])
