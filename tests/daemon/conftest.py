import tempfile
from pathlib import Path

import pytest

from tests.daemon.standins import Lab


@pytest.fixture
def socket_path():
    """pytest's own folders can be too long for a socket's path."""
    with tempfile.TemporaryDirectory() as folder:
        yield Path(folder) / "atuad.sock"


@pytest.fixture
def lab(tmp_path, socket_path, monkeypatch):
    monkeypatch.setattr("atuad.daemon.control.server.STATUS_INTERVAL_SECONDS", 0.01)
    return Lab(tmp_path, socket_path)
