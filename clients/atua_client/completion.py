"""What the shell offers for the ids of jobs and batches, and the names of devices."""

from contextlib import suppress

import typer

from atua_client.client import Client
from atua_client.errors import ClientError
from atua_client.status import Overview


def ids(context: typer.Context) -> list[str]:
    overview = _overview(context)
    return [*_batches(overview), *(job.id for job in overview.jobs)]


def batches(context: typer.Context) -> list[str]:
    return _batches(_overview(context))


def devices(context: typer.Context) -> list[str]:
    return [device.name for device in _overview(context).devices if device.name.isprintable()]


def _batches(overview: Overview) -> list[str]:
    return list(dict.fromkeys(job.batch for job in overview.jobs if job.batch))


def _overview(context: typer.Context) -> Overview:
    """With no daemon there is nothing to offer, and a message would garble the prompt."""
    with suppress(ClientError):
        return Client(context.find_root().params.get("socket")).overview()
    return Overview(counts={})
