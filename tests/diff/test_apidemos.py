"""Versions of one real app, built by different compilers."""

import functools
import random

from atuad.apk import load_app
from atuad.diff import DiffOptions, find_update
from tests.diff.ledger import short
from tests.diff.mutations import KINDS, mutate
from tests.subjects import apidemos


@functools.cache
def app(version):
    return load_app(apidemos(version))


def diff(old, new, **options):
    return find_update(app(new), app(old), DiffOptions(**options))


def test_rebuild_with_a_newer_toolchain_has_no_modified_method():
    assert diff("4.0.0", "4.1.1").targets == ()


def test_major_upgrade_of_the_dexer_leaves_one_enum_switch():
    assert short(diff("4.1.1", "5.0.0").targets) == {"TouchPaint$PaintView.paint"}


def test_real_changes_stand_out_from_a_change_of_dexer():
    update, opcodes = diff("3.0.0", "3.3.1"), diff("3.0.0", "3.3.1", mode="opcodes")
    assert len(opcodes.modified) > 700
    assert len(update.modified) < 35
    assert {"LocalService.showNotification", "DateWidgets1.onCreate", "BitmapMesh$SampleView.warp"} <= short(
        update.modified
    )
    assert "IncomingMessage.createChannel" in short(update.new)
    assert "layout/date_widgets_example_1" in update.resources
    assert len(update.resources) < 15


def test_every_seeded_fault_is_found_and_nothing_else(tmp_path):
    original = app("3.3.1")
    classes = find_update(original, None, DiffOptions()).own_classes
    faults = mutate(original, classes, random.Random(1), tmp_path / "mutant.apk")
    assert all(list(faults.values()).count(kind) > 30 for kind in KINDS)
    update = find_update(load_app(tmp_path / "mutant.apk"), original, DiffOptions())
    assert set(update.targets) == set(faults)
