"""The devices of Dask workers, as members of the pool.

Each attempt at a job is one Dask task that holds one unit of a worker's device resource. The daemon and
the task talk through two Dask queues, so they need no shared disk and no connection of their own.

workers    follows the scheduler's workers, and the devices that they declare
remote     the daemon's end of a task
task       the worker's end
resources  the names by which a worker declares devices
link       the queues between them
messages   what they say
mirror     keeps a copy of a folder up to date
"""
