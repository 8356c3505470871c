"""The diff on real output of Kotlin, Compose, Room, Hilt and R8."""

import functools
import shutil
import subprocess
import sys

import pytest

from atuad.apk import load_app
from atuad.checks import check_update
from atuad.diff import DiffOptions, compare_apps, find_update
from atuad.diff.r8.comparison import _Comparison
from atuad.diff.version import Version
from atuad.instrument import instrument
from tests.apps.shelf import debug_apk, edited, mapping, shelf, source, truth
from tests.apps.shelf.changes import CHANGES

AFTER_R8 = {"release": 0.1, "bundle": 0.1, "unmapped": 0.25}
"""The share of the targets that may be false."""


@functools.cache
def compared(form):
    new, base = (load_app(shelf(each, "release" if form == "unmapped" else form)) for each in (2, 1))
    is_mapped = form in ("release", "bundle")
    return compare_apps(
        new, base, DiffOptions(mapping=mapping(2), base_mapping=mapping(1)) if is_mapped else DiffOptions()
    )


def against_first_version(other):
    return find_update(load_app(debug_apk(other)), load_app(shelf(1)), DiffOptions())


@pytest.mark.parametrize(
    ("form", "share"),
    [("debug", 0.1), *(pytest.param(*each, marks=pytest.mark.slow) for each in AFTER_R8.items())],
)
def test_every_change_is_a_target_and_few_targets_are_false(form, share):
    diff = compared(form)
    app, update = diff.new.app, diff.update
    assert [each.name for each in CHANGES if not truth.is_target(app, update, each.mark)] == []
    assert len(truth.false_targets(app, update, form)) <= share * len(update.targets)
    assert not truth.is_target(app, update, "Shelf keeps track of what you read.")
    assert check_update(diff).findings == ()


@pytest.mark.slow
def test_own_code_is_found_without_the_mapping():
    precision, recall = truth.own_code_scores(
        *(compared(each).new.own.pieces for each in ("unmapped", "release"))
    )
    assert precision > 0.5
    assert recall > 0.9


@pytest.mark.slow
def test_only_the_changed_case_of_a_merged_method_counts():
    app, update = compared("release").new.app, compared("release").update
    method, place = truth.place_of(app, "The end")
    probes = instrument(app, update.targets, update.own_code, cases=update.cases).probes
    (changed,) = (each for each in update.cases[method] if place in each.changed)
    assert probes.targets[method] == sum(len(each.changed) for each in update.cases[method])
    assert probes.targets[method] < len(app.code.method(method).body.instructions) / 4
    entry = next(
        at for at, each in enumerate(probes.probes) if each.method == method and each.case == changed.number
    )
    assert probes.names_of([entry]) == {method, f"{method}#{changed.number}"}


def test_blank_lines_make_no_target():
    first = source(1)
    spaced = {name: text.replace(" {\n", " {\n\n") for name, text in first.files.items()}
    assert against_first_version(first._replace(files=spaced)).targets == ()


def test_a_new_compiler_makes_no_target_of_its_own_and_hides_no_edit():
    edits = [
        ("BookScreen.kt", "Button({ logging = true })", "Button({ logging = false })"),
        ("AddBookScreen.kt", "count < 1", "count < 2"),
        ("StatisticsScreen.kt", '"Pages read"', '"Pages"'),
    ]
    first = source(1, compiler="next-kotlin")
    update = against_first_version(first._replace(files=edited(first.files, edits)))
    classes = [each.partition(";")[0].rpartition("/")[2] for each in update.targets]
    assert classes == ["AddBookViewModel$save$1", "BookScreenKt", "StatisticsScreenKt"]
    assert "code that Kotlin 2.2 compiles otherwise than 2.1" in [each.what for each in update.impacts]


@pytest.mark.slow
def test_bundles_bring_their_mappings(tmp_path):
    base, new = (shutil.copyfile(shelf(each, "bundle"), tmp_path / f"{each}.aab") for each in (1, 2))
    done = subprocess.run([sys.executable, "-m", "atuad", "diff", base, new], capture_output=True, text=True)
    assert done.stderr.splitlines() == [
        f"Using the mapping in {new} for the new version",
        f"Using the mapping in {base} for the base",
    ]
    assert "com.example.shelf.work.BackupWorker\n  modified doWork" in done.stdout


@pytest.mark.slow
def test_every_piece_of_an_r8_build_is_found_again_in_its_copy():
    first, second = (
        Version.open(load_app(shelf(2, "release")), None, "", (truth.PACKAGE,), chosen=False)
        for _ in range(2)
    )
    changes = _Comparison(first.own.pieces, second.own.pieces, first.own.obfuscation).run()
    assert (changes.new, changes.modified, changes.removed) == ([], [], [])
