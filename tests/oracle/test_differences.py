import pytest
import trio

from atuad.oracle import judging
from atuad.oracle.differences.describing import change_of
from atuad.oracle.screens.deltas import Delta
from atuad.oracle.screens.symptoms import Symptom
from atuad.runfolder.findings import by_suspicion
from tests.oracle.notes_app import METHODS, Build
from tests.oracle.runs import (
    BACK,
    BASE,
    FRESH,
    RESTART,
    UPGRADE,
    adding,
    judged,
    notes_device,
    record,
    verdict_of,
    words,
)

LOOK = ["Statistics", BACK]
TOUR = [FRESH, *adding("tea", "rice"), *LOOK, "tea", BACK, RESTART, *adding("salt"), *LOOK, "milk", BACK]


def miscounting(**more):
    return Build(count_of=lambda notes: len(notes) + 7, **more)


async def test_equal_versions_cost_one_replay_and_give_nothing(tmp_path):
    verdict = await verdict_of(tmp_path, TOUR)
    assert verdict.findings == ()
    assert verdict.comparison.compared_actions == verdict.comparison.replayed_actions == len(TOUR)


async def test_wrong_value_is_one_finding_with_short_steps_and_its_methods(tmp_path):
    (finding,) = (await verdict_of(tmp_path, TOUR + LOOK * 100, new=miscounting())).findings
    (change,) = finding.changes
    assert (change.widget, change.old, change.new) == ("count", "20 points", "90 points")
    assert (finding.action, finding.count, finding.confirmed) == (8, 102, True)
    assert words(finding) == [FRESH, "Statistics"]
    assert finding.methods == METHODS[:1]
    assert (tmp_path / finding.old.screenshot).exists()
    assert finding.old.screen != finding.new.screen


async def verdict_on_rice(folder):
    """Only a run that has added rice shows the change. One replay of this run costs 115."""
    new = Build(count_of=lambda notes: len(notes) + ("rice" in notes))
    idling = ["milk", BACK, "eggs", "Share", BACK] * 8
    steps = [FRESH, *idling, *adding("tea", "rice", "salt"), *idling, "Statistics"]
    return await verdict_of(folder, steps, new=new)


async def test_value_that_needs_data_is_cut_down_to_the_steps_that_make_it(tmp_path):
    (finding,) = (await verdict_on_rice(tmp_path)).findings
    assert words(finding) == [FRESH, *adding("rice"), "Statistics"]


async def test_change_that_only_short_tries_looked_for_counts_as_lack_of_effort(tmp_path, monkeypatch):
    monkeypatch.setattr(judging, "LEAST_DIFFERENCE_COST", 150)
    verdict = await verdict_on_rice(tmp_path)
    assert (verdict.findings, verdict.comparison.untried, verdict.comparison.unconfirmed) == ((), 1, 0)
    assert "no effort left" in verdict.skipped


@pytest.mark.parametrize("has_ids", [True, False])
async def test_reworded_and_moved_button_is_reported_and_still_pressed(tmp_path, has_ids):
    base = Build(add_label="Add a note", top=20, has_ids=has_ids)
    verdict = await verdict_of(tmp_path, TOUR, base, Build(has_ids=has_ids))
    assert [(each.old, each.new) for finding in verdict.findings for each in finding.changes] == [
        ("Add a note", "Add")
    ]
    assert verdict.comparison.skipped_actions == 0


@pytest.mark.parametrize(
    "footer",
    [
        lambda device: f"Synced at {int(device.clock) // 60}:{int(device.clock) % 60:02}",
        lambda device: f"Day {int(device.clock) // 25}",
        lambda device: f"Tip: {device.chance.choice(['sleep', 'eat well', 'walk more', 'read'])}",
        lambda device: str(device.chance.randrange(2)),
    ],
    ids=["clock", "date", "tip", "coin"],
)
async def test_what_varies_by_itself_is_masked_and_hides_nothing_else(tmp_path, footer):
    verdict = await verdict_of(tmp_path, TOUR, Build(footer=footer), miscounting(footer=footer))
    assert [each.widget for finding in verdict.findings for each in finding.changes] == ["count"]
    assert verdict.comparison.masked == ("Main: footer",)


async def test_words_around_a_clock_are_still_compared(tmp_path):
    base, new = (
        Build(footer=lambda device, w=word: f"{w} at {device.clock:.0f}") for word in ("Saved", "Lost")
    )
    (finding,) = (await verdict_of(tmp_path, TOUR, base, new)).findings
    assert finding.changes[0].new.startswith("Lost at")


async def test_version_string_is_no_difference(tmp_path):
    assert (await verdict_of(tmp_path, TOUR, Build(name="1.9"), Build(name="1.10"))).findings == ()


async def test_slow_base_is_waited_for(tmp_path):
    run = await record(tmp_path, notes_device(), TOUR)
    verdict = await judged(run, notes_device(lag=2))
    assert (verdict.findings, verdict.comparison.skipped_actions) == ((), 0)


async def test_effects_of_a_new_button_are_not_reported(tmp_path):
    steps = [FRESH, "Insert a sample", "a sample", BACK, *TOUR[1:]]
    verdict = await verdict_of(tmp_path, steps, new=Build(has_sample_button=True))
    assert [(each.aspect, each.new) for finding in verdict.findings for each in finding.changes] == [
        ("added", "Insert a sample")
    ]
    assert verdict.comparison.skipped_actions == 3


async def test_fault_after_a_new_button_is_still_found(tmp_path):
    new = Build(has_sample_button=True, count_of=lambda notes: len(notes) + ("rice" in notes))
    idling = ["milk", BACK] * 10
    verdict = await verdict_of(tmp_path, [FRESH, "Insert a sample", *adding("rice"), *idling, *LOOK], new=new)
    assert [FRESH, *adding("rice"), "Statistics"] in map(words, verdict.findings)


async def test_greeting_of_the_new_version_does_not_hide_what_is_behind_it(tmp_path):
    verdict = await verdict_of(tmp_path, [FRESH, "Got it", *TOUR[1:]], new=miscounting(has_greeting=True))
    assert [(each.changes[0].aspect, words(each)) for each in verdict.findings] == [
        ("window", [FRESH]),
        ("text", [FRESH, "Got it", "Statistics"]),
    ]


async def test_greeting_of_the_base_is_dismissed(tmp_path):
    verdict = await verdict_of(tmp_path, TOUR, Build(has_greeting=True), miscounting())
    assert [each.changes[0].aspect for each in verdict.findings] == ["window", "text"]
    assert verdict.comparison.skipped_actions == 0


async def test_rows_lost_on_upgrade_are_one_finding(tmp_path):
    steps = [BASE, *LOOK, *adding("tea", "rice", "salt"), "milk", BACK, UPGRADE, *LOOK, "milk", BACK, *TOUR]
    (finding,) = (await verdict_of(tmp_path, steps, new=Build(drops_notes_on_upgrade=True))).findings
    assert finding.title.startswith("Data lost on upgrade: Main: the row")
    assert finding.needs_upgrade
    assert words(finding) == [BASE, *adding(finding.changes[0].old), UPGRADE]


async def test_difference_that_needs_only_data_is_not_put_down_to_the_upgrade(tmp_path):
    new = Build(count_of=lambda notes: len(notes) + ("rice" in notes))
    (finding,) = (await verdict_of(tmp_path, [BASE, *adding("rice"), UPGRADE, *LOOK], new=new)).findings
    assert not finding.needs_upgrade


async def test_accepted_change_is_left_out_of_a_run_with_other_steps(tmp_path):
    base, new = Build(add_label="Add a note"), miscounting()
    label, count = (await verdict_of(tmp_path / "1", TOUR, base, new)).findings
    for name, accepted, left in (("2", label, count), ("3", count, label)):
        steps = [FRESH, *adding("jam"), *LOOK]
        verdict = await verdict_of(tmp_path / name, steps, base, new, accepted=(accepted.id,))
        assert ([each.id for each in verdict.findings], verdict.comparison.accepted) == ([left.id], 1)


async def test_time_limit_ends_the_comparison_and_says_so(tmp_path, autojump_clock):
    device = notes_device(new=miscounting())
    run = await record(tmp_path, device, TOUR * 5)
    device.wait, started = trio.sleep, trio.current_time()
    verdict = await judged(run, device, limit_seconds=40)
    assert trio.current_time() - started < 43
    assert "the time ran out" in verdict.skipped
    assert len(verdict.findings) == 1


async def test_differences_come_by_suspicion_and_not_in_the_order_seen(tmp_path):
    base = Build(footer=lambda device: "Your notes")
    new = miscounting(drops_notes_on_upgrade=True, footer=lambda device: "All of your notes")
    steps = [FRESH, *LOOK, BASE, *adding("tea"), UPGRADE]
    findings = (await verdict_of(tmp_path, steps, base, new)).findings
    concerns = [finding.changes[0].concern for finding in by_suspicion(findings)]
    assert concerns == ["lost_data", "changed_value", "rewording"]


@pytest.mark.parametrize(
    ("aspect", "old", "new", "value", "concern"),
    [
        ("text", "Cancel", "CANCEL", ("Cancel", "CANCEL"), "rewording"),
        ("text", "Cancel", "Delete", ("Cancel", "Delete"), "changed_value"),
        ("added", None, "Remind me", None, "addition"),
        ("added", None, "tea", "tea", "changed_value"),
    ],
)
def test_capitals_and_a_new_control_are_no_changed_value(aspect, old, new, value, concern):
    symptom = Symptom("id", Delta(aspect, "Main", "slot", "slot", old, new), value, is_data=True)
    assert change_of(symptom).concern == concern
