"""Fills the pool with the devices that the settings name."""

import functools
import importlib.util
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from typing import get_args

from atua_client.needs import DeviceKind
from atuad.daemon.config import Config, split_address
from atuad.daemon.pool import Pool, follow_adb_server, local_member
from atuad.daemon.steps import JobSteps
from atuad.device import AdbServer
from atuad.device.emulator import open_avd
from atuad.device.emulator.sdk import plan_launch
from atuad.errors import InputError
from atuad.tasks import open_nursery


@asynccontextmanager
async def open_pool(config: Config, steps: JobSteps) -> AsyncIterator[Pool]:
    """Devices start in the background. Only a mistake in the settings stops the daemon from starting."""
    for emulators in config.emulators:
        await plan_launch(emulators.avd)
    async with AsyncExitStack() as stack:
        cluster = None
        if config.cluster:
            if importlib.util.find_spec("distributed") is None:
                raise InputError("a cluster needs Dask; install it with: pip install 'atuad[cluster]'")
            from atuad.daemon.cluster.workers import open_cluster

            cluster = await stack.enter_async_context(open_cluster(config.cluster, config.cluster_tls))
        async with Pool.open(_hot_plugged_kinds(config)) as pool, open_nursery() as sources:
            _add_own_devices(pool, config, steps)
            for source in config.adb_servers:
                follow = functools.partial(
                    follow_adb_server, serials=source.serials, allow_reset=source.allow_reset
                )
                sources.start_soon(follow, pool, AdbServer(*split_address(source.address)), steps.run_job)
            if cluster:
                sources.start_soon(cluster.follow_workers, pool)
            yield pool
            sources.cancel_scope.cancel()


def _hot_plugged_kinds(config: Config) -> tuple[DeviceKind, ...]:
    if config.cluster:
        return get_args(DeviceKind)
    return ("attached",) if config.adb_servers else ()


def _add_own_devices(pool: Pool, config: Config, steps: JobSteps) -> None:
    for number in range(1, config.embedded_count + 1):
        pool.add(local_member(f"embedded-{number}", "embedded", steps.open_embedded, steps.run_job))
    for emulators in config.emulators:
        opener = functools.partial(open_avd, emulators.avd)
        for number in range(1, emulators.count + 1):
            pool.add(local_member(f"{emulators.avd}-{number}", "emulator", opener, steps.run_job))
