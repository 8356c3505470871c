"""Missing classes, constructors and click handlers that the manifest or an XML resource names."""

from collections.abc import Iterator

from atuad.apk import Access, java_name
from atuad.checks.flow.entries import Mention, is_started_from_outside
from atuad.checks.inspected import Inspected
from atuad.checks.linking import is_missing_class
from atuad.checks.problem import Problem

_NO_ARGUMENTS = "<init>()V"
_FOR_INFLATING = "<init>(Landroid/content/Context;Landroid/util/AttributeSet;)V"
_MADE_BY_FACTORIES = ("CoreComponentFactory", "android.app.AppComponentFactory")
_REMEDY = "Correct the name, or add a -keep rule if R8 removed it."


def declaration_problems(version: Inspected) -> Iterator[Problem]:
    yield from _in_manifest(version)
    for descriptor, mention in version.entries.classes_in_xml.items():
        is_inflated = mention.is_view or mention.name == mention.element.tag
        constructor = _FOR_INFLATING if is_inflated else None  # a FragmentFactory may make a fragment
        if lack := _lack(version, descriptor, constructor):
            error = "InflateException" if is_inflated else "Fragment.InstantiationException"
            is_loaded = mention.resource.type != "xml" or is_inflated
            yield _problem(descriptor, f"{lack}: {error}", f"in {mention.resource.name}", is_proved=is_loaded)
    for name, mention in version.entries.click_handlers.items():
        if not _has_handler(version, mention):
            title = f"No activity has the method {name}() that android:onClick names: a tap crashes the app"
            yield _problem(f"onClick {name}", title, f"in {mention.resource.name}", is_proved=True)


def _in_manifest(version: Inspected) -> Iterator[Problem]:
    manifest, entries = version.manifest, version.entries
    application = next(iter(manifest.root.find_all("application")), None)
    factory = application.string("android:appComponentFactory") if application else None
    constructor = _NO_ARGUMENTS if factory is None or factory.endswith(_MADE_BY_FACTORIES) else None
    if entries.application and (lack := _lack(version, entries.application, constructor)):
        title = f"{lack}: the app crashes when it starts"
        yield _problem(entries.application, title, "in the manifest's <application>", is_proved=True)
    for descriptor, components in entries.components.items():
        if lack := _lack(version, descriptor, constructor):
            first, index = components[0], version.index
            is_named = bool(index.users_of_type(descriptor) or index.users_of_string(first.class_name))
            is_started = any(
                each.enabled and (is_named or is_started_from_outside(each)) for each in components
            )
            is_in_split = any("android:splitName" in each.element.attributes for each in components)
            title = f"{lack}: the app crashes when Android starts this {first.kind.removesuffix('-alias')}"
            place = f"in the manifest's <{first.kind}>"
            yield _problem(descriptor, title, place, is_proved=is_started and not is_in_split)


def _lack(version: Inspected, descriptor: str, constructor: str | None) -> str | None:
    code = version.code
    if missing := next(
        (each for each in code.ancestors(descriptor) if is_missing_class(version, each)), None
    ):
        needed = "" if missing == descriptor else f", which {java_name(descriptor)} extends,"
        return f"The class {java_name(missing)}{needed} is not in the APK"
    found = code.classes.get(descriptor)
    if found is None or constructor is None:
        return None
    if found.access & Access.ABSTRACT:
        return f"The class {java_name(descriptor)} is abstract"
    if constructor in found.methods:
        return None
    arguments = (
        "without arguments" if constructor == _NO_ARGUMENTS else "that takes a Context and an AttributeSet"
    )
    return f"The class {java_name(descriptor)} has no constructor {arguments}"


def _has_handler(version: Inspected, mention: Mention) -> bool:
    parameter = "Landroid/view/MenuItem;" if mention.resource.type == "menu" else "Landroid/view/View;"
    signatures = [f"{mention.name}({parameter}){returns}" for returns in ("V", "Z")]
    contexts = [*version.entries.components, version.entries.application or ""]
    return any(version.code.resolve(owner, each) for owner in contexts for each in signatures) or any(
        method.name == mention.name and method.ref.parameters == (parameter,)
        for method in version.version.own.methods()
    )


def _problem(subject: str, title: str, place: str, *, is_proved: bool) -> Problem:
    return Problem(
        rule="missing", subject=subject, title=title, place=place, remedy=_REMEDY, is_proved=is_proved
    )
