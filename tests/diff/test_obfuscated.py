"""Builds by R8, with and without their mappings."""

import re

import pytest

from atuad.diff import DiffOptions, find_update
from atuad.errors import InputError
from tests.diff import ledger

with_and_without_mappings = pytest.mark.parametrize("mapped", [True, False], ids=["mapped", "by structure"])


def diff(old, new, *, mapped, **options):
    mappings = {"mapping": new.mapping, "base_mapping": old.mapping} if mapped else {}
    return find_update(new.app, old.app, DiffOptions(**mappings, **options))


def sources(build):
    """By `Lclass;->name` in the APK, each `Class.name` whose code R8 says it has put there."""
    found = {}
    for line in build.mapping.decode().splitlines():
        if header := re.fullmatch(r"(\S+) -> (\S+):", line):
            original, owner = header[1], header[2].replace(".", "/")
        elif member := re.fullmatch(r" +\S+ (\S+)\(.* -> (\S+)", line):
            name = member[1] if "." in member[1] else f"{original}.{member[1]}"
            found.setdefault(f"L{owner};->{member[2]}", set()).add(".".join(name.split(".")[-2:]))
    return found


@with_and_without_mappings
def test_rebuild_with_other_names_and_ids_has_no_targets(mapped):
    old, new = ledger.r8_base(), ledger.r8_renamed()
    assert len(old.app.code.classes.keys() & new.app.code.classes.keys()) == 1
    update = diff(old, new, mapped=mapped)
    assert len(update.own_classes) > 10
    assert (update.targets, update.removed, update.resources) == ((), (), ())


@pytest.mark.parametrize(("mode", "mapped"), [("semantic", True), ("semantic", False), ("opcodes", True)])
def test_renamed_methods_are_paired_with_those_that_hold_their_code(mode, mapped):
    old, new = ledger.r8_base(), ledger.r8_renamed()
    before, after = sources(old), sources(new)
    pairs = [
        [side.get(each.partition("(")[0]) for side, each in zip((before, after), pair, strict=True)]
        for pair in diff(old, new, mapped=mapped, mode=mode).renamed.items()
    ]
    named = [(first, second) for first, second in pairs if first and second]
    assert len(named) > 20
    assert all(first & second for first, second in named)


def test_opcode_hash_needs_the_mappings():
    old, new = ledger.r8_base(), ledger.r8_renamed()
    by_name = diff(old, new, mapped=False, mode="opcodes")
    assert any("pairs by name" in each for each in by_name.warnings)
    assert 4 * len(diff(old, new, mapped=True, mode="opcodes").targets) < len(by_name.targets)


@with_and_without_mappings
def test_targets_are_the_methods_that_hold_edited_code(mapped):
    new = ledger.r8_edited()
    held = sources(new)
    targets = [held[each.partition("(")[0]] for each in diff(ledger.r8_base(), new, mapped=mapped).targets]
    # The added lambda is the first, so the edited one has the next number.
    edited = {edit.changes.replace("lambda$1", "lambda$2") for edit in ledger.CODE_EDITS.values()}
    edited |= {"MainActivity.bindLambdas", "MainActivity.lambda$0"}
    # R8 leaves no code to store the initial value, so the method that reads it stands in.
    edited = edited - {"Book.<clinit>"} | {"Book.add"}
    assert edited <= set().union(*targets)
    assert all(each & edited for each in targets)


@with_and_without_mappings
@pytest.mark.parametrize("build", [ledger.r8_base, ledger.r8_renamed, ledger.r8_edited])
def test_own_code_is_found_in_renamed_packages(build, mapped):
    build = build()
    update = find_update(build.app, None, DiffOptions(mapping=build.mapping if mapped else None))
    held = sources(build)
    found = set().union(*(held.get(each.partition("(")[0], ()) for each in update.targets))
    assert {"Rules.fee", "Book.export", "Entry.toString", "TieredTax.on", "Summary.show"} <= found
    if mapped:
        assert not {"Joiner.add", "Banner.framed", "Numbers.larger"} & found
    assert any("give --mapping" in each for each in update.warnings) != mapped


def test_plain_build_against_an_obfuscated_one_warns_of_a_poor_match():
    update = diff(ledger.base(), ledger.r8_base(), mapped=False)
    assert any("the match is poor" in each for each in update.warnings)


def test_mapping_of_another_build_is_refused():
    with pytest.raises(InputError, match="--mapping is the mapping of another build"):
        find_update(ledger.r8_base().app, None, DiffOptions(mapping=ledger.r8_edited().mapping))
