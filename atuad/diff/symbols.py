"""Spells classes, fields and methods so that two builds can be compared.

A reference becomes a tuple of atoms. A name that means the same in both builds is a string. A name
that a tool made up is a `Placeholder`, which says nothing until it is bound to one of the other build's.
"""

from collections.abc import Container, Hashable
from dataclasses import dataclass, field
from functools import cache
from typing import Literal, TypeAlias

from atuad.apk import Access, App, FieldRef, Method, MethodRef, class_descriptor
from atuad.diff.mapping import Mapping
from atuad.diff.naming import Obfuscation, is_numbered_class, is_numbered_method


@dataclass(eq=False, slots=True)
class Placeholder:
    kind: Literal["class", "method", "field"]
    name: str
    """The descriptor in the APK."""
    home: str
    """The class that it is, or that declares it."""
    context: "Atoms" = ()
    """The types in its declaration. If two placeholders are the same thing, so are these."""
    partner: "Placeholder | None" = field(default=None, repr=False)
    label: Hashable = field(default=None, repr=False)
    """Shared with the partner."""

    def bind(self, other: "Placeholder") -> None:
        self.partner, other.partner = other, self
        self.label = other.label = self

    def unbind(self) -> None:
        if other := self.partner:
            self.partner = other.partner = self.label = other.label = None


Atom: TypeAlias = str | int | Placeholder
Atoms: TypeAlias = tuple[Atom, ...]


def exact(atoms: Atoms) -> tuple[Hashable, ...]:
    """Equal for two builds only if they name the same thing."""
    return tuple([(atom.label or atom) if isinstance(atom, Placeholder) else atom for atom in atoms])


def so_far(atoms: Atoms) -> tuple[Hashable, ...]:
    """Equal for two builds if they may yet prove to name the same thing."""
    return tuple([(atom.label or atom.kind) if isinstance(atom, Placeholder) else atom for atom in atoms])


def masked(atoms: Atoms) -> tuple[Hashable, ...]:
    """Without anything that depends on bindings."""
    return tuple([atom.kind if isinstance(atom, Placeholder) else atom for atom in atoms])


@dataclass(frozen=True)
class Naming:
    """How far one build's names can be trusted."""

    mapping: Mapping | None = None
    obfuscation: Obfuscation | None = None
    lasting_classes: Container[str] | None = None
    """When given, any other class of the app is known by its structure alone."""
    reorders_parameters: bool = False
    """Whether R8 may have done so in either build."""


class Symbols:
    def __init__(self, app: App, naming: Naming) -> None:
        self._app, self._code, self._naming, self._mapping = app, app.code, naming, naming.mapping
        self.type = cache(self._type)
        self.field = cache(self._field)
        self.callee = cache(self._callee)
        self._method_placeholder = cache(self._new_method_placeholder)

    def number(self, value: int) -> Atom:
        """A resource's id changes from build to build; its name does not."""
        name = self._app.resources.name_of(value) if value >= 0x02000000 else None
        return value if name is None else f"@{name}"

    def original_class(self, descriptor: str) -> str:
        return self._mapping.type(descriptor) if self._mapping else descriptor

    def original_method(self, ref: MethodRef) -> MethodRef:
        return self._mapping.method(ref) if self._mapping else ref

    def original_name(self, method: Method) -> str:
        return self.original_method(method.ref).name

    def prototype(self, ref: MethodRef) -> Atoms:
        return tuple(atom for each in (*ref.parameters, ref.returns) for atom in self.type(each))

    def loose_prototype(self, ref: MethodRef) -> Atoms:
        """What is safe to match by place: R8 sorts parameters by their new names."""
        atoms = [atom for each in ref.parameters for atom in self.type(each)]
        made_up = [atom for atom in atoms if isinstance(atom, Placeholder)]
        lasting = sorted(atom for atom in atoms if isinstance(atom, str))
        return (*self.type(ref.returns), *lasting, *(made_up if len(made_up) == 1 else ["L"] * len(made_up)))

    def parameter_types(self, method: Method) -> tuple[Atoms, ...]:
        """With the receiver's place. Empty unless an obfuscator may have changed their order."""
        if not self._naming.reorders_parameters:
            return ()
        return ((),) * (not method.is_static) + tuple(map(self.type, method.ref.parameters))

    def class_named(self, text: str) -> Atoms:
        """The class whose made-up name this string is. Obfuscators rewrite such strings."""
        descriptor = class_descriptor(text)
        if "." not in text or descriptor not in self._code.classes:
            return ()
        return atoms if (atoms := self.type(descriptor)) != (descriptor,) or self._mapping else ()

    def declaration(self, method: Method) -> Atoms:
        """What a method is known by. Overrides share a placeholder, so they cannot be paired crosswise."""
        name = self._method_name(method)
        if isinstance(name[0], Placeholder) and not is_virtual(method):
            return name  # R8 moves such methods between classes
        return (*self.type(method.ref.owner), *name)

    def _type(self, descriptor: str) -> Atoms:
        if descriptor.startswith("["):
            return ("[", *self.type(descriptor[1:]))
        original = self.original_class(descriptor)
        lasting = self._naming.lasting_classes
        is_made_up = is_numbered_class(original) or (lasting is not None and descriptor not in lasting)
        if is_made_up and descriptor in self._code.classes:
            return (Placeholder("class", descriptor, descriptor),)
        return (original,)

    def _field(self, ref: FieldRef) -> Atoms:
        declared = self._code.resolve_field(ref)
        if declared is None:
            return (self._code.superclasses(ref.owner)[-1], ref.name, *self.type(ref.type))
        if declared.ref != ref:
            return self.field(declared.ref)
        name = self._trusted(ref.name, self._mapping.field_name(ref) if self._mapping else None)
        if name is None:
            return (
                Placeholder("field", ref.descriptor, ref.owner, self.type(ref.owner) + self.type(ref.type)),
            )
        return (*self.type(ref.owner), name, *self.type(ref.type))

    def _callee(self, ref: MethodRef, dispatched: bool) -> Atoms:
        """Compilers differ in which class a virtual call names, and the receiver decides in any case."""
        declared = self._code.resolve_method(ref)
        if declared is None or (ref.name == "<init>" and declared.ref != ref):
            name = (ref.name, *self.prototype(ref))
            return name if dispatched else (self._code.superclasses(ref.owner)[-1], *name)
        return (
            self._method_name(declared) if dispatched and is_virtual(declared) else self.declaration(declared)
        )

    def _trusted(self, residual: str, mapped: str | None) -> str | None:
        """A member's name, unless an obfuscator made it up."""
        obfuscation = self._naming.obfuscation
        return mapped or (None if obfuscation and obfuscation.made_member_name(residual) else residual)

    def _method_name(self, method: Method) -> Atoms:
        ref = method.ref
        name = self._trusted(ref.name, self._mapping.method_name(ref) if self._mapping else None)
        if name is None or is_numbered_method(name):
            return (self._method_placeholder(self._first_declaration(method)),)
        if self._naming.reorders_parameters and len(ref.parameters) > 1:
            if self._naming.lasting_classes is not None:
                if name == "<init>":  # no other method that keeps its name has its parameters reordered
                    return (self._method_placeholder(method),)
            elif not self._has_twin(method):
                parameters = sorted(map(self.type, ref.parameters), key=lambda each: str(masked(each)))
                return (name, *(atom for each in parameters for atom in each), *self.type(ref.returns))
        return (name, *self.prototype(ref))

    def _has_twin(self, method: Method) -> bool:
        """Whether only the order of its parameters tells it from an overload."""
        parameters, name = sorted(method.ref.parameters), self.original_name(method)
        return any(
            other is not method
            and sorted(other.ref.parameters) == parameters
            and self.original_name(other) == name
            for other in method.owner.methods.values()
        )

    def _first_declaration(self, method: Method) -> Method:
        if is_virtual(method) and not is_numbered_method(method.name):
            signature = method.ref.signature
            for ancestor in reversed(self._code.ancestors(method.ref.owner)):
                found = self._code.method(f"{ancestor}->{signature}")
                if found and is_virtual(found):
                    return found
        return method

    def _new_method_placeholder(self, method: Method) -> Placeholder:
        owner = () if method.is_static else self.type(method.ref.owner)
        return Placeholder(
            "method", method.descriptor, method.ref.owner, owner + self.loose_prototype(method.ref)
        )


def is_virtual(method: Method) -> bool:
    return not method.access & (Access.STATIC | Access.PRIVATE | Access.CONSTRUCTOR)
