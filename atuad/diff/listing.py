"""An update as text for a person."""

from collections import defaultdict
from collections.abc import Iterator

from atuad.apk import App, MethodRef, java_name
from atuad.diff.mapping import PRIMITIVES, Mapping
from atuad.diff.update import DiffOptions, Update
from atuad.impact import Impact

_KEYWORDS = {descriptor: keyword for keyword, descriptor in PRIMITIVES.items()}


def describe_update(base: App, new: App, update: Update, options: DiffOptions) -> Iterator[str]:
    """Lines that hold the app's own text, not yet made safe for a terminal."""
    yield f"{new.package}: {_version(base)} -> {_version(new)}"
    classes = _count(update.own_classes, "class", "classes")
    yield f"Own code: {', '.join(update.code_packages) or 'none'} ({classes})"
    mapping = Mapping(options.mapping, "--mapping") if options.mapping else None
    base_mapping = Mapping(options.base_mapping, "--base-mapping") if options.base_mapping else None
    by_class = defaultdict(list)
    for change, descriptors, names in (
        ("modified", update.modified, mapping),
        ("new", update.new, mapping),
        ("removed", update.removed, base_mapping),
    ):
        for ref in map(MethodRef.parse, descriptors):
            original = names.method(ref) if names else ref
            by_class[java_name(original.owner)].append(f"  {change:<9}{_declaration(original)}")
    for name in sorted(by_class):
        yield from ("", name, *by_class[name])
    if update.resources:
        yield from ("", "Resources and manifest entries", *(f"  {name}" for name in update.resources))
    if update.libraries:
        yield from ("", "Libraries", *(f"  {name}" for name in update.libraries))
    listed = set(update.resources)
    if others := [each for each in update.impacts if each.what not in listed]:
        yield from ("", "Other changes", *(f"  {each.what}{_places(each)}" for each in others))
    yield ""
    resources = _count(update.resources, "resource or manifest entry", "resources and manifest entries")
    if by_class:
        counts = (
            f"{len(update.modified):,} modified, {len(update.new):,} new, {len(update.removed):,} removed"
        )
        yield f"Methods: {counts}; {_count(update.targets, 'target', 'targets')}. {resources} changed."
    else:
        yield f"No method changed. {resources} changed."
    if not update.gives_work:
        yield "The two builds differ in nothing but their version and signature."


def _places(impact: Impact) -> str:
    places = [_count(impact.methods, "method", "methods")] if impact.methods else []
    if impact.everywhere or impact.activities:
        places.append("all windows" if impact.everywhere else _count(impact.activities, "window", "windows"))
    return f": leads to {' and '.join(places)}"


def _version(app: App) -> str:
    return f"{app.version_name} ({app.version_code})".lstrip()


def _count(items: tuple[str, ...], one: str, many: str) -> str:
    return f"{len(items):,} {one if len(items) == 1 else many}"


def _declaration(ref: MethodRef) -> str:
    if ref.name == "<clinit>":
        return "static initialiser"
    name = _type_name(ref.owner) if ref.name == "<init>" else ref.name
    return f"{name}({', '.join(map(_type_name, ref.parameters))})"


def _type_name(descriptor: str) -> str:
    element = descriptor.lstrip("[")
    name = _KEYWORDS.get(element) or java_name(element).rpartition(".")[2]
    return name + "[]" * (len(descriptor) - len(element))
