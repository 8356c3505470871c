"""Step 2 of the paper: an app's window graph, and the inputs that lead to each target.

Layers, from the top:

    analyzer                        runs the rest, and keeps it from failing
    assembly, fallback, terms       the finished graph, hidden handlers for what is left, literals and terms
    drafts                          all activities' windows and inputs, merged
    survey, wiring, menus, places   one activity's windows, widgets and handlers
    interpreter, flow, machine      abstract interpretation of the app's own code
    framework, handover, callbacks  what Android and the libraries do
    program, layouts, callgraph     facts about classes, XML and calls
"""

from atuad.analysis.analyzer import analyze
from atuad.model.analysis import Analysis, Ties

__all__ = ["Analysis", "Ties", "analyze"]
