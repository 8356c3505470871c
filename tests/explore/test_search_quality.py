"""No strategy may fall behind `least-used` on a shape of app that it should handle.

Each shape is a scripted app with a window graph, which errs as real ones do. Coverage is averaged over seeds.
"""

import statistics
from collections import Counter

import pytest
from msgspec.structs import replace

from atuad.coverage import Coverage, Probe, ProbeMap
from atuad.device import actions
from atuad.explore import CHANGE_BLIND, Limits, Session, explore
from atuad.model.analysis import Analysis
from atuad.model.app_model import AppModel
from atuad.model.window_graph import HiddenHandler, Input, InputKind, WindowGraph
from tests.explore.fake_device import APP, PACKAGE, FakeDevice, page
from tests.explore.graphs import graph, window

MAIN = "com.x.Main"
SEEDS, ACTIONS = range(6), 150
TOLERANCE = 0.1  # of the reachable targets; the seeds are too few to tell less
DEAD = "dead"
"""A target of which only the entry can run. The rest is larger than all other targets together."""


class Shape:
    def __init__(self):
        self.targets, self.on = [DEAD], {}
        self.device = FakeDevice(None, self.on)

    def runs(self, target, opens=None):
        self.targets += [target] * (target not in self.targets)

        def effect(device):
            device.probes.add(self.targets.index(target))
            device.stack += [opens] if opens else []

        return effect

    def corridor(self, depth, activity=None):
        """A chain of screens, each with two targets. Returns the label that opens the first."""
        for level in reversed(range(depth)):
            name = "abcdefghijklmnop"[level]
            labels = [f"left {name}", f"right {name}"]
            self.on |= {label: self.runs(label) for label in labels}
            deeper = [f"open {chr(ord(name) + 1)}"] * (level + 1 < depth)
            self.on[f"open {name}"] = page(*labels, *deeper, activity=activity or f"com.x.{name}")
        return "open a"

    @property
    def probes(self):
        sizes = dict.fromkeys(self.targets, 10) | {DEAD: 1000}
        return ProbeMap("build", sizes, tuple(Probe(each, 0, 10) for each in self.targets))


def hidden_handlers_beside_a_dead_branch(shape):
    shape.device.first = page("tied", shape.corridor(5, MAIN))
    shape.on["tied"] = shape.runs(DEAD)
    hidden = tuple(HiddenHandler(each, MAIN, (each,)) for each in shape.targets[1:])
    return graph(window(MAIN, "tied"), targets={"tied": (DEAD,)}, hidden_handlers=hidden)


def dead_branch_in_on_create(shape):
    shape.device.first, shape.device.on_start = page(shape.corridor(5)), shape.runs(DEAD)
    kinds = (InputKind.LAUNCH, InputKind.OPEN, InputKind.ROTATE)
    inputs = tuple(Input(str(kind), kind, MAIN, target_methods=(DEAD,)) for kind in kinds)
    return replace(graph(window(MAIN, launcher=True)), inputs=inputs)


def windows_that_the_graph_has_no_way_to(shape):
    shape.device.first = page(shape.corridor(6))
    windows = (window(f"com.x.{name}", f"left {name}", f"right {name}") for name in "abcdef")
    return graph(window(MAIN), *windows, targets={each: (each,) for each in shape.targets[1:]})


def many_windows_behind_a_transition_that_does_not_exist(shape):
    shape.device.first = page("lie", shape.corridor(4))
    lost = [f"lost {number}" for number in range(60)]
    windows = (window(MAIN, "lie"), window("Hub", *lost), *(window(each, f"in {each}") for each in lost))
    opens, targets = {"lie": "Hub"} | {each: each for each in lost}, {f"in {each}": (DEAD,) for each in lost}
    return graph(*windows, opens=opens, targets=targets)


def exact_graph(shape):
    shape.device.first = page(shape.corridor(12))
    screens = [shape.device.first, *(each for label, each in shape.on.items() if label.startswith("open"))]
    windows = (window(each.activity, *(w.text for _, w in each.widgets() if w.text)) for each in screens)
    opens = {label: each.activity for label, each in shape.on.items() if label.startswith("open")}
    return graph(*windows, opens=opens, targets={each: (each,) for each in shape.targets[1:]})


async def run(build, strategy, seed):
    """The share of the reachable targets that ran, and the actions."""
    shape = Shape()
    windows, probes, steps = build(shape), shape.probes, []
    model = AppModel(PACKAGE, WindowGraph() if strategy in CHANGE_BLIND else windows, probes.targets)
    session = Session(shape.device, APP, Coverage(probes), Limits(1e9, ACTIONS), steps.append, model=model)
    await explore(session, strategy, seed=seed, literals=(), scale_factor=1, analysis=Analysis(graph=windows))
    return len(session.coverage.hit_probes - {0}) / (len(shape.targets) - 1), [step.action for step in steps]


@pytest.mark.parametrize(
    "build",
    [
        hidden_handlers_beside_a_dead_branch,
        dead_branch_in_on_create,
        windows_that_the_graph_has_no_way_to,
        many_windows_behind_a_transition_that_does_not_exist,
        exact_graph,
    ],
)
async def test_no_strategy_falls_behind_least_used(autojump_clock, build):
    shares = {
        strategy: statistics.mean([(await run(build, strategy, seed))[0] for seed in SEEDS])
        for strategy in ("least-used", "guided", "paper", "model")
    }
    assert shares["least-used"] > 0.2
    assert min(shares.values()) >= shares["least-used"] - TOLERANCE, shares


@pytest.mark.parametrize("strategy", ["guided", "paper"])
@pytest.mark.parametrize("build", [hidden_handlers_beside_a_dead_branch, dead_branch_in_on_create])
async def test_a_dead_branch_does_not_draw_a_run_to_one_input(autojump_clock, build, strategy):
    _, sent = await run(build, strategy, 1)
    counts = Counter(each.target.label if isinstance(each, actions.Click) else type(each) for each in sent)
    assert max(counts["tied"], counts[actions.Rotate], counts[actions.Restart]) < ACTIONS / 4, counts
