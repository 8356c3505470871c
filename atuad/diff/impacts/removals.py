"""Leads from a removed method or class to the code that used it, and is still there."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache

from atuad.apk import Method, java_name
from atuad.diff.impacts.wording import some_of
from atuad.diff.resourceuse import screens
from atuad.diff.symbols import is_virtual
from atuad.diff.update import Update
from atuad.diff.version import Version
from atuad.impact import Impact


def removal_impacts(update: Update, old: Version, new: Version) -> Iterator[Impact]:
    """One for each class. Users that changed themselves are left out, since they are targets."""
    by_class = defaultdict(list)
    for method in filter(None, map(old.app.code.method, update.removed)):
        by_class[method.ref.owner].append(method)
    users = _FormerUsers(update, old, new)
    activities = {each.descriptor: each.class_name for each in new.app.manifest.activities}
    for owner, removed in by_class.items():
        methods = {each.descriptor for method in removed for each in users.of(method) if each.has_code}
        methods -= {*update.new, *update.modified}
        heirs = (owner, *new.app.code.descendants(owner)) if any(map(is_virtual, removed)) else ()
        windows = tuple(activities[each] for each in heirs if each in activities)
        if methods or windows:
            what = f"removed {some_of(sorted({old.name_of(each) for each in removed}))}"
            yield Impact(kind="removal", what=what, methods=tuple(sorted(methods)), activities=windows)


class _FormerUsers:
    def __init__(self, update: Update, old: Version, new: Version) -> None:
        self._old, self._new = old, new
        self._renamed, self._removed = update.renamed, set(update.removed)
        self._names_in_xml = cache(self._read_names_in_xml)

    def of(self, removed: Method) -> Iterator[Method]:
        """As the new version has them."""
        for user in self._in_base(removed):
            if self._old.own.has(user) and user.descriptor not in self._removed:
                partner = self._new.app.code.method(self._renamed.get(user.descriptor, user.descriptor))
                if partner and self._new.own.has(partner):
                    yield partner
        yield from filter(self._new.own.has, self._by_reflection(removed))

    def _in_base(self, removed: Method) -> Iterator[Method]:
        """Its callers. Without an override, the objects of its class behave otherwise, whoever calls them."""
        code, index, ref = self._old.app.code, self._old.app.index, removed.ref
        if self._old.own.merged.dispatches(removed):
            return  # it holds the code of many classes, and its callers have nothing in common
        for owner in (ref.owner, *code.descendants(ref.owner)):
            yield from index.users(ref._replace(owner=owner))
        if is_virtual(removed) or removed.name == "<clinit>":
            yield from (each for each in removed.owner.methods.values() if each.name == "<init>")
        if removed.name == "<init>":
            yield from index.users_of_type(ref.owner)

    def _by_reflection(self, removed: Method) -> Iterator[Method]:
        """Code and XML that name it in a string. An obfuscator leaves such a name as it is."""
        obfuscation, owner = self._old.own.obfuscation, removed.ref.owner
        names = [] if obfuscation and obfuscation.made_class_name(owner) else [java_name(owner)]
        if not (obfuscation and obfuscation.made_member_name(removed.name)):
            names.append(removed.name)
        for name in names:
            yield from self._new.app.index.users_of_string(name)
            for id_ in self._names_in_xml().get(name, ()):
                yield from self._new.resource_use.methods_using(id_)

    def _read_names_in_xml(self) -> dict[str, set[int]]:
        resources, found = self._new.app.resources, defaultdict(set)
        for screen in screens(resources):
            for element in (each for tree in resources.xml(screen.id) for each in tree.walk()):
                for name in (element.tag, *element.attributes.values()):
                    if isinstance(name, str):
                        found[name].add(screen.id)
        return found
