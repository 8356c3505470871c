"""The windows that a run saw or missed, and a drawing of the ways between them.

A drawing of hundreds of windows says nothing. So it shows a tree, of the shortest ways from the start, and
only its branches to the windows that matter most. The table beside it has every window.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass, field

import networkx

from atuad.device.actions import Install, Launch, Restart, SendIntent
from atuad.report.run import Run

MAX_ROWS, MAX_COLUMNS = 13, 7
# In CSS pixels. Nodes are as wide as the page has room for, within limits.
PAGE_WIDTH, MIN_NODE_WIDTH, MAX_NODE_WIDTH = 1084, 176, 290
NODE_HEIGHT, ROW, GAP = 56, 66, 40
_START = ""  # the root of the tree, which is no window
_STARTS = (Install, Launch, Restart, SendIntent)  # where these lead owes nothing to the screen before


@dataclass
class WindowRow:
    id: str
    name: str
    visits: int = 0
    first_action: int | None = None
    screenshot: str | None = None
    instructions: int = 0
    """Those that ran first on the way into this window, or inside it."""
    findings: int = 0
    leads_to: list[str] = field(default_factory=list)

    @property
    def importance(self) -> tuple[bool, int, bool, int]:
        return self.findings > 0, self.instructions, not self.visits, self.visits


@dataclass(frozen=True)
class Node:
    window: WindowRow
    depth: int
    x: int
    y: int
    width: int
    hidden: int
    """How many windows beyond this one are not drawn."""


@dataclass(frozen=True)
class Edge:
    source: int
    destination: int
    path: str
    kind: str
    """`taken` or `untaken` in the tree; `other` for a transition that the run took outside it."""


@dataclass(frozen=True)
class WindowMap:
    windows: list[WindowRow]
    nodes: list[Node]
    edges: list[Edge]
    detached: list[WindowRow]
    """Missed windows that no seen window is known to open."""

    @property
    def width(self) -> int:
        return max(node.x + node.width for node in self.nodes) + GAP

    @property
    def height(self) -> int:
        return max(node.y for node in self.nodes) + NODE_HEIGHT


def window_map(run: Run) -> WindowMap:
    rows, taken = _visited(run)
    parents = dict(networkx.bfs_predecessors(taken, _START))
    _add_missed(run, rows, parents)
    windows = sorted(rows.values(), key=lambda row: row.importance, reverse=True)
    drawn = _choose([row.id for row in windows if row.id in parents], parents)
    places = _lay_out([window for window in parents if window in drawn], parents)
    hidden = Counter(
        next((each for each in _way_to(window, parents) if each in drawn), _START)
        for window in parents.keys() - drawn
    )
    columns = 1 + max((column for column, _ in places.values()), default=0)
    width = min(MAX_NODE_WIDTH, max(MIN_NODE_WIDTH, PAGE_WIDTH // columns - GAP))
    nodes = {
        window: Node(rows[window], column, column * (width + GAP), row * ROW, width, hidden[window])
        for window, (column, row) in places.items()
    }
    numbers = {window: number for number, window in enumerate(nodes)}
    kinds = dict.fromkeys(taken.edges, "other")
    kinds |= {(parents[each], each): "taken" if rows[each].visits else "untaken" for each in nodes}
    edges = [
        Edge(numbers[source], numbers[destination], _curve(nodes[source], nodes[destination]), kind)
        for (source, destination), kind in kinds.items()
        if source in nodes and destination in nodes
    ]
    return WindowMap(windows, list(nodes.values()), edges, [row for row in windows if row.id not in parents])


def _visited(run: Run) -> tuple[dict[str, WindowRow], networkx.DiGraph]:
    rows: dict[str, WindowRow] = {}
    taken = networkx.DiGraph()
    taken.add_node(_START)
    findings = Counter(finding.action for finding in run.findings)
    for entry in run.trace:
        before = run.before(entry)
        source = run.window_after(before) if before and not isinstance(entry.input, _STARTS) else None
        window = run.window_after(entry)
        if window is not None:
            if window not in rows:
                name = run.window_name(window)
                rows[window] = WindowRow(window, name, run.visits[window], entry.action, entry.screenshot)
            if source != window and (source or window not in taken):
                taken.add_edge(source or _START, window)
        # After a crash the app is gone, or somewhere else: the blame stays where the input was sent.
        if blamed := (source if entry.crashes else window) or source or window:
            rows[blamed].instructions += sum(entry.covered.instructions.values())
            rows[blamed].findings += findings[entry.action]
    for window, row in rows.items():
        row.leads_to = [rows[each].name for each in taken.successors(window)]
    return rows, taken


def _add_missed(run: Run, rows: dict[str, WindowRow], parents: dict[str, str]) -> None:
    """The unseen windows that lead to methods which never ran, each below a window said to open it."""
    unrun = {method for method, coverage in run.result.methods.items() if not coverage.covered}
    openers = {each.destination: each.source for each in run.graph.transitions if each.source in rows}
    ways = [(each.window, each.target_methods) for each in run.graph.inputs]
    ways += [(each.window, each.target_methods) for each in run.graph.hidden_handlers]
    for window, targets in ways:
        if window and window not in rows and not unrun.isdisjoint(targets):
            rows[window] = WindowRow(window, run.window_name(window))
            if window in openers:
                parents[window] = openers[window]


def _way_to(window: str, parents: dict[str, str]) -> list[str]:
    """From the window up to the start."""
    way = []
    while window != _START:
        way.append(window)
        window = parents[window]
    return way


def _choose(windows: list[str], parents: dict[str, str]) -> set[str]:
    """As many as fit, the first ones first, each with the way to it."""
    drawn: set[str] = set()
    for window in windows:
        way = _way_to(window, parents)
        more = drawn.union(way)
        leaves = more - {parents[each] for each in more}
        if len(way) <= MAX_COLUMNS and len(leaves) <= MAX_ROWS:
            drawn = more
    return drawn


def _lay_out(windows: list[str], parents: dict[str, str]) -> dict[str, tuple[int, int]]:
    """Columns and rows. A leaf has a row of its own, and a parent shares that of its first child."""
    children = defaultdict(list)
    for window in windows:
        children[parents[window]].append(window)
    places = {}
    pending, row = [(window, 0) for window in reversed(children[_START])], 0
    while pending:
        window, depth = pending.pop()
        places[window] = (depth, row)
        pending += [(child, depth + 1) for child in reversed(children[window])]
        row += not children[window]
    return places


def _curve(source: Node, destination: Node) -> str:
    """Out of the right side or back out of the left, and into the side that faces the source."""
    y1, y2 = source.y + NODE_HEIGHT // 2, destination.y + NODE_HEIGHT // 2
    if destination.x > source.x:
        x1, x2, out, in_ = source.x + source.width, destination.x, GAP // 2, -GAP * 3 // 4
    elif destination.x == source.x:
        x1, x2, out, in_ = source.x + source.width, destination.x + destination.width, GAP, GAP
    else:
        x1, x2, out, in_ = source.x, destination.x + destination.width, -GAP // 2, GAP * 3 // 4
    return f"M{x1} {y1}C{x1 + out} {y1} {x2 + in_} {y2} {x2} {y2}"
