"""The durable queue, and each job's way through it.

inputs      uploaded files, each stored once
planning    requests and folders of releases -> jobs
database    opening the state folder, and its schema
store       the jobs and batches on disk
line        which waiting job is next: priority, then fairness
runner      one job: prepare, run, move
scheduler   starts jobs, and records how each ends
ledger      what clients are told: the store, overlaid with the jobs under way
expiry      removing old runs and cache entries
"""
