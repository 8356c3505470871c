"""`R` classes, under their own name or an obfuscator's."""

from functools import cache

from atuad.apk import Access, App, FieldRef, Kind, Method
from atuad.diff.naming import is_generated_class, is_short_class


class ResourceClasses:
    def __init__(self, app: App) -> None:
        self._app = app
        self._ids = cache(self._read_ids)

    def __contains__(self, descriptor: str) -> bool:
        return bool(self._ids(descriptor))

    def id_in(self, field: FieldRef) -> int | None:
        """Library modules, and apps since Android Gradle Plugin 8, read ids from fields at run time."""
        return self._ids(field.owner).get(field.name) if field.type == "I" else None

    def _read_ids(self, descriptor: str) -> dict[str, int]:
        found = self._app.code.classes.get(descriptor)
        named = is_generated_class(descriptor)
        if found is None or not (named or is_short_class(descriptor)):
            return {}
        if any(method.name not in ("<init>", "<clinit>") for method in found.methods.values()):
            return {}
        required = Access.STATIC if named else Access.STATIC | Access.FINAL
        if any(
            field.access & required != required or field.ref.type not in ("I", "[I") for field in found.fields
        ):
            return {}
        ids = {
            each.ref.name: each.initial_value for each in found.fields if isinstance(each.initial_value, int)
        }
        if initialiser := found.methods.get("<clinit>()V"):
            ids |= _stored_numbers(initialiser)
        is_resource = self._app.resources.by_id.__contains__
        if not named and not all(map(is_resource, ids.values())):
            return {}
        return {name: id_ for name, id_ in ids.items() if is_resource(id_)}


def _stored_numbers(initialiser: Method) -> dict[str, int]:
    """By field name, what the `<clinit>` of an `R` class stores. It has no branches."""
    registers: dict[int, int] = {}
    stored = {}
    for instruction in initialiser.decode().instructions:
        if instruction.kind is Kind.CONST:
            registers[instruction.registers[0]] = instruction.literal
        elif instruction.kind is Kind.STATIC_PUT and instruction.registers[0] in registers:
            stored[instruction.field.name] = registers[instruction.registers[0]]
        elif instruction.destination is not None:
            registers.pop(instruction.destination, None)
    return stored
