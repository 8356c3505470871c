"""Rewrites the messages of the JVM's own exceptions as ART words them.

An engineer searches for a crash by the text that a phone would log. The JVM words the same errors
otherwise, and names its modules and class loaders in them.
"""

import re
from collections.abc import Callable

_TYPE = r"[\w$.\[\];]+"
_PRIMITIVES = dict(
    zip("ZBCSIJFD", ("boolean", "byte", "char", "short", "int", "long", "float", "double"), strict=True)
)
_BECAUSE = r" because [^\n]*? is null"
_NULL = "on a null object reference"
_MODULE_IN_FRAME = re.compile(r"^(\s*at )(?:[\w.@$-]*/)+(?=[\w.$]+\.[\w$<>-]+\()", re.MULTILINE)


def _java_type(name: str) -> str:
    element = name.lstrip("[")
    if element == name:
        return name
    return _PRIMITIVES.get(element, element.removeprefix("L").removesuffix(";")) + "[]" * (
        len(name) - len(element)
    )


def _in_full(name: str) -> str:
    """The JVM shortens these two."""
    return re.sub(r"(?<![\w.$])(String|Object)\b", r"java.lang.\1", name)


_REWRITES: tuple[tuple[str, str | Callable[[re.Match[str]], str]], ...] = (
    (
        rf"class ({_TYPE}) cannot be cast to class ({_TYPE})(?: \([^\n]*\))?",
        lambda found: f"{_java_type(found[1])} cannot be cast to {_java_type(found[2])}",
    ),
    # ART also says whether the call is virtual and what it returns, which the JVM does not tell.
    (
        rf'Cannot invoke "([^"\n]+)"(?:{_BECAUSE})?',
        lambda found: f"Attempt to invoke method '{_in_full(found[1])}' {_NULL}",
    ),
    (rf'Cannot read field "([^"\n]+)"(?:{_BECAUSE})?', rf"Attempt to read from field '\1' {_NULL}"),
    (rf'Cannot assign field "([^"\n]+)"(?:{_BECAUSE})?', rf"Attempt to write to field '\1' {_NULL}"),
    (rf"Cannot read the array length(?:{_BECAUSE})?", "Attempt to get length of null array"),
    (rf"Cannot load from [\w/]+ array(?:{_BECAUSE})?", "Attempt to read from null array"),
    (rf"Cannot store to [\w/]+ array(?:{_BECAUSE})?", "Attempt to write to null array"),
    (rf"Cannot throw exception{_BECAUSE}", "throw with null exception"),
    (
        rf"Cannot (?:enter|exit) synchronized block(?:{_BECAUSE})?",
        "Null reference used for synchronization (monitor-enter)",
    ),
    (
        r"(ArrayIndexOutOfBoundsException: )Index (-?\d+) out of bounds for length (\d+)",
        r"\1length=\3; index=\2",
    ),
    (
        r"(StringIndexOutOfBoundsException: )Index (-?\d+) out of bounds for length (\d+)",
        r"\1length=\3; index=\2",
    ),
    (r"(ArithmeticException: )/ by zero", r"\1divide by zero"),
    (r"(NoClassDefFoundError: )((?:[\w$]+/)+[\w$]+)", r"\1Failed resolution of: L\2;"),
    (r"(ClassNotFoundException: )([\w$.]+)$", r"""\1Didn't find class "\2" on path: DexPathList"""),
    (r"(NoSuchMethodError: )'([^'\n]+)'", r"\1No method \2"),
    (r"(NoSuchMethodError: )([\w$.]+): method '([^'\n]+)' not found", r"\1No method \3 in class \2"),
    (
        r"(NoSuchFieldError: )Class ([\w$.]+) does not have member field '([^'\n]+)'",
        r"\1No field \3 in class \2",
    ),
    (r" \((?:[^()\n]|\([^()\n]*\))*\b(?:is|are) in (?:unnamed )?module [^\n]*\)", ""),
)
_PATTERNS = [(re.compile(pattern, re.MULTILINE), replacement) for pattern, replacement in _REWRITES]


def in_art_words(text: str) -> str:
    if "Exception" not in text and "Error" not in text:
        return text
    for pattern, replacement in _PATTERNS:
        text = pattern.sub(replacement, text)
    return _MODULE_IN_FRAME.sub(r"\1", text)
