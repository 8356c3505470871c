"""The plain call graph: every call that the class hierarchy allows, whatever the arguments.

The interpreter is more exact. This graph covers the code that it skips or never gets to, and gives distances.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, cached_property

import networkx

from atuad.analysis.callbacks import hops
from atuad.analysis.program import Program, Role
from atuad.analysis.values import is_resource_id
from atuad.apk import Instruction, Kind, Method

_SCREEN_PACKAGES = ("Landroid/view/", "Landroid/widget/", "Landroid/app/", "Landroid/content/Intent;")
# A constructor, a getter or a wrapper this shallow may carry a listener or a view, and costs little.
_SHALLOW_DEPTH = 2
# When every input may lead into all of a large core, listing each pair takes gigabytes and guides nobody.
_MAX_ROUGH_TIES = 100


class CallGraph:
    def __init__(self, program: Program, targets: Sequence[Method]) -> None:
        self._program, self._targets = program, targets
        self._dispatch = cache(self._implementations)
        self.creators: defaultdict[str, list[Method]] = defaultdict(list)
        """The methods that make instances of each class."""
        self._tie_counts: Counter[int] = Counter()
        self._spent = 0
        self.graph = networkx.DiGraph()
        for method in program.methods():
            self.graph.add_node(method)
            callees = (callee for each in method.body.instructions for callee in self._callees(method, each))
            self.graph.add_edges_from((method, callee) for callee in callees)

    def tie_targets_below(self, methods: Iterable[Method]) -> list[Method]:
        """The targets that these methods are or can call, except those that were given out too often."""
        mask = 0
        for method in methods:
            mask |= self._summaries[method][0]
        indices = [bit.start() for bit in re.finditer("1", f"{mask & ~self._spent:b}"[::-1])]
        self._tie_counts.update(indices)
        self._spent |= sum(1 << index for index in indices if self._tie_counts[index] >= _MAX_ROUGH_TIES)
        return [self._targets[index] for index in indices]

    def is_backstage(self, method: Method) -> bool:
        """Whether it leads to much code, and to none that deals with the screen."""
        _, depth, touches_screen = self._summaries[method]
        return depth > _SHALLOW_DEPTH and not touches_screen

    @cached_property
    def _summaries(self) -> dict[Method, tuple[int, int, bool]]:
        """For each method: a bit for each target below it, its depth, and whether it gets to the screen."""
        bits = {target: index for index, target in enumerate(self._targets)}
        condensed = networkx.condensation(self.graph)
        summaries: dict[int, tuple[int, int, bool]] = {}
        for group in reversed(list(networkx.topological_sort(condensed))):
            members = condensed.nodes[group]["members"]
            mask, depth = sum(1 << bits[each] for each in members if each in bits), len(members)
            touches_screen = any(map(self._touches_screen, members))
            for below in map(summaries.__getitem__, condensed[group]):
                mask, depth, touches_screen = (
                    mask | below[0],
                    max(depth, below[1] + 1),
                    touches_screen or below[2],
                )
            summaries[group] = (mask, depth, touches_screen)
        return {method: summaries[group] for method, group in condensed.graph["mapping"].items()}

    def _touches_screen(self, method: Method) -> bool:
        return self._program.role(method.owner.descriptor) is not Role.OTHER or any(
            (each.kind is Kind.INVOKE and each.method.owner.startswith(_SCREEN_PACKAGES))
            or (each.kind is Kind.CONST and is_resource_id(each.literal) and each.literal >> 24 == 0x7F)
            for each in method.body.instructions
        )

    def _callees(self, caller: Method, instruction: Instruction) -> Iterator[Method]:
        kind = instruction.kind
        if kind is Kind.INVOKE:
            ref, family = instruction.method, instruction.opcode.family
            if ref.owner not in self._program.classes:
                return
            if family in ("invoke-virtual", "invoke-interface"):
                yield from self._dispatch(ref.owner, ref.signature)
            elif method := self._program.resolve(ref.owner, ref.signature):
                yield method
            if family == "invoke-static":
                yield from self._initializer(caller, ref.owner)
        elif kind is Kind.NEW_INSTANCE and instruction.type in self._program.classes:
            self.creators[instruction.type].append(caller)
            yield from self._initializer(caller, instruction.type)
            if self._program.role(instruction.type) is Role.OTHER:
                yield from hops(self._program, instruction.type, functions=True)
        elif kind is Kind.STATIC_GET or kind is Kind.STATIC_PUT:
            yield from self._initializer(caller, instruction.field.owner)

    def _initializer(self, caller: Method, class_: str) -> Iterator[Method]:
        declared = self._program.classes.get(class_)
        if declared and declared is not caller.owner and (method := declared.methods.get("<clinit>()V")):
            yield method

    def _implementations(self, owner: str, signature: str) -> list[Method]:
        classes = self._program.implementations(owner) or (owner,)
        return list(dict.fromkeys(filter(None, (self._program.resolve(each, signature) for each in classes))))
