"""The lab daemon.

control   the socket: requests in, statuses and files out
jobs      the durable queue, and each job's way through it
pool      the devices that jobs take turns on
cluster   the devices of Dask workers, as members of that pool
service   puts them together
"""

from atuad.daemon.config import Config, load_config
from atuad.daemon.service import open_daemon, serve_until_signalled
from atuad.daemon.steps import JobSteps

__all__ = ["Config", "JobSteps", "load_config", "open_daemon", "serve_until_signalled"]
