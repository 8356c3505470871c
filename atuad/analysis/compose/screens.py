"""Finds the destinations, dialogs and sheets that an activity's composables draw, and their controls."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from atuad.analysis.compose.flow import Call, Flow, Remembered, Text, Value
from atuad.analysis.compose.links import Links
from atuad.analysis.compose.parts import Part, Parts, Unit
from atuad.model.window_graph import WindowKind

_MAX_LABELS = 4
"""A call with more holds a screen, and is no control."""
_DESTINATION_ARITY = 4
"""The animation's scope, the entry of the back stack, the composer and its flags."""


class Control(NamedTuple):
    labels: tuple[str, ...]
    tag: str | None
    handlers: tuple[Unit, ...]


@dataclass(eq=False)
class Screen:
    kind: WindowKind
    roots: list[Part]
    maker: Part | None = None
    """The part that declares it."""
    routes: list[Text] = field(default_factory=list)
    dismissing: list[Unit] = field(default_factory=list)
    """The handlers that a pop-up itself was given."""
    parts: list[Part] = field(default_factory=list)
    """All that run to draw it."""
    controls: list[Control] = field(default_factory=list)
    texts: dict[str, None] = field(default_factory=dict)
    handlers: dict[Unit, None] = field(default_factory=dict)
    """All that its composables make, with a control or without."""
    children: list["Screen"] = field(default_factory=list)


class Screens:
    def __init__(self, parts: Parts, flow: Flow, links: Links) -> None:
        self._parts, self._flow, self._links = parts, flow, links
        self._declared = cache(self._screens_declared_by)
        self._controls = cache(self._controls_of)
        self._content_labels = cache(self._labels_drawn_by)
        self._wraps_popup = cache(self._is_popup_wrapper)
        self._filled: set[Screen] = set()

    def of_activity(self, roots: list[Part]) -> Screen:
        """`roots` are the composable lambdas that its ordinary code makes."""
        pending = [activity := Screen(WindowKind.ACTIVITY, roots)]
        for screen in pending:
            if screen not in self._filled:
                self._filled.add(screen)
                self._fill(screen)
                pending += screen.children
        return activity

    def states_of(self, unit: Unit) -> set[Value]:
        return {each for each in self._flow.captured(unit) if type(each) is Remembered}

    def _fill(self, screen: Screen) -> None:
        # The pop-up that a wrapper opens is the one that the wrapper's caller declared.
        wrappers = [
            each for each in screen.roots if each.method.is_static and screen.kind is WindowKind.DIALOG
        ]
        inner = [each for part in wrappers for each in self._declared(part)]
        roots = [*screen.roots, *(root for each in inner for root in each.roots)]
        screen.parts = self._links.closure(roots, self._drawn_with)
        for part in screen.parts:
            screen.children += (each for each in self._declared(part) if each not in inner)
            if self._parts.composes(part):
                screen.handlers |= dict.fromkeys(filter(self._links.is_handler, self._links.units(part)))
                screen.controls += self._controls(part)
                screen.texts |= dict.fromkeys(
                    text for call in self._drawing_calls(part) for text in self._labels(call)
                )

    def _drawn_with(self, part: Part) -> Iterator[Part]:
        """Lambdas belong where they are written, and not where a shared composable calls them."""
        links, elsewhere = self._links, {root for each in self._declared(part) for root in each.roots}
        if not self._parts.composes(part):
            yield from links.runs(part)
        yield from (each for each in links.called(part) if each not in elsewhere)
        for unit in links.units(part):
            if links.is_content(unit) or links.is_coroutine(unit):
                yield from (each for each in self._parts.members(unit) if each not in elsewhere)

    def _drawing_calls(self, part: Part) -> list[Call]:
        calls = (call for _, call in sorted(self._flow.facts[part].calls.items()))
        return [call for call in calls if self._parts.takes_composer(call.ref)]

    def _given(self, call: Call) -> list[Value]:
        return [each for values in call.arguments for each in values]

    def _contents(self, part: Part, call: Call) -> list[Part]:
        own = self._links.units(part)
        units = (each for each in self._links.functions(self._given(call)) if each in own)
        return [
            member for unit in filter(self._links.is_content, units) for member in self._parts.members(unit)
        ]

    def _screens_declared_by(self, part: Part) -> list[Screen]:
        found = []
        for _, call in sorted(self._flow.facts[part].calls.items()):
            if self._parts.takes_composer(call.ref):
                contents = self._contents(part, call) if self._opens_popup(call) else []
                if any(
                    map(self._parts.composes, contents)
                ):  # NavHost can show a dialog too, but has a builder
                    handlers = list(filter(self._links.is_handler, self._links.functions(self._given(call))))
                    roots = [*contents, *call.callees]
                    found.append(Screen(WindowKind.DIALOG, roots, part, dismissing=handlers))
            elif call.ref.name != "<init>" and (routes := self._routes(call)):
                contents = self._contents(part, call)
                arities = {len(each.method.ref.parameters) for each in contents if self._parts.composes(each)}
                is_named = call.ref.name.startswith("composable") and "navigation" in call.ref.owner
                if contents and (is_named or (_DESTINATION_ARITY in arities and call.ref.returns == "V")):
                    found.append(Screen(WindowKind.DESTINATION, contents, part, routes))
        return found

    def _routes(self, call: Call) -> list[Text]:
        """A string or a class. R8 reorders parameters, and the route's arguments have texts too."""
        typed = zip(call.ref.parameters[::-1], call.arguments[::-1], strict=False)
        for type_, values in sorted(typed, key=lambda each: each[0] != "Ljava/lang/String;"):
            texts = [
                each for each in self._links.texts(values) if each.is_class or type_ == "Ljava/lang/String;"
            ]
            if texts and not self._links.functions(values):
                return texts
        return []

    def _opens_popup(self, call: Call) -> bool:
        return self._parts.shows_popup(call.ref) or any(map(self._wraps_popup, call.callees))

    def _is_popup_wrapper(self, part: Part) -> bool:
        return any(self._parts.shows_popup(call.ref) for call in self._drawing_calls(part))

    def _labels(self, call: Call) -> list[str]:
        """Of the arguments that are nothing but a text. One with several is a parameter of shared code."""
        found = (self._flow.resolve(values) for values in call.arguments)
        texts = ([each for each in values if type(each) is Text] for values in found if len(values) <= 2)
        return [each.text for values in texts for each in values if not each.is_class]

    def _labels_drawn_by(self, root: Part) -> list[str]:
        """Without those of the controls inside it."""

        def inner(part: Part) -> Iterable[Part]:
            return (
                each for each in self._drawn_with(part) if self._parts.composes(each) or each.method.is_static
            )

        found: list[str] = []
        order, seen = [root], {root}
        for part in order:
            calls = self._drawing_calls(part)
            found += (text for call in calls if call.ref.returns == "V" for text in self._labels(call))
            if len(found) > _MAX_LABELS or len(order) > 4 * _MAX_LABELS:
                break
            order += (fresh := [each for each in inner(part) if each not in seen])
            seen.update(fresh)
        return found

    def _controls_of(self, part: Part) -> list[Control]:
        links, calls, found = self._links, self._drawing_calls(part), []
        for at, call in enumerate(calls):
            handlers = tuple(filter(links.is_handler, links.functions(self._given(call))))
            if not handlers or self._opens_popup(call):
                continue
            contents, labels = self._contents(part, call), self._labels(call)
            if call.ref.returns != "V":
                if len(call.ref.parameters) != 2 or call.ref.parameters[0] not in self._parts.composer_types:
                    continue
                # An inlined Row or Box is given its modifier like this, and its content follows.
                labels = [
                    text for each in calls[at + 1 : at + 1 + _MAX_LABELS] for text in self._labels(each)
                ][:1]
            elif not (call.callees and labels):
                labels += [text for each in contents for text in self._content_labels(each)]
            elif contents:
                continue  # a page with a title and a way back
            tags = [each for each in map(_as_tag, links.texts(self._given(call))) if each]
            labels = [each for each in dict.fromkeys(labels) if each not in tags] or labels[:1]
            if (labels or tags) and len(labels) <= _MAX_LABELS:
                found.append(Control(tuple(labels), tags[0] if tags else None, handlers))
        return found


def _as_tag(text: Text) -> str | None:
    word = text.text
    return word if word[0].islower() and word.isascii() and word.replace("-", "_").isidentifier() else None
