"""Changed native code, assets and other files, which no diff of code or resources sees."""

import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import PurePosixPath

from atuad.apk import Access, App, MethodRef
from atuad.diff.impacts.wording import some_of
from atuad.diff.version import Version
from atuad.impact import Impact

_READ_ELSEWHERE = re.compile(r"AndroidManifest\.xml|resources\.arsc|classes\d*\.dex")
_NEVER_RUNS = re.compile(
    r"META-INF/(MANIFEST\.MF|[^/]+\.(SF|RSA|DSA|EC|version|kotlin_module))|stamp-cert-sha256"  # signature
    r"|META-INF/(com/android/build/.*|version-control-info\.textproto)|kotlin-tooling-metadata\.json"
    r"|assets/dexopt/.*"  # the baseline profile, which is derived from the code
)
_WEB_SUFFIXES = (".html", ".htm", ".js", ".mjs", ".css", ".wasm")
_LOAD_LIBRARY = MethodRef.parse("Ljava/lang/System;->loadLibrary(Ljava/lang/String;)V")


def file_impacts(old: App, new: Version) -> Iterator[Impact]:
    before, after = _loose_files(old), _loose_files(new.app)
    lists = _services(before)
    if new.own.obfuscation and len(lists) == len(_services(after)):
        before = {name: each for name, each in before.items() if name not in lists} | _services(after)
    groups = defaultdict(list)
    for name in sorted(before.keys() | after.keys()):
        if before.get(name) != after.get(name):
            folder = name.partition("/")[0]
            groups["web" if folder == "assets" and name.endswith(_WEB_SUFFIXES) else folder].append(name)
    if names := groups.pop("lib", None):
        what = f"native code ({some_of(sorted({PurePosixPath(each).name for each in names}))})"
        yield Impact(kind="native", what=what, methods=_native_callers(new), everywhere=True)
    if names := groups.pop("web", None):
        what = f"web content ({some_of(names)})"
        yield Impact(
            kind="assets", what=what, methods=_readers(new, names), everywhere=True, is_web_content=True
        )
    if names := groups.pop("assets", None):
        yield Impact(kind="assets", what=some_of(names), methods=_readers(new, names), everywhere=True)
    if names := [name for group in groups.values() for name in group]:
        yield Impact(kind="other", what=some_of(names), methods=_readers(new, names), everywhere=True)


def _loose_files(app: App) -> dict[str, int]:
    of_resources = {each for resource in app.resources for each in resource.values.values()}
    return {
        name: checksum
        for name, checksum in app.checksums.items()
        if name not in of_resources
        and not name.endswith("/")
        and not name.startswith("res/")
        and not _READ_ELSEWHERE.fullmatch(name)
        and not _NEVER_RUNS.fullmatch(name)
    }


def _services(files: dict[str, int]) -> dict[str, int]:
    """The lists for `ServiceLoader`. They hold class names, which an obfuscator chooses anew each time."""
    return {name: checksum for name, checksum in files.items() if name.startswith("META-INF/services/")}


def _native_callers(new: Version) -> tuple[str, ...]:
    index = new.app.index
    callers = index.using(index.methods[index.access & Access.NATIVE != 0]) & new.own_methods
    loaders = filter(new.own.has, index.users(_LOAD_LIBRARY))
    return tuple(sorted({each.descriptor for each in (*index.methods_in(callers), *loaders)}))


def _readers(new: Version, names: list[str]) -> tuple[str, ...]:
    """The methods that spell out the name of one of the files."""
    paths = [each.removeprefix("assets/") for each in names]
    spellings = {text for each in paths for text in (each, f"/{each}", f"file:///android_asset/{each}")}
    users = (method for text in spellings for method in new.app.index.users_of_string(text))
    return tuple(sorted({each.descriptor for each in users if new.own.has(each)}))
