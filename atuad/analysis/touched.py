"""The windows in which the changes that are not targets can show."""

from collections import defaultdict
from collections.abc import Iterable

from atuad.analysis.callgraph import CallGraph
from atuad.analysis.drafts import Drafts
from atuad.apk import App, Method, java_name
from atuad.diff import Update

_MAX_CALLER_HOPS = 4


def windows_of_methods(
    app: App, names: Iterable[str], drafts: Drafts, calls: CallGraph
) -> dict[str, list[str]]:
    """Where the analysis saw each run. One that it never followed goes by its class or its callers."""
    seen, by_class = defaultdict(list), defaultdict(list)
    for window in drafts.windows.values():
        for method in window.methods:
            seen[method].append(window.id)
        for class_name in (
            (window.class_name, *window.fragments) if not (window.owners or window.host) else ()
        ):
            by_class[class_name].append(window.id)

    def windows_of(start: Method) -> list[str]:
        front = [start]
        for _ in range(_MAX_CALLER_HOPS):
            found = (
                seen.get(each) or by_class.get(java_name(each.ref.owner).partition("$")[0], ())
                for each in front
            )
            if windows := list(dict.fromkeys(window for each in found for window in each)):
                return windows
            callers = (calls.graph.predecessors(each) for each in front if each in calls.graph)
            front = list(dict.fromkeys(caller for each in callers for caller in each))
        return []

    return {name: windows_of(known) for name in names if (known := app.code.method(name))}


def own_activities(app: App, update: Update) -> tuple[str, ...]:
    """By class name. A library's activities, such as its licence screen, are no part of a tour."""
    own, launchers = set(update.own_classes), (app.manifest.launcher, *app.manifest.launchers)
    activities = (each for each in app.manifest.activities if each.enabled)
    return tuple(
        dict.fromkeys(each.class_name for each in activities if each.descriptor in own or each in launchers)
    )


def other_launchers(app: App) -> tuple[str, ...]:
    """By the name that an intent gives. An alias of the first launcher is no other one."""
    first = app.manifest.launcher
    others = {each.class_name: each.name for each in reversed(app.manifest.launchers)}
    return tuple(name for class_name, name in others.items() if first and class_name != first.class_name)
