import socket
import subprocess
import sys
from datetime import UTC, datetime

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from atua_client import DaemonError, JobStatus, ProtocolError, protocol
from atua_client.connection import Connection
from atua_client.download import receive_folder

MESSAGES = [
    protocol.Hello(1),
    protocol.Submit((protocol.Upload("a.apk", 3),), protocol.Order(inputs={"new": 0})),
    protocol.SubmitBatch("b", (), (protocol.BatchOrder(versions=(protocol.Version(0, 1),), repeat=2),)),
    protocol.Job(JobStatus(id="1", state="queued", apk="a", submitted=datetime(2026, 1, 1, tzinfo=UTC))),
    protocol.Chunk(b"abc"),
]
seeded = settings(
    derandomize=True, database=None, deadline=None, max_examples=200, suppress_health_check=list(HealthCheck)
)


def framed(body):
    return len(body).to_bytes(protocol.HEADER_BYTES, "big") + body


@st.composite
def damaged_frames(draw):
    body = protocol.encode_frame(draw(st.sampled_from(MESSAGES)))[protocol.HEADER_BYTES :]
    at = draw(st.integers(0, len(body)))
    return framed(body[:at] + draw(st.binary(max_size=4)) + body[at + draw(st.integers(0, 4)) :])


def decode(data, step):
    """The messages in the bytes when they arrive `step` at a time, and then the refusal, if there is one."""
    decoder, found = protocol.FrameDecoder(), []
    try:
        for start in range(0, len(data), step):
            decoder.feed(data[start : start + step])
            found += iter(decoder.next_message, None)
    except ProtocolError as error:
        found.append(str(error))
    return found


frames = st.sampled_from(MESSAGES).map(protocol.encode_frame) | damaged_frames() | st.binary().map(framed)


@seeded
@given(st.lists(frames | st.binary(), max_size=4).map(b"".join), st.integers(1, 40))
def test_any_bytes_give_the_same_messages_or_refusal_however_they_arrive(data, step):
    found = decode(data, step)
    assert found == decode(data, len(data) + 1)
    messages = [each for each in found if isinstance(each, protocol.Message)]
    assert decode(b"".join(map(protocol.encode_frame, messages)), step) == messages


@seeded
@given(st.lists(st.sampled_from(MESSAGES), max_size=5), st.integers(1, 40), st.binary(max_size=3))
def test_whole_frames_come_out_as_they_went_in(messages, step, unfinished):
    assert decode(b"".join(map(protocol.encode_frame, messages)) + unfinished, step) == messages


@seeded
@given(st.integers(protocol.MAX_FRAME_BYTES + 1, 2**32 - 1))
def test_a_frame_that_is_too_long_is_refused_by_its_header(length):
    (refusal,) = decode(length.to_bytes(protocol.HEADER_BYTES, "big"), 1)
    assert str(length) in refusal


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
