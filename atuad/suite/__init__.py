"""Reduces a run to a few short sequences that keep its coverage of the update.

Cutting steps out of the trace and replaying what is left would take many long replays. Instead the trace
serves as a map, and the app is walked once, straight from one step that ran updated code to the next. The
device says at once whether a step ran that code again; one that did not is tried with more of its past.
The walk's loops are then cut out, and what is left is replayed. Only that replay is stored.

offers      what a screen offers, named so that it is known again with other data
moves       the trace's steps, each with what it needs and what it ran
routes      the shortest known way to an offer
recipes     a move with more and more of its past
walk        one sequence on the device
pruning     a walk without its loops
reducer     which move to go for next, and when to stop
"""

from atuad.suite.reducer import reduce_run

__all__ = ["reduce_run"]
