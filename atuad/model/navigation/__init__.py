"""The navigation graph: the app's screens, and the inputs that lead from one to another.

Guided exploring, upgrade testing, replay and the suite all find their way with it. The paper's abstract
states are of no use for that, because they split whenever a list gains a row or a word is typed, and what was
learned of the old state is then lost.

keys    names for windows, screens, widgets and inputs that stay the same while the app's data changes
typed   tells the texts that a run typed from the app's own
graph   the screens, the edges between them, and the cheapest routes
"""

from atuad.model.navigation.graph import Edge, NavigationGraph, Routes, ScreenNode
from atuad.model.navigation.keys import InputKey, Option, ScreenKey, WidgetKey, WindowKey

__all__ = [
    "Edge",
    "InputKey",
    "NavigationGraph",
    "Option",
    "Routes",
    "ScreenKey",
    "ScreenNode",
    "WidgetKey",
    "WindowKey",
]
