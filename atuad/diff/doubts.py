"""The warnings that say how far a diff can be trusted."""

from collections.abc import Iterator

from atuad.apk import App
from atuad.diff.naming import is_built_by_r8
from atuad.diff.update import MethodChanges
from atuad.diff.version import Version
from atuad.errors import InputError
from atuad.terminal import plain

ASK_FOR_MAPPINGS = "give --mapping and --base-mapping"
_MIN_GOOD_SHARE = 0.7


def check_own_code(version: Version, chosen: tuple[str, ...]) -> Iterator[str]:
    """Raises when none of the packages that the user chose exists."""
    own, label = version.own, plain(version.app.path)
    is_renamed = version.is_scrambled and is_built_by_r8(version.app)
    unmatched = [plain(each) for each in chosen if not own.has_package(each)]
    if chosen and len(unmatched) == len(chosen):
        hint = "; R8 may have renamed it, so give --mapping" if is_renamed else ""
        raise InputError(f"{label} has no class in --code-package {', '.join(unmatched)}{hint}")
    yield from (f"{label} has no class in --code-package {each}" for each in unmatched)
    if not own.classes:
        yield f"found none of the app's own code in {label}; name its package with --code-package"
    elif is_renamed and chosen:
        yield "--code-package leaves out the classes that R8 has renamed; give --mapping to include them"
    elif is_renamed:
        yield (
            f"R8 has renamed packages; code in {len(own.guessed):,} of their classes was taken as "
            "the app's own, which may be too much or too little; give --mapping to be exact"
        )


def check_match(old: Version, new: Version, changes: MethodChanges) -> Iterator[str]:
    """For a match by structure. Methods that only came, or only went, are no sign of a poor one."""
    total = min(len(list(each.own.methods())) for each in (old, new))
    share = 1 - (min(len(changes.new), len(changes.removed)) + len(changes.modified)) / max(1, total)
    if old.mapping or new.mapping:
        yield f"only one version has a mapping, so methods are paired by structure; {ASK_FOR_MAPPINGS}"
    if (old.own.obfuscation is None) != (new.own.obfuscation is None):
        yield "the match is poor, since only one version is obfuscated; compare two builds of the same kind"
    elif share < _MIN_GOOD_SHARE:
        yield (
            f"the match may be poor: only {max(0, share):.0%} of the methods were found unchanged; "
            f"unless the update is that large, {ASK_FOR_MAPPINGS}"
        )


def check_order(base: App, new: App) -> Iterator[str]:
    if base.version_code > new.version_code:
        yield (
            f"the base has a higher version code than the new version ({base.version_code} and "
            f"{new.version_code}); are the two swapped?"
        )
