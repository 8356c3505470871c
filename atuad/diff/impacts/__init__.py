"""Turns each change that is not a new or modified method of the app into places to test.

resources      a resource or a manifest entry, to the code and the activities that use it
removals       a removed method or class, to its former users
versions       the names and versions of libraries
librarycode    changed library code, to the app's calls into it
files          native code, assets and other files
remainder      whatever else keeps two builds from being the same
"""

from collections.abc import Iterable

from msgspec.structs import replace

from atuad.apk.index import MethodSet
from atuad.diff.impacts.files import file_impacts
from atuad.diff.impacts.librarycode import changed_library_code, library_impacts
from atuad.diff.impacts.remainder import remaining_impacts
from atuad.diff.impacts.removals import removal_impacts
from atuad.diff.impacts.resources import manifest_impacts, other_resource_impacts, resource_impacts
from atuad.diff.impacts.versions import changed_libraries
from atuad.diff.update import Update
from atuad.diff.version import Version
from atuad.impact import Impact

__all__ = ["changed_library_code", "with_impacts", "with_tour_only"]


def with_impacts(
    update: Update, old: Version, new: Version, library_changes: MethodSet, known: Iterable[Impact] = ()
) -> Update:
    update = replace(update, libraries=changed_libraries(old.app, new.app))
    impacts = [
        *known,
        *library_impacts(update, new, library_changes),
        *manifest_impacts(update, old, new),
        *file_impacts(old.app, new),
        *removal_impacts(update, old, new),
        *resource_impacts(update, old, new),
    ]
    if not update.libraries:  # a library's resources change with it, and it leads to a tour already
        impacts += other_resource_impacts(old, new, thorough=not (impacts or update.targets))
    if not impacts and not update.targets:
        impacts += remaining_impacts(update, old.app, new.app)
    return replace(update, impacts=tuple(impacts))


def with_tour_only(update: Update) -> Update:
    """For an app that has no base and no code of its own."""
    return replace(update, impacts=(Impact(kind="other", what="the whole app", everywhere=True),))
