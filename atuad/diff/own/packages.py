"""Which Java packages hold the app's own code, going by their names."""

import re
from collections.abc import Iterable

from atuad.apk import App, Class, java_name, package_of
from atuad.diff.naming import is_generated_class
from atuad.diff.references import referenced_classes
from atuad.errors import InputError
from atuad.terminal import plain

_LIBRARY_MAKERS = (
    "android", "androidx", "kotlin", "kotlinx", "java", "javax", "dagger", "leakcanary", "okhttp3", "okio",
    "retrofit2", "com.airbnb", "com.amazon", "com.android", "com.bumptech", "com.facebook", "com.google",
    "com.huawei", "com.jakewharton", "com.microsoft", "com.squareup", "com.tencent", "com.unity3d",
    "com.yandex", "io.flutter", "io.reactivex", "org.apache", "org.chromium", "org.jetbrains", "org.mozilla",
)  # fmt: skip
"""Makers of libraries. An app of theirs owns only its own package, not all that bears their name."""
_SHARED_DOMAINS = re.compile(
    r"\w+\.(github|gitlab|bitbucket|codeberg|sourceforge|sf|googlecode|blogspot|appspot|example|test)"
    r"|\w\w\.(co|com|org|net|ac|edu|gov|or|ne|go)"
)


def is_within(name: str, packages: Iterable[str]) -> bool:
    """For a package or a class, in Java's spelling. A class counts as a package of its inner classes."""
    return any(
        name.startswith(each) and name[len(each) : len(each) + 1] in ("", ".", "$") for each in packages
    )


def is_known_library(name: str) -> bool:
    return is_within(name, _LIBRARY_MAKERS)


def clean_package(given: str) -> str:
    """Takes `com.x`, `com.x.*`, `com/x/` and `Lcom/x/`."""
    name = given.strip()
    name = name.removeprefix("L") if "/" in name else name
    name = name.replace("/", ".").rstrip(".*;")
    if not name:
        raise InputError(f"--code-package {plain(given)!r} is not a package; write it like com.example.app")
    return name


def detect_packages(app: App) -> tuple[str, ...]:
    """The packages of the app's maker: a build flavour or a rebranding changes only the manifest's.

    The launcher is the app's own. So is any other component that uses the app's classes, since a
    library cannot know them.
    """
    manifest, classes = app.manifest, app.code.classes
    roots = [_root(app.package, app.package)]
    launcher = manifest.launcher and package_of(manifest.launcher.descriptor)
    if launcher and (not is_known_library(launcher) or _maker(launcher) == _maker(app.package)):
        roots.append(_root(launcher, app.package))
    names = [java_name(each) for each in classes if not is_generated_class(each)]
    roots = [
        root for root in roots if any(is_within(name, [root]) for name in names if name.startswith(root))
    ]
    entry_points = [each.class_name for each in manifest.components] + [manifest.application_class or ""]
    others = [
        classes.get(f"L{name.replace('.', '/')};") for name in entry_points if not is_known_library(name)
    ]
    found_none = not roots
    for found in filter(None, others):
        package = package_of(found.descriptor)
        if package and not is_within(package, roots) and (found_none or _uses(found, roots)):
            roots.append(_root(package, app.package))
    return tuple(sorted({root for root in roots if not is_within(root, set(roots) - {root})}))


def _uses(found: Class, packages: list[str]) -> bool:
    return any(is_within(java_name(each), packages) for each in referenced_classes(found))


def _maker(package: str) -> str:
    parts = package.split(".")
    return ".".join(parts[: 3 if _SHARED_DOMAINS.fullmatch(".".join(parts[:2])) else 2])


def _root(package: str, app_package: str) -> str:
    """A maker's other packages are the app's modules, unless the maker is known for its libraries."""
    if not is_known_library(package):
        return _maker(package)
    return app_package if is_within(package, [app_package]) else package
