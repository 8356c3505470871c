"""Checks the analysis against real runs: how often the input that first ran a target was one predicted.

    atuad run NEW.apk --base OLD.apk --max-actions 300 --out RUN_DIR
    python -m tests.bench.analysis_runs RUN_DIR... [--misses]

A target counts as `predicted` when the action was of a tied input's kind, in its activity and on its widget.
Otherwise it counts as `hidden` when it has a hidden handler in the activity before or after the action.
"""

from collections import Counter
from pathlib import Path

import typer

from atuad.analysis import analyze
from atuad.apk import load_app
from atuad.device import actions
from atuad.diff import DiffOptions, find_update
from atuad.model.window_graph import InputKind
from atuad.runfolder import RunFolder
from atuad.terminal import plain

STARTS = (actions.Launch, actions.Restart, actions.SendIntent)
CLICKS = (actions.Click, actions.ItemClick)
ACTIONS = {
    InputKind.CLICK: CLICKS,
    InputKind.LONG_CLICK: actions.LongClick,
    InputKind.ITEM_CLICK: CLICKS,
    InputKind.ITEM_LONG_CLICK: actions.LongClick,
    InputKind.ITEM_SELECT: CLICKS,
    InputKind.SWIPE: actions.Swipe,
    InputKind.TEXT: actions.EnterText,
    InputKind.MENU: actions.Menu,
    InputKind.BACK: actions.Back,
    InputKind.HOME: actions.HomeAndReturn,
    InputKind.ROTATE: actions.Rotate,
    InputKind.INTENT: actions.SendIntent,
}
ON_ROWS = (InputKind.ITEM_CLICK, InputKind.ITEM_LONG_CLICK)


def is_in(graph, window_id, activity_name):
    window, activity = graph.window(window_id), graph.activity(activity_name)
    return activity is not None and activity.id in (window.id, *window.owners)


def is_on(widget, input_, action, screen):
    """A row is clicked for its list, and a menu item or a preference has its label inside the row."""
    if action.target is None:
        return False
    aimed = action.target.path
    for path, node in screen.widgets():
        above, below = aimed[: len(path)] == path, path[: len(aimed)] == aimed
        if (above and (below or input_.kind in ON_ROWS)) or (below and widget.labelled):
            names = ("resource_id", "class_name", "text", "description")
            if widget.matches(**{name: getattr(node, name) for name in names}):
                return True
    return False


def is_instance_of(input_, graph, entry, screen):
    action = entry.input
    if input_.kind is InputKind.LAUNCH:
        return isinstance(action, STARTS)
    if input_.kind is InputKind.OPEN:
        if isinstance(action, STARTS) and graph.window(input_.window).launcher:
            return True
        arrived = entry.window != entry.window_after or isinstance(action, STARTS)
        return arrived and is_in(graph, input_.window, entry.window_after)
    if not isinstance(action, ACTIONS.get(input_.kind, ())) or not is_in(graph, input_.window, entry.window):
        return False
    return input_.widget is None or is_on(graph.widget(input_.widget), input_, action, screen)


def outcomes(run):
    job = run.job()
    app = load_app(run.file(job.new.apks[0]))
    options = DiffOptions(
        code_packages=job.options.code_packages, mapping=job.options.mapping, all_methods=True
    )
    analysis = analyze(app, find_update(app, None, options))
    graph, screen = analysis.graph, None
    for entry in run.trace():
        for target in entry.covered.methods:
            inputs, hidden = analysis.ties.get(target, ((), ()))
            windows = [each.window for each in hidden if each.window]
            if any(is_instance_of(each, graph, entry, screen) for each in inputs):
                yield "predicted", target, entry
            elif any(is_in(graph, each, at) for each in windows for at in (entry.window, entry.window_after)):
                yield "hidden", target, entry
            else:
                yield "missed", target, entry
        screen = run.screen(entry)


def row(name, counts):
    total = counts.total()
    shares = (f"{counts[each] / max(total, 1):9.0%}" for each in ("predicted", "hidden", "missed"))
    return f"{name:40} {total:7} {' '.join(shares)}"


def main(runs: list[Path], misses: bool = False):
    print(f"{'run':40} targets predicted    hidden    missed")
    everything = Counter()
    for path in runs:
        found = list(outcomes(RunFolder(path)))
        counts = Counter(outcome for outcome, _, _ in found)
        everything += counts
        print(row(plain(path.name), counts), flush=True)
        for outcome, target, entry in found if misses else ():
            if outcome != "predicted":
                print(plain(f"    {outcome} {target} by {entry.input} in {entry.window}"))
    print(row("all", everything))


if __name__ == "__main__":
    typer.run(main)
