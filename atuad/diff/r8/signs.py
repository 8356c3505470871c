"""What a piece of code shows by itself of being the app's or a library's."""

import re
from typing import cast

import numpy as np
from numpy.typing import NDArray

from atuad.apk import App, Kind
from atuad.apk.index import contains
from atuad.apk.keys import Keys, as_keys
from atuad.apk.scan import Operand
from atuad.diff.libraryresources import is_library_resource
from atuad.diff.r8.usage import Usage

_APP_RESOURCE, _LIBRARY_RESOURCE, _SHOWN_TEXT, _APP_TEXT, _LIBRARY_TEXT = 12.0, -12.0, 4.0, 2.0, -3.0
_TELLING_TYPES = ("layout", "menu", "string", "plurals", "array", "drawable", "font", "raw", "xml")
_LIBRARY_TRANSLATIONS = 70
"""AndroidX comes in more languages than nearly any app."""
_OF_COMPOSE = re.compile(
    r"string/(autofill|close_(drawer|sheet)|default_(error_message|popup_window_title)|dropdown_menu|in_progress|"
    r"indeterminate|navigation_menu|(not_)?selected|range_(start|end)|(state_)?(empty|on|off)|switch_role|tab|"
    r"template_percent|tooltip_(description|label)|snackbar_pane_title)"
)
"""They have no prefix, so the app may have strings of the same names."""
_WORDS = re.compile(r"(?![A-Z][a-z]+[A-Z]\w*$).*\w")
"""Anything but the labels of animations, which are in CamelCase."""
_PARAMETER = re.compile(r"\$this\$\w+|on[A-Z]\w+|it|(viewM|m)odel|navController|content|state")
_CHECKED_PARAMETER, _MAX_CHECKING_SHARE = 4.0, 0.4
_COMPLAINT = re.compile(r"(?!call to 'resume')\w+ \w+")
"""Libraries check their callers, and say why. Apps seldom do."""
_THROWN_TEXT, _THROW_DISTANCE = -1.0, 6
_OF_APPS = re.compile(
    r"(SELECT|INSERT|UPDATE|DELETE|CREATE) .*(FROM|INTO|SET|TABLE) |https?://(?!schemas\.|www\.w3\.|ns\.)"
)
_OF_LIBRARIES = re.compile(
    r"\b(androidx|kotlinx?|okhttp3?|okio|retrofit2|dagger|io\.ktor|com\.google)\.(?!Any|Int|String|Long|coll)|"
    r"^Compose:|WorkSpec|workspec|"
    r"\b(must (not )?be|should (not )?be|cannot be|can't be|was null|== null|< 0)\b"
)


def ownership_signs(usage: Usage) -> NDArray[np.float64]:
    """For each piece, a weight that is above zero if it looks like the app's."""
    pieces, table = usage.pieces, usage.pieces.table
    signs = np.zeros(len(pieces))
    numbers = np.flatnonzero(table.operand == Operand.NUMBER)
    for ids, weight in zip(_resource_ids(pieces.app), (_APP_RESOURCE, _LIBRARY_RESOURCE), strict=True):
        signs[pieces.at[numbers[contains(ids, table.key[numbers])]]] += weight
    loads = np.flatnonzero(table.are(Kind.CONST_STRING))
    _, firsts, back = np.unique(table.key[loads], return_index=True, return_inverse=True)
    texts = [cast(str, table.named(at)) for at in loads[firsts].tolist()]
    # A library's composables take their words from resources.
    is_shown = np.isin(loads, usage.compose.argument_origins)
    throws = np.append(np.flatnonzero(table.are(Kind.THROW)), len(table) + _THROW_DISTANCE)
    is_thrown = throws[np.searchsorted(throws, loads)] - loads < _THROW_DISTANCE
    # AndroidX is compiled without Kotlin's checks of parameters, except in its first releases of Compose.
    composes = usage.compose.composes
    checking = loads[np.array([_PARAMETER.fullmatch(each) is not None for each in texts], bool)[back]]
    checking = np.unique(pieces.at[checking])
    if np.count_nonzero(composes[checking]) < _MAX_CHECKING_SHARE * np.count_nonzero(composes):
        signs[checking] += _CHECKED_PARAMETER * composes[checking]
    for find, where, weight in (
        (_WORDS.match, is_shown, _SHOWN_TEXT),
        (_COMPLAINT.match, is_thrown, _THROWN_TEXT),
        (_OF_APPS.match, True, _APP_TEXT),
        (_OF_LIBRARIES.search, True, _LIBRARY_TEXT),
    ):
        matches = np.array([find(text) is not None for text in texts], bool)
        signs[pieces.at[loads[matches[back] & where]]] += weight
    return signs * ~pieces.is_prologue


def _resource_ids(app: App) -> tuple[Keys, Keys]:
    """The app's own, and those of libraries."""
    sides: tuple[list[int], list[int]] = [], []
    for each in app.resources.of_type(*_TELLING_TYPES):
        if not _OF_COMPOSE.fullmatch(each.name):
            sides[is_library_resource(each.name) or len(each.values) >= _LIBRARY_TRANSLATIONS].append(each.id)
    return as_keys(sides[0]), as_keys(sides[1])
