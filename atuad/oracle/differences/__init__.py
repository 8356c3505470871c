"""Finds the screens that differ between the two versions, and confirms each difference.

survey       the replay of the whole run on the base
sightings    two playbacks side by side
suspects     the evidence for each change
inquiry      the replays that confirm the changes
describing   turns confirmed changes into findings
divergences  where a single replay parted from its recording
accepting    writes the accept file
"""
