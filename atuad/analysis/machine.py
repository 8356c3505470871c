"""The state of the abstract interpreter while it runs one activity: frames, a heap and a work list.

A plain call graph cannot tell which button leads to which method: one `onClick` serves many buttons, one
helper registers many listeners, and R8 folds many lambdas into one class. So a method is interpreted once
for each set of arguments that it is given, and each such *frame* has its own callees and effects. A frame
is run again when a field that it read, or the result of a frame that it called, grows.

Limits keep this bounded. Past them a method's callers share one frame, and at last the method is left to
the plain call graph. Both lose precision and no targets.
"""

from collections import Counter, defaultdict, deque
from collections.abc import Callable, Hashable, Iterable
from typing import TypeAlias

from atuad.analysis.effects import Creates, Effect
from atuad.analysis.program import Program, Role
from atuad.analysis.values import (
    ANYTHING,
    NOTHING,
    UNKNOWN,
    Declared,
    Instance,
    Values,
    ViewRef,
    is_resource_id,
    only,
    pick,
    widened,
)
from atuad.apk import Access, Method

Cell: TypeAlias = tuple[Hashable, Hashable]
Arguments: TypeAlias = tuple[Values, ...]

# A method has frames of its own for its first callers, until they add up to this many instructions.
_INSTRUCTIONS_PER_METHOD = 1500
_MIN_FRAMES_PER_METHOD = 4
# It then has this many more, for callers that differ in what it most likely switches on.
_FRAMES_FOR_SELECTORS = 64
_INSTANCES_PER_SITE = 24
# Far below Python's recursion limit. Deeper calls wait on the work list.
_MAX_NESTING = 40
_INSTANCES = "instances"


class Frame:
    __slots__ = ("arguments", "callees", "callers", "effects", "method", "result", "skipped")

    def __init__(self, method: Method, arguments: Arguments) -> None:
        self.method, self.arguments = method, arguments
        self.result = NOTHING
        self.callers: dict[Frame, None] = {}
        self.callees: dict[Frame, None] = {}
        self.effects: dict[Effect, None] = {}
        self.skipped: dict[Method, None] = {}
        """Callees that were left to the plain call graph."""

    @property
    def receivers(self) -> list[Instance]:
        return [] if self.method.is_static else pick(self.arguments[0], Instance)


class Machine:
    def __init__(
        self, program: Program, run: Callable[[Frame], Values], skip: Callable[[Method], bool], fuel: int
    ) -> None:
        """`run` interprets a frame, `skip` picks methods not worth it, and `fuel` counts instructions."""
        self.program = program
        self.fuel = fuel
        self._run, self._skip = run, skip
        self._frames: dict[tuple[Method, Hashable], Frame] = {}
        self._frame_counts: Counter[Method] = Counter()
        self._heap: dict[Cell, Values] = {}
        self._readers: defaultdict[Cell, dict[Frame, None]] = defaultdict(dict)
        self._awaited: dict[Cell, None] = {}
        self._instances: dict[Hashable, Instance] = {}
        self._site_counts: Counter[tuple[Method, int]] = Counter()
        self._stack: list[Frame] = []
        self._work: deque[Frame] = deque()
        self._queued: set[Frame] = set()
        self.runs = 0

    @property
    def frame(self) -> Frame:
        """The one being run."""
        return self._stack[-1]

    def solve(self) -> None:
        while self._work:
            frame = self._work.popleft()
            self._queued.discard(frame)
            self._evaluate(frame)

    def assume_unknowns(self) -> None:
        """Stop waiting for values that nothing here writes: another activity or reflection does."""
        awaited, self._awaited = self._awaited, {}
        for cell in awaited:
            if cell[1] == _INSTANCES:
                self._add_stand_ins(str(cell[0]))
            elif not self._heap.get(cell):
                self.write(cell, UNKNOWN)
        self.solve()

    def callback(self, method: Method, arguments: Arguments) -> Frame:
        """The frame of a call from the framework. It runs at the next `solve`."""
        if (frame := self._frames.get((method, arguments))) is None:
            frame = self._frames[method, arguments] = Frame(method, arguments)
            self._enqueue([frame])
        if self._stack:
            self.frame.callees[frame] = None
        return frame

    def call(self, method: Method, arguments: Arguments) -> Values:
        caller = self.frame
        frame = self._frames.get((method, arguments))
        if frame is None:
            if self.fuel <= 0 or (method not in self._frame_counts and self._skip(method)):
                caller.skipped[method] = None
                return UNKNOWN
            frame = self._enter(method, arguments)
        caller.callees[frame] = frame.callers[caller] = None
        return frame.result

    def emit(self, effect: Effect) -> None:
        self.frame.effects[effect] = None

    def peek(self, cell: Cell) -> Values:
        """What a cell holds so far, which may stay nothing."""
        if self._stack:
            self._readers[cell][self.frame] = None
        return self._heap.get(cell, NOTHING)

    def read(self, cell: Cell) -> Values:
        """Like `peek`, for a cell that must hold something when the code runs."""
        if not (values := self.peek(cell)):
            self._awaited[cell] = None
        return values

    def write(self, cell: Cell, values: Values) -> None:
        old = self._heap.get(cell, NOTHING)
        if not values <= old and (new := widened(old, values)) != old:
            self._heap[cell] = new
            self._enqueue(self._readers.get(cell, ()))

    def allocate(self, type_: str, address: int) -> Instance:
        """The instance that the running frame makes at this address."""
        frame = self.frame
        site = (frame.method, address)
        instance = self._instances.get((site, frame))
        if instance is None:
            # An object that makes another like itself, as coroutines do, would never stop.
            instance = next((each for each in frame.receivers if (each.creator, each.address) == site), None)
        if instance is None:
            self._site_counts[site] += 1
            owner = frame if self._site_counts[site] <= _INSTANCES_PER_SITE else None
            instance = self._instances[site, frame] = self._instance((site, owner), type_, *site)
        self.emit(Creates(instance))
        return instance

    def last_created(self, role: Role) -> Instance | None:
        """The latest such object that the running frame has made."""
        created = (each.instance for each in reversed(self.frame.effects) if isinstance(each, Creates))
        return next((each for each in created if self.program.role(each.type) is role), None)

    def singleton(self, type_: str, label: Hashable = None) -> Instance:
        """An instance that the framework makes."""
        return self._instance((type_, label), type_, None, 0)

    def instances(self, values: Values, type_: str) -> list[Instance]:
        """The objects that a value of this static type may be. An unknown one is any that we have of it."""
        if type_ not in self.program.classes:
            return pick(values, Instance)
        if ANYTHING in values or any(type(value) is ViewRef for value in values):
            self._awaited[type_, _INSTANCES] = None
            values |= self.peek((type_, _INSTANCES))
        return [each for each in pick(values, Instance) if self.program.is_a(each.type, type_)]

    def _instance(self, key: Hashable, type_: str, creator: Method | None, address: int) -> Instance:
        if (instance := self._instances.get(key)) is None:
            instance = self._instances[key] = Instance(len(self._instances), type_, creator, address)
            for ancestor in self.program.code.ancestors(type_):
                if ancestor in self.program.classes:
                    self.write((ancestor, _INSTANCES), only(instance))
        return instance

    def _add_stand_ins(self, type_: str) -> None:
        """Objects may come from a database, an injector or another activity, but not its screen's parts."""
        for name in self.program.implementations(type_):
            if not self._heap.get((name, _INSTANCES)) and self._may_come_from_elsewhere(name, name == type_):
                self.singleton(name)

    def _may_come_from_elsewhere(self, name: str, asked_for: bool) -> bool:
        role, declared = self.program.role, self.program.classes[name]
        if asked_for:
            return role(name) is not Role.ACTIVITY
        parts = (name, *(field.ref.type for field in declared.fields))
        return not declared.access & Access.SYNTHETIC and all(role(part) is Role.OTHER for part in parts)

    def _enter(self, method: Method, arguments: Arguments) -> Frame:
        key: Hashable = arguments
        allowed = max(_MIN_FRAMES_PER_METHOD, _INSTRUCTIONS_PER_METHOD // len(method.body.instructions))
        if self._frame_counts[method] >= allowed:
            is_spent = self._frame_counts[method] >= allowed + _FRAMES_FOR_SELECTORS
            key = None if is_spent else ("shared", _selectors(method, arguments))
        if shared := self._frames.get((method, key)):
            merged = tuple(map(widened, shared.arguments, arguments))
            if merged != shared.arguments:
                shared.arguments = merged
                self._enqueue([shared])
            return shared
        frame = self._frames[method, key] = Frame(method, arguments)
        self._frame_counts[method] += 1
        if len(self._stack) < _MAX_NESTING:
            self._evaluate(frame)
        else:
            self._enqueue([frame])
        return frame

    def _evaluate(self, frame: Frame) -> None:
        if self.fuel <= 0:
            frame.skipped[frame.method] = None
            return
        self.runs += 1
        frame.callees, frame.effects, frame.skipped = {}, {}, {}
        self._stack.append(frame)
        result = widened(frame.result, self._run(frame))
        self._stack.pop()
        if result != frame.result:
            frame.result = result
            self._enqueue(frame.callers)

    def _enqueue(self, frames: Iterable[Frame]) -> None:
        for frame in frames:
            if frame not in self._queued:
                self._queued.add(frame)
                self._work.append(frame)


def _selectors(method: Method, arguments: Arguments) -> Hashable:
    """The receiver, which says which lambda this is, and the widgets and ids among the arguments."""
    return tuple(
        values
        if index == 0 and not method.is_static
        else frozenset(
            each for each in values if isinstance(each, Declared | ViewRef) or is_resource_id(each)
        )
        for index, values in enumerate(arguments)
    )
