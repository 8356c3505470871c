"""Names of classes, fields and methods, in dex descriptor form."""

import re
from typing import NamedTuple

_TYPE = re.compile(r"\[*(?:L[^;]*;|.)", re.DOTALL)


class FieldRef(NamedTuple):
    owner: str
    name: str
    type: str

    @property
    def descriptor(self) -> str:
        return f"{self.owner}->{self.name}:{self.type}"


class MethodRef(NamedTuple):
    """A method as a call names it. The owner may only inherit it: see `Code.resolve`."""

    owner: str
    name: str
    parameters: tuple[str, ...]
    returns: str

    @property
    def signature(self) -> str:
        """The part that an override shares: `name(I)V`."""
        return f"{self.name}({''.join(self.parameters)}){self.returns}"

    @property
    def descriptor(self) -> str:
        return f"{self.owner}->{self.signature}"

    @classmethod
    def parse(cls, descriptor: str) -> "MethodRef":
        owner, _, signature = descriptor.partition("->")
        name, _, prototype = signature.partition("(")
        parameters, _, returns = prototype.partition(")")
        return cls(owner, name, tuple(_TYPE.findall(parameters)), returns)


def class_descriptor(name: str) -> str:
    """`com.x.Y$Z` as `Lcom/x/Y$Z;`."""
    return f"L{name.replace('.', '/')};"


def java_name(descriptor: str) -> str:
    """`Lcom/x/Y$Z;` as `com.x.Y$Z`."""
    return descriptor[1:-1].replace("/", ".")


def package_of(descriptor: str) -> str:
    """`Lcom/x/Y$Z;` as `com.x`."""
    return java_name(descriptor).rpartition(".")[0]


def is_wide(type_descriptor: str) -> bool:
    """Whether a value of this type takes two registers."""
    return type_descriptor in ("J", "D")
