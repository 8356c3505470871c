"""Puts the daemon together, and takes it down in order."""

import functools
import gc
import resource
import signal
import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import structlog
import trio

from atuad.daemon.config import Config
from atuad.daemon.control import Control, Delivery, Intake, open_listener
from atuad.daemon.devices import open_pool
from atuad.daemon.jobs.expiry import serve_expiry
from atuad.daemon.jobs.ledger import Ledger
from atuad.daemon.jobs.runner import Workshop
from atuad.daemon.jobs.scheduler import Scheduler
from atuad.daemon.jobs.store import open_store
from atuad.daemon.jobs.verdicts import add_missing_verdicts
from atuad.daemon.logs import configure_logs
from atuad.daemon.steps import JobSteps
from atuad.job import prepare
from atuad.tasks import open_nursery
from atuad.toolchain.signing import user_key

WANTED_DESCRIPTORS = 8192  # systemd allows 1024, and each device and client needs several
# While a thread writes a report, the loop waits this long to get the interpreter back after each system call.
THREAD_TURN_SECONDS = 0.0002
YOUNG_OBJECTS = 10_000

log = structlog.get_logger()


@asynccontextmanager
async def open_daemon(config: Config, steps: JobSteps) -> AsyncIterator[None]:
    """Serve until the block ends. Jobs then close their run folders, and only after that do devices stop."""
    with open_store(config.state) as store, open_listener(config.socket, config.socket_group) as listener:
        await add_missing_verdicts(store)
        async with open_pool(config, steps) as pool, open_nursery() as nursery:
            workshop = Workshop(store, pool, steps, config.max_moves)
            scheduler = Scheduler(workshop, config.min_free_mb)
            ledger = Ledger(store, scheduler, pool)
            control = Control(ledger, scheduler, pool, Intake(workshop, scheduler), Delivery(store, ledger))
            nursery.start_soon(scheduler.serve_jobs)
            nursery.start_soon(serve_expiry, config, store, scheduler)
            await nursery.start(trio.serve_listeners, control.serve_client, [listener])
            log.info("listening", socket=str(config.socket), state=str(config.state))
            yield
            nursery.cancel_scope.cancel()


async def serve_until_signalled(config: Config, steps: JobSteps | None = None) -> None:
    configure_logs(config.log_format, config.log_level)
    _tune_process()
    key = await trio.to_thread.run_sync(user_key, config.keystore, config.key_alias)
    steps = steps or JobSteps(prepare=functools.partial(prepare, key=key))
    with trio.open_signal_receiver(*_stop_signals()) as signals:
        async with open_daemon(config, steps):
            log.info("stopping", signal=signal.Signals(await anext(signals)).name)
    log.info("stopped")


def _tune_process() -> None:
    """One loop serves every session and client, so its pauses are what a client waits for."""
    sys.setswitchinterval(THREAD_TURN_SECONDS)
    gc.freeze()  # the imported modules, which a full collection would otherwise walk each time
    gc.set_threshold(YOUNG_OBJECTS)
    allowed, ceiling = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (max(allowed, min(WANTED_DESCRIPTORS, ceiling)), ceiling))


def _stop_signals() -> list[signal.Signals]:
    """Under `nohup`, a hang-up must stay ignored."""
    hang_up = [] if signal.getsignal(signal.SIGHUP) == signal.SIG_IGN else [signal.SIGHUP]
    return [signal.SIGTERM, signal.SIGINT, *hang_up]
