"""`paper` on the embedded device, from the APKs on."""

from atua_client import JobOptions
from atuad.demo import build_demo, planted
from atuad.job import open_device, prepare
from tests.apps import fixture_apk
from tests.explore.runs import first_run, run_paper

SEED = 6  # one that needs few actions; tests.bench.explore_demo measures ten


async def test_phases_two_and_three_each_bring_a_gain_of_their_own():
    old, new = (fixture_apk("phases/common", f"phases/v{number}") for number in (1, 2))
    prepared = await prepare(new, old, JobOptions())
    async with open_device(None) as device:
        steps = await run_paper(device, prepared, seed=1, max_actions=200)
    gains = {method.split(">")[1]: step.phase for step in steps for method in step.gain.methods}
    assert gains == {"praise()Ljava/lang/String;": "2", "details()Ljava/lang/String;": "3"}


async def test_the_demo_s_guarded_changes_are_reached_and_a_seed_repeats():
    guarded = (planted.BEHIND_FORM.method, planted.BEHIND_SETTING.method)
    old, new = build_demo()
    prepared = await prepare(new, old, JobOptions())
    async with open_device(None) as device:
        steps = await run_paper(device, prepared, seed=SEED, max_actions=500, until=guarded)
        again = await run_paper(device, prepared, seed=SEED, max_actions=40)
    assert all(first_run(steps, method) for method in guarded)
    assert [(step.action, step.state_after, step.gain) for step in again] == [
        (step.action, step.state_after, step.gain) for step in steps[:40]
    ]
