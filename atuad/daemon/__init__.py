"""The lab daemon.

control (requests, over channel and listener) -> scheduler -> runner (one job) -> store, pool
"""

from atuad.daemon.config import Config, load_config
from atuad.daemon.runner import JobSteps
from atuad.daemon.service import open_daemon, serve_until_signalled

__all__ = ["Config", "JobSteps", "load_config", "open_daemon", "serve_until_signalled"]
