"""Format strings that are malformed, or disagree with their arguments or with their default."""

from collections.abc import Iterator
from typing import NamedTuple

from atuad.apk import Bag, Method, MethodRef, Resource
from atuad.apk.index import MethodSet
from atuad.apk.keys import as_keys, member_key
from atuad.checks.flow.reach import Way
from atuad.checks.flow.sinks import Argument, Call, calls_of
from atuad.checks.flow.values import Loaded, single, type_of
from atuad.checks.format_syntax import KNOWN_TYPES, FormatError, check_arguments, disagreement, placeholders
from atuad.checks.inspected import RUNTIME_EXCEPTION, Inspected, descriptors
from atuad.checks.problem import Problem

_STRING, _ARGUMENTS = "Ljava/lang/String;", "[Ljava/lang/Object;"
_STRING_FORMAT = (
    MethodRef(_STRING, "format", (_STRING, _ARGUMENTS), _STRING),
    MethodRef(_STRING, "format", ("Ljava/util/Locale;", _STRING, _ARGUMENTS), _STRING),
)
_FORMATTING_GETTERS = {("getString", ("I", _ARGUMENTS)), ("getQuantityString", ("I", "I", _ARGUMENTS))}
_THROWN = ("Ljava/util/IllegalFormatException;", "Ljava/lang/IllegalArgumentException;", *RUNTIME_EXCEPTION)
_QUANTITIES = dict(enumerate(("other", "zero", "one", "two", "few", "many"), 0x01000004))
_REMEDY = "Correct the placeholder, and write a percent sign as %%."


class _Variant(NamedTuple):
    label: str
    """`values-tr`, or for a plural `values-tr, quantity one`."""
    text: str
    is_default: bool


class FormatResources:
    def suspects(self, new: Inspected, base: Inspected | None, near_changes: MethodSet) -> Iterator[str]:
        use = new.version.resource_use
        near = {each.descriptor for each in new.index.methods_in(near_changes & new.version.own_methods)}
        for resource in new.app.resources.of_type("string", "plurals"):
            before = base.app.resources.get(resource.name) if base else None
            is_touched = before is None or before.values != resource.values
            is_touched = is_touched or any(
                each.descriptor in near for each in use.methods.get(resource.id, ())
            )
            if is_touched and any("%" in each.text for each in _variants(new, resource)):
                yield resource.name

    def problems(self, version: Inspected, suspect: str) -> Iterator[Problem]:
        resource = version.app.resources.get(suspect)
        if resource is None:
            return
        variants, users = list(_variants(version, resource)), version.resource_users(resource.id)
        calls = [
            (method, call)
            for method in users
            for call in _format_calls(version, method)
            if resource.id in _resource_ids(version, call)
        ]
        for method, call in calls:
            for variant in variants:
                # Where the code chooses among several strings, it may choose their arguments with them.
                is_sole = len(_resource_ids(version, call)) == 1
                error = _error(variant.text, call if is_sole or call.arguments[-1].elements() else None)
                if error and (way := _way_to(version, method, call, error)):
                    what = f"{resource.name} in {variant.label}"
                    yield _problem(version, what, what, error, way)
        if users and not calls:
            yield from _against_default(resource, variants)


class FormatLiterals:
    def suspects(self, new: Inspected, base: Inspected | None, near_changes: MethodSet) -> Iterator[str]:
        formatting = new.index.using(as_keys([member_key(each) for each in _STRING_FORMAT]))
        for method in new.index.methods_in(near_changes & new.version.own_methods & formatting):
            for call in _format_calls(new, method):
                if (text := call.arguments[-2].text()) and _error(text, call):
                    yield text

    def problems(self, version: Inspected, suspect: str) -> Iterator[Problem]:
        for method in filter(version.version.own.has, version.index.users_of_string(suspect)):
            for call in _format_calls(version, method):
                error = _error(suspect, call) if call.arguments[-2].text() == suspect else None
                if error and (way := _way_to(version, method, call, error)):
                    yield _problem(version, suspect, f'the format string "{suspect[:60]}"', error, way)


def _variants(version: Inspected, resource: Resource) -> Iterator[_Variant]:
    for configuration, value in resource.values.items():
        folder = f"values-{configuration}" if configuration else "values"
        for key, item in value.items if isinstance(value, Bag) else [(0, value)]:
            if (text := version.app.resources.text(item)) is not None:
                label = f"{folder}, quantity {_QUANTITIES[key]}" if key in _QUANTITIES else folder
                yield _Variant(label, text, not configuration)


def _format_calls(version: Inspected, method: Method) -> Iterator[Call]:
    def is_sink(ref: MethodRef) -> bool:
        is_getter = (ref.name, ref.parameters) in _FORMATTING_GETTERS and not version.is_declared(ref)
        return is_getter or ref in _STRING_FORMAT

    def may_wrap(ref: MethodRef) -> bool:
        return _ARGUMENTS in ref.parameters or ("I" in ref.parameters and ref.returns == _STRING)

    return calls_of(version.newest_device, method, is_sink, may_wrap)


def _resource_ids(version: Inspected, call: Call) -> set[int]:
    if call.sink not in _STRING_FORMAT:
        return _ids(version, call.arguments[1])
    getter, arguments = call.arguments[-2].producer() or (None, [])
    if getter is None or _ARGUMENTS in getter.parameters or "I" not in getter.parameters:
        return set()
    is_plain = getter.name in ("getString", "getQuantityString") or _only_gets_a_string(version, getter)
    return {each for argument in arguments for each in _ids(version, argument)} if is_plain else set()


def _only_gets_a_string(version: Inspected, ref: MethodRef) -> bool:
    """Such as Compose's `stringResource`. One that does anything else to a string may mend it."""
    callee = version.code.resolve_method(ref)
    calls = (
        [each.operand for each in callee.body.instructions if isinstance(each.operand, MethodRef)]
        if callee
        else []
    )
    return [each.name for each in calls if each.returns == _STRING] == ["getString"]


def _ids(version: Inspected, argument: Argument) -> set[int]:
    classes = version.version.resource_use.classes
    numbers = (
        classes.id_in(each.field) if isinstance(each, Loaded) else each for each in argument.resolved().value
    )
    return {each for each in numbers if isinstance(each, int) and each in version.app.resources.by_id}


def _error(text: str, call: Call | None) -> FormatError | None:
    elements = call.arguments[-1].elements() if call else None
    is_null = call is not None and single(call.arguments[-1].resolved().value) == 0  # each then prints "null"
    try:
        if elements is None or is_null:
            placeholders(text)
        else:
            check_arguments(text, [_known_type(each) for each in elements])
    except FormatError as error:
        return error
    return None


def _known_type(argument: Argument) -> str | None:
    types = {
        (type_of(each) or "").removeprefix("Ljava/lang/").removesuffix(";")
        for each in argument.resolved().value
    }
    return types.pop() if len(types) == 1 and types <= KNOWN_TYPES else None


def _way_to(version: Inspected, method: Method, call: Call, error: FormatError) -> Way | None:
    thrown = (f"Ljava/util/{error.exception};", *_THROWN)
    if call.is_caught_inside(thrown):
        return None
    return version.way_on_any_device(method, call.index, thrown, trusts_libraries=False)


def _problem(version: Inspected, subject: str, what: str, error: FormatError, way: Way) -> Problem:
    return Problem(
        rule="format",
        subject=subject,
        title=f"{error.exception} from {what}: {error.reason}",
        place=version.place_of(way),
        remedy=_REMEDY,
        is_proved=way.is_certain,
        methods=descriptors(way),
    )


def _against_default(resource: Resource, variants: list[_Variant]) -> Iterator[Problem]:
    """For a string that the code passes around, so that the call which formats it is not known."""
    default = [each for variant in variants if variant.is_default and not _error(variant.text, None)
               for each in placeholders(variant.text) if " " not in each.text]  # fmt: skip
    for variant in variants:
        error = _error(variant.text, None)
        if error and (default or "$" in variant.text):
            reason: str | None = error.reason
        else:
            reason = disagreement(variant.text, default) if default and not error else None
        if reason:
            yield Problem(
                rule="format",
                subject=f"{resource.name} in {variant.label}",
                title=f"{resource.name} will crash if it is formatted: {reason}",
                place=f"in {variant.label}",
                remedy=_REMEDY,
                is_proved=False,
            )
