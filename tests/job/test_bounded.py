from collections import defaultdict
from pathlib import Path

import pytest
import trio

from atuad.errors import InputError, ToolError
from atuad.job import bounded
from atuad.job.bounded import Bounds, run_bounded
from tests.leftovers import survivors


@pytest.fixture(autouse=True)
def importable_child(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parent))


async def ask(request, on_stage=lambda _: None):
    bounds = Bounds(512, defaultdict(lambda: 0.2, reading=120))
    return await run_bounded("misbehaving", request, bounds, subject="x.apk", on_stage=on_stage)


async def test_an_endless_loop_fails_its_job_with_its_helpers_and_the_next_job_runs():
    stages = []
    with pytest.raises(ToolError, match=r"x\.apk took more than 0\.2 s"):
        await ask(b"loop", stages.append)
    assert survivors([int(stages[0])]) == []
    assert await ask(b"next") == "next"


@pytest.mark.parametrize(
    ("request_", "kind", "message"),
    [
        (b"hoard", ToolError, "reading x.apk needs more than 512 MB"),
        (b"refuse", InputError, "x.apk is bad"),
        (b"die", ToolError, "ended with signal SIGKILL"),
    ],
)
async def test_a_failure_has_a_reason(request_, kind, message):
    with pytest.raises(kind, match=message):
        await ask(request_)


async def test_children_wait_their_turn(monkeypatch):
    monkeypatch.setattr(bounded, "_children", trio.CapacityLimiter(1))
    events = []

    async def job():
        events.append(await ask(b"done", events.append))

    async with trio.open_nursery() as nursery:
        nursery.start_soon(job)
        nursery.start_soon(job)
    assert events == ["reading", "done", "reading", "done"]
