"""Finds the screens that differ between the two versions, and confirms each difference.

base_replay  the replay of the whole run on the base
sightings    two playbacks side by side
candidates   the evidence for each change
triage       the replays that confirm the changes
describing   turns confirmed changes into findings
divergences  where a single replay parted from its recording
accepting    writes the accept file
"""
