"""The mapping file that R8 or ProGuard writes: the original name of each class and member."""

import codecs
import re
from collections import defaultdict
from dataclasses import dataclass
from functools import cache

from atuad.apk import App, FieldRef, MethodRef, class_descriptor
from atuad.errors import InputError
from atuad.terminal import plain

_CLASS_LINE = re.compile(r"^([^\s#]\S*)[ \t]+->[ \t]+(\S+):[ \t]*$", re.MULTILINE)
_MEMBER_LINE = re.compile(
    r"(?P<range>\d+:\d+:)?(?P<type>\S+)\s+(?P<name>[^\s(]+)(?:\((?P<parameters>[^)]*)\)[\d:]*)?"
    r"\s+->\s+(?P<short>\S+)"
)
_RESIDUAL_SIGNATURE = re.compile(r'residualsignature".*"signature":"(\(.*?)"')
_MAP_ID = re.compile(r"^# pg_map_id: (\w+)", re.MULTILINE)
_MAP_ID_IN_DEX = re.compile(rb'~~R8\{[^\0]*"pg-map-id":"(\w+)"')
_REMOVED_CLASS = "LR8$$REMOVED$$CLASS$$"
PRIMITIVES = {
    "void": "V", "boolean": "Z", "byte": "B", "char": "C", "short": "S",
    "int": "I", "long": "J", "float": "F", "double": "D",
}  # fmt: skip
_MIN_SHARE_PRESENT = 0.5


@dataclass
class _Entry:
    name: str
    """With its class in front, when R8 moved it here from another."""
    parameters: tuple[str, ...] | None
    type: str
    inlined: tuple[str, ...] = ()
    residual_prototype: str | None = None


class Mapping:
    """A class's members are parsed when first asked for: most of a file is about libraries."""

    def __init__(self, content: bytes, option: str) -> None:
        """`option` names the file in messages."""
        self._option = option
        self._text = _decode(content, option)
        self._originals: dict[str, str] = {}
        self._spans: dict[str, tuple[int, int]] = {}
        headers = list(_CLASS_LINE.finditer(self._text))
        if not headers:
            raise InputError(f"{option} is not an R8 or ProGuard mapping: it has no line like `a.B -> c.d:`")
        ends = [header.start() for header in headers[1:]] + [len(self._text)]
        for header, end in zip(headers, ends, strict=True):
            if not (short := class_descriptor(header[2])).startswith(_REMOVED_CLASS):
                self._originals[short] = class_descriptor(header[1])
                self._spans[short] = (header.end(), end)
        self._members = cache(self._parse_members)

    def check_belongs_to(self, app: App) -> None:
        """Another build's mapping would pair unrelated classes without any sign of trouble."""
        ids = {found.decode() for dex in app.code.files for found in _MAP_ID_IN_DEX.findall(dex.data)}
        stated = _MAP_ID.search(self._text)
        if stated and ids:
            belongs = stated[1] in ids
        else:
            renamed = [short for short, original in self._originals.items() if short != original]
            belongs = sum(short in app.code.classes for short in renamed) >= _MIN_SHARE_PRESENT * len(renamed)
        if not belongs:
            raise InputError(f"{self._option} is the mapping of another build, not of {plain(app.path)}")

    def type(self, descriptor: str) -> str:
        element = descriptor.lstrip("[")
        return descriptor[: -len(element)] + self._originals.get(element, element)

    def field_name(self, ref: FieldRef) -> str | None:
        """None if R8 brought the field from another class; so too for methods."""
        entries = [each for each in self._members(ref.owner).get(ref.name, ()) if each.parameters is None]
        return _native_name(
            [each for each in entries if each.type == self.type(ref.type)] or entries, ref.name
        )

    def method_name(self, ref: MethodRef) -> str | None:
        return _native_name(self._method_entries(ref), ref.name)

    def method(self, ref: MethodRef) -> MethodRef:
        parameters = tuple(map(self.type, ref.parameters))
        return MethodRef(
            self.type(ref.owner), self.method_name(ref) or ref.name, parameters, self.type(ref.returns)
        )

    def mentions(self, descriptor: str, packages: tuple[str, ...]) -> bool:
        """A quick test for whether `sources` may give a class in these packages."""
        start, end = self._spans.get(descriptor, (0, 0))
        return any(self._text.find(package, start, end) >= 0 for package in packages)

    def sources(self, ref: MethodRef) -> set[str]:
        """The original classes whose code is in this method, moved or inlined."""
        exact = self._method_entries(ref)
        brought = [
            each
            for each in self._members(ref.owner).get(ref.name, ())
            if each.parameters is not None and "." in each.name
        ]
        entries = exact if _native_name(exact, ref.name) else exact + brought
        names = [name for each in entries for name in (each.name, *each.inlined)] or [ref.name]
        owners = (name.rpartition(".")[0] for name in names)
        return {class_descriptor(owner) if owner else self.type(ref.owner) for owner in owners}

    def _method_entries(self, ref: MethodRef) -> list[_Entry]:
        entries = [each for each in self._members(ref.owner).get(ref.name, ()) if each.parameters is not None]
        prototype = ref.signature.removeprefix(ref.name)
        original = (tuple(map(self.type, ref.parameters)), self.type(ref.returns))
        # R8 states a changed signature once, after the first of a method's lines.
        stated = {(each.name, each.parameters) for each in entries if each.residual_prototype == prototype}
        exact = [each for each in entries if (each.name, each.parameters) in stated]
        exact = exact or [each for each in entries if (each.parameters, each.type) == original]
        return exact or entries

    def _parse_members(self, owner: str) -> dict[str, list[_Entry]]:
        members: dict[str, list[_Entry]] = defaultdict(list)
        start, end = self._spans.get(owner, (0, 0))
        last: _Entry | None = None
        last_place = None
        for offset, line in enumerate(map(str.strip, self._text[start:end].split("\n"))):
            if not line or line.startswith("#"):
                if last and (residual := _RESIDUAL_SIGNATURE.search(line)):
                    last.residual_prototype = residual[1]
                continue
            if not (found := _MEMBER_LINE.fullmatch(line)):
                number = self._text.count("\n", 0, start) + offset + 1
                raise InputError(f"{self._option}, line {number}: cannot read {plain(line[:80])!r}")
            entry, place = _read_entry(found), (found["range"], found["short"])
            # Lines that share a range are a stack of inlined calls; the outermost is the method itself.
            if last and found["range"] and place == last_place:
                entry.inlined = (*last.inlined, members[found["short"]].pop().name)
            members[found["short"]].append(entry)
            last, last_place = entry, place
        return members


def _native_name(entries: list[_Entry], residual: str) -> str | None:
    """For a method that R8 made or moved, the lines name only the code that was inlined into it."""
    names = {each.name for each in entries} or {residual}
    return name if len(names) == 1 and "." not in (name := names.pop()) else None


def _read_entry(line: re.Match[str]) -> _Entry:
    listed = line["parameters"]
    parameters = None if listed is None else tuple(map(_descriptor, listed.replace(",", " ").split()))
    return _Entry(line["name"], parameters, _descriptor(line["type"]))


def _descriptor(java_type: str) -> str:
    element = java_type.rstrip("[]")
    return "[" * java_type.count("[") + (PRIMITIVES.get(element) or class_descriptor(element))


def _decode(content: bytes, option: str) -> str:
    """The tools write UTF-8; PowerShell and editors may have saved the file again."""
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = content.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError as error:
        raise InputError(f"{option} is not an R8 or ProGuard mapping: it is not UTF-8 text") from error
    return text.replace("\r\n", "\n").replace("\r", "\n")
