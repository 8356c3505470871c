"""The daemon's settings. config/atuad.toml shows them all."""

import re
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar

import msgspec
import platformdirs

from atua_client.protocol import default_socket
from atua_client.toml_file import check_keys, convert, read_toml
from atuad.errors import InputError
from atuad.terminal import plain

MAX_EMBEDDED = 64

LogFormat = Literal["text", "json"]
LogLevel = Literal["debug", "info", "warning", "error"]
Days = Annotated[float, msgspec.Meta(ge=1, le=36500)]
Text = Annotated[str, msgspec.Meta(min_length=1)]

_Table = TypeVar("_Table", bound=msgspec.Struct)


class Emulators(msgspec.Struct, frozen=True, kw_only=True):
    avd: Annotated[str, msgspec.Meta(pattern=r"^[\w.-]+$")]
    count: Annotated[int, msgspec.Meta(ge=1, le=64)] = 1


class AdbSource(msgspec.Struct, frozen=True, kw_only=True):
    address: str = "127.0.0.1:5037"
    serials: tuple[Text, ...] = ("*",)
    allow_reset: bool = False

    def __post_init__(self) -> None:
        split_address(self.address)


class ClusterTls(msgspec.Struct, frozen=True, kw_only=True):
    ca_file: Path
    cert: Path
    key: Path


class Config(msgspec.Struct, frozen=True, kw_only=True):
    format: Literal[1] = 1
    socket: Path = msgspec.field(default_factory=default_socket)
    socket_group: Text | None = None
    state: Path = msgspec.field(default_factory=lambda: platformdirs.user_state_path("atuad"))
    embedded: Annotated[int, msgspec.Meta(ge=0, le=MAX_EMBEDDED)] | None = None
    emulators: tuple[Emulators, ...] = ()
    adb_servers: tuple[AdbSource, ...] = ()
    cluster: Text | None = None
    cluster_tls: ClusterTls | None = None
    max_moves: Annotated[int, msgspec.Meta(ge=0, le=100)] = 3
    min_free_mb: Annotated[int, msgspec.Meta(ge=0)] = 500
    keep_runs_days: Days | None = None
    keep_cache_days: Days | None = None
    keystore: Path | None = None
    key_alias: str | None = None
    log_format: LogFormat = "text"
    log_level: LogLevel = "info"

    @property
    def embedded_count(self) -> int:
        """One, unless it was chosen or there are other devices."""
        has_others = self.emulators or self.adb_servers or self.cluster
        return (0 if has_others else 1) if self.embedded is None else self.embedded

    def check(self) -> None:
        """The rules that span keys. They hold for the file and the flags together."""
        if self.key_alias and not self.keystore:
            raise ValueError("key_alias needs keystore")
        if not (self.embedded_count or self.emulators or self.adb_servers or self.cluster):
            raise ValueError("there would be no devices; allow an embedded one, or name others")
        if self.cluster and not re.fullmatch(r"(?:(?:tcp|tls)://)?[^\s/]+:\d{1,5}", self.cluster):
            raise ValueError(f"the cluster is {self.cluster!r}; expected tcp://HOST:PORT or tls://HOST:PORT")
        if self.cluster and self.cluster_tls and not self.cluster.startswith("tls://"):
            raise ValueError("cluster_tls needs a cluster whose address starts with tls://")
        for names in ([each.avd for each in self.emulators], [each.address for each in self.adb_servers]):
            if twice := next((name for name in names if names.count(name) > 1), None):
                raise ValueError(f"{twice} is listed twice")


_TABLES: dict[str, type[msgspec.Struct]] = {"emulators": Emulators, "adb_servers": AdbSource}


def split_address(address: str) -> tuple[str, int]:
    found = re.fullmatch(r"\[?([\w.:-]+?)\]?:(\d{1,5})", address, re.ASCII)
    if not found or not 0 < int(found[2]) < 2**16:
        raise ValueError(f"the address is {address!r}; expected HOST:PORT, such as 127.0.0.1:5037")
    return found[1], int(found[2])


def load_config(
    file: Path | None,
    *,
    socket: Path | None = None,
    state: Path | None = None,
    embedded: int | None = None,
    cluster: str | None = None,
) -> Config:
    """The defaults, overridden by the file, overridden by the flags that were given."""
    if embedded is not None and not 0 <= embedded <= MAX_EMBEDDED:
        raise InputError(f"--embedded must be from 0 to {MAX_EMBEDDED}, not {embedded}")
    flags = {"socket": socket, "state": state, "embedded": embedded, "cluster": cluster}
    try:
        config = Config() if file is None else _read_table(read_toml(file), Config, file.absolute().parent)
        config = msgspec.structs.replace(
            config, **{key: flag for key, flag in flags.items() if flag is not None}
        )
        config.check()
    except ValueError as error:
        raise InputError(plain(f"{file}: {error}" if file else str(error))) from error
    return config


def _read_table(table: dict[str, Any], kind: type[_Table], folder: Path) -> _Table:
    """Key by key, because msgspec would refuse an unknown one without saying what it accepts."""
    fields = {field.name: field for field in msgspec.structs.fields(kind)}
    check_keys(table, fields)
    if missing := next(
        (name for name, field in fields.items() if field.required and name not in table), None
    ):
        raise ValueError(f"the key {missing!r} is missing")
    return kind(**{key: _read_value(key, value, fields[key].type, folder) for key, value in table.items()})


def _read_value(key: str, value: object, kind: Any, folder: Path) -> object:
    if key in _TABLES:
        if not isinstance(value, list) or not all(isinstance(each, dict) for each in value):
            raise ValueError(f"write each of the {key} as a table headed [[{key}]]")
        return tuple(_read_inner(f"[[{key}]]", each, _TABLES[key], folder) for each in value)
    if key == "cluster_tls" and isinstance(value, dict):
        return _read_inner(f"[{key}]", value, ClusterTls, folder)
    return convert(key, value, kind, folder)


def _read_inner(heading: str, table: dict[str, Any], kind: type[_Table], folder: Path) -> _Table:
    try:
        if stray := next((key for key in table if key in Config.__struct_fields__), None):
            raise ValueError(f"{stray} belongs at the top of the file, above every table")
        return _read_table(table, kind, folder)
    except ValueError as error:
        raise ValueError(f"in {heading}, {error}") from error
