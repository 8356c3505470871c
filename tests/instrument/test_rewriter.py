"""What probes do to code. test_on_device.py runs the same code."""

import shutil
import zipfile

import pytest

from atuad.apk import Kind, load_app
from atuad.instrument import instrument
from tests.apps import fixture_apk
from tests.instrument.builders import (
    assemble,
    instrument_all,
    load_probed,
    marked_as_run,
    own_classes,
    own_methods,
    smali,
    with_entries,
)
from tests.instrument.checker import check_app, verify
from tests.instrument.judges import needs_judges, objections
from tests.subjects import apidemos

HARD = "Lcom/example/probes/Hard;"
THIRD_GET = "Lcom/example/probes/Third;->get()Ljava/lang/Object;"


def dex_files(apk):
    with zipfile.ZipFile(apk) as archive:
        return {name: archive.read(name) for name in archive.namelist() if name.endswith(".dex")}


def hard_method(app, name):
    (method,) = (each for each in app.code.methods([HARD]) if each.name == name)
    return method


def test_block_probes_pass_the_checker(app, probed):
    assert not probed.probes.unprobed
    assert [fault for method in app.code.methods() for fault in verify(method)] == []
    assert check_app(app, load_probed(probed), probed.probes) == []


def test_methods_that_are_no_targets_get_one_entry_probe_and_libraries_none(app):
    probed = instrument(app, [THIRD_GET], own_classes(app))
    assert sorted(probe.method for probe in probed.probes.probes) == sorted(own_methods(app))
    assert [probe.method for probe in probed.probes.probes if probe.count] == [THIRD_GET]
    assert check_app(app, load_probed(probed), probed.probes) == []


def test_a_target_counts_its_instructions_without_nop_and_tables(probed):
    sizes = {method: len(marks) for method, marks in marked_as_run("Hard").items()}
    assert {method: probed.probes.targets[method] for method in sizes} == sizes


def test_a_block_ends_at_the_instruction_that_can_throw(probed):
    blocks = [probe for probe in probed.probes.probes if probe.method.endswith("Crash;->share(I)I")]
    assert [(probe.instructions, probe.lines) for probe in blocks] == [
        (range(2), (10, 11)),
        (range(2, 4), (12,)),
    ]


def test_branches_that_probes_push_past_16_bits_are_widened(app, probed):
    def branches(app):
        return [each.opcode.name for each in hard_method(app, "far").body.instructions if each.targets]

    assert branches(app) == ["if-ge", "goto", "if-nez", "goto/16"]
    assert branches(load_probed(probed)) == ["if-lt", "goto/32", "goto/16", "if-eqz", "goto/32", "goto/32"]


@pytest.mark.parametrize("name", ["locked", "reusedInTry"])
def test_probes_lie_outside_try_ranges_so_monitors_and_handlers_verify(probed, name):
    method = hard_method(load_probed(probed), name)
    calls = [
        each for each in method.body.instructions if each.kind is Kind.INVOKE and each.method.name == "hit"
    ]
    tries = method.body.tries
    assert any(tries[0].start < call.address < tries[-1].end for call in calls)
    assert not any(each.start <= call.address < each.end for each in tries for call in calls)
    assert verify(method) == []


@pytest.mark.parametrize(
    ("name", "registers"),
    [("sixteenRegisters", 23), ("lastByteRegister", 259), ("threeHundredRegisters", 300)],
)
def test_large_frames_and_wide_parameters_verify(probed, name, registers):
    method = hard_method(load_probed(probed), name)
    assert (method.body.register_count, verify(method)) == (registers, [])


def test_only_the_dex_file_with_the_change_is_rewritten_and_always_to_the_same_bytes(app):
    first = instrument(app, [THIRD_GET], [])
    content = first.apks[0].read_bytes()
    before, after = dex_files(app.path), dex_files(first.apks[0])
    assert [name for name in sorted(after) if after[name] != before.get(name)] == [
        "classes3.dex",
        "classes4.dex",
    ]
    assert (after["classes3.dex"][:8], after["classes4.dex"][:8]) == (b"dex\n037\0", b"dex\n035\0")
    shutil.rmtree(first.apks[0].parent)
    assert instrument(app, [THIRD_GET], []).apks[0].read_bytes() == content


def test_each_dex_file_keeps_its_version(tmp_path):
    versions = {23: b"035", 26: b"038", 28: b"039"}
    code = {
        f"classes{number}.dex": assemble(smali("Third").replace("Third", f"Api{api}"), api=api)
        for number, api in enumerate(versions, start=2)
    }
    probed = instrument_all(load_app(with_entries(fixture_apk("probes"), tmp_path / "app.apk", code)))
    after = dex_files(probed.apks[0])
    assert all(after[name] != code[name] for name in code)
    assert [after[name][4:7] for name in code] == list(versions.values())


@pytest.fixture(scope="module")
def crowded(tmp_path_factory):
    """An app whose second dex file has all the 65,536 method references that one can hold."""
    counts = [4096] * 15 + [4096 - 3]  # Third declares two methods and calls one
    fillers = [
        f".class LFill{number};\n.super Ljava/lang/Object;\n"
        + "".join(f".method native a{number}_{index}()V\n.end method\n" for index in range(count))
        for number, count in enumerate(counts)
    ]
    code = {
        "classes2.dex": assemble(smali("Third"), *fillers),
        "classes3.dex": assemble(
            smali("Unprobeable"), smali("Third").replace("from the third", "never loaded")
        ),
        "classes5.dex": b"past a gap, so Android never loads it",
    }
    assert int.from_bytes(code["classes2.dex"][0x58:0x5C], "little") == 65_536
    app = load_app(with_entries(fixture_apk("probes"), tmp_path_factory.mktemp("crowded") / "app.apk", code))
    return app, instrument(app, [*own_methods(app), "Lcom/example/Gone;->gone()V"], [])


def test_a_full_dex_file_spills_into_a_new_one(crowded):
    app, probed = crowded
    assert len(dex_files(probed.apks[0])) == 5  # the three that Android loads, the spill and the runtime
    assert any(probe.method == THIRD_GET for probe in probed.probes.probes)
    assert check_app(app, load_probed(probed), probed.probes) == []


def test_methods_that_cannot_be_probed_are_reported_and_the_rest_go_on(crowded):
    _, probed = crowded
    huge, small = (f"Lcom/example/probes/Unprobeable;->{name}()V" for name in ("huge", "small"))
    assert probed.probes.unprobed == {
        huge: "it has over 255 registers and over 20000 blocks",
        "Lcom/example/Gone;->gone()V": "the app has no code for it",
    }
    assert probed.probes.targets[huge] == 20_001
    assert {probe.method for probe in probed.probes.probes} & {huge, small} == {small}


@needs_judges
def test_outside_judges_accept_the_hard_cases(probed, crowded):
    assert objections(probed.apks[0]) == objections(crowded[1].apks[0]) == {}


@needs_judges
def test_a_real_app_passes_the_checker_and_the_judges():
    app = load_app(apidemos("3.0.0"))
    classes = [name for name in app.code.classes if name.startswith("Lio/appium/")]
    methods = [method.descriptor for method in app.code.methods(classes) if method.has_code]
    probed = instrument(app, methods[::2], classes)
    assert {probe.method for probe in probed.probes.probes} == set(methods)
    assert check_app(app, load_probed(probed), probed.probes) == []
    assert objections(probed.apks[0]) == {}
