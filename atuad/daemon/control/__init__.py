"""The control socket. docs/protocol.md describes what is said on it.

listener   the socket's file
channel    messages over one connection
server     the error boundary of a client, and the answer to each request
intake     receiving jobs and their files
delivery   sending run folders
"""

from atuad.daemon.control.delivery import Delivery
from atuad.daemon.control.intake import Intake
from atuad.daemon.control.listener import open_listener
from atuad.daemon.control.server import Control

__all__ = ["Control", "Delivery", "Intake", "open_listener"]
