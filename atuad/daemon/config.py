"""The daemon's settings. config/atuad.toml shows them all."""

import codecs
import difflib
import tomllib
from pathlib import Path
from typing import Annotated, Any, Literal, get_args

import msgspec
import platformdirs

from atua_client.protocol import default_socket
from atuad.errors import InputError
from atuad.terminal import plain

MAX_EMBEDDED = 64

LogFormat = Literal["text", "json"]
LogLevel = Literal["debug", "info", "warning", "error"]


class Config(msgspec.Struct, frozen=True, kw_only=True):
    socket: Path = msgspec.field(default_factory=default_socket)
    state: Path = msgspec.field(default_factory=lambda: platformdirs.user_state_path("atuad"))
    embedded: Annotated[int, msgspec.Meta(ge=1, le=MAX_EMBEDDED)] = 1
    keystore: Path | None = None
    key_alias: str | None = None
    log_format: LogFormat = "text"
    log_level: LogLevel = "info"

    def __post_init__(self) -> None:
        if self.key_alias and not self.keystore:
            raise ValueError("key_alias needs keystore")


def load_config(
    file: Path | None, *, socket: Path | None = None, state: Path | None = None, embedded: int | None = None
) -> Config:
    """The defaults, overridden by the file, overridden by the flags that were given."""
    if embedded is not None and not 1 <= embedded <= MAX_EMBEDDED:
        raise InputError(f"--embedded must be from 1 to {MAX_EMBEDDED}, not {embedded}")
    try:
        config = Config() if file is None else _read_file(file)
    except (ValueError, RuntimeError, msgspec.ValidationError) as error:
        raise InputError(plain(f"{file}: {error}")) from error
    flags = {"socket": socket, "state": state, "embedded": embedded}
    return msgspec.structs.replace(config, **{key: flag for key, flag in flags.items() if flag is not None})


def _read_file(file: Path) -> Config:
    try:
        table = tomllib.loads(_decode(file.read_bytes()))
    except OSError as error:
        raise InputError(plain(f"cannot read {file}: {error.strerror}")) from error
    _check_names(table)

    def to_path(_: type, value: object) -> Path:
        if not isinstance(value, str) or not value or "\0" in value:
            raise ValueError("Expected a path")
        return file.absolute().parent / Path(value).expanduser()

    return msgspec.convert(table, Config, dec_hook=to_path)


def _decode(data: bytes) -> str:
    """Windows editors add a byte-order mark, and some save UTF-16."""
    utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return data.decode("utf-16" if utf16 else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise ValueError(f"line {line} is not valid text; save the file as UTF-8") from error


def _check_names(table: dict[str, Any]) -> None:
    """msgspec would refuse these too, but without saying what it accepts."""
    known = Config.__struct_fields__
    for key in table:
        if key not in known:
            nearest = difflib.get_close_matches(key.lower(), known, n=1)
            hint = f"did you mean {nearest[0]!r}?" if nearest else f"the keys are {', '.join(known)}"
            raise ValueError(f"unknown key {key!r}; {hint}")
    for key, choices in (("log_format", get_args(LogFormat)), ("log_level", get_args(LogLevel))):
        if key in table and table[key] not in choices:
            raise ValueError(f"{key} must be one of {', '.join(choices)}, not {table[key]!r}")
