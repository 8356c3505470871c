"""Groups a run's crashes, and tells whether each is new.

retrace   the original names in a stack trace
causes    which crashes have one cause
faults    the crashes of a run, and what the base's replays say of each
"""
