"""Classes, methods and fields that reachable code names, directly or by reflection, and that are missing.

A constructor that only a superclass has is not missing for a direct call: R8 removes one that does nothing
but call its superclass's, and ART finds the inherited one. Reflection does not.
"""

from collections.abc import Iterator
from typing import TypeAlias

from atuad.apk import FieldRef, Kind, Method, MethodRef, class_descriptor, java_name
from atuad.apk.index import MethodSet, contains
from atuad.checks.flow.sinks import Argument, Call, calls_of
from atuad.checks.inspected import LINKAGE_ERROR, Inspected, descriptors, short_name
from atuad.checks.problem import Problem

_Named: TypeAlias = MethodRef | FieldRef | str
_CLASS, _STRING = "Ljava/lang/Class;", "Ljava/lang/String;"
_ON_THE_DEVICE = (
    "Landroid/", "Lcom/android/", "Ldalvik/", "Llibcore/", "Lsun/", "Ljava/", "Ljavax/",
    "Lorg/apache/http/", "Lorg/apache/commons/", "Ljunit/",
)  # fmt: skip
"""Where a device has classes that the SDK does not list: hidden ones, and those of its optional libraries."""
_SHIPPED_WITH_APPS = ("Landroid/support/", "Landroid/arch/", "Landroid/databinding/", "Lcom/android/volley/")
_REFLECTIVE = ("Ljava/lang/ReflectiveOperationException;", "Ljava/lang/Exception;", "Ljava/lang/Throwable;")
_LOOKUPS = {
    "forName": "ClassNotFoundException",
    "newInstance": "InstantiationException",
    **dict.fromkeys(("getConstructor", "getDeclaredConstructor"), "NoSuchMethodException"),
    **dict.fromkeys(("getMethod", "getDeclaredMethod"), "NoSuchMethodException"),
    **dict.fromkeys(("getField", "getDeclaredField"), "NoSuchFieldException"),
}


class MissingCode:
    def suspects(self, new: Inspected, base: Inspected | None, near_changes: MethodSet) -> Iterator[_Named]:
        used = new.index.undeclared(new.index.used_by(near_changes | new.version.own_methods))
        if base is not None:  # one that the base also left to others is suspect only if its class has changed
            before = base.index.undeclared(base.index.used_by(base.version.own_methods))
            near = new.index.undeclared(new.index.used_by(near_changes))
            used = used[~contains(before, used) | contains(near, used)]
            if new.version.own.pieces:
                # R8 keeps a library's uses of optional classes, and moves them with each edit of the app.
                # Without a mapping, some of those uses have been taken for the app's own.
                of_libraries = ~base.version.own_methods | base.version.is_scrambled
                optional = base.index.undeclared(base.index.used_by(of_libraries))
                by_app = new.index.undeclared(new.index.used_by(near_changes & new.version.own_methods))
                used = used[
                    ~contains(optional, used) | contains(by_app, used) & (not new.version.is_scrambled)
                ]
        for named in (*new.index.types_among(used), *new.index.members_among(used)):
            if _absent(new, named):
                yield named

    def problems(self, version: Inspected, suspect: _Named) -> Iterator[Problem]:
        if (absent := _absent(version, suspect)) is None:
            return
        kind = "class" if isinstance(absent, str) else "method" if isinstance(absent, MethodRef) else "field"
        error = "NoClassDefFoundError" if kind == "class" else f"NoSuch{kind.title()}Error"
        thrown = (f"Ljava/lang/{error};", "Ljava/lang/IncompatibleClassChangeError;", *LINKAGE_ERROR)
        name = java_name(absent) if isinstance(absent, str) else short_name(absent)
        for method, index, instruction in version.mentions(suspect):
            if instruction.kind is not Kind.CHECK_CAST and (
                way := version.way_on_any_device(method, index, thrown)
            ):
                yield Problem(
                    rule="missing",
                    subject=absent if isinstance(absent, str) else absent.descriptor,
                    title=f"The {kind} {name} is not in the APK: {error}",
                    place=version.place_of(way),
                    remedy="Package the dependency that has it, in the version that the code was built with.",
                    is_proved=way.is_certain and not _may_be_provided(version, absent),
                    methods=descriptors(way),
                )


class Reflection:
    """A suspect is a class, or the name of a member."""

    def suspects(self, new: Inspected, base: Inspected | None, near_changes: MethodSet) -> Iterator[str]:
        reflecting = new.index.using(new.index.members_of(_CLASS, _LOOKUPS))
        for _ in range(2):
            reflecting |= new.index.using(new.index.methods[reflecting])
        for method in new.index.methods_in(reflecting & new.version.own_methods):
            if any(each.kind in (Kind.CONST_CLASS, Kind.CONST_STRING) for each in method.body.instructions):
                yield from (owner for _, owner, _ in _failing_lookups(new, method))

    def problems(self, version: Inspected, suspect: str) -> Iterator[Problem]:
        index = version.index
        for method in dict.fromkeys(
            [*index.users_of_type(suspect), *index.users_of_string(java_name(suspect))]
        ):
            for call, owner, what in _failing_lookups(version, method):
                error = _LOOKUPS[call.sink.name]
                thrown = (f"Ljava/lang/{error};", *_REFLECTIVE)
                if owner != suspect or call.is_caught_inside(thrown):
                    continue
                if way := version.way_on_any_device(method, call.index, thrown):
                    yield Problem(
                        rule="missing",
                        subject=what,
                        title=f"Reflection looks for {what}, which is not in the APK: {error}",
                        place=version.place_of(way),
                        remedy="If R8 removed or renamed it, add a -keep rule for it.",
                        is_proved=way.is_certain,
                        methods=descriptors(way),
                    )


def is_missing_class(version: Inspected, descriptor: str) -> bool:
    if descriptor in version.code.classes or descriptor in version.levels or not descriptor.startswith("L"):
        return False
    return descriptor.startswith(_SHIPPED_WITH_APPS) or not descriptor.startswith(_ON_THE_DEVICE)


def _absent(version: Inspected, named: _Named) -> _Named | None:
    """The member, its class, or a class without which its class cannot be loaded."""
    owner = (named if isinstance(named, str) else named.owner).lstrip("[")
    if owner in version.levels:
        return None
    ancestors = version.code.ancestors(owner)
    if missing := next((each for each in ancestors if is_missing_class(version, each)), None):
        return missing
    if isinstance(named, str) or named.owner.startswith("[") or version.is_declared(named):
        return None
    outside = [each for each in ancestors if each not in version.code.classes or each in version.levels]
    if any(each not in version.levels or version.levels.of_member(each, named) for each in outside):
        return None
    return named


def _may_be_provided(version: Inspected, absent: _Named) -> bool:
    """By a library of the device, by a split that was not given, or by a hidden member of Android."""
    if not isinstance(absent, str):
        return any(each.startswith("Landroid/") for each in version.sdk_ancestors(absent.owner))
    root = version.manifest.root
    libraries = (each.string("android:name") or "" for each in root.walk() if each.tag == "uses-library")
    makers = tuple(".".join(each.split(".")[:2]) for each in libraries)
    return java_name(absent).startswith(makers)


def _failing_lookups(version: Inspected, method: Method) -> Iterator[tuple[Call, str, str]]:
    """Each with the class in which it looks, and words for what it does not find."""

    def is_sink(ref: MethodRef) -> bool:
        return ref.owner == _CLASS and ref.name in _LOOKUPS

    def may_wrap(ref: MethodRef) -> bool:
        takes_a_name = _CLASS in ref.parameters or _STRING in ref.parameters
        return takes_a_name and ref.returns != _STRING and ref.owner in version.code.classes

    for call in calls_of(version.newest_device, method, is_sink, may_wrap):
        if call.sink.name == "forName":
            name = call.arguments[0].text()
            if name and is_missing_class(version, class_descriptor(name)) and not name.startswith("["):
                yield call, class_descriptor(name), f"the class {name}"
            continue
        owner = call.arguments[0].class_named() or ""
        is_in_app = owner in version.code.classes and owner not in version.levels
        if is_in_app and (what := _missing_member(version, owner, call.sink.name, call.arguments[1:])):
            yield call, owner, what


def _missing_member(version: Inspected, owner: str, lookup: str, arguments: list[Argument]) -> str | None:
    """Overloads are told apart by the number of their parameters alone."""
    code, mapping = version.code, version.version.mapping
    class_name = java_name(mapping.type(owner) if mapping else owner)
    if lookup == "newInstance" or lookup.endswith("Constructor"):
        types = arguments[0].elements() if arguments else []
        constructors = [each for each in code.classes[owner].methods.values() if each.name == "<init>"]
        if any(types is None or len(each.ref.parameters) == len(types) for each in constructors):
            return None
        return f"{'a' if types or types is None else 'the no-argument'} constructor of {class_name}"
    name = arguments[0].text()
    searched = (owner,) if "Declared" in lookup else code.ancestors(owner)
    if name is None or any(each not in code.classes and each != "Ljava/lang/Object;" for each in searched):
        return None
    classes = [code.classes[each] for each in searched if each in code.classes]
    if lookup.endswith("Field"):
        is_there = any(field.ref.name == name for each in classes for field in each.fields)
        return None if is_there else f"the field {class_name}.{name}"
    is_there = any(method.name == name for each in classes for method in each.methods.values())
    is_of_object = name in ("equals", "hashCode", "toString", "getClass")
    return None if is_there or is_of_object else f"the method {class_name}.{name}()"
