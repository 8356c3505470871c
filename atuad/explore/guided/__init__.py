"""`--strategy guided`. docs/guided.md says how it works.

guide       the loop, which weighs each move's expected gain against the cost of the route to it
ending      when to stop
executor    makes one move on the device
history     what the run has learned of each move, and the navigation graph
moves       an input of a window, with its counters
routes      the cost of each edge of the navigation graph
uncovered   the instructions of each target that have not run yet
nearness    how many calls lie between a method and each target
memory      an earlier version's model

Each heuristic estimates what a move will gain:
novelty     from what has not been tried
ties        from the static analysis
trails      from the composables that drew a window, and the lambdas that a move ran
tour        from the windows that the update touches
labels      from rows that are named like a target window
reminders   from what the move ran in an earlier version
forms       from what has been entered; it also fills forms, with fields, calendars and buttons

These add moves to those of the screen's controls:
launches    intents from the manifest
touches     views that draw their own controls
enter_key   the Enter key in a field
"""

from atuad.explore.guided.guide import IDEAS, Guide, Idea

__all__ = ["IDEAS", "Guide", "Idea"]
