"""Puts the steps of a diff together."""

from dataclasses import dataclass

from atuad.apk import App, require_same_package
from atuad.apk.archive import printable
from atuad.diff.build import Build
from atuad.diff.hashtree import compare_opcodes
from atuad.diff.manifestchanges import changed_manifest_entries
from atuad.diff.mapping import Mapping
from atuad.diff.matching import Matching
from atuad.diff.naming import Obfuscation, is_built_by_r8
from atuad.diff.owncode import OwnCode
from atuad.diff.packages import clean_package, detect_packages, is_known_library
from atuad.diff.resourcechanges import changed_resources
from atuad.diff.semantic import compare_builds
from atuad.diff.symbols import Symbols
from atuad.diff.update import DiffOptions, MethodChanges, Update
from atuad.errors import InputError

_POOR_MATCH_SHARE = 0.7
_ASK_FOR_MAPPINGS = "give --mapping and --base-mapping"


@dataclass(frozen=True)
class _Version:
    app: App
    mapping: Mapping | None
    own: OwnCode

    @property
    def obfuscation(self) -> Obfuscation | None:
        """Unless a mapping undoes it."""
        return None if self.mapping else self.own.obfuscation


def find_update(new: App, base: App | None, options: DiffOptions) -> Update:
    """Blocks. With no base, every method of the app is new."""
    if base is not None:
        require_same_package(new, base)
    elif options.base_mapping is not None:
        raise InputError("--base-mapping is given, but no base")
    chosen = tuple(map(clean_package, options.code_packages))
    packages = chosen or _detect_packages(new, base)
    after = _open_version(new, options.mapping, "--mapping", packages, chosen=bool(chosen))
    warnings = _check_own_code(after, chosen)
    with_code = [method.descriptor for method in after.own.methods() if method.has_code]
    if base is None:
        changes, resources = MethodChanges(new=with_code), []
    else:
        before = _open_version(base, options.base_mapping, "--base-mapping", packages, chosen=bool(chosen))
        changes = _compare(before, after, options, warnings)
        resources = changed_resources(base, new, after.own) + changed_manifest_entries(base, new)
        warnings += _check_versions(base, new)
    changed = {*changes.new, *changes.modified}
    return Update(
        new=tuple(sorted(changes.new)),
        modified=tuple(sorted(changes.modified)),
        removed=tuple(sorted(changes.removed)),
        resources=tuple(sorted(resources)),
        warnings=tuple(warnings),
        targets=tuple(sorted(each for each in with_code if options.all_methods or each in changed)),
        own_classes=tuple(after.own.classes),
        code_packages=packages,
    )


def _detect_packages(new: App, base: App | None) -> tuple[str, ...]:
    """One list for both versions, or a package that only one is seen to own would come or go as a whole."""
    return tuple(sorted({package for app in (new, base) if app for package in detect_packages(app)}))


def _open_version(
    app: App, content: bytes | None, option: str, packages: tuple[str, ...], *, chosen: bool
) -> _Version:
    mapping = None if content is None else Mapping(content, option)
    if mapping:
        mapping.check_belongs_to(app)
    return _Version(app, mapping, OwnCode(app, packages, mapping, chosen=chosen))


def _compare(old: _Version, new: _Version, options: DiffOptions, warnings: list[str]) -> MethodChanges:
    obfuscations = [each.obfuscation for each in (old, new) if each.obfuscation]
    if options.mode == "opcodes":
        if obfuscations:
            warnings.append(
                f"the app is obfuscated and --mode opcodes pairs methods by name; {_ASK_FOR_MAPPINGS}"
            )
        return compare_opcodes(old.own, old.mapping, new.own, new.mapping)
    if obfuscations and (old.mapping or new.mapping):
        warnings.append(
            f"only one version has a mapping, so it is not used to pair methods; {_ASK_FOR_MAPPINGS}"
        )
        obfuscations = [each.own.obfuscation for each in (old, new) if each.own.obfuscation]
    obfuscation = (
        Obfuscation(frozenset().union(*(each.dictionary for each in obfuscations))) if obfuscations else None
    )
    first, second = _builds(old, new, obfuscation)
    changes = compare_builds(first, second, Matching(first, second))
    if obfuscation:
        total = min(len(list(each.own.methods())) for each in (old, new))
        share = 1 - min(len(changes.new), len(changes.removed)) / max(1, total)
        if share < _POOR_MATCH_SHARE or len(obfuscations) == 1:
            cause = (
                "only one version is obfuscated"
                if len(obfuscations) == 1
                else f"only {share:.0%} of the methods were paired"
            )
            warnings.append(
                f"the match between the versions is poor: {cause}, "
                f"so many targets may be false; {_ASK_FOR_MAPPINGS}"
            )
    return changes


def _builds(old: _Version, new: _Version, obfuscation: Obfuscation | None) -> list[Build]:
    components = {each.descriptor for each in new.app.manifest.components}

    def has_lasting_name(descriptor: str) -> bool:
        if obfuscation is None or not all(descriptor in each.app.code.classes for each in (old, new)):
            return False
        if obfuscation.dictionary and not is_known_library(descriptor[1:].replace("/", ".")):
            return descriptor in components
        return descriptor in components or not obfuscation.made_class_name(descriptor)

    builds = []
    for each in (old, new):
        symbols = Symbols(each.app, None if obfuscation else each.mapping, obfuscation, has_lasting_name)
        builds.append(Build(each.app, each.own, symbols, new.app.manifest.min_sdk))
    return builds


def _check_own_code(version: _Version, chosen: tuple[str, ...]) -> list[str]:
    own, label = version.own, printable(version.app.path)
    hint = "; R8 may have renamed the package, so give --mapping" if version.obfuscation else ""
    unmatched = [each for each in chosen if not own.has_package(each)]
    if chosen and len(unmatched) == len(chosen):
        raise InputError(f"{label} has no class in --code-package {printable(', '.join(chosen))}{hint}")
    warnings = [f"{label} has no class in --code-package {printable(each)}" for each in unmatched]
    if not own.classes:
        warnings.append(f"found none of the app's own code in {label}; name its package with --code-package")
    elif version.obfuscation and is_built_by_r8(version.app) and (chosen or own.guessed):
        effect = (
            "their classes are left out"
            if chosen
            else f"{len(own.guessed)} classes in them were judged to be the app's own"
        )
        warnings.append(f"R8 has renamed packages, and {effect}; give --mapping to be exact")
    return warnings


def _check_versions(base: App, new: App) -> list[str]:
    warnings = []
    if base.version_code > new.version_code:
        warnings.append(
            f"the base's version code ({base.version_code}) is higher than "
            f"the new version's ({new.version_code}); are the two swapped?"
        )
    before, after = base.checksums, new.checksums
    unread = sorted(
        name
        for name in after
        if name.startswith(("lib/", "assets/"))
        and not name.startswith("assets/dexopt/")
        and before.get(name) != after[name]
    )
    if unread:
        warnings.append(
            f"native libraries and assets give no targets, and {len(unread)} of them changed, "
            f"such as {printable(unread[0])}"
        )
    return warnings
