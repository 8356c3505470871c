"""Tells the app's code from its libraries where R8 has taken the names and there is no mapping.

No one sign decides. Some pieces show what they are, by a name that was kept, a resource or a text. The rest
follows from two tendencies: a library does not use the app, and things that belong together in the source
still lie together, in a class, a package or R8's order of names. Each sign and each tendency has a cost for
going against it, and the division with the least cost is a minimum cut.
"""

from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import breadth_first_order, dijkstra, maximum_flow

from atuad.apk import java_name, package_of
from atuad.apk.keys import Positions
from atuad.diff.naming import Obfuscation, naming_rank, simple_name
from atuad.diff.own.packages import is_known_library
from atuad.diff.r8.signs import ownership_signs
from atuad.diff.r8.table import Flags
from atuad.diff.r8.usage import Edges, Usage

Costs = NDArray[np.float64]

_CERTAIN = 10_000.0
# For a library that uses the app. R8's merging and inlining make it seem so now and then.
_CALLING, _CREATING, _EXTENDING, _CALLING_VIRTUALLY, _MENTIONING = 30.0, 30.0, 30.0, 2.0, 2.0
# For a lambda that is not of whatever creates it, as when R8 has inlined a library's function.
_SOLE_CREATOR = 1.0
# For parting what lies together.
_SAME_UNIT, _SAME_BLURRED_CLASS, _SAME_PACKAGE = 30.0, 0.5, 8.0
_NEXT_CASE, _NEXT_CLASS, _NEXT_PACKAGE = 0.5, 0.5, 1.0
# A library that only the app uses may show no sign. What lies many calls below the app is taken for one.
_PART, _NEAR, _FAR = 0.8, 0.3, -0.1
_NO_STEP = 0.001
_SMALLEST_LIBRARY = 200
"""In pieces. Fewer are taken in, since missing the app's code is worse than testing a library's."""
_FLAT_SHARE = 0.8
_PRECISION = 100


def guess_own(usage: Usage, named: Collection[str], obfuscation: Obfuscation | None) -> Flags:
    """A flag for each node. `named` are the classes whose names are in the app's packages."""
    cut = _Cut(usage.size)
    renamed = [
        node
        for node, each in enumerate(usage.classes, usage.first_class)
        if each not in named and obfuscation and obfuscation.made_class_name(each)
    ]
    _add_names(cut, usage, named, set(renamed))
    _add_uses(cut, usage)
    _add_neighbours(cut, usage, renamed, is_ordered=bool(obfuscation and not obfuscation.dictionary))
    pieces = np.arange(len(usage.pieces))
    cut.lean(pieces, ownership_signs(usage))
    steps = _steps_from(usage, cut.solve())[pieces]
    is_far = np.isfinite(steps) & (steps > 1)
    far = _FAR if np.count_nonzero(is_far) > _SMALLEST_LIBRARY else _NEAR
    cut.lean(pieces, np.select([steps == 0, steps == 1, is_far], [_PART, _NEAR, far], _FAR))
    return cut.solve()


def _steps_from(usage: Usage, sure: Flags) -> Costs:
    """How many calls it takes to get to each node. A lambda or a constant is a part of its only user."""
    made = usage.creations
    is_part = usage.is_lambda[made.targets] & (np.bincount(made.targets, minlength=1)[made.targets] == 1)
    ways = (usage.calls, usage.virtual_calls, made, usage.members)
    is_its_value = usage.pieces.is_initialiser[usage.calls.targets] & (
        np.bincount(usage.calls.targets, minlength=1)[usage.calls.targets] == 1
    )
    lengths: tuple[float | Costs, ...] = (
        np.where(is_its_value, _NO_STEP, 1.0),
        1.0,
        np.where(is_part, _NO_STEP, 1.0),
        _NO_STEP,
    )
    sources, targets = map(np.concatenate, zip(*ways, strict=True))
    length = np.concatenate(
        [np.broadcast_to(each, way.sources.shape) for each, way in zip(lengths, ways, strict=True)]
    )
    kept = ~usage.is_blurred[sources]
    graph = coo_array((length[kept], (sources[kept], targets[kept])), shape=(usage.size,) * 2).tocsr()
    if not sure.any():
        return np.full(usage.size, np.inf)
    steps: Costs = np.floor(dijkstra(graph, indices=np.flatnonzero(sure), min_only=True))
    return steps


def is_flat(renamed: Collection[str]) -> bool:
    """Whether R8 moved all classes into one package. It then orders them by their simple names."""
    _, sizes = np.unique([package_of(each) for each in renamed], return_counts=True)
    return bool(sizes.max(initial=0) > _FLAT_SHARE * len(renamed))


class _Cut:
    def __init__(self, size: int) -> None:
        self._own, self._library, self._size = size, size + 1, size + 2
        self._edges: list[tuple[Positions, Positions, Costs]] = []

    def new_nodes(self, count: int) -> Positions:
        self._size += count
        return np.arange(self._size - count, self._size)

    def imply(self, first: Positions, second: Positions, cost: float | Costs) -> None:
        """It costs if the first is own and the second is not."""
        self._edges.append((first, second, np.broadcast_to(cost, first.shape)))

    def tie(self, first: Positions, second: Positions, cost: float | Costs) -> None:
        self.imply(first, second, cost)
        self.imply(second, first, cost)

    def lean(self, nodes: Positions, towards_own: float | Costs) -> None:
        self.imply(np.full(len(nodes), self._own), nodes, np.maximum(towards_own, 0))
        self.imply(nodes, np.full(len(nodes), self._library), np.maximum(np.negative(towards_own), 0))

    def solve(self) -> Flags:
        """The own nodes, without those that were added."""
        sources, targets, costs = map(np.concatenate, zip(*self._edges, strict=True))
        capacities = np.ceil(costs * _PRECISION).astype(np.int32)
        graph = coo_array((capacities, (sources, targets)), shape=(self._size,) * 2).tocsr()
        left = graph - maximum_flow(graph, self._own, self._library).flow
        left.eliminate_zeros()
        own = np.zeros(self._size, bool)
        own[breadth_first_order(left, self._own, return_predecessors=False)] = True
        return own[: self._own]


def _add_names(cut: _Cut, usage: Usage, named: Collection[str], renamed: set[int]) -> None:
    """A merged class bears the name of just one of its cases, and R8 moves static methods to any class."""
    leaning = np.zeros(usage.size)
    for node, each in enumerate(usage.classes, usage.first_class):
        if each in named:
            leaning[node] = _CERTAIN
        elif node not in renamed or is_known_library(java_name(each)):
            leaning[node] = -_CERTAIN
    cut.lean(np.arange(usage.size), leaning * ~usage.is_merged)
    statics = np.flatnonzero(usage.is_static | usage.is_merged[usage.holder])
    cut.lean(statics, np.sign(leaning[usage.holder[statics]]) * _SAME_BLURRED_CLASS)


def _add_uses(cut: _Cut, usage: Usage) -> None:
    for edges, cost in (
        (usage.calls, _CALLING),
        (usage.creations, _CREATING),
        (usage.supertypes, _EXTENDING),
        (usage.virtual_calls, _CALLING_VIRTUALLY),
        (usage.mentions, _MENTIONING),
    ):
        cut.imply(edges.targets, edges.sources, cost * _firmness(usage, edges))
    made = usage.creations.where(usage.is_lambda[usage.creations.targets])
    cut.imply(*made, _SOLE_CREATOR / np.bincount(made.targets, minlength=1)[made.targets] ** 2)
    cut.tie(*usage.members, _SAME_UNIT * _firmness(usage, usage.members))


def _firmness(usage: Usage, edges: Edges) -> Costs:
    is_blurred = usage.is_blurred[edges.sources] | usage.is_blurred[edges.targets]
    return np.where(is_blurred, _SAME_BLURRED_CLASS / _SAME_UNIT, 1)


def _add_neighbours(cut: _Cut, usage: Usage, renamed: list[int], *, is_ordered: bool) -> None:
    owners = np.array([each.owner for each in usage.cases])
    cases = usage.first_case + np.flatnonzero(owners[1:] == owners[:-1])
    cut.tie(cases, cases + 1, _NEXT_CASE)
    names = {node: usage.classes[node - usage.first_class] for node in renamed}
    firm = [node for node in renamed if not usage.is_blurred[node]]
    if is_flat(names.values()):
        if is_ordered:
            order = _stand_ins(usage, sorted(firm, key=lambda node: naming_rank(simple_name(names[node]))))
            cut.tie(order[1:], order[:-1], _NEXT_CLASS)
        return
    packages = sorted(
        {package_of(names[node]) for node in firm}, key=lambda each: naming_rank(each.rpartition(".")[2])
    )
    hubs = dict(zip(packages, cut.new_nodes(len(packages)).tolist(), strict=True))
    hub_of = np.full(usage.size, -1)
    hub_of[firm] = [hubs[package_of(names[node])] for node in firm]
    cut.tie(_stand_ins(usage, firm), hub_of[firm], _SAME_PACKAGE)
    statics = np.flatnonzero(usage.is_static & (hub_of[usage.holder] >= 0))
    cut.tie(statics, hub_of[usage.holder[statics]], _SAME_BLURRED_CLASS)
    if is_ordered:
        order = np.array([hub for name, hub in hubs.items() if "." not in name], np.intp)
        cut.tie(order[1:], order[:-1], _NEXT_PACKAGE)


def _stand_ins(usage: Usage, classes: list[int]) -> Positions:
    """A merged class has the name and the package of its first case."""
    firsts = {case.owner: node for node, case in reversed(list(enumerate(usage.cases, usage.first_case)))}
    return np.array([firsts.get(usage.classes[node - usage.first_class], node) for node in classes], np.intp)
