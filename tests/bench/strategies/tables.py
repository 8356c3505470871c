"""The results as Markdown tables and as curves."""

import statistics
from collections import defaultdict

import numpy as np
from matplotlib.figure import Figure

from tests.bench.strategies import figures
from tests.bench.strategies.contestants import CHANGE_BLIND, REMEMBERING, WITHOUT

CHECKPOINTS = (250, 500, 1000)
MEASURES = ("instructions", "methods")
OURS = "guided"
MEMORY_SHARES = (1, 0.98, 0.95, 0.9)
"""The last hundredth of a run's coverage comes late and by luck, so lower levels are given too."""


def report(groups, max_actions):
    """`groups` maps a group's name to {update: {contestant: [a run for each seed]}}."""
    points = sorted({*(each for each in CHECKPOINTS if each < max_actions), max_actions})
    lines = ["Coverage of the updated code in percent: the mean over seeds ± its 95% confidence interval."]
    for group, updates in _with_all(groups).items():
        means = {measure: group_curves(updates, measure) for measure in MEASURES}
        lines += [f"\n## {group}, mean over apps\n", *_coverage(means, points), ""]
        lines += [*_claims(updates), _ceiling(updates), *_contributions(updates, points)]
        for update, runs in updates.items() if group in groups else ():
            curves = {measure: _curves(runs, measure) for measure in MEASURES}
            lines += [f"\n### {update.name}\n", *_coverage(curves, points), "", *_costs(runs), ""]
            lines += [_ceiling({update: runs})]
    return "\n".join(lines) + "\n"


def _with_all(groups):
    everything = {update: runs for updates in groups.values() for update, runs in updates.items()}
    return ({"All": everything} if len(groups) > 1 else {}) | groups


def group_curves(updates, measure):
    """By contestant, an array of seed x action."""
    by_app = defaultdict(lambda: defaultdict(list))
    for update, runs in updates.items():
        for name, curves in _curves(runs, measure).items():
            by_app[name][update.app].append(curves)
    return {name: figures.mean_over_apps(apps) for name, apps in by_app.items()}


def plot(groups, path):
    panels = {
        f"{group}: mean over apps": group_curves(each, "instructions")
        for group, each in _with_all(groups).items()
    }
    for updates in groups.values():
        panels |= {update.name: _curves(runs, "instructions") for update, runs in updates.items()}
    columns = min(3, len(panels))
    rows = -(-len(panels) // columns)
    figure = Figure(figsize=(4.5 * columns, 3.2 * rows), layout="constrained")
    for number, (title, curves) in enumerate(panels.items(), 1):
        axes = figure.add_subplot(rows, columns, number, xlabel="actions", ylabel="updated instructions, %")
        axes.set_title(title, fontsize=10, parse_math=False)
        for name, seeds in curves.items():
            mean, half = np.array([figures.interval(each) for each in seeds.T], dtype=float).T
            (line,) = axes.plot(mean, label=name)
            axes.fill_between(range(len(mean)), mean - half, mean + half, color=line.get_color(), alpha=0.15)
        axes.set_ylim(0, 100)
    lines, names = figure.axes[0].get_legend_handles_labels()
    figure.legend(lines, names, loc="outside upper center", ncols=3 * columns - 1, fontsize=9)
    figure.savefig(path, dpi=100)


def _curves(runs, measure):
    return {name: np.array([getattr(run, measure) for run in each]) for name, each in runs.items()}


def _table(header, rows):
    return [f"| {' | '.join(map(str, row))} |" for row in (header, ["---"] * len(header), *rows)]


def _spread(samples):
    mean, half = figures.interval(samples)
    return f"{mean:.1f}" if half is None else f"{mean:.1f} ± {half:.1f}"


def _coverage(curves, points):
    def row(name):
        cells = [_spread(curves[measure][name][:, point]) for measure in MEASURES for point in points]
        for measure in MEASURES:
            final = {each: seeds[:, -1] for each, seeds in curves[measure].items()}
            comparable = name != OURS and OURS in final
            cells.append(
                "{:g}, {:.3f}, {:.2f}".format(*figures.compare(final[OURS], final[name]))
                if comparable
                else ""
            )
        return [name, *cells]

    header = [f"{measure} at {point}" for measure in MEASURES for point in points]
    header += [f"{OURS} against it, {measure}: U, p, A12" for measure in MEASURES]
    return _table(["strategy", *header], map(row, curves[MEASURES[0]]))


def _costs(runs):
    alone = figures.covered_alone(runs)

    def row(name):
        firsts = [run.first_coverage for run in runs[name] if run.first_coverage]
        misses = len(runs[name]) - len(firsts)
        first = (f"{statistics.median(firsts):g}" if firsts else "") + (
            f" (never in {misses})" if misses else ""
        )
        costs = (
            [getattr(run, each) for run in runs[name]]
            for each in ("actions", "instructions_per_action", "seconds")
        )
        return [name, *map(_spread, costs), first.strip(), *alone[name]]

    header = ["actions", "instructions per action", "seconds", "median actions to first coverage"]
    return _table(["strategy", *header, "methods only it ran", "instructions only it ran"], map(row, runs))


def _by_app(updates):
    """For each app, the instruction curves of its updates."""
    apps = defaultdict(dict)
    for update, runs in updates.items():
        apps[update.app][update] = runs
    return {app: group_curves(each, "instructions") for app, each in apps.items()}


def _ceiling(updates):
    apps = defaultdict(list)
    for update, runs in updates.items():
        covered = figures.covered_by_any(runs)
        apps[update.app].append([covered[measure] for measure in MEASURES])
    instructions, methods = figures.mean_over_apps(apps)
    return f"- All runs together cover {instructions:.1f}% of instructions and {methods:.1f}% of methods."


def _contributions(updates, points):
    """What leaving out each idea loses, seed by seed."""
    means, apps = group_curves(updates, "instructions"), _by_app(updates)

    def row(name):
        def loss(curves):
            return (curves[OURS] - curves[name])[:, 1:].mean(axis=1)

        most = max(apps, key=lambda app: loss(apps[app]).mean())
        at_points = (_spread((means[OURS] - means[name])[:, point]) for point in points)
        return [name.removeprefix(WITHOUT), *at_points, _spread(loss(means)), most, _spread(loss(apps[most]))]

    if OURS not in means or not (names := [each for each in means if each.startswith(WITHOUT)]):
        return []
    header = ["idea", *(f"points at {point}" for point in points), "points, averaged over the actions"]
    return ["", *_table([*header, "the app that gains most", "its average"], map(row, names))]


def _claims(updates):
    """The figures that the strategy's goals are stated in."""
    seeds, apps = group_curves(updates, "instructions"), _by_app(updates)
    curves = {name: each.mean(axis=0) for name, each in seeds.items()}
    if OURS not in curves:
        return
    blind = max(
        (each for each in curves if each in CHANGE_BLIND), key=lambda each: curves[each][-1], default=None
    )
    for rival in (each for each in ("paper", blind) if each in curves):
        leads = {app: (own[OURS] - own[rival])[:, -1].mean() for app, own in apps.items()}
        worst = min(leads, key=leads.get)
        lead = _spread(seeds[OURS][:, -1] - seeds[rival][:, -1])
        yield f"- {OURS} leads {rival} by {lead} points of instructions; on {worst} by {leads[worst]:+.1f}."
        yield f"- {OURS} {_reaches(curves[OURS], curves[rival][-1])} the final coverage of {rival}."
    for share in MEMORY_SHARES if REMEMBERING in curves else ():
        level = share * curves[OURS][-1]
        own = figures.actions_to_reach(curves[OURS], level)
        goal = f"{share:.0%} of the final coverage of {OURS}"
        yield f"- {REMEMBERING} {_reaches(curves[REMEMBERING], level)} {goal}, which takes {own}."


def _reaches(curve, level):
    actions = figures.actions_to_reach(curve, level)
    return "never reaches" if actions is None else f"takes {actions} actions to"
