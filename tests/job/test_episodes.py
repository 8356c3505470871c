import dataclasses
import itertools

import pytest
from msgspec.structs import replace

from atuad.device.actions import Install, Launch
from atuad.job import exit_status
from atuad.runfolder import RunFolder
from tests.job.notes_app import NotesDevice, covered_names

BASE, UPGRADE, FRESH = Install("base", False), Install("new", True), Install("new", False)


def installs(job):
    return {
        entry.action: entry.input for entry in RunFolder(job.out).trace() if isinstance(entry.input, Install)
    }


async def test_one_budget_covers_the_migration_and_the_first_run(autojump_clock, job):
    result = await job(NotesDevice())
    (_, first), (upgraded_at, second), (fresh_at, third) = installs(job).items()
    assert (first, second, third) == (BASE, UPGRADE, FRESH)
    assert (upgraded_at <= 0.2 * 200, fresh_at, result.actions) == (True, 161, 200)
    assert covered_names(result) >= {"migrate", "migrate_row", "first_run"}
    assert (result.skipped, result.stage) == ({}, "done")
    on_base = list(itertools.takewhile(lambda entry: entry.version == "base", RunFolder(job.out).trace()))
    assert (len(on_base), any(entry.ran for entry in on_base)) == (upgraded_at - 1, False)
    assert len(RunFolder(job.out).model().actions) == 200 - len(on_base)


async def test_the_base_makes_data_that_is_shown_again_after_the_upgrade(autojump_clock, job):
    await job(NotesDevice())
    run = RunFolder(job.out)
    shown = [
        (run.screen(entry).activity, widget.text, widget.checked)
        for entry in run.trace()
        if entry.phase == "upgrade"
        for _, widget in run.screen(entry).widgets()
    ]
    for note in ("Apricot", "Basalt", "Zoë's kiln"):
        assert ("com.x.List", note, False) in shown
    assert ("com.x.Note", "Apricot ", False) in shown
    assert ("com.x.Settings", "Fancy", True) in shown


@pytest.mark.parametrize("lossy", [False, True])
async def test_only_a_migration_that_loses_a_row_is_reported(autojump_clock, job, lossy):
    result = await job(NotesDevice(loses_a_row=lossy), compare=True)
    assert bool(result.findings) == lossy
    assert all(each.kind == "difference" and each.needs_upgrade for each in result.findings)
    assert (exit_status(result, ["crash"]), exit_status(result, ["difference"])) == (0, int(lossy))


async def test_an_app_that_dies_of_its_old_data_is_a_finding_and_is_explored_afresh(autojump_clock, job):
    result = await job(NotesDevice(crashes_on_upgraded_data=True), compare=True)
    (finding,) = (each for each in result.findings if each.kind == "crash")
    assert (finding.new_in_update, finding.needs_upgrade) == (True, True)
    assert "once upgraded" in result.skipped["upgrade"]
    assert (result.stop_reason, "save" in covered_names(result)) == ("max_actions", True)


async def test_a_crash_of_the_base_is_no_finding(autojump_clock, job):
    result = await job(NotesDevice(has_crash_button=True))
    trace = list(RunFolder(job.out).trace())
    assert any(entry.crashes for entry in trace if entry.version == "base")
    assert all(trace[each.action - 1].version == "new" for each in result.findings)


async def test_no_upgrade_starts_from_a_fresh_install(autojump_clock, job):
    result = await job(NotesDevice(), upgrade=False)
    assert (installs(job), next(RunFolder(job.out).trace()).input, result.skipped) == ({}, Launch(), {})
    assert "migrate" not in covered_names(result)


@pytest.mark.parametrize("actions", [1, 2, 3, 4, 7])
async def test_a_tiny_action_limit_is_kept_and_ends_on_the_new_version(autojump_clock, job, actions):
    result = await job(NotesDevice(), max_actions=actions)
    assert (result.actions, list(RunFolder(job.out).trace())[-1].version) == (actions, "new")
    assert ("migrate" in covered_names(result)) == ("upgrade" not in result.skipped) == (actions >= 3)


async def test_a_budget_that_the_base_uses_up_still_starts_the_new_version(autojump_clock, job):
    result = await job(NotesDevice(), budget_seconds=0.1)
    assert (result.stop_reason, "migrate" in covered_names(result)) == ("budget", True)


@pytest.mark.parametrize(
    ("refused", "stages", "words"),
    [("base", {"upgrade", "compare"}, "this device lacks"), ("upgrade", {"upgrade"}, "shared user id")],
)
async def test_an_install_that_is_refused_is_a_warning(autojump_clock, job, refused, stages, words):
    result = await job(NotesDevice(refuses=refused), compare=True, max_actions=60)
    assert (result.actions, result.stage, set(result.skipped)) == (60, "done", stages)
    assert words in result.skipped["upgrade"]
    assert (result.comparison is None, result.findings) == ("compare" in stages, ())


async def test_a_base_with_a_higher_version_code_is_compared_but_not_upgraded(autojump_clock, job):
    summary = job.prepared.summary
    job.prepared = dataclasses.replace(
        job.prepared, summary=replace(summary, base=replace(summary.base, version_code=3))
    )
    result = await job(NotesDevice(), compare=True, max_actions=30)
    assert (list(result.skipped), installs(job), result.comparison.compared_actions) == (["upgrade"], {}, 30)
    assert "higher version code" in result.skipped["upgrade"]


@pytest.mark.parametrize("allowed", [False, True])
async def test_the_data_on_a_device_of_the_user_is_deleted_only_with_leave(autojump_clock, job, allowed):
    device = NotesDevice(disposable=False, has_crash_button=True)
    result = await job(device, compare=True, suite=True, allow_reset=allowed, max_actions=60)
    assert (device.calls == ["upgrade"]) != allowed
    assert set(result.skipped) == (set() if allowed else {"upgrade", "compare", "suite"})
    assert all("--allow-reset" in reason for reason in result.skipped.values())
    assert [each.kind for each in result.findings] == ["crash"]
