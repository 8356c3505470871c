"""Runs a strategy without a run folder, on any Device."""

from atuad.coverage import Coverage
from atuad.explore import Limits, Session, Stop, explore
from atuad.model.app_model import AppModel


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
