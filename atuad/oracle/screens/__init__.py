"""Compares two screens.

deltas    what differs between them
wording   how two texts differ
noise     what varies by itself
symptoms  a name for a change that stays the same from run to run
"""
