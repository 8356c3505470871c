"""AndroidManifest.xml as typed values."""

import operator
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import takewhile
from typing import Literal, TypeAlias

from atuad.apk.names import class_descriptor
from atuad.apk.values import Bag, Value
from atuad.apk.xml import Element

ComponentKind: TypeAlias = Literal["activity", "activity-alias", "service", "receiver", "provider"]
Resolver: TypeAlias = Callable[[Value], Value | Bag]

COMPONENT_KINDS: tuple[ComponentKind, ...] = ("activity", "activity-alias", "service", "receiver", "provider")
_MAIN = "android.intent.action.MAIN"
_LAUNCHER_CATEGORIES = tuple(
    f"android.intent.category.{name}" for name in ("LAUNCHER", "LEANBACK_LAUNCHER", "INFO")
)


@dataclass(frozen=True)
class IntentFilter:
    actions: tuple[str, ...]
    categories: tuple[str, ...]
    data: tuple[Mapping[str, str], ...]
    """Each `<data>` element's attributes: `scheme`, `host`, `pathPrefix`, `mimeType` and so on."""


@dataclass(frozen=True)
class Component:
    kind: ComponentKind
    name: str
    """In full, as an intent names it: `com.x.Main`."""
    class_name: str
    """The class that runs. It differs from `name` for an alias."""
    exported: bool
    enabled: bool
    process: str
    """In full: `com.x:sync`."""
    permission: str | None
    filters: tuple[IntentFilter, ...]
    element: Element

    @property
    def descriptor(self) -> str:
        return class_descriptor(self.class_name)


@dataclass(frozen=True)
class Manifest:
    package: str
    version_code: int
    version_name: str
    min_sdk: int
    target_sdk: int
    permissions: tuple[str, ...]
    """The ones that the app asks for."""
    application_class: str | None
    process: str
    """The main process's name."""
    components: tuple[Component, ...]
    """Those of the feature splits too."""
    root: Element
    """The base APK's."""
    chosen_launcher: Component | None = None

    @property
    def activities(self) -> tuple[Component, ...]:
        """With their aliases."""
        return tuple(each for each in self.components if each.kind in ("activity", "activity-alias"))

    @property
    def launchers(self) -> tuple[Component, ...]:
        """The activities and aliases that the home screen offers, the app's own first.

        A library can bring one too, as LeakCanary does. The app's own is known by the package of its class.
        """
        for category in _LAUNCHER_CATEGORIES:
            found = [
                activity
                for activity in self.activities
                if activity.enabled
                and any(_MAIN in each.actions and category in each.categories for each in activity.filters)
            ]
            if found:
                return tuple(sorted(found, key=self._kinship, reverse=True))
        return ()

    @property
    def launcher(self) -> Component | None:
        """Where a fresh start begins."""
        return self.chosen_launcher or next(iter(self.launchers), None)

    def _kinship(self, activity: Component) -> tuple[int, int]:
        """How much of the app's package its class shares, and how many activities share the class's maker."""
        parts = activity.class_name.split(".")
        shared = sum(1 for _ in takewhile(bool, map(operator.eq, parts, self.package.split("."))))
        siblings = sum(
            each.class_name.split(".")[:2] == parts[:2] for each in self.components if each.kind == "activity"
        )
        return min(shared, 3) if shared > 1 else 0, siblings


def read_manifest(roots: Sequence[Element], resolve: Resolver) -> Manifest:
    """From the base's tree and then its splits'. `resolve` follows references to resources."""
    base = roots[0]
    reader = _Reader(base.string("package") or "", resolve)
    sdk, application = _only_child(base, "uses-sdk"), _only_child(base, "application")
    min_sdk = reader.number(sdk, "minSdkVersion") or 1
    process = reader.process(application, reader.package)
    requests = (each for root in roots for each in root.find_all("uses-permission", "uses-permission-sdk-23"))
    components = (
        reader.component(kind, element, process)
        for root in roots
        for element in _only_child(root, "application").children
        for kind in COMPONENT_KINDS
        if element.tag == kind and reader.text(element, "name")
    )
    return Manifest(
        package=reader.package,
        version_code=reader.number(base, "versionCode") or 0,
        version_name=reader.text(base, "versionName") or "",
        min_sdk=min_sdk,
        target_sdk=reader.number(sdk, "targetSdkVersion") or min_sdk,
        permissions=tuple(dict.fromkeys(name for each in requests if (name := reader.text(each, "name")))),
        application_class=reader.class_name(application, "name"),
        process=process,
        components=tuple({(each.kind, each.name): each for each in components}.values()),
        root=base,
    )


def _only_child(parent: Element, tag: str) -> Element:
    return next(iter(parent.find_all(tag)), Element(tag, {}))


@dataclass(frozen=True)
class _Reader:
    package: str
    resolve: Resolver

    def value(self, element: Element, name: str) -> Value | Bag:
        return self.resolve(element.attributes.get(f"android:{name}"))

    def text(self, element: Element, name: str) -> str | None:
        value = self.value(element, name)
        return str(value) if isinstance(value, str | int | float) else None

    def number(self, element: Element, name: str) -> int | None:
        text = self.text(element, name) or ""
        return int(text) if text.isdecimal() else None

    def flag(self, element: Element, name: str, *, default: bool) -> bool:
        value = self.value(element, name)
        return bool(value) if isinstance(value, int) else default

    def class_name(self, element: Element, attribute: str) -> str | None:
        name = self.text(element, attribute)
        if not name:
            return None
        return f"{self.package}.{name.lstrip('.')}" if name.startswith(".") or "." not in name else name

    def process(self, element: Element, default: str) -> str:
        name = self.text(element, "process") or default
        return self.package + name if name.startswith(":") else name

    def component(self, kind: ComponentKind, element: Element, main_process: str) -> Component:
        name = self.class_name(element, "name") or ""
        filters = tuple(map(self.intent_filter, element.find_all("intent-filter")))
        return Component(
            kind=kind,
            name=name,
            class_name=self.class_name(element, "targetActivity") or name,
            exported=self.flag(element, "exported", default=bool(filters)),
            enabled=self.flag(element, "enabled", default=True),
            process=self.process(element, main_process),
            permission=self.text(element, "permission"),
            filters=filters,
            element=element,
        )

    def intent_filter(self, element: Element) -> IntentFilter:
        def names(tag: str) -> tuple[str, ...]:
            return tuple(name for child in element.find_all(tag) if (name := self.text(child, "name")))

        def attributes(data: Element) -> dict[str, str]:
            keys = (key.removeprefix("android:") for key in data.attributes)
            return {key: text for key in keys if (text := self.text(data, key)) is not None}

        return IntentFilter(
            names("action"), names("category"), tuple(map(attributes, element.find_all("data")))
        )
