"""Fixture builds whose differences are known."""

import re

import msgspec
import pytest

from atuad.apk import load_app
from atuad.diff import DiffOptions, Update, find_update
from atuad.errors import InputError
from tests.apk.files import entry, rewritten
from tests.diff import ledger
from tests.diff.ledger import short
from tests.subjects import apidemos


def diff(old, new, **options):
    return find_update(new.app, old and old.app, DiffOptions(**options))


def without_dexer_suffix(descriptors):
    return {re.sub(r"\$org-shop.*", "", name) for name in short(descriptors)}


@pytest.fixture(scope="module")
def edited():
    return diff(ledger.base(), ledger.edited())


@pytest.mark.parametrize("kind", ledger.CODE_EDITS)
def test_each_kind_of_edit_makes_a_target(edited, kind):
    assert ledger.CODE_EDITS[kind].changes in without_dexer_suffix(edited.targets)


def test_nothing_but_the_edited_methods_is_a_target(edited):
    assert without_dexer_suffix(edited.targets) == {edit.changes for edit in ledger.CODE_EDITS.values()}
    assert edited.warnings == ()


def test_code_moved_to_another_callback_is_new_there(edited):
    assert (short(edited.new), short(edited.removed)) == ({"MainActivity.onStop"}, {"MainActivity.onPause"})


def test_changed_resources_are_listed_if_the_app_uses_them(edited):
    assert set(edited.resources) == {edit.changes for edit in ledger.OTHER_EDITS if edit.changes}


def test_update_survives_serialising(edited):
    assert msgspec.msgpack.decode(msgspec.msgpack.encode(edited), type=Update) == edited


def test_opcode_hash_sees_new_opcodes_but_not_new_operands():
    update = diff(ledger.base(), ledger.edited(), mode="opcodes")
    assert "Book.drain" in short(update.modified)
    assert not {"Rules.fee", "Rules.clamp", "Entry.toString"} & short(update.modified)
    assert (short(update.new), short(update.removed)) == ({"MainActivity.onStop"}, {"MainActivity.onPause"})


def test_added_listeners_and_their_owners_are_the_only_targets_of_a_noisy_rebuild():
    old, new = ledger.base(), ledger.with_noise_and_listeners()
    assert old.app.resources.id_of("layout/main") != new.app.resources.id_of("layout/main")
    update = diff(old, new)
    assert without_dexer_suffix(update.new) == {
        "MainActivity.lambda$0",
        "MainActivity$1.<init>",
        "MainActivity$1.onClick",
    }
    assert short(update.modified) == {"MainActivity.bindLambdas", "MainActivity.bindClasses"}
    assert (update.removed, update.resources) == ((), ())
    assert len(diff(old, new, mode="opcodes").targets) > 2 * len(update.targets)


def test_removed_listeners_leave_only_their_owners_as_targets():
    update = diff(ledger.with_noise_and_listeners(), ledger.base())
    assert short(update.targets) == {"MainActivity.bindLambdas", "MainActivity.bindClasses"}
    assert len(update.removed) == 3


def test_move_to_another_dex_file_is_no_change(tmp_path):
    apk = ledger.base().apk
    other = entry(apidemos("3.0.0"), "classes.dex")
    moved = rewritten(
        apk, tmp_path / "moved.apk", {"classes.dex": other, "classes2.dex": entry(apk, "classes.dex")}
    )
    update = find_update(load_app(moved), load_app(apk), DiffOptions())
    assert update.own_classes
    assert (update.targets, update.removed) == ((), ())


def test_own_code_is_found_outside_the_manifests_package_and_leaves_out_libraries():
    update = diff(None, ledger.base())
    assert update.code_packages == ("org.shop",)
    assert all(each.startswith("Lorg/shop/ledger/") for each in update.own_classes)
    assert {"Rules.fee", "FlatTax.on"} <= short(update.targets)
    assert "Tax.on" not in short(update.targets)


@pytest.mark.parametrize(
    "package", ["net.vendor.text", "net.vendor.*", "Lnet/vendor/", "net.vendor.text.Joiner"]
)
def test_code_package_overrides_own_code(package):
    assert short(diff(ledger.base(), ledger.edited(), code_packages=(package,)).targets) == {"Joiner.add"}


def test_code_package_that_matches_nothing_is_refused_or_warned_of():
    with pytest.raises(InputError, match=r"has no class in --code-package net\.vend$"):
        diff(None, ledger.base(), code_packages=("net.vend",))
    (warning,) = diff(None, ledger.base(), code_packages=("net.vendor", "net.other")).warnings
    assert "net.other" in warning


def test_all_methods_are_targets_on_request_while_the_changes_stay(edited):
    update = diff(ledger.base(), ledger.edited(), all_methods=True)
    assert update.targets == diff(None, ledger.edited()).targets
    assert update.modified == edited.modified


def test_two_different_apps_are_refused():
    with pytest.raises(
        InputError, match=r"two different apps.*io\.appium\.android\.apis.*com\.brand\.ledger"
    ):
        find_update(ledger.base().app, load_app(apidemos("3.0.0")), DiffOptions())
