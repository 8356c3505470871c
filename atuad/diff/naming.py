"""Tells the names that a programmer chose from those that a tool made up."""

import re
import string
from collections import Counter
from dataclasses import dataclass
from functools import lru_cache

from atuad.apk import App, Class, Code

_NUMBERED_CLASS = re.compile(r"\$-?\d|\$\$(ExternalSynthetic|InternalSynthetic|Lambda\$)|-\$\$|\$-CC")
_NUMBERED_METHOD = re.compile(r"lambda[$-]|^access\$\d")
_SHORT_CLASS = re.compile(r"[a-z]{1,3}|[A-Z]|[A-Za-z]\d\w?|[A-Za-z][A-Za-z]\d")
_SHORT_MEMBER = re.compile(r"[A-Za-z][A-Za-z\d]?|[A-Za-z]\d\w|[A-Za-z]\w\d|[a-z]{1,2}_")
_ALPHABET = string.digits + string.ascii_lowercase + string.ascii_uppercase
_MIN_OBFUSCATED_SHARE = 0.2
_MOSTLY = 0.5
_MIN_DICTIONARY_SHARE = 0.4


def simple_name(descriptor: str) -> str:
    return descriptor[1:-1].rpartition("/")[2]


def naming_rank(name: str) -> tuple[int, list[int]]:
    """R8 counts a, ..., z, A, ..., Z, a0, b0, ...: the first letter turns fastest."""
    return len(name), [_ALPHABET.find(letter) for letter in reversed(name)]


def is_numbered_class(descriptor: str) -> bool:
    """An anonymous class, or a class that the dexer made: adding one renumbers the rest."""
    return _NUMBERED_CLASS.search(descriptor) is not None


def is_numbered_method(name: str) -> bool:
    return _NUMBERED_METHOD.search(name) is not None


@lru_cache(maxsize=2**16)
def is_short_class(descriptor: str) -> bool:
    parts = simple_name(descriptor).split("$")
    return parts[0] != "R" and any(_SHORT_CLASS.fullmatch(part) for part in parts)


def is_generated_class(descriptor: str) -> bool:
    """`R` and `BuildConfig`, which change with every build."""
    name = simple_name(descriptor)
    return name in ("R", "BuildConfig") or name.startswith("R$")


@dataclass(frozen=True)
class Obfuscation:
    """How an obfuscator names things in one build."""

    dictionary: frozenset[str]
    """The words that it was given to use in place of `a`, `b`, `c`."""

    def made_member_name(self, name: str) -> bool:
        return name in self.dictionary or _SHORT_MEMBER.fullmatch(name) is not None

    def made_class_name(self, descriptor: str) -> bool:
        return is_short_class(descriptor) or not self.dictionary.isdisjoint(
            simple_name(descriptor).split("$")
        )


def is_built_by_r8(app: App) -> bool:
    return any(b"~~R8{" in dex.data for dex in app.code.files)


def detect_obfuscation(app: App, named_own: list[Class]) -> Obfuscation | None:
    """`named_own` are the classes in the app's packages. Libraries may come obfuscated on their own."""
    by_r8 = is_built_by_r8(app)
    # Keep rules may spare all that stays in the app's packages, while the rest of its classes are moved out.
    if by_r8 and sum(map(is_short_class, app.code.classes)) > _MOSTLY * len(app.code.classes):
        return Obfuscation(frozenset())
    sample = list(app.code.classes.values()) if by_r8 and len(named_own) < 10 else named_own
    sample = [each for each in sample if not is_generated_class(each.descriptor)]
    names = [field.ref.name for each in sample for field in each.fields if "$" not in field.ref.name]
    names += [method.name for each in sample for method in each.methods.values() if "<" not in method.name]
    # `x` and `y` are fine names for fields, but an obfuscator starts every class at `a`.
    short = sum(_SHORT_MEMBER.fullmatch(name) is not None for name in names) if "a" in names else 0
    dictionary = _find_dictionary(app.code) if by_r8 else frozenset()
    renames_classes = by_r8 and any(is_short_class(each.descriptor) for each in sample)
    is_obfuscated = dictionary or renames_classes or short > _MIN_OBFUSCATED_SHARE * len(names)
    return Obfuscation(dictionary) if is_obfuscated else None


def _find_dictionary(code: Code) -> frozenset[str]:
    """A dictionary's first words name a field in most classes, and name methods as well."""
    with_fields = [each for each in code.classes.values() if each.fields]
    fields = Counter(name for each in with_fields for name in {field.ref.name for field in each.fields})
    first, count = next(iter(fields.most_common(1)), ("", 0))
    if count < max(3, _MIN_DICTIONARY_SHARE * len(with_fields)) or _SHORT_MEMBER.fullmatch(first):
        return frozenset()
    methods = {method.name for method in code.methods()}
    if first not in methods:
        return frozenset()
    # Programmers start a class's name with a capital.
    words = {name for each in code.classes if not (name := simple_name(each))[:1].isupper()}
    return frozenset(words | {name for name, count in fields.items() if count > 1 or name in methods})
