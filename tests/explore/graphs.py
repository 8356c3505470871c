"""Window graphs for scripted apps, in which a widget is known by its text."""

from atuad.model.window_graph import (
    Input,
    InputKind,
    Widget,
    Window,
    WindowGraph,
    WindowKind,
    WindowTransition,
)


def window(name, *labels, owner=None, **attributes):
    widgets = tuple(Widget(f"{name}/{label}", "android.widget.Button", text=label) for label in labels)
    kind, owners = (WindowKind.DIALOG, (owner,)) if owner else (WindowKind.ACTIVITY, ())
    return Window(name, kind, name, widgets=widgets, owners=owners, **attributes)


def graph(*windows, opens=(), targets=(), **parts):
    """By label, `opens` gives a window and `targets` methods. A handler is named as its label."""
    opens, targets, inputs, transitions = dict(opens), dict(targets), [], []
    for each in windows:
        for widget in each.widgets:
            name, label = f"click {widget.id}", widget.text
            inputs.append(
                Input(name, InputKind.CLICK, each.id, widget.id, None, (label,), targets.get(label, ()))
            )
            if label in opens:
                transitions.append(WindowTransition(each.id, name, opens[label]))
    return WindowGraph(windows, tuple(inputs), tuple(transitions), **parts)
