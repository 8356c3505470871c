"""One side of a diff."""

from dataclasses import dataclass
from typing import Self

from atuad.apk import App
from atuad.diff.mapping import Mapping
from atuad.diff.own.code import OwnCode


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
