"""The benchmark's arithmetic."""

from dataclasses import dataclass

import numpy as np
from scipy import stats

from atuad.coverage import Totals
from atuad.runfolder import RunFolder


@dataclass(frozen=True)
class Run:
    methods: np.ndarray
    instructions: np.ndarray
    """The percentage covered after 0, 1, 2... actions. A run that stopped early keeps what it had."""
    actions: int
    seconds: float
    blocks: dict[int, tuple[str, int]]
    """The method and size of each block that it covered."""
    updated: Totals

    @classmethod
    def read(cls, path, max_actions):
        folder = RunFolder(path)
        result, probes = folder.result(), folder.probes().probes
        steps = list(folder.trace())[:max_actions]
        trace = [each.covered for each in steps]
        hit = (number for each in trace for number in each.probes if probes[number].count)
        return cls(
            curve([len(each.methods) for each in trace], result.updated.methods, max_actions),
            curve(
                [sum(each.instructions.values()) for each in trace], result.updated.instructions, max_actions
            ),
            len(trace),
            steps[-1].seconds,
            {number: (probes[number].method, probes[number].count) for number in hit},
            result.updated,
        )

    @property
    def instructions_per_action(self):
        return sum(size for _, size in self.blocks.values()) / self.actions

    @property
    def first_coverage(self):
        """The action that first ran an updated instruction, or None."""
        return int(np.argmax(self.instructions > 0)) if self.instructions.any() else None


def curve(gains, total, max_actions):
    padded = np.zeros(max_actions + 1)
    padded[1 : len(gains) + 1] = gains
    return 100 * padded.cumsum() / total


def actions_to_reach(percentages, level):
    """None if the curve never gets there."""
    reached = np.flatnonzero(percentages >= level - 1e-9)
    return int(reached[0]) if len(reached) else None


def interval(samples):
    """The mean, and half the width of its 95% confidence interval by Student's t; None for one sample."""
    if len(samples) < 2:
        return float(samples[0]), None
    return float(np.mean(samples)), float(stats.t.ppf(0.975, len(samples) - 1) * stats.sem(samples))


def compare(ours, theirs):
    """Mann-Whitney's U with its two-sided p, and Vargha and Delaney's A12: the chance that ours is higher."""
    test = stats.mannwhitneyu(ours, theirs, alternative="two-sided")
    p = 1.0 if np.isnan(test.pvalue) else float(test.pvalue)  # all values are equal
    return float(test.statistic), p, float(test.statistic) / (len(ours) * len(theirs))


def mean_over_apps(curves):
    """`curves` has an array of update x seed x action for each app. Each app counts once."""
    return np.mean([np.mean(updates, axis=0) for updates in curves.values()], axis=0)


def covered_by_any(runs):
    """The percentages of methods and instructions that any run covered. The rest may be out of reach."""
    everyone = [run for each in runs.values() for run in each]
    blocks = {key: value for run in everyone for key, value in run.blocks.items()}.values()
    updated = everyone[0].updated
    return {
        "instructions": 100 * sum(size for _, size in blocks) / updated.instructions,
        "methods": 100 * len({method for method, _ in blocks}) / updated.methods,
    }


def covered_alone(runs):
    """By contestant: how many methods and instructions it covered in some seed, and no other did."""
    blocks = {
        name: {key: value for run in each for key, value in run.blocks.items()} for name, each in runs.items()
    }
    alone = {}
    for name, own in blocks.items():
        others = {
            key: value for other, each in blocks.items() if other != name for key, value in each.items()
        }
        methods = {method for method, _ in own.values()} - {method for method, _ in others.values()}
        alone[name] = len(methods), sum(size for key, (_, size) in own.items() if key not in others)
    return alone
