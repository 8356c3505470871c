"""What `java.util.Formatter` makes of a format string and its arguments, as far as it throws."""

import re
from collections.abc import Sequence
from typing import NamedTuple

_SPECIFIER = re.compile(r"%(?:(\d+)\$)?([-#+ 0,(<]*)(\d+)?(?:\.(\d+))?([tT])?([a-zA-Z%])", re.ASCII)
_CONVERSIONS = "bBhHsScCdoxXeEfgGaA%n"
_TIME_CONVERSIONS = "HIklMSLNpzZsQBbhAaCYyjmdeRTrDFc"
_BAD_FLAGS = {"b": "#+ 0,(", "h": "#+ 0,(", "s": "+ 0,(", "c": "#+ 0,(", "t": "#+ 0,(", "d": "#", "o": ",",
              "x": ",", "e": ",", "g": "#", "a": ",(", "%": "#+ 0,(<", "n": "-#+ 0,(<"}  # fmt: skip
_FLAGS_FOR_OTHER_TYPES = {"s": "#", "o": "+ (", "x": "+ ("}
"""Only a `Formattable` or a `BigInteger` takes these."""
_TAKE_NO_PRECISION = "cdoxtn%"
_WHOLE, _FRACTIONAL = {"Byte", "Short", "Integer", "Long"}, {"Float", "Double"}
_ACCEPTED = {
    **dict.fromkeys("dox", _WHOLE),
    **dict.fromkeys("efga", _FRACTIONAL),
    "c": {"Character", "Byte", "Short", "Integer"},
    "t": {"Long"},
}
KNOWN_TYPES = frozenset({*_WHOLE, *_FRACTIONAL, "Character", "Boolean", "String"})
"""Final classes of `java.lang`, so that the declared type of an argument is also its real one."""


class Placeholder(NamedTuple):
    text: str
    argument: int
    """Counted from 1."""
    conversion: str
    """In lower case; `t` for every date and time."""


class FormatError(Exception):
    def __init__(self, exception: str, reason: str) -> None:
        super().__init__(reason)
        self.exception, self.reason = exception, reason


def placeholders(text: str) -> list[Placeholder]:
    """Those that take an argument. Raises `FormatError` if the string is malformed."""
    found: list[Placeholder] = []
    at = ordinary = 0
    while (at := text.find("%", at)) >= 0:
        specifier = _SPECIFIER.match(text, at)
        if specifier is None:
            raise FormatError(
                "UnknownFormatConversionException", f'"{text[at : at + 6]}" is not a placeholder'
            )
        conversion, at = _checked_conversion(specifier), specifier.end()
        if conversion in "%n":
            continue
        if "<" in specifier[2]:
            if not found:
                raise FormatError(
                    "MissingFormatArgumentException", f'"{specifier[0]}" follows no placeholder'
                )
            argument = found[-1].argument
        elif specifier[1] and (explicit := int(specifier[1][:9])):
            argument = explicit
        else:
            argument = ordinary = ordinary + 1
        found.append(Placeholder(specifier[0], argument, conversion))
    return found


def check_arguments(text: str, types: Sequence[str | None]) -> None:
    """`types` are simple names from `KNOWN_TYPES`, or None for an argument that could be anything."""
    for each in placeholders(text):
        if each.argument > len(types):
            given = f"{len(types)} {'is' if len(types) == 1 else 'are'} given"
            raise FormatError(
                "MissingFormatArgumentException", f'"{each.text}" takes argument {each.argument}, but {given}'
            )
        type_ = types[each.argument - 1]
        if type_ and type_ not in _ACCEPTED.get(each.conversion, (type_,)):
            article = "an" if type_ == "Integer" else "a"
            raise FormatError("IllegalFormatConversionException", f'"{each.text}" is given {article} {type_}')
        if type_ and (flag := set(each.text) & set(_FLAGS_FOR_OTHER_TYPES.get(each.conversion, ""))):
            reason = f'"{each.text}" cannot have the flag "{min(flag)}" for this {type_}'
            raise FormatError("FormatFlagsConversionMismatchException", reason)


def disagreement(text: str, default: Sequence[Placeholder]) -> str | None:
    """Why arguments that suit the default's placeholders may not suit this text, if that is so."""
    for each in placeholders(text):
        expected = [other for other in default if other.argument == each.argument]
        if each.argument > max(other.argument for other in default):
            return f'"{each.text}" takes an argument that the default does not have'
        accepted = _ACCEPTED.get(each.conversion)
        if accepted and expected and all(_ACCEPTED.get(other.conversion) != accepted for other in expected):
            return f'it has "{each.text}" where the default has "{expected[0].text}"'
    return None


def _checked_conversion(specifier: re.Match[str]) -> str:
    _, flags, width, precision, time, letter = specifier.groups()
    quoted = f'"{specifier[0]}"'
    if letter not in (_TIME_CONVERSIONS if time else _CONVERSIONS):
        raise FormatError("UnknownFormatConversionException", f"{quoted} is not a placeholder")
    conversion = "t" if time else letter.lower()
    if len(set(flags)) < len(flags):
        raise FormatError("DuplicateFormatFlagsException", f"{quoted} repeats a flag")
    if precision and conversion in _TAKE_NO_PRECISION:
        raise FormatError("IllegalFormatPrecisionException", f"{quoted} cannot have a precision")
    if width and conversion == "n":
        raise FormatError("IllegalFormatWidthException", f"{quoted} cannot have a width")
    if bad := next((each for each in flags if each in _BAD_FLAGS.get(conversion, "")), None):
        exception = (
            "IllegalFormatFlagsException" if conversion in "%n" else "FormatFlagsConversionMismatchException"
        )
        raise FormatError(exception, f'{quoted} reads as a placeholder, which cannot have the flag "{bad}"')
    if not width and ("-" in flags or "0" in flags):
        raise FormatError("MissingFormatWidthException", f"{quoted} needs a width")
    if {"+", " "} <= set(flags) or {"-", "0"} <= set(flags):
        raise FormatError("IllegalFormatFlagsException", f"{quoted} has flags that exclude each other")
    return conversion
