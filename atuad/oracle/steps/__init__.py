"""Finds short steps to a finding.

replays     the trace, and all replays of it
effort      what replaying may cost
shortcuts   guesses at a short route to a step
shortening  cuts steps out of a sequence
"""
