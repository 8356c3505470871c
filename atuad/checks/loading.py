"""Resources that the app loads, and that are missing altogether or on some devices."""

import re
from collections.abc import Iterator

from atuad.apk import Kind, Method, MethodRef, Resource
from atuad.apk.index import MethodSet
from atuad.checks.flow.reach import Way
from atuad.checks.flow.sinks import calls_of
from atuad.checks.flow.values import Loaded
from atuad.checks.inspected import RUNTIME_EXCEPTION, Inspected, descriptors
from atuad.checks.problem import Problem
from atuad.diff.resourceuse import NO_CONTENT_TYPES, ids_in

_THROWN = ("Landroid/content/res/Resources$NotFoundException;", *RUNTIME_EXCEPTION)
_LOADERS = re.compile(
    r"get(String|Text|Quantity\w+|Drawable|Color\w*|Dimension\w*|Integer|Boolean|\w+Array|Xml|Layout|Font)"
    r"|set(ContentView|Text|Title|Hint|Message|ImageResource|BackgroundResource)|inflate|openRawResource|makeText"
)
_ON_EVERY_DEVICE = re.compile(r"|\w*dpi")
_API_QUALIFIER = re.compile(r"v(\d+)")
_OPPOSITES = ({"land", "port"}, {"night", "notnight"}, {"ldltr", "ldrtl"})
_APP_PACKAGE = 0x7F
_MAX_ENTRIES_PER_TYPE = 0x4000


class MissingResources:
    """A suspect is a resource's name, or an id that no resource has."""

    def suspects(
        self, new: Inspected, base: Inspected | None, near_changes: MethodSet
    ) -> Iterator[str | int]:
        resources, use = new.app.resources, new.version.resource_use
        yield from (each.name for each in use.used if _defect(new, each))
        in_xml = (
            id_ for each in use.used for id_ in ids_in([*each.values.values(), *resources.xml(each.id)])
        )
        yield from (
            each for each in {*use.methods, *in_xml} if each not in resources.by_id and _looks_like_id(each)
        )

    def problems(self, version: Inspected, suspect: str | int) -> Iterator[Problem]:
        resource = version.app.resources.get(suspect)
        if isinstance(suspect, int):
            id_, name, defect = (
                suspect,
                f"The resource {suspect:#x}",
                None if resource else "is not in the APK",
            )
        elif resource:
            id_, name, defect = resource.id, resource.name, _defect(version, resource)
        else:
            return
        if defect is None:
            return
        use = version.version.resource_use
        for holder in sorted(use.with_referrers(id_)):
            for method in use.methods.get(holder, ()):
                if way := _way_to_load(version, method, holder):
                    # Code may test the configuration first, and a layout may ignore an attribute.
                    is_sure = holder == id_ and (resource is None or not _may_be_chosen_with_care(resource))
                    yield Problem(
                        rule="missing",
                        subject=name if resource else "a resource id",
                        title=f"{name} {defect}: Resources.NotFoundException",
                        place=version.place_of(way),
                        remedy="Give it a default value, and protect it from the shrinker with tools:keep.",
                        is_proved=way.is_certain and (is_sure or _is_layout_need(version, holder, resource)),
                        methods=descriptors(way),
                    )


def _looks_like_id(number: int) -> bool:
    return (
        number >> 24 == _APP_PACKAGE
        and 0 < number >> 16 & 0xFF < 0x40
        and number & 0xFFFF < _MAX_ENTRIES_PER_TYPE
    )


def _defect(version: Inspected, resource: Resource) -> str | None:
    if resource.type in NO_CONTENT_TYPES or resource.type == "style":
        return None
    files = [each for each in resource.values.values() if isinstance(each, str) and each.startswith("res/")]
    if resource.type != "string" and any(version.app.resources.file_checksum(each) is None for each in files):
        return "names a file that is not in the APK"
    needs = [_conditions(version, each) for each in resource.values]
    if not all(needs) or any(all({side} in needs for side in pair) for pair in _OPPOSITES):
        return None
    return f"has no default, and exists only for {', '.join(sorted(resource.values))}"


def _conditions(version: Inspected, configuration: str) -> set[str]:
    """The qualifiers that some device of a supported level lacks."""
    return {
        each
        for each in configuration.split("-")
        if not _ON_EVERY_DEVICE.fullmatch(each)
        and not ((level := _API_QUALIFIER.fullmatch(each)) and int(level[1]) <= version.manifest.min_sdk)
    }


def _may_be_chosen_with_care(resource: Resource) -> bool:
    """No code asks for the language before it loads a string."""
    return "" not in resource.values and resource.type not in ("string", "plurals", "array")


def _is_layout_need(version: Inspected, holder: int, resource: Resource | None) -> bool:
    layout = version.app.resources.get(holder)
    is_gone = resource is None or not _may_be_chosen_with_care(resource)
    return is_gone and layout is not None and layout.type == "layout" and set(layout.values) == {""} and (
        resource is None or resource.id in ids_in(version.app.resources.xml(holder))
    )  # fmt: skip


def _way_to_load(version: Inspected, method: Method, id_: int) -> Way | None:
    def is_sink(ref: MethodRef) -> bool:
        return "I" in ref.parameters and bool(_LOADERS.fullmatch(ref.name)) and _is_androids(version, ref)

    classes = version.version.resource_use.classes
    fields = {each.field for each in method.body.instructions if each.kind is Kind.STATIC_GET}
    spellings = {id_, *(Loaded(each) for each in fields if classes.id_in(each) == id_)}
    for call in calls_of(version.newest_device, method, is_sink, lambda ref: "I" in ref.parameters):
        is_passed = any(not spellings.isdisjoint(each.resolved().value) for each in call.arguments)
        can_fail = is_passed and not call.is_caught_inside(_THROWN)
        if can_fail and (way := version.way_on_any_device(method, call.index, _THROWN)):
            return way
    return None


def _is_androids(version: Inspected, ref: MethodRef) -> bool:
    ancestors = version.sdk_ancestors(ref.owner)
    is_of_ui = any(
        each.startswith(("Landroid/content/", "Landroid/app/", "Landroid/view/", "Landroid/widget/"))
        for each in ancestors
    )
    return is_of_ui and any(version.levels.of_member(each, ref) for each in ancestors)
