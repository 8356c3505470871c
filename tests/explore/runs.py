"""Runs a strategy without a run folder, on any Device."""

from atuad.coverage import Coverage
from atuad.explore import CHANGE_BLIND, Limits, Session, Stop, explore
from atuad.model.app_model import AppModel
from atuad.model.window_graph import WindowGraph
from tests.explore.fake_device import APP
from tests.explore.random_app import random_app


async def run_paper(device, prepared, *, seed, max_actions, until=()):
    """The steps of `paper` on a fresh install. It ends early once all the methods in `until` have run."""
    steps, missing = [], set(until)

    def on_step(step):
        steps.append(step)
        missing.difference_update(step.gain.methods)
        if until and not missing:
            raise Stop("interrupted")

    await device.install(prepared.app)
    model = AppModel(prepared.package, prepared.analysis.graph, prepared.probes.targets)
    limits = Limits(3600, max_actions)
    session = Session(device, prepared.app, Coverage(prepared.probes), limits, on_step, model=model)
    await explore(session, "paper", seed=seed, literals=prepared.summary.literals)
    return steps


def first_run(steps, method):
    return next((step for step in steps if method in step.gain.methods), None)


async def run_random_app(strategy, seed, max_actions, *, wrap=None, **shape):
    """The model, the steps and the reason to stop."""
    device, graph, probes = random_app(seed, **shape)
    model = AppModel(APP.package, WindowGraph() if strategy in CHANGE_BLIND else graph, probes.targets)
    steps = []
    session = Session(
        wrap(device) if wrap else device,
        APP,
        Coverage(probes),
        Limits(1e9, max_actions),
        steps.append,
        model=model,
    )
    return model, steps, await explore(session, strategy, seed=seed, literals=(), scale_factor=1)
