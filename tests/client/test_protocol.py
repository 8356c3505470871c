import contextlib
import socket
import subprocess
import sys
from datetime import UTC, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from atua_client import DaemonError, JobStatus, ProtocolError, protocol
from atua_client.connection import Connection
from atua_client.transfer import receive_folder

MESSAGES = [
    protocol.Submit((protocol.Upload("new", "a.apk", 3),)),
    protocol.Job(JobStatus(id="1", state="queued", apk="a", submitted=datetime(2026, 1, 1, tzinfo=UTC))),
    protocol.Chunk(b"abc"),
]


@st.composite
def damaged_messages(draw):
    body = protocol.encode_frame(draw(st.sampled_from(MESSAGES)))[protocol.HEADER_BYTES :]
    at = draw(st.integers(0, len(body)))
    return body[:at] + draw(st.binary(max_size=4)) + body[at + draw(st.integers(0, 4)) :]


@settings(derandomize=True, database=None, deadline=None, max_examples=500)
@given(st.binary() | damaged_messages())
def test_any_bytes_are_refused_or_give_a_message_that_round_trips(body):
    with contextlib.suppress(ProtocolError):
        again = protocol.encode_frame(message := protocol.decode_body(body))
        assert protocol.decode_body(again[protocol.HEADER_BYTES :]) == message


@pytest.mark.parametrize(
    ("path", "error"), [("../escaped", ProtocolError), ("a/cut-off", DaemonError)], ids=["outside", "cut off"]
)
def test_fetch_that_fails_leaves_no_files(tmp_path, path, error):
    ours, theirs = socket.socketpair()
    with ours, theirs:
        replies = [protocol.File("first", 0), protocol.File(path, 4), protocol.Chunk(b"ab")]
        theirs.sendall(b"".join(map(protocol.encode_frame, replies)))
        theirs.close()
        with pytest.raises(error):
            receive_folder(Connection(ours), tmp_path / "out")
    assert [path.name for path in tmp_path.rglob("*")] == ["out"]


def test_help_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "atua_client", "--help"]
    report = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    imported = {line.split("|")[-1].strip() for line in report.splitlines()}
    assert "typer" in imported
    assert not imported & {"atuad", "rich", "trio", "numpy", "structlog"}
