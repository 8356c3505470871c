"""The wire, spoken with the msgpack library as docs/protocol.md describes it, not with our own codec."""

import msgpack
import pytest
import trio
import trio.testing

from atua_client import DaemonError, protocol
from atuad.daemon.control import Control
from atuad.daemon.control.channel import Channel


def frame(kind, **fields):
    return with_length(msgpack.packb({"type": kind, **fields}))


def with_length(body):
    return len(body).to_bytes(4, "big") + body


def submit(name="a.apk", size=4, **order):
    return HELLO + frame("submit", files=[{"name": name, "size": size}], order={"inputs": {"new": 0}} | order)


def batch(**order):
    return HELLO + frame("submit_batch", name="b", files=[{"name": "a", "size": 1}], orders=[order])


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
        *_, last = await converse(lab.socket, HELLO + frame("wait", id=job["status"]["id"]))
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
    "needs a file in the role 'new'": submit(inputs={"base": 0}),
    "and no other": submit(inputs={"new": 0, "base": 1}),
    "<= 1000": submit(priority=2**40),
    "from them alone": batch(versions=[{"app": 0}], inputs={"base": 0}),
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
    assert lab.inputs() == []


async def test_upload_that_is_cut_off_makes_no_job(lab):
    async with lab.open():
        await converse(lab.socket, submit() + frame("chunk", data=b"pa"))
        assert await lab.call("jobs") == []
    assert lab.inputs() == []


async def test_silent_client_delays_nobody(lab):
    async with lab.open(), await trio.open_unix_socket(lab.socket) as silent:
        await silent.send_all(submit()[:-3])
        assert (await lab.finish("pass")).state == "done"


async def test_a_name_from_a_client_is_never_a_path(lab, tmp_path):
    async with lab.open():
        *_, job = await converse(lab.socket, submit(name="../../outside") + frame("chunk", data=b"slow"))
        assert lab.inputs() == [b"slow"]
    assert (job["status"]["apk"], list(tmp_path.rglob("outside"))) == ("../../outside", [])


async def test_silent_client_is_dropped_at_the_deadline(autojump_clock):
    client, server = trio.testing.memory_stream_pair()
    await client.send_all(HELLO[:5])
    await Control(*[None] * 5).serve_client(server)
    assert trio.current_time() == protocol.REQUEST_LIMIT_SECONDS


async def test_a_crowd_of_silent_clients_loses_its_oldest_early(autojump_clock, nursery, monkeypatch):
    monkeypatch.setattr("atuad.daemon.control.server.MAX_SILENT_CLIENTS", 3)
    control, dropped = Control(*[None] * 5), []

    async def connect(number):
        await control.serve_client(trio.testing.memory_stream_pair()[1])
        dropped.append(number)

    for number in range(5):
        nursery.start_soon(connect, number)
        await trio.sleep(0.1)
    await trio.sleep(2)
    assert dropped == [0, 1]


async def test_a_client_that_does_not_read_its_fetch_delays_nobody(lab):
    async with lab.open(), await trio.open_unix_socket(lab.socket) as slow:
        await lab.finish("x" * 2**23)
        await slow.send_all(HELLO + frame("fetch", id="1"))
        await slow.receive_some(1)
        assert (await lab.finish("pass")).state == "done"


async def test_a_slow_step_keeps_its_client_waiting(autojump_clock):
    client, server = trio.testing.memory_stream_pair()
    async with Channel(server).working():
        await trio.sleep(2.5 * protocol.HEARTBEAT_SECONDS)
    assert await client.receive_some() == 2 * frame("working")


async def test_above_the_limit_of_clients_only_quick_requests_are_served(lab, monkeypatch):
    monkeypatch.setattr("atuad.daemon.control.server.MAX_LONG_REQUESTS", 1)
    async with lab.open(), await trio.open_unix_socket(lab.socket) as first:
        await first.send_all(submit())
        await first.receive_some()
        with pytest.raises(DaemonError, match="already has 1 clients"):
            await lab.call("jobs")
        assert len(await lab.call("devices")) == 1
