"""`--strategy guided`. docs/guided.md says how it works.

guide       the loop, which weighs all advice against the cost of the way
ending      when to stop
pilot       makes one move
Advisers, each of which says what a move is worth:
  novelty   what has not been tried
  ties      the static analysis
  trails    the composables that drew a window, and the lambdas that a move ran
  tour      the windows that the update touches
  labels    rows that are named like a target window
  reminders what the move ran in an earlier version
  forms     fills forms, with typist, values, calendars, roles, long_forms and enter_key
launches    intents from the manifest
touches     views that draw their own controls
memory      an earlier version's model
routes      the cheapest ways through the atlas
atlas       what has been learned of the pages and moves, which are made of a screen's options
links       where each move has led
nearness    how many calls lie between a method and each target
stakes      what is left in each target
"""

from atuad.explore.guided.guide import IDEAS, Guide, Idea

__all__ = ["IDEAS", "Guide", "Idea"]
