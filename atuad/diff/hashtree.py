"""The paper's diff: a Merkle tree of packages, classes and methods, over signatures and opcodes."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from atuad.apk import Code, Method, package_of


@dataclass
class MethodChanges:
    new: list[str] = field(default_factory=list)
    modified: list[str] = field(default_factory=list)
    removed: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Node:
    digest: bytes
    children: Mapping[str, "Node"] | None = None
    """None for a method."""


def build_tree(code: Code, classes: Iterable[str]) -> Node:
    packages: dict[str, dict[str, Node]] = defaultdict(dict)
    for descriptor in classes:
        leaves = {method.descriptor: _leaf(method) for method in code.methods([descriptor])}
        packages[package_of(descriptor)][descriptor] = _parent(leaves)
    return _parent({name: _parent(members) for name, members in packages.items()})


def compare_trees(old: Node, new: Node) -> MethodChanges:
    changes = MethodChanges()
    _descend("", old, new, changes)
    return changes


def _descend(name: str, old: Node, new: Node, changes: MethodChanges) -> None:
    if old.digest == new.digest:
        return
    if old.children is None or new.children is None:
        changes.modified.append(name)
        return
    for child in old.children.keys() | new.children.keys():
        if child not in old.children:
            changes.new += _methods(child, new.children[child])
        elif child not in new.children:
            changes.removed += _methods(child, old.children[child])
        else:
            _descend(child, old.children[child], new.children[child], changes)


def _methods(name: str, node: Node) -> Iterator[str]:
    if node.children is None:
        yield name
    else:
        for child in node.children.items():
            yield from _methods(*child)


def _leaf(method: Method) -> Node:
    opcodes = bytes(instruction.opcode.value for instruction in method.decode().instructions)
    return Node(hashlib.sha256(_encode(method.ref.signature) + opcodes).digest())


def _parent(children: Mapping[str, Node]) -> Node:
    listing = b"".join(_encode(name) + children[name].digest for name in sorted(children))
    return Node(hashlib.sha256(listing).digest(), children)


def _encode(name: str) -> bytes:
    return name.encode(errors="surrogatepass") + b"\0"
