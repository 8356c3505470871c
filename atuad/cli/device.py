"""`atuad device`"""

from typing import Annotated

import typer


def device(
    port: Annotated[int, typer.Option(min=0, max=65535, help="The loopback port. 0 takes a free one.")] = 0,
) -> None:
    """Run an embedded device in the foreground. Its address, for `adb connect`, is the first line printed."""
    import trio

    from atuad.embedded.server import serve_until_stopped

    trio.run(serve_until_stopped, port)
