"""Runs `guided` on scripted apps. A target is named by a letter, and a block of it by a number."""

from dataclasses import dataclass, field

import numpy as np
from msgspec.structs import replace

from atuad.coverage import Coverage, Probe, ProbeMap
from atuad.device import ActionRefused, actions
from atuad.explore import Limits, Session, Stop
from atuad.explore.guided import IDEAS, Guide
from atuad.explore.walker import Walker
from atuad.model.analysis import Analysis
from atuad.model.app_model import AppModel
from atuad.model.storage import SavedModel
from atuad.model.window_graph import WindowGraph
from tests.explore.fake_device import APP, PACKAGE, FakeDevice

MAIN = "com.x.Main"
BLOCK = 10


@dataclass
class App(FakeDevice):
    """It also takes text, which stays in its field, and intents for the activities in `exported`."""

    exported: dict = field(default_factory=dict)
    on_touch: object = None
    blocks: tuple = ("A0",)
    """A letter alone is the entry probe of a method that is no target."""

    @property
    def probe_map(self):
        probes = [
            Probe(each[0], int(each[1:]) * BLOCK, BLOCK) if each[1:] else Probe(each) for each in self.blocks
        ]
        sizes = {each.method: each.first + BLOCK for each in probes if each.count}
        return ProbeMap("build", sizes, tuple(probes))

    @property
    def texts(self):
        return [each.text for _, each in self.showing.widgets() if each.editable]

    def run(self, *blocks):
        self.probes.update(map(self.blocks.index, blocks))

    async def act(self, action):
        await super().act(action)
        if isinstance(action, actions.EnterText):
            root, (row, *_) = self.showing.windows[0], action.target.path
            widgets = list(root.children)
            widgets[row] = replace(widgets[row], text=action.text)
            self.stack[-1] = replace(self.showing, windows=(replace(root, children=tuple(widgets)),))
        elif isinstance(action, actions.SendIntent):
            if action.activity not in self.exported:
                raise ActionRefused("not exported")
            self.exported[action.activity](self)
        elif self.on_touch:
            self.on_touch(self, action)


def runs(*blocks, opens=None):
    def effect(app):
        app.run(*blocks)
        app.stack += [opens] if opens else []

    return effect


@dataclass
class Outcome:
    session: Session
    steps: list
    stop: Stop

    @property
    def covered(self):
        return self.session.coverage.covered == self.session.coverage.updated

    @property
    def labels(self):
        return _labels(self.steps)

    @property
    def way(self):
        """The labels up to the last gain, and so without the tour that follows full coverage."""
        return _labels(self.steps[: max(step.number for step in self.steps if step.gain.instructions)])


def _labels(steps):
    return [step.action.target.label for step in steps if getattr(step.action, "target", None)]


def saved(outcome):
    return SavedModel.decode(SavedModel.of(outcome.session.model).encode(), PACKAGE)


async def guide(
    app, graph=None, *, limit, seed=1, without=(), memory=None, inputs=None, after=None, literals=(), **known
):
    """`known` goes into the analysis. `after` is the model and the coverage of a run to go on with."""
    analysis, steps = Analysis(graph=graph or WindowGraph(), **known), []
    probes = app.probe_map
    model, coverage = after or (AppModel(PACKAGE, analysis.graph, probes.targets), Coverage(probes))
    session = Session(app, APP, coverage, Limits(1e9, limit), steps.append, inputs, model)
    walker = Walker(session, np.random.default_rng(seed), literals)
    try:
        await Guide(walker, analysis, memory, IDEAS - set(without)).run()
    except Stop as stop:
        return Outcome(session, steps, stop)
