"""One version of the app, prepared for comparison."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cache, cached_property

from atuad.apk import App, Class, Method
from atuad.diff.own.code import OwnCode
from atuad.diff.proof.arrays import fold_array_literals
from atuad.diff.proof.equivalence import Program
from atuad.diff.proof.glue import is_inlined
from atuad.diff.proof.lowering import Lowering
from atuad.diff.proof.statics import take_stored_values
from atuad.diff.symbols import Atom, Atoms, Placeholder, Symbols, masked

_SAY_NOTHING = frozenset({"move", "goto", "nop", "return"})
_SAME_QUESTION = {"if-ne": "if-eq", "if-ge": "if-lt", "if-gt": "if-lt", "if-le": "if-lt"}


@dataclass(eq=False)
class Routine:
    """A method in comparable form."""

    method: Method
    declaration: Atoms
    header: Atoms
    """The declaration with all its types."""
    program: Program
    stored_values: dict[Atoms, Atom] = field(default_factory=dict)
    """The constants that were taken out of a `<clinit>`, by field."""

    @property
    def placeholder(self) -> Placeholder | None:
        """What stands for its name, if that was made up."""
        last = self.declaration[-1]
        return last if isinstance(last, Placeholder) and last.kind == "method" else None

    @cached_property
    def outline(self) -> list[Atoms]:
        """What it does, in order, without registers and jumps. Good for finding a partner, not for proof."""
        steps = (step for step in self.program.steps if step.op not in _SAY_NOTHING)
        return [self.header, *((_SAME_QUESTION.get(step.op, step.op), *step.operand) for step in steps)]

    @cached_property
    def features(self) -> frozenset[Hashable]:
        return frozenset(map(masked, self.outline))

    @cached_property
    def mentions(self) -> list[Placeholder]:
        operands = (self.header, *(step.operand for step in self.program.steps))
        return [atom for atoms in operands for atom in atoms if isinstance(atom, Placeholder)]


class Build:
    def __init__(self, app: App, own: OwnCode, symbols: Symbols, min_sdk: int) -> None:
        self.app, self.own, self.symbols = app, own, symbols
        self.classes = app.code.classes
        self._lowering = Lowering(app, symbols, min_sdk, {})
        self.routine = cache(self._routine)
        self.routines = cache(self._routines)
        self.features = cache(self._features)

    def declaring(self, name: Placeholder) -> Routine:
        """The first declaration of a method."""
        return self.routine(self.classes[name.home].methods[name.name.partition("->")[2]])

    def owns(self, name: Placeholder) -> bool:
        return self.own.has(self.declaring(name).method)

    def header(self, descriptor: str) -> Atoms:
        """A class's supertypes."""
        return tuple(atom for each in self.classes[descriptor].supertypes for atom in self.symbols.type(each))

    def _features(self, descriptor: str) -> frozenset[Hashable]:
        fields = (
            ("field", *masked(self.symbols.type(each.ref.type))) for each in self.classes[descriptor].fields
        )
        supertypes = (("extends", each) for each in masked(self.header(descriptor)))
        return frozenset((*fields, *supertypes)).union(*(each.features for each in self.routines(descriptor)))

    def _routines(self, descriptor: str) -> list[Routine]:
        """A class's methods, without those that are read as part of their callers."""
        found: Class = self.classes[descriptor]
        methods = (
            each for each in found.methods.values() if not is_inlined(each, self.symbols.original_name(each))
        )
        return [self.routine(method) for method in methods]

    def _routine(self, method: Method) -> Routine:
        body = method.decode()
        steps, has_leftovers = self._lowering.lower(method, body)
        stored = take_stored_values(steps, method.owner, self.symbols) if method.name == "<clinit>" else {}
        fold_array_literals(steps)
        declaration = self.symbols.declaration(method)
        program = Program(
            steps, body.parameter_registers, self.symbols.parameter_types(method), has_leftovers
        )
        routine = Routine(method, declaration, declaration, program, stored)
        if routine.placeholder:
            routine.header += self.symbols.loose_prototype(method.ref)
        return routine
