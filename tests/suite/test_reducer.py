import pytest

from atuad.device import Versions
from atuad.device.actions import Install
from atuad.inputs import Inputs
from atuad.runfolder import RunFolder, RunWriter
from atuad.suite import reduce_run
from tests.job.notes_app import CODE, METHODS, NotesDevice, covered_names


def versions_of(run):
    return Versions(NotesDevice(has_crash_button=True), run.app("new"), run.app("base"))


@pytest.mark.parametrize(
    ("strategy", "seed"), [("least-used", 1), ("least-used", 2), ("model", 3), ("monkey", 4)]
)
async def test_a_fifth_of_the_run_covers_what_depends_on_data_settings_and_repeats(
    autojump_clock, job, strategy, seed
):
    result = await job(
        NotesDevice(has_crash_button=True), suite=True, max_actions=300, strategy=strategy, seed=seed
    )
    run = RunFolder(job.out)
    suite, ran = run.suite(), set()
    for sequence in suite.sequences:
        versions, own = versions_of(run), set()
        assert sequence.steps[0].input in (Install("new", False), Install("base", False))
        for step in sequence.steps:  # each on a device of its own, and just as it is stored
            await versions.act(step.input)
            seen = await versions.observe()
            assert (seen.screen, seen.crashes) == (run.screen(step), ())
            own |= {CODE[probe] for probe in seen.probes}
        assert sequence.covered == {METHODS[name]: 10 for name in own}
        ran |= own
    assert ran >= covered_names(result) >= {"migrate_row", "first_run", "show_fancy"}
    assert (suite.kept, suite.actions <= 60, suite.replayed_actions <= 300) == (result.covered, True, True)


async def test_at_its_time_limit_it_keeps_what_it_has_confirmed(autojump_clock, job):
    result = await job(NotesDevice(), max_actions=300)
    run, writer = RunFolder(job.out), RunWriter(job.out, resume=True)
    shortfall = await reduce_run(
        run, writer, versions_of(run), Inputs(None, "com.x"), lambda _: None, limit_seconds=2
    )
    assert "time limit" in shortfall
    assert 0 < run.suite().kept.instructions < result.covered.instructions
