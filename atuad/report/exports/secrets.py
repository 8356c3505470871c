"""Text that an exported test takes from its environment."""

import re

from atua_client.manual.templates import expand, variable_names

_CUT = "\0"


def pieces(text: str, *, secret: bool) -> list[str]:
    """Literal text and the name of a variable in turns, starting and ending with text."""
    if not secret:
        return [text]
    # A password that stood in the inputs file is named after its place there, with dots.
    cuts = {name: _CUT + re.sub(r"\W", "_", name, flags=re.ASCII) + _CUT for name in variable_names(text)}
    return expand(text.replace(_CUT, ""), cuts).split(_CUT)
