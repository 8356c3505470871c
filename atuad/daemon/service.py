"""Puts the daemon together, and takes it down in order."""

import functools
import signal
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import structlog
import trio

from atuad.daemon.config import Config
from atuad.daemon.control import Control
from atuad.daemon.listener import open_listener
from atuad.daemon.logs import configure_logs
from atuad.daemon.pool import Pool
from atuad.daemon.runner import JobSteps
from atuad.daemon.scheduler import Scheduler
from atuad.daemon.store import open_store
from atuad.job import prepare
from atuad.tasks import open_nursery
from atuad.toolchain.signing import user_key

log = structlog.get_logger()


@asynccontextmanager
async def open_daemon(config: Config, steps: JobSteps) -> AsyncIterator[None]:
    """Serve until the block ends. Jobs that are under way then stop, and stay queued for the next daemon."""
    with open_store(config.state) as store, open_listener(config.socket) as listener:
        pool = Pool(config.embedded, steps.open_device)
        scheduler = Scheduler(store, pool, steps)
        async with open_nursery() as nursery:
            nursery.start_soon(scheduler.serve_jobs)
            await nursery.start(
                trio.serve_listeners, Control(scheduler, store, pool).serve_client, [listener]
            )
            log.info("listening", socket=str(config.socket), state=str(config.state), embedded=pool.size)
            yield
            nursery.cancel_scope.cancel()


async def serve_until_signalled(config: Config) -> None:
    configure_logs(config)
    key = await trio.to_thread.run_sync(user_key, config.keystore, config.key_alias)
    with trio.open_signal_receiver(*_stop_signals()) as signals:
        async with open_daemon(config, JobSteps(prepare=functools.partial(prepare, key=key))):
            log.info("stopping", signal=signal.Signals(await anext(signals)).name)
    log.info("stopped")


def _stop_signals() -> list[signal.Signals]:
    """Under `nohup`, a hang-up must stay ignored."""
    hang_up = [] if signal.getsignal(signal.SIGHUP) == signal.SIG_IGN else [signal.SIGHUP]
    return [signal.SIGTERM, signal.SIGINT, *hang_up]
