"""Adds the screens of the Compose code to the drafts, and ties their inputs to the targets."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import cache

from atuad.analysis.compose.flow import Flow, Text
from atuad.analysis.compose.links import Links
from atuad.analysis.compose.parts import Part, Parts, Unit
from atuad.analysis.compose.screens import Control, Screen, Screens
from atuad.analysis.drafts import Drafts, InputDraft, InputKey, WindowDraft, numbered
from atuad.analysis.layouts import Layouts
from atuad.analysis.places import widget_key
from atuad.analysis.values import Declared
from atuad.apk import Method, java_name
from atuad.model.window_graph import InputKind, WindowKind

_VIEW = "android.view.View"
_MAX_WINDOW_TEXTS = 40
_MAX_NAME_LENGTH = 40


class ComposeGraph:
    def __init__(self, parts: Parts, layouts: Layouts) -> None:
        self._parts, self._flow = parts, Flow(parts, layouts)
        self._links = Links(parts, self._flow)
        self._screens = Screens(parts, self._flow, self._links)
        self._effects = cache(self._run_by)
        self._ids: dict[Screen, str] = {}
        self._name_counts: Counter[str] = Counter()
        self._navigations: set[tuple[Part, Part]] = set()

    @property
    def composables(self) -> list[Part]:
        return [each for each in self._flow.facts if self._parts.composes(each)]

    @property
    def summarised(self) -> set[Method]:
        """The methods that the interpreter is to leave alone: composables, and the lambdas that they make."""
        parts, links = self._parts, self._links
        made = (unit for part in self.composables for unit in links.units(part) if links.is_function(unit))
        return {
            each.method
            for each in (*self.composables, *(part for unit in made for part in parts.members(unit)))
        }

    def add_to(self, drafts: Drafts) -> None:
        """Once the drafts have what the ordinary code of each activity runs."""
        for window in [each for each in drafts.windows.values() if each.kind is WindowKind.ACTIVITY]:
            ordinary = (
                part for method in window.methods for part in self._parts.all.get(method, ()) if not part.case
            )
            units = (
                unit
                for part in ordinary
                if not self._parts.composes(part)
                for unit in self._links.units(part)
            )
            roots = [
                part for unit in units if self._links.is_content(unit) for part in self._parts.members(unit)
            ]
            if roots:
                self._add_activity(drafts, window.id, self._screens.of_activity(roots))

    def callers(self) -> dict[str, tuple[str, ...]]:
        """What leads to the targets: calls, the making of lambdas, and navigation to a route."""
        above = defaultdict(set)
        for part in self._flow.facts:
            made = (
                each
                for unit in self._links.units(part)
                if self._links.is_function(unit)
                for each in self._parts.members(unit)
            )
            for callee in (*self._links.called(part), *made, *self._links.runs(part)):
                above[callee].add(part)
        for part, drawn in self._navigations:
            above[drawn].add(part)
        order = [each for each in self._flow.facts if each.is_target]
        callers: dict[str, tuple[str, ...]] = {}
        for part in (each for each in order if each.case):
            callers[part.method.descriptor] = (*callers.get(part.method.descriptor, ()), part.name)
        seen = set(order)
        for part in order:
            callers[part.name] = tuple(sorted(each.name for each in above[part] if each is not part))
            order += (fresh := sorted(above[part] - seen, key=lambda each: each.name))
            seen.update(fresh)
        return callers

    def _add_activity(self, drafts: Drafts, activity: str, root: Screen) -> None:
        self._ids[root], hosts = activity, {root: root}
        order = [root]
        for screen in order:
            for child in (each for each in screen.children if each not in hosts):
                hosts[child] = screen
                order.append(child)
                self._add_window(drafts, child, activity, self._ids[screen])
        destinations = [each for each in order if each.kind is WindowKind.DESTINATION]
        for screen in order:
            self._add_inputs(drafts, screen, destinations)
        if destinations:
            drafts.inputs[InputKey(activity, InputKind.OPEN)].destinations[
                self._ids[self._start(destinations, root)]
            ] = None

    def _add_window(self, drafts: Drafts, screen: Screen, activity: str, above: str) -> None:
        assert screen.maker
        if screen not in self._ids:
            maker = screen.maker.method
            name = f"{java_name(maker.ref.owner)}.{maker.name}"
            if screen.kind is WindowKind.DESTINATION:
                route = (
                    screen.routes[0] if len(screen.routes) == 1 else Text(next(iter(screen.texts), "screen"))
                )
                name = (
                    java_name(route.text).rpartition(".")[2]
                    if route.is_class
                    else route.text[:_MAX_NAME_LENGTH]
                )
            self._name_counts[name := f"{screen.kind}:{name}"] += 1
            self._ids[screen] = window_id = numbered(name, self._name_counts[name])
            draft = WindowDraft(window_id, screen.kind, java_name(maker.ref.owner), builder=maker)
            draft.host = activity if screen.kind is WindowKind.DESTINATION else above
            draft.drawn_by = tuple(each.name for each in screen.roots)
            drafts.windows[window_id] = draft
        if screen.kind is WindowKind.DIALOG:
            drafts.windows[self._ids[screen]].owners[activity] = None

    def _start(self, destinations: list[Screen], root: Screen) -> Screen:
        """The one that is named where the graph's builder is written."""
        links = self._links
        builders = {each.maker for each in destinations}

        def builds(unit: Unit) -> bool:
            members = self._parts.members(unit)
            return not builders.isdisjoint(
                [*members, *(each for part in members for each in links.called(part))]
            )

        hosts = (
            each for each in root.parts if self._parts.composes(each) and any(map(builds, links.units(each)))
        )
        named = {text for part in hosts for text in self._flow.facts[part].texts}
        return next((each for each in destinations if named.intersection(each.routes)), destinations[0])

    def _add_inputs(self, drafts: Drafts, screen: Screen, destinations: list[Screen]) -> None:
        window = drafts.windows[self._ids[screen]]
        window.methods |= dict.fromkeys(each.method for each in screen.parts if not each.case)
        opening = drafts.inputs[InputKey(window.id, InputKind.OPEN)]
        opening.handlers |= dict.fromkeys(each.method for each in screen.roots)
        opening.targets |= _targets(screen.parts)
        tied: set[Part] = set()
        for control in screen.controls:
            widget = _widget(control)
            window.widgets[widget_key(widget)] = widget
            for unit in control.handlers:
                kind = InputKind.TEXT if self._links.takes_text(unit) else InputKind.CLICK
                self._tie(
                    drafts,
                    drafts.inputs[InputKey(window.id, kind, widget_key(widget))],
                    unit,
                    screen,
                    destinations,
                )
            tied.update(part for unit in control.handlers for part in self._effects(unit))
        for unit in screen.dismissing:
            self._tie(drafts, drafts.inputs[InputKey(window.id, InputKind.BACK)], unit, screen, destinations)
        for unit in screen.handlers:
            members = self._parts.members(unit)
            window.methods |= dict.fromkeys(each.method for each in self._effects(unit) if not each.case)
            if not tied.issuperset(members):
                drafts.hidden[window.id, members[0].method] |= _targets(self._effects(unit))
                if opened := self._opened_by(unit, screen, destinations):
                    drafts.inputs[InputKey(window.id, InputKind.CLICK)].destinations |= dict.fromkeys(opened)
        shown = {label for each in window.widgets.values() for label in (each.text, each.description)}
        for text in [each for each in screen.texts if each not in shown][:_MAX_WINDOW_TEXTS]:
            widget = Declared("android.widget.TextView", text=text, labelled=True)
            window.widgets[widget_key(widget)] = widget

    def _tie(
        self, drafts: Drafts, draft: InputDraft, unit: Unit, screen: Screen, destinations: list[Screen]
    ) -> None:
        draft.handlers |= dict.fromkeys(each.method for each in self._parts.members(unit))
        draft.targets |= _targets(self._effects(unit))
        draft.destinations |= dict.fromkeys(self._opened_by(unit, screen, destinations))

    def _run_by(self, unit: Unit) -> list[Part]:
        return self._links.closure(self._parts.members(unit), self._links.runs)

    def _opened_by(self, unit: Unit, screen: Screen, destinations: list[Screen]) -> Iterator[str]:
        effects = self._effects(unit)
        texts = {text: part for part in effects for text in self._named_by(part)}
        for other in destinations:
            for part in {
                texts[each]
                for each in map(_stem, other.routes[:1])
                if each in texts and len(other.routes) == 1
            }:
                self._navigations.update((part, root) for root in other.roots)
                yield self._ids[other]
        yield from (
            self._parts.activities[each.text]
            for each in texts
            if each.is_class and each.text in self._parts.activities
        )
        # A handler opens a pop-up by setting the state that dismissing it resets.
        states = {
            state
            for part in effects
            if not part.method.is_static
            for state in self._screens.states_of(part.unit)
        }
        for popup in (each for each in screen.children if each.kind is WindowKind.DIALOG):
            reset = {state for each in popup.dismissing for state in self._screens.states_of(each)}
            if states & reset and unit not in popup.dismissing:
                self._navigations.update(
                    (part, root) for part in self._parts.members(unit) for root in popup.roots
                )
                yield self._ids[popup]

    def _named_by(self, part: Part) -> Iterator[Text]:
        """The routes that it may navigate to: texts, and the classes of type-safe routes."""
        facts = self._flow.facts[part]
        yield from map(_stem, facts.texts)
        yield from (Text(each, is_class=True) for each in facts.made if isinstance(each, str))


def _stem(route: Text) -> Text:
    """`book/{id}` and the `book/` of a string template have the same."""
    return route if route.is_class else Text(re.split(r"(?<=[/?])|\{", route.text)[0] or route.text)


def _targets(parts: Iterable[Part]) -> set[Method]:
    return {each.method for each in parts if each.is_target}


def _widget(control: Control) -> Declared:
    text, description, hint = (*control.labels, None, None, None)[:3]
    return Declared(
        _VIEW, resource_id=control.tag, text=text, description=description, hint=hint, labelled=True
    )
