"""The resource table of an app and its splits, and the files that it points to."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from androguard.core import axml

from atuad.apk.archive import Archive
from atuad.apk.values import Bag, Reference, Value, decode_value
from atuad.apk.xml import Element, parse_xml
from atuad.errors import InputError

_TABLE = "resources.arsc"
_COMPILED_XML_MAGIC = b"\x03\x00\x08\x00"
_MAX_REFERENCE_HOPS = 20


@dataclass(frozen=True, slots=True)
class Resource:
    id: int
    name: str
    """With its type: `layout/main`."""
    values: dict[str, Value | Bag]
    """By configuration: `land`, `de-rAT`, or "" for the default. A file is given as its path in the APK."""

    @property
    def type(self) -> str:
        return self.name.partition("/")[0]

    @property
    def default(self) -> Value | Bag:
        """The default configuration's value, or else the first."""
        return self.values[""] if "" in self.values else next(iter(self.values.values()), None)


class Resources:
    """A resource is asked for by id or by name."""

    def __init__(self, archives: Sequence[Archive]) -> None:
        self._archives = archives
        by_id: dict[int, Resource] = {}
        for archive in archives:
            if _TABLE in archive.entries:
                _read_table(archive, by_id)
        self.by_id: Mapping[int, Resource] = by_id
        self._by_name = {resource.name: resource for resource in by_id.values()}
        self._trees: dict[str, Element | None] = {}

    def __iter__(self) -> Iterator[Resource]:
        return iter(self.by_id.values())

    def get(self, key: int | str) -> Resource | None:
        return self.by_id.get(key) if isinstance(key, int) else self._by_name.get(key)

    def name_of(self, id_: int) -> str | None:
        """None for the framework's resources, and for numbers that are no id."""
        return resource.name if (resource := self.by_id.get(id_)) else None

    def id_of(self, name: str) -> int | None:
        return resource.id if (resource := self._by_name.get(name)) else None

    def of_type(self, *types: str) -> list[Resource]:
        return [resource for resource in self if resource.type in types]

    def resolve(self, value: Value | Bag) -> Value | Bag:
        """Follow references in the default configuration, as far as this app defines them."""
        for _ in range(_MAX_REFERENCE_HOPS):
            if not isinstance(value, Reference) or value.themed or value.id not in self.by_id:
                break
            value = self.by_id[value.id].default
        return value

    def text(self, value: Value) -> str | None:
        """The string that an attribute's value is or refers to."""
        resolved = self.resolve(value)
        return resolved if isinstance(resolved, str) else None

    def xml(self, key: int | str) -> tuple[Element, ...]:
        """A layout, menu or other XML resource: one tree for each configuration, the default first."""
        resource = self.get(key)
        if resource is None or resource.type == "string":
            return ()
        paths = dict.fromkeys(self.text(value) for _, value in sorted(resource.values.items())
                              if not isinstance(value, Bag))  # fmt: skip
        return tuple(tree for path in paths if path and (tree := self.xml_file(path)))

    def xml_file(self, path: str) -> Element | None:
        """None when the file is absent or is not compiled XML, such as a shrinker's empty stand-in."""
        if path not in self._trees:
            self._trees[path] = None
            if archive := self._archive_with(path):
                data = archive.read(path)
                if data.startswith(_COMPILED_XML_MAGIC):
                    try:
                        self._trees[path] = parse_xml(data, path)
                    except InputError:
                        return None  # Android too fails only if the app loads it
        return self._trees[path]

    def file_checksum(self, path: str) -> int | None:
        """The CRC-32 of a file's content; None when there is no such file."""
        return archive.entries[path].CRC if (archive := self._archive_with(path)) else None

    def _archive_with(self, path: str) -> Archive | None:
        return next((archive for archive in self._archives if path in archive.entries), None)


def _read_table(archive: Archive, by_id: dict[int, Resource]) -> None:
    data = archive.read(_TABLE)
    try:
        for chunks in axml.ARSCParser(data).packages.values():
            _read_package(chunks, by_id)
    except Exception as error:  # androguard has no error type of its own for bad input
        raise InputError(f"{archive.label}: {_TABLE} is malformed") from error


def _read_package(chunks: list[Any], by_id: dict[int, Resource]) -> None:
    type_ = configuration = ""
    names: set[str] = set()
    for chunk in chunks:
        if isinstance(chunk, axml.ARSCResType):
            type_, configuration = chunk.get_type(), chunk.config.get_qualifier()
        elif isinstance(chunk, axml.ARSCResTableEntry):
            if chunk.mResId not in by_id:
                name = f"{type_}/{chunk.get_value()}"
                if name in names:  # `aapt2 optimize --collapse-resource-names` gives all one name
                    name += f"_{chunk.mResId:08x}"
                names.add(name)
                by_id[chunk.mResId] = Resource(chunk.mResId, name, {})
            by_id[chunk.mResId].values[configuration] = _read_entry(chunk)


def _read_entry(entry: Any) -> Value | Bag:
    string = entry.parent.stringpool_main.getString
    if entry.is_complex():
        items = ((key, decode_value(item.data_type, item.data, string)) for key, item in entry.item.items)
        return Bag(entry.item.id_parent, tuple(items))
    if entry.is_compact():
        return decode_value(entry.datatype, entry.data, string)
    return decode_value(entry.key.data_type, entry.key.data, string)
