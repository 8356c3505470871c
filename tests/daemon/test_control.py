"""The wire, spoken with the msgpack library as docs/protocol.md describes it, not with our own codec."""

import msgpack
import pytest
import trio
import trio.testing

from atua_client import DaemonError, protocol
from atuad.daemon.control import Control


def frame(kind, **fields):
    return with_length(msgpack.packb({"type": kind, **fields}))


def with_length(body):
    return len(body).to_bytes(4, "big") + body


def submit(name="a.apk", size=4, role="new", **fields):
    return HELLO + frame("submit", files=[{"role": role, "name": name, "size": size}], **fields)


HELLO = frame("hello", protocol=1)


async def converse(socket, data):
    async with await trio.open_unix_socket(socket) as stream:
        await stream.send_all(data)
        await stream.send_eof()
        received = b""
        try:
            async for part in stream:
                received += part
        except trio.BrokenResourceError:  # the daemon hung up without reading all of a bad request
            pass
    replies = []
    while received:
        end = 4 + int.from_bytes(received[:4], "big")
        replies.append(msgpack.unpackb(received[4:end]))
        received = received[end:]
    return replies


async def test_a_client_written_from_the_documentation_can_submit(lab):
    chunks = frame("chunk", data=b"pa") + frame("chunk", data=b"ss")
    async with lab.open():
        hello, ready, job = await converse(lab.socket, submit(options={"seed": 9}) + chunks)
        *_, last = await converse(lab.socket, HELLO + frame("wait", job=job["status"]["id"]))
    assert (hello, ready) == ({"type": "hello", "protocol": 1}, {"type": "ready"})
    assert (job["status"]["state"], last["status"]["state"]) == ("queued", "done")
    assert (lab.prepared[0].new, lab.prepared[0].options.seed) == (b"pass", 9)


BAD_REQUESTS = {
    "speaks protocol 2": frame("hello", protocol=2, extra=1),
    "'jobs' message is out of place": frame("jobs"),
    "a frame must hold": b"GET / HTTP/1.1\r\n\r\n",
    "malformed": HELLO + with_length(b"\xc1"),
    "nested too deeply": with_length(b"\x82\xa1x" + b"\x91" * 100_000 + b"\xc0"),
    "unknown field `colour`": submit(options={"colour": 1}),
    "budget must be more than zero": submit(options={"budget_seconds": -1}),
    "mappings travel as files": submit(options={"mapping": b"x"}),
    "needs a file in the role 'new'": submit(role="base"),
    "not a file name": submit(name="../a.apk"),
    "larger than the limit": submit(size=protocol.MAX_UPLOAD_BYTES + 1),
    "past the announced size": submit() + frame("chunk", data=b"12345"),
}


@pytest.mark.parametrize("cause", BAD_REQUESTS)
async def test_bad_request_is_told_why_and_leaves_nothing(lab, cause):
    async with lab.open():
        *_, reply = await converse(lab.socket, BAD_REQUESTS[cause])
        assert reply["type"] == "error"
        assert cause in reply["message"]
        assert await lab.call("jobs") == []
    assert not list(lab.state.glob("*/*"))


async def test_upload_that_is_cut_off_makes_no_job(lab):
    async with lab.open():
        await converse(lab.socket, submit() + frame("chunk", data=b"pa"))
        assert await lab.call("jobs") == []
    assert not list(lab.state.glob("*/*"))


async def test_silent_client_delays_nobody(lab):
    async with lab.open(), await trio.open_unix_socket(lab.socket) as silent:
        await silent.send_all(submit()[:-3])
        assert (await lab.finish("pass")).state == "done"


async def test_silent_client_is_dropped_at_the_deadline(autojump_clock):
    client, server = trio.testing.memory_stream_pair()
    await client.send_all(HELLO[:5])
    await Control(None, None, None).serve_client(server)
    assert trio.current_time() == protocol.FRAME_LIMIT_SECONDS


async def test_client_above_the_limit_is_told_so(lab, monkeypatch):
    monkeypatch.setattr("atuad.daemon.control.MAX_CLIENTS", 1)
    async with lab.open(), await trio.open_unix_socket(lab.socket) as first:
        await first.send_all(HELLO)
        await first.receive_some()
        with pytest.raises(DaemonError, match="already has 1 clients"):
            await lab.call("jobs")
