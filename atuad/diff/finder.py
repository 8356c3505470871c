"""Puts the steps of a diff together."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from atuad.apk import App, require_same_package
from atuad.apk.index import MethodSet
from atuad.diff.build import Build
from atuad.diff.doubts import ASK_FOR_MAPPINGS, check_match, check_order, check_own_code
from atuad.diff.hashtree import compare_opcodes
from atuad.diff.impacts import changed_library_code, with_impacts, with_tour_only
from atuad.diff.manifestchanges import changed_manifest_entries
from atuad.diff.matching import Matching
from atuad.diff.naming import Obfuscation
from atuad.diff.own.packages import clean_package, detect_packages
from atuad.diff.r8.parts import case_parts
from atuad.diff.recompiled import compiler_of, take_recompiled
from atuad.diff.resourcechanges import changed_resources
from atuad.diff.semantic import compare_builds
from atuad.diff.symbols import Naming, Symbols
from atuad.diff.update import DiffOptions, MethodChanges, Update
from atuad.diff.version import Version
from atuad.errors import InputError
from atuad.impact import Impact

_FROM_THE_STORE = re.compile(
    r"xml/splits\d+|manifest/meta-data/com\.android\.(vending\.(splits|derived)|dynamic\.apk|stamp)[\w.]*"
)
"""What bundletool and the Play Store add to an APK."""


@dataclass(frozen=True)
class Diff:
    """An update with the two versions as they were read, for the steps that look further into them."""

    update: Update
    new: Version
    base: Version | None
    changed_code: MethodSet
    """The new version's methods that the base does not have in this form, those of libraries included."""


def find_update(new: App, base: App | None, options: DiffOptions) -> Update:
    """Blocks. With no base, every method of the app is new."""
    return compare_apps(new, base, options).update


def compare_apps(
    new: App, base: App | None, options: DiffOptions, *, on_base_read: Callable[[Version], None] | None = None
) -> Diff:
    """`on_base_read` is called before the comparison, for work that needs only the base's own code."""
    if base is not None:
        require_same_package(new, base)
    elif options.base_mapping is not None:
        raise InputError("--base-mapping is given, but no base")
    chosen = tuple(map(clean_package, options.code_packages))
    packages = chosen or _detect_packages(new, base)
    after = Version.open(new, options.mapping, "--mapping", packages, chosen=bool(chosen))
    warnings = list(check_own_code(after, chosen))
    with_code = [method.descriptor for method in after.own.methods() if method.has_code]
    if base is None:
        before, changes, resources = None, MethodChanges(new=with_code), []
    else:
        before = Version.open(base, options.base_mapping, "--base-mapping", packages, chosen=bool(chosen))
        if on_base_read:
            on_base_read(before)
        changes = _compare(before, after, options, warnings)
        recompiled = _recompiled(before, after, changes) if options.mode == "semantic" else ()
        resources = changed_resources(base, new, after.resource_use) + changed_manifest_entries(base, new)
        warnings += check_order(base, new)
    changed = {*changes.new, *changes.modified}
    targets = tuple(sorted(each for each in with_code if options.all_methods or each in changed))
    pieces = after.own.pieces
    update = Update(
        new=tuple(sorted(changes.new)),
        modified=tuple(sorted(changes.modified)),
        removed=tuple(sorted(changes.removed)),
        renamed={
            old: now for old, now in sorted((changes.partners | changes.part_partners).items()) if old != now
        },
        resources=tuple(sorted(each for each in resources if not _FROM_THE_STORE.fullmatch(each))),
        warnings=tuple(warnings),
        targets=targets,
        own_classes=tuple(after.own.classes),
        own_methods=tuple(with_code) if pieces else None,
        cases=case_parts(pieces, targets, None if options.all_methods else changes.changed_pieces)
        if pieces
        else {},
        code_packages=packages,
    )
    own_changes = new.index.set_of(filter(None, map(new.code.method, changed)))
    if before is None:
        return Diff(update if with_code else with_tour_only(update), after, None, own_changes)
    library_changes = changed_library_code(before, after)
    update = with_impacts(update, before, after, library_changes, recompiled)
    return Diff(update, after, before, own_changes | library_changes)


def _recompiled(old: Version, new: Version, changes: MethodChanges) -> tuple[Impact, ...]:
    """Takes what a new compiler alone has changed out of `changes`."""
    if old.own.obfuscation or new.own.obfuscation or new.own.pieces:
        return ()
    before, after = compiler_of(old), compiler_of(new)
    methods = take_recompiled(old, new, changes) if before and after and before != after else []
    what = f"code that Kotlin {after} compiles otherwise than {before}"
    return (Impact(kind="other", what=what, methods=tuple(methods), everywhere=True),) if methods else ()


def _detect_packages(new: App, base: App | None) -> tuple[str, ...]:
    """One list for both versions, or a package that only one is seen to own would come or go as a whole."""
    return tuple(sorted({package for app in (new, base) if app for package in detect_packages(app)}))


def _compare(old: Version, new: Version, options: DiffOptions, warnings: list[str]) -> MethodChanges:
    by_structure = old.is_scrambled or new.is_scrambled
    if options.mode == "opcodes":
        if by_structure:
            warnings.append(f"the app is obfuscated, and --mode opcodes pairs by name; {ASK_FOR_MAPPINGS}")
        return compare_opcodes(old.own, old.mapping, new.own, new.mapping)
    if old.own.pieces and new.own.pieces:
        from atuad.diff.r8.comparison import compare_pieces

        changes = compare_pieces(old.own.pieces, new.own.pieces, _joint_obfuscation(old, new))
    else:
        namings = [_structural_naming(old, new)] * 2 if by_structure else _mapped_namings(old, new)
        first, second = (
            Build(each.app, each.own, Symbols(each.app, naming), new.app.manifest.min_sdk)
            for each, naming in zip((old, new), namings, strict=True)
        )
        changes = compare_builds(first, second, Matching(first, second))
    if by_structure:
        warnings += check_match(old, new, changes)
    return changes


def _mapped_namings(old: Version, new: Version) -> list[Naming]:
    reorders = bool(old.mapping or new.mapping)
    return [Naming(each.mapping, each.own.obfuscation, reorders_parameters=reorders) for each in (old, new)]


def _joint_obfuscation(old: Version, new: Version) -> Obfuscation | None:
    found = [each.own.obfuscation for each in (old, new) if each.own.obfuscation]
    return Obfuscation(frozenset().union(*(each.dictionary for each in found))) if found else None


def _structural_naming(old: Version, new: Version) -> Naming:
    obfuscation = _joint_obfuscation(old, new) or Obfuscation(frozenset())
    components = {each.descriptor for each in new.app.manifest.components}
    in_both = old.app.code.classes.keys() & new.app.code.classes.keys()
    lasting = {each for each in in_both if each in components or not obfuscation.made_class_name(each)}
    return Naming(None, obfuscation, lasting, reorders_parameters=True)
