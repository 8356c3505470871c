"""An analysis for its readers: as text for a person, and as the JSON of `atuad analyze`."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import msgspec

from atuad.apk import MethodRef, java_name
from atuad.model.analysis import Analysis, Ties
from atuad.model.window_graph import Input, InputKind, Widget, WindowGraph, WindowKind

_MAX_WAYS = 5
_PHRASES = {
    InputKind.CLICK: "click {widget} in {window}",
    InputKind.LONG_CLICK: "long-click {widget} in {window}",
    InputKind.ITEM_CLICK: "click an item of {widget} in {window}",
    InputKind.ITEM_LONG_CLICK: "long-click an item of {widget} in {window}",
    InputKind.ITEM_SELECT: "choose an entry of {widget} in {window}",
    InputKind.SWIPE: "swipe {widget} in {window}",
    InputKind.TEXT: "type into {widget} in {window}",
    InputKind.EDITOR_ACTION: "press enter in {widget} in {window}",
    InputKind.OPEN: "open {window}",
    InputKind.LAUNCH: "start the app",
    InputKind.MENU: "open the menu of {window}",
    InputKind.BACK: "press back in {window}",
    InputKind.HOME: "go home from {window} and return",
    InputKind.ROTATE: "rotate {window}",
    InputKind.INTENT: "send {intent} to {window}",
    InputKind.BROADCAST: "broadcast {intent} to {receiver}",
}


def as_json(analysis: Analysis) -> dict[str, object]:
    """Without the terms and the call graph, which are for the explorer and would dwarf the rest."""
    graph = analysis.graph
    inputs = {
        each.id: {"id": each.id, "kind": each.kind, "window": each.window, "widget": each.widget}
        for each in graph.inputs
    }
    return {
        "format": analysis.format,
        "windows": [msgspec.to_builtins(msgspec.structs.replace(each, terms={})) for each in graph.windows],
        "targets": {
            target: {
                "inputs": [inputs[each.id] for each in ties.inputs],
                "hidden_handlers": [
                    {"method": each.method, "window": each.window} for each in ties.hidden_handlers
                ],
            }
            for target, ties in analysis.ties.items()
        },
        "inputs": [
            msgspec.to_builtins(msgspec.structs.replace(each, target_methods=())) for each in graph.inputs
        ],
        "transitions": msgspec.to_builtins(graph.transitions),
        "changed_resources": analysis.changed_resources,
        "warnings": analysis.warnings,
    }


def as_text(analysis: Analysis) -> Iterator[str]:
    """Lines that hold the app's own text, so they must be made safe before they are printed."""
    graph, ties = analysis.graph, analysis.ties
    for target, ways in ties.items():
        yield target
        yield from (f"    {line}" for line in _ways(analysis, target, ways))
    for resource, windows in analysis.changed_resources.items():
        yield resource
        yield f"    part of {', '.join(_window(graph, each) for each in windows)}"
    named = [window for ways in ties.values() for window in ways.windows]
    named += [window for windows in analysis.changed_resources.values() for window in windows]
    if named:
        yield from ("", "How to get to these windows from the start of the app:")
        routes = _routes(graph)
        for window in sorted(set(named)):
            yield f"    {_window(graph, window)}: {_route(graph, window, routes)}"
    if ties or named:
        yield ""
    yield _summary(analysis)


def _summary(analysis: Analysis) -> str:
    ties = analysis.ties.values()
    if not ties:
        return "No method changed, so there is nothing to reach."
    direct = sum(bool(each.inputs) for each in ties)
    hidden = sum(bool(each.hidden_handlers) and not each.inputs for each in ties)
    return (
        f"Targets: {len(ties)}. Tied to an input: {direct}. Only to a hidden handler: {hidden}. "
        f"No way found: {len(ties) - direct - hidden}."
    )


def _ways(analysis: Analysis, target: str, ties: Ties) -> Iterator[str]:
    graph, distances = analysis.graph, analysis.distances_to([target])
    ways: list[tuple[str, Sequence[str]]] = [(_input(graph, each), each.handlers) for each in ties.inputs]
    for hidden in ties.hidden_handlers:
        where = f"explore {_window(graph, hidden.window)}" if hidden.window else "no window"
        ways.append((f"{where}; no known input calls {_method(hidden.method)}", [hidden.method]))
    for phrase, handlers in ways[:_MAX_WAYS]:
        chain = _chain(analysis, handlers, distances)
        yield f"{phrase}: {' > '.join(map(_method, chain))}" if len(chain) > 1 else phrase
    if len(ways) > _MAX_WAYS:
        yield f"and {len(ways) - _MAX_WAYS} more ways; --json lists them"
    if not ways:
        yield "no way found: " + (
            "its callers seem unused" if len(distances) > 1 else "nothing in the app calls it"
        )


def _chain(analysis: Analysis, handlers: Sequence[str], distances: dict[str, int]) -> list[str]:
    """A shortest run of calls from one of the handlers to the target."""
    chain = sorted((each for each in handlers if each in distances), key=distances.__getitem__)[:1]
    for method in reversed(distances) if chain else ():
        if distances[method] == distances[chain[-1]] - 1 and chain[-1] in analysis.callers[method]:
            chain.append(method)
    return chain


def _routes(graph: WindowGraph) -> dict[str, tuple[Input, ...]]:
    """The fewest inputs from the launcher to each window."""
    outgoing = defaultdict(list)
    for transition in graph.transitions:
        outgoing[transition.source].append(transition)
    routes: dict[str, tuple[Input, ...]] = {window.id: () for window in graph.windows if window.launcher}
    order = list(routes)
    for window in order:
        for transition in outgoing[window]:
            if transition.destination not in routes:
                routes[transition.destination] = (*routes[window], graph.input(transition.input))
                order.append(transition.destination)
    return routes


def _route(graph: WindowGraph, window_id: str, routes: dict[str, tuple[Input, ...]]) -> str:
    if window_id in routes:
        return ", then ".join(_input(graph, each) for each in routes[window_id]) or "the app starts here"
    opening = next((each for each in graph.transitions if each.destination == window_id), None)
    if opening and graph.window(window_id).owners:
        return _input(graph, graph.input(opening.input))
    return "no route found" + (
        "; it is exported, so an intent can start it" if graph.window(window_id).exported else ""
    )


def _input(graph: WindowGraph, input_: Input) -> str:
    intent = input_.intent
    return _PHRASES[input_.kind].format(
        window=_window(graph, input_.window) if input_.window else "",
        widget=_widget(graph.widget(input_.widget)) if input_.widget else "",
        intent=" ".join((*(intent.actions[:1] or ["an intent"]), *intent.uris[:1], *intent.mime_types[:1]))
        if intent
        else "",
        receiver=intent.component.rpartition(".")[2] if intent else "",
    )


def _widget(widget: Widget) -> str:
    label = widget.text or widget.description or widget.hint
    id_ = "@" + widget.resource_id.partition(":")[2] if widget.resource_id else None
    if label and id_ and not widget.text:
        return f'"{label}" ({id_})'
    if name := f'"{label}"' if label else id_:
        return name
    kind = widget.class_name.rpartition(".")[2]
    return f"the {kind} of {widget.source}" if widget.source else f"a {kind}"


def _window(graph: WindowGraph, window_id: str) -> str:
    window = graph.window(window_id)
    if window.kind is WindowKind.DESTINATION:
        return f'the destination "{window_id.partition(":")[2]}"'
    name = window_id.rpartition(":")[2].removeprefix(window.class_name.rpartition(".")[0] + ".")
    return name if window.kind is WindowKind.ACTIVITY else f"the {window.kind.replace('_', ' ')} of {name}"


def _method(descriptor: str) -> str:
    ref = MethodRef.parse(descriptor)
    return f"{java_name(ref.owner).rpartition('.')[2]}.{ref.name}"
