"""Recognises the methods that compilers make to pass a call along. They hold none of the app's logic."""

import re

from atuad.apk import Access, Class, Kind, Method

_ACCESSOR = re.compile(r"access\$|-\$\$Nest\$|\$r8\$lambda\$|-(get|set|wrap)\d|\$values$")
_PASSING = {
    Kind.MOVE, Kind.MOVE_RESULT, Kind.RETURN, Kind.CHECK_CAST, Kind.INVOKE,
    Kind.INSTANCE_GET, Kind.INSTANCE_PUT, Kind.STATIC_GET, Kind.STATIC_PUT,
}  # fmt: skip
_BOXES = re.compile(r"Ljava/lang/(Object|Boolean|Byte|Character|Short|Integer|Long|Float|Double|Number);")
_MAX_INLINED_INSTRUCTIONS = 100


def is_synthetic(method: Method) -> bool:
    return bool((method.access | method.owner.access) & Access.SYNTHETIC)


def is_inlined(method: Method, name: str) -> bool:
    """Accessors and outlines are read as part of their callers. `name` is the original one."""
    if not method.has_code or not is_synthetic(method) or name == "<clinit>":
        return False
    if name == "<init>":
        return _is_straight(method) and _only_calls_sibling(method)
    if not method.is_static or ("lambda" in name and not _ACCESSOR.match(name)):
        return False
    outlined = method.owner.access & Access.SYNTHETIC
    return _is_straight(method) and bool(outlined or _ACCESSOR.match(name) or _only_passes_on(method))


def is_glue(method: Method, name: str) -> bool:
    """A bridge, or a part of the class that stands for a lambda. It comes and goes with what it serves."""
    if not method.has_code or not is_synthetic(method) or "lambda" in name:
        return False
    if name == "<clinit>":
        return is_lambda_singleton(method.owner)
    return _is_straight(method) and _only_passes_on(method) and (name == "<init>" or _calls_the_app(method))


def is_lambda_singleton(found: Class) -> bool:
    """Older dexers keep one instance of a lambda that captures nothing; newer ones make it each time."""
    types = [field.ref.type for field in found.fields]
    if not found.access & Access.SYNTHETIC or types != [found.descriptor] or "<init>()V" not in found.methods:
        return False
    initialiser = found.methods.get("<clinit>()V")
    kinds = [each.kind for each in initialiser.body.instructions] if initialiser else []
    return kinds == [Kind.NEW_INSTANCE, Kind.INVOKE, Kind.STATIC_PUT, Kind.RETURN]


def _is_straight(method: Method) -> bool:
    body = method.body
    if body.tries or len(body.instructions) > _MAX_INLINED_INSTRUCTIONS:
        return False
    *first, last = body.instructions
    return last.kind is Kind.RETURN and all(each.falls_through and not each.targets for each in first)


def _real_calls(method: Method) -> list[str]:
    """The owners of the methods called, apart from boxing and `Object`'s constructor."""
    owners = (each.method.owner for each in method.body.instructions if each.kind is Kind.INVOKE)
    return [owner for owner in owners if not _BOXES.fullmatch(owner)]


def _only_passes_on(method: Method) -> bool:
    return all(each.kind in _PASSING for each in method.body.instructions) and len(_real_calls(method)) <= 1


def _calls_the_app(method: Method) -> bool:
    """Where R8 has inlined a lambda's body, a call to the framework may be all of its logic."""
    kinds = {each.kind for each in method.body.instructions}
    calls = _real_calls(method)
    writes = Kind.INSTANCE_PUT in kinds or Kind.STATIC_PUT in kinds
    return bool(calls) and not writes and not calls[0].startswith(("Landroid/", "Ljava/"))


def _only_calls_sibling(method: Method) -> bool:
    """javac reaches a private constructor through one with an extra, unused parameter."""
    first, *rest = method.body.instructions
    while first.kind is Kind.MOVE:
        first, *rest = rest
    return first.kind is Kind.INVOKE and first.method.owner == method.ref.owner and len(rest) == 1
