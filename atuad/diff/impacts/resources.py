"""Leads from a changed resource or manifest entry to the code and the activities that use it."""

import re
from collections.abc import Iterator

from atuad.apk import App, Component, Resource
from atuad.diff.impacts.wording import some_of
from atuad.diff.resourcechanges import Contents
from atuad.diff.resourceuse import NO_CONTENT_TYPES, ids_in
from atuad.diff.update import Update
from atuad.diff.version import Version
from atuad.impact import Impact

_LOOKS_ONLY_TYPES = (
    "color",
    "drawable",
    "mipmap",
    "font",
    "anim",
    "animator",
    "interpolator",
    "dimen",
    "style",
)
_ORDINARY_QUALIFIER = re.compile(r"|en|rUS|port|notnight|ldltr|normal|\w*dpi|v\d+|(sw|w|h)[0-3]?\d?\ddp")
"""What an upright phone in American English has, and so what a run sees."""
_LAUNCHER_ICONS = ("android:icon", "android:roundIcon", "android:banner")


def resource_impacts(update: Update, old: Version, new: Version) -> Iterator[Impact]:
    app, use = new.app, new.resource_use
    contents = _contents(old.app, app)
    application = app.manifest.root.find_all("application")
    themes = {each.reference("android:theme") for each in application}
    icons = {each.reference(name) for each in application for name in _LAUNCHER_ICONS}
    app_wide = set(ids_in(value for each in application for value in each.attributes.values())) - icons
    by_component = [(each, set(ids_in([each.element]))) for each in app.manifest.components]
    for resource in filter(None, map(app.resources.get, update.resources)):
        leading = use.with_referrers(resource.id)
        components = [each for each, ids in by_component if not leading.isdisjoint(ids)]
        methods = {each.descriptor for each in use.methods_using(resource.id)} | _methods_of(new, components)
        activities = _activities(components)
        before = old.app.resources.get(resource.name)
        yield Impact(
            kind="resource" if leading.isdisjoint(themes) else "theme",
            what=resource.name,
            methods=tuple(sorted(methods)),
            activities=activities,
            everywhere=not leading.isdisjoint(app_wide) or not (methods or activities),
            configurations=_unusual_configurations(before, resource, contents) if before else (),
            looks_only=resource.type in _LOOKS_ONLY_TYPES,
        )


def other_resource_impacts(old: Version, new: Version, *, thorough: bool) -> Iterator[Impact]:
    """The resources that only a library uses, or that the app looks up by name.

    Any new resource renumbers the others and so alters most XML files. Those are read only if `thorough`.
    """
    before, after = _contents(old.app, new.app)
    known, changed = {each.id for each in new.resource_use.used}, []
    for resource in new.app.resources:
        partner = old.app.resources.get(resource.name)
        if resource.id in known or resource.type in NO_CONTENT_TYPES or (partner is None and not thorough):
            continue
        if partner is None or (
            (thorough or _may_differ(old.app, partner, new.app, resource))
            and before.of_resource(partner) != after.of_resource(resource)
        ):
            changed.append(resource.name)
    if changed:
        looks_only = all(name.partition("/")[0] in _LOOKS_ONLY_TYPES for name in changed)
        yield Impact(kind="resource", what=some_of(sorted(changed)), everywhere=True, looks_only=looks_only)


def manifest_impacts(update: Update, old: Version, new: Version) -> Iterator[Impact]:
    before, after = old.app.manifest, new.app.manifest
    components = {f"manifest/{each.kind}/{each.name}": each for each in after.components}
    for name in update.resources:
        if name == "manifest/uses-sdk" and before.target_sdk != after.target_sdk:
            what = f"target API level {before.target_sdk} to {after.target_sdk}"
            yield Impact(kind="target_level", what=what, everywhere=True)
        elif name.startswith("manifest/"):
            named = [components[name]] if name in components else []
            methods, activities = tuple(sorted(_methods_of(new, named))), _activities(named)
            everywhere = not (methods or activities)
            yield Impact(
                kind="manifest", what=name, methods=methods, activities=activities, everywhere=everywhere
            )


def _contents(old: App, new: App) -> tuple[Contents, Contents]:
    return Contents(old.resources, new.manifest.min_sdk), Contents(new.resources, new.manifest.min_sdk)


def _may_differ(old: App, before: Resource, new: App, after: Resource) -> bool:
    if before.values != after.values:
        return True
    files = (each for each in after.values.values() if isinstance(each, str) and not each.endswith(".xml"))
    return after.type != "string" and any(
        old.resources.file_checksum(each) != new.resources.file_checksum(each) for each in files
    )


def _unusual_configurations(
    old: Resource, new: Resource, contents: tuple[Contents, Contents]
) -> tuple[str, ...]:
    changed = {name for name, _ in contents[0].of_resource(old) ^ contents[1].of_resource(new)}
    is_seen = any(all(map(_ORDINARY_QUALIFIER.fullmatch, name.split("-"))) for name in changed)
    return () if is_seen else tuple(sorted(changed))


def _activities(components: list[Component]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(each.class_name for each in components if each.kind.startswith("activity")))


def _methods_of(new: Version, components: list[Component]) -> set[str]:
    """A service, a receiver or a provider has no window, so its code shows whether it ran."""
    classes = {each.descriptor for each in components if not each.kind.startswith("activity")}
    methods = new.app.code.methods(classes & new.own.classes.keys())
    return {each.descriptor for each in methods if each.has_code and each.name.startswith(("on", "<init>"))}
