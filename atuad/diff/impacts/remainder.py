"""The last look before two builds are called the same: what differs, although no other step saw it."""

from collections.abc import Hashable, Iterator

from atuad.apk import App, Class, Kind, Method, java_name
from atuad.diff.impacts.wording import some_of
from atuad.diff.naming import is_generated_class, simple_name
from atuad.diff.update import Update
from atuad.impact import Impact

_VERSION_FIELDS = ("VERSION_NAME", "VERSION_CODE")
_VERSION_AND_BUILD_MARKS = (
    "android:versionCode", "android:versionCodeMajor", "android:versionName", "android:revisionCode",
    "android:compileSdkVersion", "android:compileSdkVersionCodename",
    "platformBuildVersionCode", "platformBuildVersionName",
)  # fmt: skip


def remaining_impacts(update: Update, old: App, new: App) -> Iterator[Impact]:
    if update.removed or update.resources:
        yield Impact(kind="removal", what="removed code or resources that nothing names", everywhere=True)
    elif gone := sorted({each.name for each in old.resources} - {each.name for each in new.resources}):
        yield Impact(kind="removal", what=f"removed {some_of(gone)}", everywhere=True)
    elif _root_attributes(old) != _root_attributes(new):
        yield Impact(kind="manifest", what="the attributes of <manifest>", everywhere=True)
    elif classes := _differing_classes(old, new):
        what = f"the compiled form of {some_of([java_name(each) for each in classes])}"
        yield Impact(kind="other", what=what, everywhere=True)


def _root_attributes(app: App) -> dict[str, object]:
    attributes = app.manifest.root.attributes
    return {name: value for name, value in attributes.items() if name not in _VERSION_AND_BUILD_MARKS}


def _differing_classes(old: App, new: App) -> list[str]:
    """In anything: a supertype, a field, an annotation, a register."""
    in_both = {dex.data for dex in old.code.files} & {dex.data for dex in new.code.files}
    before, after = (
        {name: each for name, each in app.code.classes.items() if each.dex.data not in in_both}
        for app in (old, new)
    )
    if alone := before.keys() ^ after.keys():
        return sorted(alone)
    return [name for name in sorted(after) if _content(before[name]) != _content(after[name])]


def _content(found: Class) -> list[object]:
    is_build_config = is_generated_class(found.descriptor) and simple_name(found.descriptor) == "BuildConfig"
    fields = [
        (each.ref, each.access, each.annotations, each.initial_value)
        for each in found.fields
        if not (is_build_config and each.ref.name in _VERSION_FIELDS)
    ]
    methods = [(each.ref, each.access, each.annotations, _code(each)) for each in found.methods.values()]
    return [found.access, found.supertypes, found.annotations, fields, methods]


def _code(method: Method) -> list[Hashable]:
    body = method.decode()
    return [
        body.tries,
        *(
            (
                each.opcode,
                each.registers,
                tuple(each.cases.items()) if each.kind is Kind.SWITCH else each.operand,
            )
            for each in body.instructions
        ),
    ]
