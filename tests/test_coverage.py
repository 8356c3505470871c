import pytest

from atuad.coverage import Coverage, MethodCoverage, Probe, ProbeMap, Totals
from atuad.errors import DeviceError, InputError

SAVE, LOAD, HUGE, CLICK = "La;->save()V", "La;->load()V", "La;->huge()V", "Lb;->onClick()V"
MAP = ProbeMap(
    "build",
    {SAVE: 5, LOAD: 4, HUGE: 9},
    (Probe(SAVE, 0, 2, (10,)), Probe(SAVE, 2, 3, (10, 11)), Probe(CLICK), Probe(LOAD, 0, 4)),
    {HUGE: "too many try ranges"},
)


def test_a_hit_counts_once_but_its_method_ran_every_time():
    coverage = Coverage(MAP)
    first, second, third = coverage.add([0, 2, 0]), coverage.add([0, 1]), coverage.add([1, 2])
    assert (first.methods, first.instructions, first.probes) == ((SAVE,), {SAVE: 2}, (0, 2))
    assert (second.methods, second.instruction_count, second.ran) == ((), 3, {SAVE})
    assert (third.instructions, third.probes, third.ran) == ({}, (), {SAVE, CLICK})


def test_totals_hold_unprobed_targets_and_leave_out_other_methods():
    coverage = Coverage(MAP)
    coverage.add([1, 2])
    assert (coverage.updated, coverage.covered) == (Totals(3, 18), Totals(1, 3))
    assert coverage.methods() == {
        SAVE: MethodCoverage(5, 3),
        LOAD: MethodCoverage(4, 0),
        HUGE: MethodCoverage(9, 0),
    }


@pytest.mark.parametrize("stranger", [-1, 4])
def test_a_probe_of_another_build_is_refused_and_nothing_is_recorded(stranger):
    coverage = Coverage(MAP)
    with pytest.raises(DeviceError, match=f"probe {stranger}"):
        coverage.add([0, stranger])
    assert not coverage.hit_probes


def test_a_saved_map_loads_the_same(tmp_path):
    MAP.save(tmp_path / "map.json")
    assert ProbeMap.load(tmp_path / "map.json") == MAP


@pytest.mark.parametrize(
    ("content", "message"),
    [(None, "cannot read"), (b'{"format": 1, "bu', "not a probe map"), (b'{"format": 2}', "format 2")],
)
def test_a_bad_map_names_the_cause(tmp_path, content, message):
    if content:
        (tmp_path / "map.json").write_bytes(content)
    with pytest.raises(InputError, match=message):
        ProbeMap.load(tmp_path / "map.json")
