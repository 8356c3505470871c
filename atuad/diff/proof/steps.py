"""The form in which methods are compared: instructions without their encoding."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from atuad.diff.symbols import Atom, Atoms

CAUGHT = -1
"""The register in which a handler finds its exception."""
ENDS = frozenset({"goto", "dispatch", "return", "throw"})


class Step(NamedTuple):
    op: str
    """Mostly the mnemonic, less its width and type: `move`, `const`, `iget`, `call`, `if-lt`, `add-int`."""
    result: int | None = None
    sources: tuple[int, ...] = ()
    operand: Atoms = ()
    """For a switch, its keys. For a test or an arithmetic step with one source, the other value."""
    targets: tuple[int, ...] = ()
    """Positions in the method's steps."""
    handlers: tuple[tuple[Atoms, int], ...] = ()
    sharing: Literal["plain", "final", "volatile"] = "plain"
    """Of the field that it reads or writes."""
    parameter_types: tuple[Atoms, ...] = ()
    """Of the callee, if an obfuscator may have changed their order."""


NOP = Step("nop")


def successors(steps: Sequence[Step], index: int) -> Iterator[int]:
    """Without handlers."""
    step = steps[index]
    if step.op not in ENDS and index + 1 < len(steps):
        yield index + 1
    yield from step.targets


def jump_targets(steps: Sequence[Step]) -> set[int]:
    targets = {target for step in steps for target in step.targets}
    return targets | {target for step in steps for _, target in step.handlers}


def constant_sources(steps: Sequence[Step]) -> list[tuple[Atom | None, ...]]:
    """For each step, the constant that each of its sources holds on every path, or None."""
    found: list[tuple[Atom | None, ...]] = [(None,) * len(step.sources) for step in steps]
    joins = jump_targets(steps)
    on_entry: dict[int, dict[int, Atom]] = {0: {}}
    pending = {0}

    def flow(target: int, known: dict[int, Atom]) -> None:
        before = on_entry.get(target)
        merged = {at: value for at, value in known.items() if before is None or before.get(at) == value}
        if merged != before:
            on_entry[target] = merged
            pending.add(target)

    while pending:
        pending.remove(start := min(pending))
        known = dict(on_entry[start])
        for index in range(start, len(steps)):
            step = steps[index]
            if index in joins and index != start:
                flow(index, known)
                break
            found[index] = tuple([known.get(source) for source in step.sources])
            for target in (*step.targets, *(target for _, target in step.handlers)):
                flow(target, known)
            if step.result is not None:
                value = (
                    step.operand[0] if step.op == "const" else found[index][0] if step.op == "move" else None
                )
                if value is None:
                    known.pop(step.result, None)
                else:
                    known[step.result] = value
            if step.op in ENDS:
                break
    return found
