"""The permissions that Android defines, from the tables that androguard derives from its manifest."""

import json
from collections.abc import Mapping
from functools import cache
from importlib.resources import files

_FOLDER = files("androguard").joinpath("core", "api_specific_resources", "aosp_permissions")


@cache
def protection_levels(api_level: int) -> Mapping[str, str]:
    """`normal`, `dangerous`, `signature` or `internal`, by name, in the newest table up to that level."""
    tables = (_FOLDER.joinpath(f"permissions_{level}.json") for level in range(min(api_level, 99), 0, -1))
    table = next((each for each in tables if each.is_file()), None)
    defined = json.loads(table.read_bytes())["permissions"] if table else {}
    return {name: each["protectionLevel"].partition("|")[0] or "normal" for name, each in defined.items()}
