"""The versions of libraries, as far as an APK states them."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator

from atuad.apk import App
from atuad.apk.archive import Archive

_VERSION = re.compile(r"\d+(\.\d+)+[\w.+-]{0,40}")
_VERSION_FILE = re.compile(r"META-INF/([^/_]+)_([^/]+)\.version")
_MAVEN_FILE = re.compile(r"META-INF/maven/([^/]+)/([^/]+)/pom\.properties")
_GOOGLE_FILE = re.compile(r"([\w-]+)\.properties")
_VERSION_PROPERTY = re.compile(r"^version=(.+)$", re.MULTILINE)
_KOTLIN_FILE = "kotlin-tooling-metadata.json"
_OKHTTP_USER_AGENT = re.compile(rb"okhttp/(\d+\.\d+\.\d+[\w.-]{0,20})\0")
_MAX_FILE_BYTES = 65536
_SPELLINGS = {
    "appcompat": "AppCompat",
    "constraintlayout": "ConstraintLayout",
    "datastore": "DataStore",
    "recyclerview": "RecyclerView",
    "savedstate": "SavedState",
    "sqlite": "SQLite",
    "ui": "UI",
    "work": "WorkManager",
}


def changed_libraries(old: App, new: App) -> tuple[str, ...]:
    """A library's modules are named once if they moved together."""
    before, after = _versions(old), _versions(new)
    if not before or not after:  # one build strips the version files, so their absence says nothing
        return ()
    moves: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for library, module in sorted(before.keys() | after.keys()):
        first, second = before.get((library, module)), after.get((library, module))
        if first and second and first != second:
            moves[library][f"{first} to {second}"].append(module)
    lines = [
        f"{library} {move}" + (f" ({modules[0]})" if len(by_move) > 1 else "")
        for library, by_move in moves.items()
        for move, modules in by_move.items()
    ]
    for these, others, word in ((after, before, "added"), (before, after, "removed")):
        known = {library for library, _ in others}
        alone = {library: version for (library, _), version in sorted(these.items()) if library not in known}
        lines += [f"{library} {version} {word}" for library, version in alone.items()]
    return tuple(lines)


def _versions(app: App) -> dict[tuple[str, str], str]:
    """By library and module."""
    found = {
        (library, module): version
        for archive in app.archives
        for library, module, version in _stated_in_files(archive)
        if _VERSION.fullmatch(version)
    }
    for dex in app.code.files:
        if agent := _OKHTTP_USER_AGENT.search(dex.data):
            found["OkHttp", "okhttp"] = agent[1].decode()
    return found


def _stated_in_files(archive: Archive) -> Iterator[tuple[str, str, str]]:
    def text(name: str) -> str:
        is_small = archive.entries[name].file_size <= _MAX_FILE_BYTES
        return archive.read(name).decode(errors="replace").strip() if is_small else ""

    def version_property(name: str) -> str:
        return stated[1].strip() if (stated := _VERSION_PROPERTY.search(text(name))) else ""

    for name in archive.entries:
        if found := _VERSION_FILE.fullmatch(name):
            yield _library_name(found[1], found[2]), found[2], text(name)
        elif found := _MAVEN_FILE.fullmatch(name):
            yield _title(found[2].split("-")), found[2], version_property(name)
        elif found := _GOOGLE_FILE.fullmatch(name):
            yield _title(found[1].split("-")), found[1], version_property(name)
        elif name == _KOTLIN_FILE:
            yield "Kotlin", "kotlin", _kotlin_version(text(name))


def _kotlin_version(metadata: str) -> str:
    try:
        return str(json.loads(metadata)["buildPluginVersion"])
    except (ValueError, KeyError, TypeError, RecursionError):
        return ""


def _library_name(group: str, module: str) -> str:
    parts = group.split(".")
    if parts[0] == "androidx" and len(parts) > 1:
        return _title(parts[1:])
    if group == "com.android.support":
        return "Support Library"
    return _title([group, module.split("_")[0]] if len(parts) == 1 else parts[-1:])


def _title(words: list[str]) -> str:
    return " ".join(_SPELLINGS.get(word, word.capitalize()) for word in words)
