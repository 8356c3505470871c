"""`atuad serve`."""

from pathlib import Path
from typing import Annotated

import typer


def serve(
    config: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A TOML file of settings. Flags override it.")
    ] = None,
    socket: Annotated[
        Path | None,
        typer.Option(
            metavar="PATH",
            help="Where to listen. Default: $ATUAD_SOCKET, or ~/.local/state/atuad/atuad.sock.",
        ),
    ] = None,
    state: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Where to keep jobs and results. Default: ~/.local/state/atuad."),
    ] = None,
    embedded: Annotated[
        int | None,
        typer.Option(metavar="N", help="How many embedded devices to run. Default: 1, or 0 beside others."),
    ] = None,
    cluster: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler whose workers have devices.")
    ] = None,
) -> None:
    """Run the daemon in the foreground, and take jobs from atua-client."""
    import trio

    from atuad.daemon import load_config, serve_until_signalled

    settings = load_config(config, socket=socket, state=state, embedded=embedded, cluster=cluster)
    trio.run(serve_until_signalled, settings)
