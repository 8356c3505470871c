"""The files of `--inputs` and `--intents`. They are read where the user is, with the user's variables.

document      JSON as people write it, with the line of each value
values        what the two files say, as one value that can travel
templates     `${NAME}` in a value
variables     the environment behind it
inputs_file   forms, and what never to touch
intents_file  intents for activities
"""

import os
from collections.abc import Mapping
from pathlib import Path

from atua_client.manual.document import read_document
from atua_client.manual.inputs_file import read_inputs
from atua_client.manual.intents_file import read_intents
from atua_client.manual.values import ManualInputs
from atua_client.manual.variables import Variables


def read_manual_inputs(
    inputs: str | os.PathLike[str] | None = None,
    intents: str | os.PathLike[str] | None = None,
    *,
    environment: Mapping[str, str] = os.environ,
) -> ManualInputs:
    """Raises ValueError with the file, the line and the cause of the first mistake."""
    variables = Variables(environment)
    forms, bans = ((), ()) if inputs is None else read_inputs(read_document(Path(inputs)), variables)
    given = () if intents is None else read_intents(read_document(Path(intents)), variables)
    return ManualInputs(forms=forms, bans=bans, intents=given, variables=variables.used)


__all__ = ["ManualInputs", "read_manual_inputs"]
