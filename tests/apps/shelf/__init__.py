"""Shelf, a reading list written as apps are today, in two versions. It is the ground truth for such apps.

It has Compose with Material 3, Navigation, ViewModel, Hilt, Room, DataStore, WorkManager and OkHttp.
`src` is the first version. The second adds the files in `added`, and makes the edits in `changes.py`.
"""

from tests.apps.shelf.build import HERE, Source, bundle, debug_apk, release_apk
from tests.apps.shelf.changes import CHANGES

FORMS = {"debug": debug_apk, "release": release_apk, "bundle": bundle}


def source(version, **options):
    files = _read("src")
    if version == 2:
        files |= _read("added")
        for change in CHANGES:
            files = edited(files, change.edits)
    return Source(files, version, **options)


def edited(files, edits):
    """Each edit is the name of a file, a text that it holds once, and what replaces it."""
    files = dict(files)
    for name, old, new in edits:
        (path,) = (each for each in files if each.endswith(f"/{name}"))
        assert files[path].count(old) == 1, f"{name} must hold {old!r} once"
        files[path] = files[path].replace(old, new)
    return files


def shelf(version, form="debug"):
    return FORMS[form](source(version))


def mapping(version):
    return shelf(version, "release").with_name("mapping.txt").read_bytes()


def _read(name):
    files = (each for each in sorted((HERE / name).rglob("*")) if each.is_file())
    return {str(each.relative_to(HERE / name)): each.read_text() for each in files}
