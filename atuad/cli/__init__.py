"""The `atuad` command. Each subcommand has a module here, which holds no logic of its own."""

import sys

import typer

from atuad.errors import AtuadError

INTERRUPTED_STATUS = 130

app = typer.Typer(no_args_is_help=True, pretty_exceptions_enable=False)


@app.callback()
def _describe() -> None:
    """Test an Android app's update: find the changed methods and drive the GUI to run them."""


def main() -> None:
    try:
        app(prog_name="atuad")
    except AtuadError as error:
        print(f"atuad: {error}", file=sys.stderr)
        sys.exit(error.exit_status)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED_STATUS)
