"""Turns what a client ordered into jobs. A set of releases becomes a chain of updates for each app."""

import itertools
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import msgspec

from atua_client import protocol
from atua_client.options import MAX_INTEGER, JobOptions
from atua_client.protocol import Role
from atua_client.status import JobStatus, Release
from atuad.daemon.failures import as_line
from atuad.daemon.identify import Identity
from atuad.daemon.jobs.inputs import Incoming, with_client_names
from atuad.errors import InputError
from atuad.explore.strategies import find_strategy

MODEL_STRATEGY = "guided"


@dataclass(frozen=True, eq=False)
class PlannedJob:
    status: JobStatus
    """Without its id and batch, which the store gives."""
    options: JobOptions
    inputs: Mapping[Role, Incoming]
    after: "PlannedJob | None" = None
    """The job whose model this one starts from."""


@dataclass(frozen=True)
class _Release:
    identity: Identity
    app: Incoming
    mapping: Incoming | None

    @property
    def position(self) -> tuple[object, ...]:
        """Builds that share a version code go by version name, and then by file name."""
        version = self.identity.version
        return version.code, _natural(version.name), _natural(self.app.file.name)


def plan_job(order: protocol.Order, files: Sequence[Incoming]) -> PlannedJob:
    return _job(order, order.options, _inputs(order, files))


def plan_batch(
    orders: Sequence[protocol.BatchOrder],
    files: Sequence[Incoming],
    identities: Mapping[Path, Identity | str],
) -> list[PlannedJob]:
    every = itertools.chain.from_iterable(_plan_order(order, files, identities) for order in orders)
    jobs = list(itertools.islice(every, protocol.MAX_BATCH_JOBS + 1))
    if len(jobs) > protocol.MAX_BATCH_JOBS:
        raise InputError(f"a batch can have at most {protocol.MAX_BATCH_JOBS:,} jobs")
    return jobs


def _plan_order(
    order: protocol.BatchOrder, files: Sequence[Incoming], identities: Mapping[Path, Identity | str]
) -> Iterator[PlannedJob]:
    """Seed by seed, so that a night that is too short has still tried every update once."""
    apps: dict[str, dict[str, _Release]] = defaultdict(dict)
    for version in order.versions:
        app = files[version.app]
        if isinstance(identity := identities[app.file.path], str):
            yield _unreadable(order, app, identity)
        else:
            mapping = None if version.mapping is None else files[version.mapping]
            # A second copy of a release is no update.
            apps[identity.package].setdefault(app.key, _Release(identity, app, mapping))
    chains = [sorted(apps[package].values(), key=lambda each: each.position) for package in sorted(apps)]
    for offset in range(order.repeat):
        options = msgspec.structs.replace(
            order.options, seed=(order.options.seed + offset) % (MAX_INTEGER + 1)
        )
        if not order.versions:
            yield _job(order, options, _inputs(order, files))
        for chain in chains:
            yield from _plan_chain(order, options, _inputs(order, files), chain)


def _plan_chain(
    order: protocol.Order, options: JobOptions, shared: dict[Role, Incoming], chain: Sequence[_Release]
) -> Iterator[PlannedJob]:
    """An app with one release has nothing to be compared with, so all of it is tested."""
    updates: list[tuple[_Release | None, _Release]] = [*itertools.pairwise(chain)] or [(None, chain[0])]
    before = None
    for base, new in updates:
        own: dict[Role, Incoming | None] = {"new": new.app, "mapping": new.mapping}
        if base:
            own |= {"base": base.app, "base_mapping": base.mapping}
        job = _job(
            order,
            options,
            shared | {role: file for role, file in own.items() if file},
            after=before if options.strategy == MODEL_STRATEGY else None,
            package=as_line(new.identity.package),
            version=as_release(new.identity.version.code, new.identity.version.name),
            base_version=base and as_release(base.identity.version.code, base.identity.version.name),
        )
        yield (before := job)


def as_release(code: int, name: str) -> Release:
    return Release(code, as_line(name))


def _unreadable(order: protocol.Order, app: Incoming, cause: str) -> PlannedJob:
    """It fails alone, and its neighbours are compared with each other."""
    status = msgspec.structs.replace(
        _job(order, order.options, {"new": app}).status,
        state="failed",
        error=as_line(with_client_names(cause, [app.file])),
        exit_status=InputError.exit_status,
        ended=datetime.now(UTC),
    )
    return PlannedJob(status, order.options, {})


def _inputs(order: protocol.Order, files: Sequence[Incoming]) -> dict[Role, Incoming]:
    return {role: files[index] for role, index in order.inputs.items()}


def _job(
    order: protocol.Order,
    options: JobOptions,
    inputs: Mapping[Role, Incoming],
    after: PlannedJob | None = None,
    **known: Any,
) -> PlannedJob:
    find_strategy(options.strategy)  # a mistyped name is refused now, and not in the middle of the night
    status = JobStatus(
        id="",
        state="queued",
        apk=inputs["new"].file.name,
        base=inputs["base"].file.name if "base" in inputs else None,
        seed=options.seed,
        priority=order.priority,
        needs=order.needs,
        submitted=datetime.now(UTC),
        **known,
    )
    return PlannedJob(status, options, inputs, after)


def _natural(text: str) -> list[str | int]:
    """So that 1.10 follows 1.9. Splitting puts the numbers at the odd places, so types always line up."""
    return [int(part) if place % 2 else part for place, part in enumerate(re.split("([0-9]{1,30})", text))]
