"""Reads a batch from a TOML file. config/batch.toml is an example.

Its keys are the flags of `atua-client batch`, and are taken from their definition, so the two cannot drift.
"""

import inspect
from collections.abc import Mapping
from pathlib import Path
from typing import Any, get_args

from atua_client.batch import APP_SUFFIXES, BatchEntry, StrPath
from atua_client.errors import RequestError
from atua_client.needs import DeviceKind, DeviceNeeds
from atua_client.options import options_from_flags
from atua_client.toml_file import check_keys, convert, read_toml

FORMAT = 1

_OPTION_TYPES = {
    name: get_args(flag.annotation)[0]
    for name, flag in inspect.signature(options_from_flags).parameters.items()
}
_SHARED_TYPES = _OPTION_TYPES | {
    "repeat": int,
    "priority": int,
    "kind": DeviceKind,
    "api": int | str,
    "abi": str,
}
_JOB_TYPES = {"apk": Path, "base": Path, "folder": Path} | _SHARED_TYPES
_KEY_OF = {name: name for name in _JOB_TYPES} | {"all_methods": "all"}


def read_batch_file(file: StrPath, flags: Mapping[str, object] | None = None) -> list[BatchEntry]:
    """`flags` override the file, and are named as its keys are."""
    folder, place = Path(file).absolute().parent, ""
    try:
        if Path(file).suffix.lower() in APP_SUFFIXES:
            raise ValueError("a batch is a folder or a TOML file; `submit` takes one APK")
        table = read_toml(Path(file))
        if (found := table.pop("format", FORMAT)) != FORMAT:
            raise ValueError(f"it has format {found!r}, and this atua-client reads {FORMAT}")
        jobs = table.pop("jobs", [])
        shared = _read_values(table, _SHARED_TYPES, folder, also=("format", "jobs"))
        if not jobs or not isinstance(jobs, list) or not all(isinstance(job, dict) for job in jobs):
            raise ValueError("it needs a [[jobs]] table for each update or folder")
        given = {
            _KEY_OF.get(name, name): str(flag) if isinstance(flag, Path) else flag
            for name, flag in (flags or {}).items()
        }
        overrides = _read_values(given, _SHARED_TYPES, Path())
        entries = []
        for number, job in enumerate(jobs, 1):
            place = f"[[jobs]] number {number}: "
            entries.append(_entry(shared | _read_values(job, _JOB_TYPES, folder) | overrides))
    except ValueError as error:
        raise RequestError(f"{file}: {place}{error}") from error
    return entries


def _read_values(
    table: Mapping[str, object], types: Mapping[str, Any], folder: Path, also: tuple[str, ...] = ()
) -> dict[str, Any]:
    names = {_KEY_OF[name]: name for name in types}
    values = {}
    for written, value in table.items():
        key = written.replace("-", "_")
        check_keys([key], [*names, *also])
        if names[key] in values:
            raise ValueError(f"{key} is given twice")
        kind = types[names[key]]
        if isinstance(value, str) and list[str] in get_args(kind):
            value = [value]
        values[names[key]] = convert(written, value, kind, folder)
    return values


def _entry(values: dict[str, Any]) -> BatchEntry:
    options = options_from_flags(**{name: values.pop(name) for name in _OPTION_TYPES if name in values})
    api = str(values.pop("api")) if "api" in values else None
    needs = DeviceNeeds.from_flags(values.pop("kind", None), api, values.pop("abi", None))
    return BatchEntry(options=options, needs=needs, **values)
