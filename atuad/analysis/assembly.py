"""Turns the drafts into the finished window graph."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from atuad.analysis.drafts import Drafts, InputDraft, InputKey, WindowDraft, numbered
from atuad.analysis.places import WidgetKey
from atuad.analysis.terms import Vocabulary
from atuad.analysis.values import Declared
from atuad.apk import App, Component, Method, class_descriptor
from atuad.model.window_graph import (
    HiddenHandler,
    Input,
    InputKind,
    Widget,
    Window,
    WindowGraph,
    WindowKind,
    WindowTransition,
)

_MAX_LABEL_IN_ID = 30


class Assembly:
    def __init__(self, app: App, drafts: Drafts, vocabulary: Vocabulary) -> None:
        self._app, self._drafts, self._vocabulary = app, drafts, vocabulary
        self._widgets: dict[tuple[str | None, WidgetKey | None], Widget] = {}
        self._id_counts: Counter[str] = Counter()
        self._components: defaultdict[str, list[Component]] = defaultdict(list)
        for component in app.manifest.activities:
            self._components[component.class_name].append(component)
        self._launcher = app.manifest.launcher

    def build(self, composables: Iterable[str] = ()) -> WindowGraph:
        drafts = self._drafts
        windows = tuple(map(self._window, drafts.windows.values()))
        for window in windows:
            drafts.inputs.setdefault(InputKey(window.id, InputKind.BACK), InputDraft())
        inputs = {key: self._input(key, draft) for key, draft in drafts.inputs.items()}
        hidden = {key: targets for key, targets in drafts.hidden.items() if targets}
        handlers = {
            handler for draft in drafts.inputs.values() if draft.targets for handler in draft.handlers
        }
        handlers |= {handler for _, handler in hidden}
        return WindowGraph(
            windows,
            tuple(inputs.values()),
            tuple(self._transitions(inputs)),
            tuple(
                HiddenHandler(method.descriptor, window, _names(each))
                for (window, method), each in hidden.items()
            ),
            {
                each.descriptor: self._vocabulary.of_handler(each)
                for each in sorted(handlers, key=lambda each: each.descriptor)
            },
            tuple(sorted(composables)),
        )

    def _window(self, draft: WindowDraft) -> Window:
        components = self._components.get(draft.id, [])
        labels = (
            self._app.resources.text(each.element.attributes.get("android:label")) for each in components
        )
        if draft.builder or draft.kind in (WindowKind.OPTIONS_MENU, WindowKind.CONTEXT_MENU):
            methods = list(dict.fromkeys([*filter(None, [draft.builder]), *draft.methods]))
        else:
            methods = self._vocabulary.methods_of(map(class_descriptor, (draft.class_name, *draft.fragments)))
        keys = (widget.key for widget in draft.widgets.values() if widget.key)
        return Window(
            draft.id,
            draft.kind,
            draft.class_name,
            title=next(filter(None, labels), None),
            launcher=self._launcher is not None and self._launcher.class_name == draft.id,
            exported=any(each.exported and each.enabled for each in components if each.kind == "activity"),
            aliases=tuple(each.name for each in components if each.name != draft.id),
            owners=tuple(draft.owners),
            fragments=tuple(draft.fragments),
            resources=tuple(draft.resources),
            widgets=tuple(self._widget(draft.id, key, widget) for key, widget in draft.widgets.items()),
            literals=self._vocabulary.literals(draft.methods),
            terms=self._vocabulary.frequencies(methods, keys),
            host=draft.host,
            drawn_by=draft.drawn_by,
        )

    def _widget(self, window: str, key: WidgetKey, declared: Declared) -> Widget:
        label = (
            declared.key or declared.text or declared.description or declared.class_name.rpartition(".")[2]
        )
        name = declared.resource_id.partition("/")[2] if declared.resource_id else label[:_MAX_LABEL_IN_ID]
        widget = self._widgets[window, key] = Widget(
            self._unique(f"{window}/{name}"),
            declared.class_name,
            declared.resource_id,
            declared.text,
            declared.description,
            declared.hint,
            declared.labelled,
            declared.source,
            declared.key,
        )
        return widget

    def _input(self, key: InputKey, draft: InputDraft) -> Input:
        widget = self._widgets.get((key.window, key.widget))
        subject = (
            widget.id if widget else key.window or (key.intent.component if key.intent else self._app.package)
        )
        return Input(
            self._unique(f"{key.kind} {subject}"),
            key.kind,
            key.window,
            widget.id if widget else None,
            key.intent,
            tuple(handler.descriptor for handler in draft.handlers),
            _names(draft.targets),
        )

    def _transitions(self, inputs: dict[InputKey, Input]) -> Iterator[WindowTransition]:
        """Closing an activity may lead back to any that opens it, and closing a pop-up to its owners."""
        windows, drafts = self._drafts.windows, self._drafts.inputs
        openers: defaultdict[str, dict[str, None]] = defaultdict(dict)
        for key, draft in drafts.items():
            for destination in draft.destinations if key.window and not draft.finishes else ():
                source = windows[key.window or ""]
                if source.host and source.owners:
                    openers[destination][source.host] = None
                elif key.kind is not InputKind.OPEN or not windows.get(destination, source).host:
                    openers[destination] |= source.owners or {source.id: None}
        for key, draft in drafts.items():
            if key.window is None:
                continue
            window = windows[key.window]
            destinations = [each for each in draft.destinations if each in windows]
            if not destinations and (draft.finishes or (key.kind is InputKind.BACK and not window.owners)):
                destinations = [
                    each
                    for closed in window.owners or [window.id]
                    for each in openers[closed]
                    if each != closed
                ]
            elif not destinations and _closes_popup(window, key):
                destinations = [window.host] if window.host else list(window.owners)
            yield from (
                WindowTransition(window.id, inputs[key].id, each) for each in dict.fromkeys(destinations)
            )

    def _unique(self, name: str) -> str:
        self._id_counts[name] += 1
        return numbered(name, self._id_counts[name])


def _closes_popup(window: WindowDraft, key: InputKey) -> bool:
    """A dialog's own buttons and list close it. The widgets of a layout in it do not."""
    if window.host:
        return bool(window.owners) and key.kind is InputKind.BACK
    if key.kind is InputKind.BACK or window.kind is not WindowKind.DIALOG:
        return True
    widget = window.widgets.get(key.widget or ())
    return widget is not None and widget.source is None


def _names(methods: Iterable[Method]) -> tuple[str, ...]:
    return tuple(sorted(method.descriptor for method in methods))
