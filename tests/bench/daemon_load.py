"""The daemon under load: 64 sessions at once on stand-in devices, with at least 1,000 jobs queued behind.

    python -m tests.bench.daemon_load [--seconds 120]

All but the devices and the reading of APKs is real: the queue, the default strategy, the model, run folders
and reports. A stand-in shows a made-up app of 20 windows and takes 0.25 s for an action. Jobs last 30 to
90 actions, so that several hundred begin and end. `status` is timed from another process, connection
included. Exits with 1 if a target is missed. Run it on a quiet machine.
"""

import random
import sys
import tempfile
import time
from contextlib import asynccontextmanager
from pathlib import Path

import numpy as np
import psutil
import trio
import typer

from atua_client import BatchEntry, Client, JobOptions
from atuad.daemon import JobSteps, load_config, serve_until_signalled
from atuad.job import Prepared
from atuad.job.preparation import ANALYSIS_FILE
from atuad.model.analysis import Analysis
from tests.daemon.serving import logged, serving, wait_until
from tests.explore.random_app import random_app
from tests.job.prepared import fake_prepared

DEVICES, QUEUED, SPARE_JOBS = 64, 1000, 600
WINDOWS = 20
LATENCY_TARGET_MS = 100
GROWTH_TARGET = 1.05
PAUSE_SECONDS = 0.02


class StandIn:
    """Each install gives a new copy of the app, so that the stand-in itself keeps nothing."""

    def __init__(self):
        self.copy = random_app(1, WINDOWS)[0]

    def __getattr__(self, name):
        return getattr(self.copy, name)

    async def install(self, app, *, allow_reset=False):
        self.copy = random_app(1, WINDOWS)[0]
        await self.copy.install(app)

    async def has_app(self, package):
        return False


@asynccontextmanager
async def open_stand_in():
    yield StandIn()


def serve(config: Path, socket: Path):
    _, graph, probes = random_app(1, WINDOWS)
    template = fake_prepared(config.parent / "prepared", probes)
    Analysis(graph=graph).save(template.folder / ANALYSIS_FILE)

    async def prepare(new, base, options, on_stage):
        return Prepared(template.folder, template.summary, probes, 0)

    steps = JobSteps(prepare=prepare, open_embedded=open_stand_in)
    trio.run(serve_until_signalled, load_config(config, socket=socket, embedded=DEVICES), steps)


def fill_queue(client, folder):
    (folder / "app.apk").write_text("stand-in")
    rng = random.Random(1)
    options = (
        JobOptions(seed=seed, max_actions=rng.randint(30, 90))
        for seed in range(DEVICES + QUEUED + SPARE_JOBS)
    )
    return client.submit_batch([BatchEntry(apk=folder / "app.apk", options=each) for each in options])


def sample(client, daemon, jobs, seconds):
    """Milliseconds for each `status`; and once a second, megabytes and the counts of jobs."""
    rng, latencies, memory, counts = random.Random(1), [], [], []
    started = time.monotonic()
    while (elapsed := time.monotonic() - started) < seconds:
        if elapsed >= len(memory):
            memory.append(daemon.memory_info().rss / 2**20)
            overview = client.overview()
            counts.append(overview.counts)
            running = [job.id for job in overview.jobs if job.state == "running"]
        job = rng.choice(rng.choice([running or jobs, jobs]))
        asked = time.perf_counter()
        client.status(job)
        latencies.append(1000 * (time.perf_counter() - asked))
        time.sleep(PAUSE_SECONDS)
    return latencies, memory, counts


def idle_descriptors(client, daemon):
    wait_until(lambda: [device.state for device in client.devices()] == ["idle"] * DEVICES)
    time.sleep(1)
    return daemon.num_fds()


def measure(seconds):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        client = Client(folder / "socket")
        with serving(client.socket, folder, program=("tests.bench.daemon_load",)) as process:
            daemon = psutil.Process(process.pid)
            descriptors = [idle_descriptors(client, daemon)]
            batch = fill_queue(client, folder)
            wait_until(lambda: client.overview().counts.get("running") == DEVICES)
            cpu_before = sum(daemon.cpu_times()[:2])
            latencies, memory, counts = sample(client, daemon, [job.id for job in batch.jobs], seconds)
            cpu = sum(daemon.cpu_times()[:2]) - cpu_before
            jobs = client.cancel_batch(batch.id).jobs
            descriptors.append(idle_descriptors(client, daemon))
        failures = [line for line in logged(folder, "ended") if line["state"] == "failed"]
    actions = sum(job.progress.actions for job in jobs if job.progress)
    median, p99, worst = np.percentile(latencies, [50, 99, 100])
    _, *quarters = map(np.median, np.array_split(memory, 4))  # in the first, sessions are still filling up
    running, queued = (np.array([each.get(state, 0) for each in counts]) for state in ("running", "queued"))
    print(f"sessions: median {np.median(running):.0f}, least {running.min()}; queued: least {queued.min()}")
    print(f"jobs done: {counts[-1].get('done', 0)}; failed: {len(failures)} {failures[:1] or ''}")
    print(f"actions: {actions / seconds:.0f} a second; daemon: {cpu / seconds:.0%} of a core")
    print(f"status, {len(latencies)} calls: median {median:.1f} ms, p99 {p99:.1f} ms, worst {worst:.0f} ms")
    print("memory by quarter after the first:", ", ".join(f"{each:.0f} MB" for each in quarters))
    print("descriptors when idle: {} before, {} after".format(*descriptors))
    is_loaded = np.median(running) == DEVICES and queued.min() >= QUEUED and not failures
    is_flat = quarters[-1] <= GROWTH_TARGET * quarters[0] and descriptors[1] <= descriptors[0]
    return is_loaded and is_flat and p99 < LATENCY_TARGET_MS


def main(
    seconds: float = 120,
    config: Path | None = typer.Option(None, hidden=True),  # noqa: B008
    socket: Path | None = typer.Option(None, hidden=True),  # noqa: B008
):
    if config:  # the benchmark runs itself as the daemon
        serve(config, socket)
    elif not measure(seconds):
        sys.exit("a target was missed")


if __name__ == "__main__":
    typer.run(main)
