"""The paper's diff: a Merkle tree of packages, classes and methods, over signatures and opcodes."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from atuad.apk import Method, package_of
from atuad.diff.mapping import Mapping
from atuad.diff.own.code import OwnCode
from atuad.diff.update import MethodChanges


@dataclass(frozen=True)
class Node:
    digest: bytes
    children: dict[str, "Node"] | None = None
    """None for a method."""


def compare_opcodes(
    old: OwnCode, old_mapping: Mapping | None, new: OwnCode, new_mapping: Mapping | None
) -> MethodChanges:
    """Methods are paired by name: the original one, if there is a mapping."""
    before, after = _by_original_name(old, old_mapping), _by_original_name(new, new_mapping)
    found = MethodChanges()
    _descend("", _build_tree(before), _build_tree(after), found)
    return MethodChanges(
        new=[after[name].descriptor for name in found.new],
        modified=[after[name].descriptor for name in found.modified],
        removed=[before[name].descriptor for name in found.removed],
        partners={before[name].descriptor: after[name].descriptor for name in before.keys() & after.keys()},
    )


def _by_original_name(own: OwnCode, mapping: Mapping | None) -> dict[str, Method]:
    methods: dict[str, Method] = {}
    for method in own.methods():
        name = (mapping.method(method.ref) if mapping else method.ref).descriptor
        methods[method.descriptor if name in methods else name] = method
    return methods


def _build_tree(methods: dict[str, Method]) -> Node:
    packages: dict[str, dict[str, dict[str, Node]]] = defaultdict(lambda: defaultdict(dict))
    for name, method in methods.items():
        owner, _, signature = name.partition("->")
        packages[package_of(owner)][owner][name] = _leaf(signature, method)
    return _parent(
        {
            package: _parent({owner: _parent(leaves) for owner, leaves in classes.items()})
            for package, classes in packages.items()
        }
    )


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


def _leaf(signature: str, method: Method) -> Node:
    opcodes = bytes(instruction.opcode.value for instruction in method.decode().instructions)
    return Node(hashlib.sha256(_encode(signature) + opcodes).digest())


def _parent(children: dict[str, Node]) -> Node:
    listing = b"".join(_encode(name) + children[name].digest for name in sorted(children))
    return Node(hashlib.sha256(listing).digest(), children)


def _encode(name: str) -> bytes:
    return name.encode(errors="surrogatepass") + b"\0"
