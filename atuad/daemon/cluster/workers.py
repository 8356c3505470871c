"""Keeps the pool in step with the devices that the workers of a Dask scheduler declare."""

import functools
import logging
import ssl
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, suppress
from typing import Any

import distributed
import structlog
import trio

from atuad.daemon.cluster.link import call_dask
from atuad.daemon.cluster.remote import open_remote_rig
from atuad.daemon.cluster.resources import kind_of
from atuad.daemon.config import ClusterTls
from atuad.daemon.pool import Member, Pool
from atuad.errors import DeviceError, InputError

POLL_SECONDS = 1
CONNECT_LIMIT_SECONDS = 30
RECONNECT_SECONDS = 5
CLOSE_LIMIT_SECONDS = 5
MAX_UNITS = 256

log = structlog.get_logger()


@asynccontextmanager
async def open_cluster(address: str, tls: ClusterTls | None) -> AsyncIterator["Cluster"]:
    """The connection outlasts the pool, whose jobs need it to send their last checkpoint."""
    logging.getLogger("distributed").handlers = [_LogForwarder(logging.WARNING)]
    cluster = Cluster(address, _security(address, tls))
    try:
        yield cluster
    finally:
        await cluster.disconnect()


def _security(address: str, tls: ClusterTls | None) -> distributed.Security:
    """Without `cluster_tls`, Dask's own configuration says which certificates to use."""
    files = {}
    if tls:
        files = {"tls_ca_file": tls.ca_file, "tls_client_cert": tls.cert, "tls_client_key": tls.key}
    encrypted = address.startswith("tls://")
    security = distributed.Security(
        require_encryption=encrypted or None, **{name: str(path) for name, path in files.items()}
    )
    try:
        context = security.get_connection_args("client")["ssl_context"]
    except (OSError, ssl.SSLError) as error:
        raise InputError(f"cannot use the files of cluster_tls: {error.strerror or error}") from error
    if encrypted and context is None:
        raise InputError(f"{address} needs certificates; name them in the settings, under [cluster_tls]")
    return security


class Cluster:
    def __init__(self, address: str, security: distributed.Security) -> None:
        self._address = address
        self._security = security
        self._client: distributed.Client | None = None
        self._members: dict[str, list[str]] = {}

    async def follow_workers(self, pool: Pool) -> None:
        """Runs until it is cancelled. While the scheduler is lost, so are all of its workers."""
        while True:
            try:
                self._update(pool, await self._workers())
            except DeviceError as error:
                pool.set_notice(self._address, f"cannot reach the cluster {self._address}: {error}")
                self._update(pool, {})
                await self.disconnect()
                await trio.sleep(RECONNECT_SECONDS)
            else:
                idle = f"no worker of {self._address} declares a device, as with --resources embedded=1"
                pool.set_notice(self._address, None if any(self._members.values()) else idle)
                await trio.sleep(POLL_SECONDS)

    async def disconnect(self) -> None:
        if client := self._client:
            self._client = None
            with trio.move_on_after(CLOSE_LIMIT_SECONDS, shield=True), suppress(DeviceError):
                await call_dask(client.close, timeout=CLOSE_LIMIT_SECONDS)

    async def _workers(self) -> dict[str, dict[str, Any]]:
        """`scheduler_info` would hide a lost scheduler behind its last answer."""
        client = self._client = self._client or await call_dask(
            distributed.Client,
            self._address,
            security=self._security,
            timeout=CONNECT_LIMIT_SECONDS,
            set_as_default=False,
            name="atuad",
        )
        if client.status != "running":
            raise DeviceError("the connection was lost")
        identity = await call_dask(lambda: client.sync(client.scheduler.identity, n_workers=-1))
        workers: dict[str, dict[str, Any]] = identity["workers"]
        return workers

    def _update(self, pool: Pool, workers: dict[str, dict[str, Any]]) -> None:
        """Those that have gone leave first: a worker that was restarted has the same name."""
        for address in self._members.keys() - workers.keys():
            pool.set_notice(address, None)
            for name in self._members.pop(address):
                pool.remove(name)
        for address in sorted(workers.keys() - self._members.keys()):
            worker = workers[address]
            members, threads = list(self._declared(address, worker)), worker["nthreads"]
            if len(members) > threads:
                advice = (
                    f"worker {worker['name']} declares {len(members)} devices, and needs --nthreads as high"
                )
                pool.set_notice(address, advice)
            self._members[address] = [member.name for member in members[:threads]]
            for member in members[:threads]:
                pool.add(member)

    def _declared(self, address: str, worker: dict[str, Any]) -> Iterator[Member]:
        host = str(worker["name"]).rpartition("://")[2]
        for resource, units in sorted(worker["resources"].items()):
            if kind := kind_of(resource):
                label = resource.partition(":")[2] or resource
                opener = functools.partial(open_remote_rig, self._client, address, resource)
                names = (f"{label}-{number + 1}" for number in range(int(min(units, MAX_UNITS))))
                for name in [label] if kind == "attached" else names:
                    yield Member(f"{name}@{host}", kind, opener, stays_open=False)


class _LogForwarder(logging.Handler):
    """Puts Dask's complaints in the daemon's own log, so that a log in JSON stays JSON."""

    def emit(self, record: logging.LogRecord) -> None:
        log.warning("dask", message=record.getMessage())
