"""The original name of each class and member of a build, in the terms of its dex files."""

from dataclasses import dataclass
from functools import cache

from atua_client.mappings import ID_IN_DEX
from atuad.apk import App, FieldRef, MethodRef, class_descriptor, java_name
from atuad.errors import InputError
from atuad.mappingfile import MappingFile, Member
from atuad.terminal import plain

_REMOVED_CLASS = "R8$$REMOVED$$CLASS$$"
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
    is_synthesized: bool = False


class Mapping:
    def __init__(self, content: bytes, option: str) -> None:
        """`option` names the file in messages."""
        self._option = option
        self.file = MappingFile(content)
        if not (self.file.originals and self.file.is_text):
            cause = "it has no line like `a.B -> c.d:`" if self.file.is_text else "it is not UTF-8 text"
            raise InputError(f"{option} is not an R8 or ProGuard mapping: {cause}")
        self._originals = {
            class_descriptor(short): class_descriptor(original)
            for short, original in self.file.originals.items()
            if not short.startswith(_REMOVED_CLASS)
        }
        self._members = cache(self._read_members)

    def check_belongs_to(self, app: App) -> None:
        """Another build's mapping would pair unrelated classes without any sign of trouble."""
        ids = {found.decode() for dex in app.code.files for found in ID_IN_DEX.findall(dex.data)}
        if ids and (stated := self.file.id):
            belongs = stated in ids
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

    def source_name(self, ref: MethodRef) -> str | None:
        """The method as it was declared, wherever R8 has moved it: `com.x.Y.z(I)`."""
        entries = self._method_entries(ref)
        holder = java_name(self.type(ref.owner))
        names = {
            f"{each.name if '.' in each.name else f'{holder}.{each.name}'}({''.join(each.parameters or ())})"
            for each in entries
        }
        return names.pop() if len(names) == 1 and not any(each.is_synthesized for each in entries) else None

    def method(self, ref: MethodRef) -> MethodRef:
        parameters = tuple(map(self.type, ref.parameters))
        return MethodRef(
            self.type(ref.owner), self.method_name(ref) or ref.name, parameters, self.type(ref.returns)
        )

    def mentions(self, descriptor: str, packages: tuple[str, ...]) -> bool:
        """A quick test for whether `sources` may give a class in these packages."""
        return any(self.file.mentions(java_name(self.type(descriptor)), package) for package in packages)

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

    def lines_of(self, owner: str) -> dict[str, list[Member]]:
        """What the file says of a class's members, by their names in the app."""
        members = self.file.members(java_name(self._originals[owner])) if owner in self._originals else {}
        if self.file.unreadable:
            number, line = self.file.unreadable
            raise InputError(f"{self._option}, line {number}: cannot read {plain(line[:80])!r}")
        return members

    def _read_members(self, owner: str) -> dict[str, list[_Entry]]:
        return {short: _entries(lines) for short, lines in self.lines_of(owner).items()}


def _entries(lines: list[Member]) -> list[_Entry]:
    """Of a stack of inlined calls, the outermost is the method itself."""
    entries: list[_Entry] = []
    for before, line in zip([None, *lines], lines, strict=False):
        parameters = None if line.parameters is None else tuple(map(_descriptor, line.parameters))
        entry = _Entry(
            line.name, parameters, _descriptor(line.type), (), line.residual_prototype, line.is_synthesized
        )
        if before and line.lines and line.lines == before.lines:
            inner = entries.pop()
            entry.inlined = (*inner.inlined, inner.name)
        entries.append(entry)
    return entries


def _native_name(entries: list[_Entry], residual: str) -> str | None:
    """For a method that R8 made or moved, the lines name only the code that was inlined into it."""
    names = {each.name for each in entries} or {residual}
    return name if len(names) == 1 and "." not in (name := names.pop()) else None


@cache
def _descriptor(java_type: str) -> str:
    element = java_type.rstrip("[]")
    return "[" * java_type.count("[") + (PRIMITIVES.get(element) or class_descriptor(element))
