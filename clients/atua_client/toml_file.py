"""Reads TOML as people save it, for batch files and the daemon's settings. A mistake is a ValueError."""

import codecs
import difflib
import tomllib
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

import msgspec

from atua_client.files import read_limited

MAX_FILE_BYTES = 4 * 2**20


def read_toml(file: Path) -> dict[str, Any]:
    data = read_limited(file, MAX_FILE_BYTES, "it")
    try:
        return tomllib.loads(_decode(data))
    except RecursionError:
        raise ValueError("it is nested too deeply") from None


def _decode(data: bytes) -> str:
    """Windows editors add a byte-order mark, and some save UTF-16."""
    utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return data.decode("utf-16" if utf16 else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise ValueError(f"line {line} is not valid text; save the file as UTF-8") from error


def check_keys(keys: Iterable[str], known: Collection[str]) -> None:
    for key in keys:
        if key not in known:
            nearest = difflib.get_close_matches(key.lower(), known, n=1)
            hint = f"did you mean {nearest[0]!r}?" if nearest else f"the keys are {', '.join(known)}"
            raise ValueError(f"unknown key {key!r}; {hint}")


def convert(key: str, value: object, kind: Any, folder: Path) -> Any:
    """The value as that type. A relative path starts from `folder`."""

    def to_path(_: type, text: object) -> Path:
        if not isinstance(text, str) or not text or "\0" in text:
            raise ValueError("Expected a path")
        try:
            return folder / Path(text).expanduser()
        except RuntimeError:
            raise ValueError(f"There is no home folder for {text!r}") from None

    try:
        return msgspec.convert(value, kind, dec_hook=to_path)
    except msgspec.ValidationError as error:
        for choices in (kind, *get_args(kind)):
            if get_origin(choices) is Literal:  # msgspec does not say what it would accept
                raise ValueError(
                    f"{key} must be one of {', '.join(map(str, get_args(choices)))}, not {value!r}"
                ) from error
        cause = str(error).replace(" | null", "")
        raise ValueError(f"{key}: {cause[0].lower()}{cause[1:]}") from error
