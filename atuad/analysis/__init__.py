"""Step 2 of the paper: an app's window graph, and the inputs that lead to each target.

Layers, from the top:

    explain                         the result as text and as JSON
    analyzer                        runs the rest, and keeps it from failing
    assembly, fallback, terms       the finished graph, hidden handlers for what is left, literals and terms
    drafts                          all activities' windows and inputs, merged
    survey, wiring, menus           one activity's widgets and handlers, kept in places and findings
    interpreter, flow, machine      abstract interpretation of the app's own code, over values and effects
    framework, handover, basics     what a call to Android or a library does
    outside, callbacks, intents     when Android calls the app
    program, layouts, callgraph     facts about classes, XML and calls
"""

from atuad.analysis.analyzer import analyze, outline
from atuad.model.analysis import Analysis, Ties

__all__ = ["Analysis", "Ties", "analyze", "outline"]
