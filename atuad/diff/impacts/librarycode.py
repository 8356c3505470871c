"""Which code of the libraries changed, and which of the app's methods call into it."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from atuad.apk import Access, package_of
from atuad.apk.index import MethodSet, contains, distinct
from atuad.apk.keys import Keys, as_keys, combine, type_key
from atuad.diff.impacts.fingerprints import fingerprints
from atuad.diff.impacts.wording import some_of
from atuad.diff.naming import is_built_by_r8, is_generated_class
from atuad.diff.update import Update
from atuad.diff.version import Version
from atuad.impact import Impact

_MAX_CALL_DEPTH = 4
"""Further up, nearly every method of an app leads to any given method of a large library."""
_PACKAGE_DEPTH = 3


def changed_library_code(old: Version, new: Version) -> MethodSet:
    """The methods outside the app's own code that are new, or differ from the base's."""
    before, after = old.app.index, new.app.index
    if [dex.data for dex in old.app.code.files] == [dex.data for dex in new.app.code.files]:
        return np.zeros(len(after.methods), bool)
    with_names = old.own.obfuscation is None and new.own.obfuscation is None
    first, second = (fingerprints(each.app, with_names=with_names) for each in (old, new))
    has_code = second != 0
    if with_names:
        first, second = combine(before.methods, first), combine(after.methods, second)
    generated = as_keys([type_key(each) for each in new.app.code.classes if is_generated_class(each)])
    is_library: MethodSet = has_code & ~new.own_methods & ~contains(generated, after.owners)
    return is_library & ~contains(first, second)


def library_impacts(update: Update, new: Version, changes: MethodSet) -> Iterator[Impact]:
    if not changes.any() and not update.libraries:
        return
    callers = [each.descriptor for each in new.app.index.methods_in(_own_callers(new, changes))]
    unchanged = tuple(sorted(set(callers) - {*update.new, *update.modified}))
    if update.libraries:
        yield Impact(kind="library", what=some_of(update.libraries), methods=unchanged, everywhere=True)
    elif is_built_by_r8(new.app) and (update.new or update.modified or update.removed):
        # R8 shrinks and inlines the libraries to suit the app, so their code moves with each edit of it.
        if unchanged:
            yield Impact(kind="library", what="library code as R8 compiled it", methods=unchanged)
    else:
        yield Impact(kind="library", what=_by_package(new, changes), methods=unchanged, everywhere=True)


def _own_callers(new: Version, changes: MethodSet) -> MethodSet:
    """A method that is called through an interface is reached by whoever makes its object."""
    index, own = new.app.index, new.own_methods
    seen, front = changes.copy(), changes
    is_instance = index.access & Access.STATIC == 0
    for depth in range(_MAX_CALL_DEPTH):
        keys = index.methods[front]
        if depth == 0:
            keys = np.concatenate([keys, index.owners[front & is_instance], *_inherited_calls(new, front)])
        front = index.using(distinct(keys)) & ~seen
        seen |= front
        front &= ~own
    return seen & own


def _inherited_calls(new: Version, changes: MethodSet) -> Iterator[Keys]:
    """The app's subclasses name an inherited method as their own, and are called back through it."""
    index, code = new.app.index, new.app.code
    owners = set(index.owners[changes].tolist())
    for descriptor in new.own.classes:
        for ancestor in code.superclasses(descriptor)[1:]:
            if (key := type_key(ancestor)) in owners:
                signatures = index.signatures[changes & (index.owners == np.uint64(key))]
                yield combine(np.full(len(signatures), type_key(descriptor), np.uint64), signatures)


def _by_package(new: Version, changes: MethodSet) -> str:
    if new.is_scrambled:
        return "library code"
    classes = new.app.index.types_among(new.app.index.owners[changes])
    originals = map(new.mapping.type, classes) if new.mapping else classes
    counts = Counter(".".join(package_of(each).split(".")[:_PACKAGE_DEPTH]) for each in originals)
    packages = [package for package, _ in counts.most_common() if package]
    return f"library code in {some_of(packages)}" if packages else "library code"
