"""The app's code in the parts that it had in the source: methods, and the cases of R8's merged methods."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from atuad.apk import Access, App, Body, Class, FieldRef, Instruction, Kind, Method, MethodRef
from atuad.apk.keys import as_keys, member_key, type_key
from atuad.coverage import case_name
from atuad.diff import Update
from atuad.diff.r8.merged import Case

Unit = Case | str
"""What an object is an instance of: a class, or one case of a merged class."""

_COMPOSER_TYPES = frozenset(f"Landroidx/compose/runtime/{name};" for name in ("Composer", "ComposerImpl"))
_POPUP_NAMES = ("Dialog", "ModalBottomSheet", "DropdownMenu", "ExposedDropdownMenu", "Popup")
_DIALOG = "Landroid/app/Dialog;"
_VIEW_GROUP = "Landroid/view/ViewGroup;"
_MAX_IMPLEMENTATIONS = 12
_MAX_POPUP_DEPTH = 4


@dataclass(eq=False)
class Part:
    method: Method
    case: Case | None
    body: Body
    is_target: bool

    @property
    def name(self) -> str:
        """As the probes have it."""
        return case_name(self.method.descriptor, self.case.number) if self.case else self.method.descriptor

    @property
    def unit(self) -> Unit:
        return self.case or self.method.ref.owner


class Parts:
    def __init__(self, app: App, update: Update) -> None:
        self.app, self._code = app, app.code
        self.composer_types = _COMPOSER_TYPES.intersection(app.code.classes)
        self._usage = self._slices = None
        if update.own_methods is not None:
            from atuad.diff.r8.own import read_r8_build  # it imports SciPy

            self._usage, self._slices = read_r8_build(app)
            self.composer_types = self._usage.compose.composer_types or self.composer_types
        self._update = update
        self.activities = {each.descriptor: each.class_name for each in app.manifest.activities}
        self.members = cache(self._members)
        self.callees = cache(self._callees)
        self.composes = cache(self._composes)

    @cached_property
    def all(self) -> dict[Method, list[Part]]:
        update, targets = self._update, set(self._update.targets)
        names = update.own_methods
        methods = self._code.methods(update.own_classes) if names is None else map(self._code.method, names)
        found = {}
        for method in (each for each in methods if each and each.has_code):
            if (cases := update.cases.get(method.descriptor)) and self._slices:
                made = ((Case(method.ref.owner, each.number), bool(each.changed)) for each in cases)
                found[method] = [
                    Part(method, case, self._slices.case_body(method, case), changed)
                    for case, changed in made
                ]
            else:
                found[method] = [Part(method, None, method.body, method.descriptor in targets)]
        return found

    def created(self, part: Part, instruction: Instruction) -> Unit | None:
        """Our unit that a constructor's call makes, or whose only instance a field holds."""
        unit: Unit | None = (
            self._slices.created(part.method).get(instruction.address) if self._slices else None
        )
        if unit is None and instruction.kind is Kind.INVOKE:
            unit = instruction.method.owner
        elif unit is None and instruction.field.type == instruction.field.owner:
            unit = instruction.field.owner
        return unit if unit is not None and self.members(unit) else None

    def takes_composer(self, ref: MethodRef) -> bool:
        return not self.composer_types.isdisjoint(ref.parameters)

    def stores_of(self, constructor: MethodRef) -> list[tuple[int, FieldRef]]:
        """The arguments that it puts straight into fields, counting the receiver."""
        method = self._code.method(constructor.descriptor)
        body = method.body if method else Body(0, (), (), (), 0)
        places = {register: at for at, register in enumerate(body.parameter_registers)}
        stores = (each for each in body.instructions if each.kind is Kind.INSTANCE_PUT)
        return [(places[each.registers[0]], each.field) for each in stores if each.registers[0] in places]

    def shows_popup(self, ref: MethodRef) -> bool:
        """Whether a composable opens a window. Without R8, this is known only of the libraries'."""
        if ref.owner.startswith("Landroidx/compose/") and len(ref.name) > 3:
            return ref.name.partition("-")[0].endswith(_POPUP_NAMES)
        return member_key(ref) in self._popup_functions

    @cached_property
    def _popup_functions(self) -> set[int]:
        """Those that make a dialog or a view which adds itself to the window manager, and their callers."""
        if (usage := self._usage) is None:
            return set()
        index, code = self.app.index, self._code
        views = (each for each in code.descendants(_VIEW_GROUP) if _holds_window_manager(code.classes[each]))
        classes = as_keys([*map(type_key, (*code.descendants(_DIALOG), *views))])
        found = np.zeros(usage.size, bool)
        found[usage.creations.sources[np.isin(usage.creations.targets, usage.unit(classes))]] = True
        is_composable = np.append(
            usage.compose.composes & usage.is_static, np.zeros(usage.size - usage.first_class, bool)
        )
        for _ in range(_MAX_POPUP_DEPTH):
            found &= is_composable
            found[usage.calls.sources[found[usage.calls.targets]]] = True
        return set(index.methods[usage.pieces.row[(found & is_composable)[: usage.first_class]]].tolist())

    @cached_property
    def _by_unit(self) -> dict[Unit, list[Part]]:
        found = defaultdict(list)
        for method, parts in self.all.items():
            for part in parts if not method.access & (Access.STATIC | Access.CONSTRUCTOR) else ():
                found[part.unit].append(part)
        return found

    def _members(self, unit: Unit) -> list[Part]:
        """What runs on its instances."""
        return self._by_unit.get(unit, []) or (
            self._by_unit.get(unit.owner, []) if isinstance(unit, Case) else []
        )

    def _callees(self, ref: MethodRef, dispatched: bool) -> list[Part]:
        """Of a merged method or a library's interface, the receiver decides, and the call says nothing."""
        declared = self._code.resolve_method(ref)
        methods = [declared] if declared else []
        if dispatched and declared and self._is_own_type(ref.owner):
            below = (
                self._code.classes[each].methods.get(ref.signature)
                for each in self._code.descendants(ref.owner)
            )
            methods += filter(None, below)
        return [part for method in methods for part in self.all.get(method, ()) if part.case is None]

    def _is_own_type(self, descriptor: str) -> bool:
        below = self._code.descendants(descriptor)
        return len(below) <= _MAX_IMPLEMENTATIONS and all(each in self._by_unit for each in below)

    def _composes(self, part: Part) -> bool:
        types = self.composer_types
        return self.takes_composer(part.method.ref) or any(
            (each.kind is Kind.CHECK_CAST and each.type in types)
            or (each.kind is Kind.INVOKE and (each.method.owner in types or self.takes_composer(each.method)))
            for each in part.body.instructions
        )


def _holds_window_manager(found: Class) -> bool:
    return any(each.ref.type == "Landroid/view/WindowManager;" for each in found.fields)
