"""Reduces a run to a few short sequences that keep its coverage of the update.

Cutting steps out of the trace and replaying what is left would take many long replays. Instead the app is
walked once along the trace's navigation graph, straight from one step that ran updated code to the next. The
device says at once whether a step ran that code again; one that did not is tried with more of its past.
The walk's loops are then cut out, and what is left is replayed. Only that replay is stored.

steps       the trace's steps, each with the code that it ran and what it stored
recipes     a step with more and more of its past
walk        one sequence on the device
pruning     a walk without its loops
reducer     which step to go for next, and when to stop
"""

from atuad.suite.reducer import reduce_run

__all__ = ["reduce_run"]
