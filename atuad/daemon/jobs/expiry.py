"""Removes old runs and cache entries, as the settings ask."""

from datetime import UTC, datetime, timedelta

import structlog
import trio

from atuad import cache
from atuad.daemon.config import Config
from atuad.daemon.failures import describe_failure
from atuad.daemon.jobs.scheduler import Scheduler
from atuad.daemon.jobs.store import JobStore

INTERVAL_SECONDS = 3600
# What is made from apps, and can be made again. Tools stay, and so does the signing key.
# Nothing is written to "translated", but a cache from an earlier release has it.
APP_CACHE_KINDS = ("prepared", "probed", "splits", "translated")

log = structlog.get_logger()


async def serve_expiry(config: Config, store: JobStore, scheduler: Scheduler) -> None:
    while True:
        try:
            runs = await store.expire(_days_ago(config.keep_runs_days)) if config.keep_runs_days else 0
            entries = await _expire_cache(config.keep_cache_days, scheduler) if config.keep_cache_days else 0
            if runs or entries:
                log.info("expired", jobs=runs, cache_entries=entries)
        except Exception as error:
            log.error("cannot expire old runs", error=str(describe_failure(error)))
        await trio.sleep(INTERVAL_SECONDS)


async def _expire_cache(days: float, scheduler: Scheduler) -> int:
    for job in scheduler.live.values():
        if folder := job.prepared_folder:  # a job can outlast the limit
            cache.find(folder.parent.name, folder.name)
    before = _days_ago(days).timestamp()
    return await trio.to_thread.run_sync(lambda: sum(cache.expire(kind, before) for kind in APP_CACHE_KINDS))


def _days_ago(days: float) -> datetime:
    return datetime.now(UTC) - timedelta(days=days)
