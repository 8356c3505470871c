"""One side of a diff."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

from atuad.apk import App, Method, java_name
from atuad.apk.index import MethodSet
from atuad.diff.mapping import Mapping
from atuad.diff.own.code import OwnCode
from atuad.diff.resourceuse import ResourceUse


@dataclass(frozen=True)
class Version:
    app: App
    mapping: Mapping | None
    own: OwnCode

    @classmethod
    def open(
        cls, app: App, content: bytes | None, option: str, packages: tuple[str, ...], *, chosen: bool
    ) -> Self:
        """`content` is that of the mapping file, which the user gave as `option`."""
        mapping = None if content is None else Mapping(content, option)
        if mapping:
            mapping.check_belongs_to(app)
        return cls(app, mapping, OwnCode(app, packages, mapping, chosen=chosen))

    @property
    def is_scrambled(self) -> bool:
        """Obfuscated, with no mapping to undo it."""
        return self.mapping is None and self.own.obfuscation is not None

    @cached_property
    def own_methods(self) -> MethodSet:
        return self.app.index.set_of(self.own.methods())

    @cached_property
    def resource_use(self) -> ResourceUse:
        return ResourceUse(self.app, self.own)

    def name_of(self, method: Method) -> str:
        """For a person: `com.x.Main.onCreate`, with the names from the mapping."""
        ref = self.mapping.method(method.ref) if self.mapping else method.ref
        return f"{java_name(ref.owner)}.{ref.name}"
