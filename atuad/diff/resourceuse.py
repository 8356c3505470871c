"""Which of its resources an app uses, and from where."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from atuad.apk import App, Bag, Element, Method, Reference, Resource, Resources, Value
from atuad.diff.libraryresources import is_library_resource
from atuad.diff.own.code import OwnCode
from atuad.diff.references import references_in
from atuad.diff.resourceclasses import ResourceClasses

NO_CONTENT_TYPES = ("id", "attr")
_SCREEN_TYPES = ("layout", "menu", "navigation", "xml")


class ResourceUse:
    def __init__(self, app: App, own: OwnCode) -> None:
        self.classes = ResourceClasses(app)
        self.methods: dict[int, list[Method]] = defaultdict(list)
        """By id, the app's own methods that name it."""
        for method in own.methods():
            named = references_in(method.decode().instructions)
            for id_ in {*named.numbers, *filter(None, map(self.classes.id_in, named.static_reads))}:
                self.methods[id_].append(method)
        self.used: list[Resource] = []
        """The app's screens, and what they, its code and its manifest lead to."""
        self._referrers: dict[int, set[int]] = defaultdict(set)
        self._follow(app)

    def with_referrers(self, id_: int) -> set[int]:
        """A resource and all that lead to it: the styles that hold a colour, and the layouts with those."""
        found, pending = {id_}, [id_]
        while pending:
            fresh = self._referrers[pending.pop()] - found
            found |= fresh
            pending += fresh
        return found

    def methods_using(self, id_: int) -> list[Method]:
        """Directly, or through other resources."""
        ids = sorted(self.with_referrers(id_))
        return list(dict.fromkeys(method for each in ids for method in self.methods.get(each, ())))

    def _follow(self, app: App) -> None:
        resources = app.resources
        pending = [*self.methods, *ids_in([app.manifest.root]), *(each.id for each in screens(resources))]
        seen = set()
        while pending:
            resource = resources.get(pending.pop())
            if resource is None or resource.id in seen:
                continue
            seen.add(resource.id)
            if resource.type not in NO_CONTENT_TYPES and not is_library_resource(resource.name):
                self.used.append(resource)
                for id_ in ids_in([*resource.values.values(), *resources.xml(resource.id)]):
                    self._referrers[id_].add(resource.id)
                    pending.append(id_)


def screens(resources: Resources) -> list[Resource]:
    return [each for each in resources.of_type(*_SCREEN_TYPES) if not is_library_resource(each.name)]


def ids_in(items: Iterable[Value | Bag | Element]) -> Iterator[int]:
    for item in items:
        if isinstance(item, Reference):
            yield item.id
        elif isinstance(item, Bag):
            yield item.parent
            yield from ids_in(value for _, value in item.items)
        elif isinstance(item, Element):
            yield from ids_in(value for each in item.walk() for value in each.attributes.values())
