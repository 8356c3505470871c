"""Whether Android can get to an instruction, on a device of a given API level.

The search goes backwards, from the instruction to its callers, and from a callback to the code that makes its
object, until it meets something that the manifest or a resource names. It does not cross a version test that
fails on the device, nor a handler that would catch the error in question. A way past a test that it cannot
evaluate is doubtful, and is taken only if there is no other.
"""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from atuad.apk import Component, Instruction, Kind, Method, MethodRef, Reference, java_name
from atuad.checks.flow.entries import EntryPoints, is_started_from_outside
from atuad.checks.flow.method import MethodFlow
from atuad.checks.flow.program import Device
from atuad.checks.flow.values import Made
from atuad.checks.sdk.levels import ApiLevels
from atuad.diff.symbols import is_virtual

_MAX_LIBRARY_CALLS = 3
_MAX_STEPS = 600
_FAR_CALLBACKS = 2
_MAIN = "android.intent.action.MAIN"


class Way(NamedTuple):
    is_certain: bool
    methods: tuple[Method, ...]
    """From the one with the instruction outwards."""
    callbacks: int = 0
    """How many of them are called back, through an object that other code was given."""


@dataclass(frozen=True)
class Question:
    device: Device
    exception: tuple[str, ...]
    """What the instruction throws, with its superclasses."""
    trusts_libraries: bool = True
    """A library is taken to know what it does wherever it has a condition, of whichever kind."""
    working_device: Device | None = None
    """The oldest one on which the instruction works, if there is one."""


class _Place(NamedTuple):
    """A method that would have to run, or with no method, an object that would have to exist."""

    method: Method | None
    owner: str
    case: int | None = None
    """Which of the classes that R8 merged into the owner."""
    can_catch: bool = True
    library_calls: int = 0


_ENTRY = _Place(None, "")
_Step = tuple[_Place, bool]


class Reach:
    def __init__(self, question: Question, entries: EntryPoints, levels: ApiLevels) -> None:
        self._question, self._entries, self._levels = question, entries, levels
        self._device, program = question.device, question.device.program
        self._mentions = program.mentions
        self._code, self._index, self._own = program.code, program.index, program.version.own

    def way_to(self, method: Method, index: int) -> Way | None:
        """None if there is none. Where the search gives up, the way is doubtful."""
        pending = deque[tuple[_Place, Way]]()

        def add(steps: Iterator[_Step], inner: Way) -> None:
            for place, is_sure in steps:
                methods = (*inner.methods, place.method) if place.method else inner.methods
                way = Way(inner.is_certain and is_sure, methods, inner.callbacks + self._is_callback(place))
                if way.callbacks >= _FAR_CALLBACKS and self._has_version_test:
                    way = way._replace(is_certain=False)
                if place is _ENTRY and way.is_certain:
                    pending.appendleft((place, way))
                    return
                (pending if way.is_certain else doubtful).append((place, way))

        doubtful, seen = pending.copy(), set[_Place]()
        add(self._into(method, index, _Place(None, "")), Way(True, ()))
        while pending or doubtful:
            place, way = (pending or doubtful).popleft()
            if place is _ENTRY or len(seen) > _MAX_STEPS:
                return way._replace(is_certain=way.is_certain and place is _ENTRY)
            if place not in seen:
                seen.add(place)
                add(self._callers(place, place.method) if place.method else self._makers(place), way)
        return None

    def _is_callback(self, place: _Place) -> bool:
        is_object = place.method is None and place is not _ENTRY
        return is_object and place.owner not in self._entries.components

    @cached_property
    def _has_version_test(self) -> bool:
        """Whether the app's own code, anywhere, tells this device from the oldest one that works.

        A screen that is registered in one place may be offered in another, as with Compose's navigation.
        So in an app that does, what lies behind several callbacks is not proved to run.
        """
        working, program = self._question.working_device, self._device.program
        askers = self._index.methods_in(program.asking & program.version.own_methods) if working else ()
        return working is not None and any(
            not working.flow(each).runs_like(program.at(working.level - 1).flow(each)) for each in askers
        )

    def _into(self, method: Method, index: int, inner: _Place, *, is_sure: bool = True) -> Iterator[_Step]:
        """From an instruction to its method, unless it cannot run there."""
        device, question = self._device, self._question
        if index not in device.quick_flow(method):
            return
        for case in self._cases(method, index):
            flow = device.flow(method, case)
            if index not in flow or (inner.can_catch and flow.survives(index, question.exception)):
                continue
            library_calls = 0 if self._is_own(method, case) else inner.library_calls + 1
            is_trusted = library_calls and question.trusts_libraries and inner.can_catch
            if is_trusted and (library_calls > _MAX_LIBRARY_CALLS or not flow.always_runs(index)):
                continue
            place = _Place(
                method, method.ref.owner, case, inner.can_catch, library_calls if is_trusted else 0
            )
            # Whether a result ever comes depends on the code that asks for it, which may test the version.
            is_for_a_result = question.working_device and method.name == "onActivityResult"
            is_open = flow.may_be_guarded(index) or (is_for_a_result and not flow.always_runs(index))
            yield place, is_sure and not is_open

    def _is_own(self, method: Method, case: int | None) -> bool:
        return self._own.has(method) and (case is None or (method.ref.owner, case) in self._own.cases)

    def _cases(self, method: Method, index: int) -> list[int | None]:
        """For a merged class, the cases that run the instruction. The default branch has no number."""
        merged, owner = self._own.merged, method.ref.owner
        if method.is_static or not (switches := merged.dispatches(method)):
            return [None]
        known = {each.number for each in self._own.cases if each.owner == owner}
        numbers = {number for each in switches for number in each.cases}
        numbers |= known | {max(numbers) + 1}
        return [each for each in sorted(numbers) if index in merged.run_by_case(method, each)]

    def _callers(self, place: _Place, method: Method) -> Iterator[_Step]:
        ref, code = method.ref, self._code
        if ref.name == "<clinit>":
            yield from self._class_users(place)
            return
        if ref.name == "<init>":
            yield from self._makers(place, ref)
            return
        heirs = [each for each in code.descendants(ref.owner) if code.resolve(each, ref.signature) is method]
        if is_virtual(method) and not place.library_calls and self._is_called_back(method, heirs):
            for owner in (ref.owner, *heirs):
                yield _Place(None, owner, place.case, can_catch=False), True
        if place.case is None:
            for called in (ref._replace(owner=owner) for owner in (ref.owner, *heirs)):
                for caller, index, _ in self._mentions(called):
                    yield from self._into(caller, index, place)

    def _is_called_back(self, method: Method, heirs: list[str]) -> bool:
        """Whether it implements or overrides something that exists on the device, or a layout names it."""
        ref, code = method.ref, self._code
        ancestors = {each for owner in (ref.owner, *heirs) for each in code.ancestors(owner)} - {ref.owner}
        levels = [level for each in ancestors if (level := self._levels.of_member(each, ref)) is not None]
        if levels:
            return min(levels) <= self._device.level
        is_override = any(code.method(f"{each}->{ref.signature}") for each in ancestors)
        return is_override or (len(ref.parameters) == 1 and ref.name in self._entries.click_handlers)

    def _makers(self, place: _Place, constructor: MethodRef | None = None) -> Iterator[_Step]:
        """Whoever makes an object of the class: with that constructor, if one is given."""
        owner, level = place.owner, self._device.level
        if not place.library_calls:
            yield from self._made_by_android(owner)
        if constructor is None and (self._levels.of_class(self._code.superclasses(owner)[-1]) or 0) > level:
            return
        if constructor is not None:
            for caller, index, call in self._mentions(constructor):
                if place.case is None or self._makes_case(caller, call, place.case):
                    yield from self._into(caller, index, place)
            return
        for maker, index, instruction in self._mentions(owner):
            if instruction.kind is Kind.NEW_INSTANCE:
                yield from self._with_new_object(maker, index, place)
            elif instruction.kind is Kind.CONST_CLASS:  # for an intent, a view model or a worker
                yield from self._into(maker, index, place)

    def _with_new_object(self, maker: Method, index: int, place: _Place) -> Iterator[_Step]:
        """A callback runs only if it is handed on, and whoever gets it may test the version."""
        flow = self._device.quick_flow(maker)
        made = Made(index, place.owner)
        uses = [
            (at, each)
            for at, each in (flow if index in flow else ())
            if each.kind in _HANDING_ON and any(made in value for value in flow.sources(at))
        ]
        constructions = [each for at, each in uses if _constructs(flow, at, made)]
        if place.case is not None and not any(
            self._makes_case(maker, each, place.case) for each in constructions
        ):
            return
        working = self._question.working_device
        is_aware = working is not None and not working.quick_flow(maker).runs_like(flow)
        for at, each in uses:
            if each in constructions:
                continue
            if each.kind is Kind.STATIC_PUT and maker.name == "<clinit>":
                for reader, read_at, read in self._mentions(each.field):
                    if read.kind is Kind.STATIC_GET:
                        yield from self._into(reader, read_at, place, is_sure=not self._is_aware(reader))
            else:
                yield from self._into(
                    maker, at, place, is_sure=not is_aware and not self._hands_to_aware(each)
                )

    def _is_aware(self, method: Method) -> bool:
        """Whether it tells the device from the oldest one that works, whatever it does about it."""
        working, flow = self._question.working_device, self._device.flow(method)
        return working is not None and (flow.has_device_branches or not working.flow(method).runs_like(flow))

    def _hands_to_aware(self, instruction: Instruction) -> bool:
        if self._question.working_device is None:
            return False
        if instruction.kind is Kind.INVOKE:
            takers = [self._code.resolve_method(instruction.method)]
        else:
            takers = [*self._index.users(instruction.field)] if instruction.kind in _STORES else []
        asks = self._device.program.asks_for_level
        return any(each and asks(each) and self._is_aware(each) for each in takers)

    def _makes_case(self, maker: Method, call: Instruction, case: int) -> bool:
        creation = self._own.merged.creations_in(maker).get(call.address)
        return creation is not None and creation.case.number == case

    def _made_by_android(self, owner: str) -> Iterator[_Step]:
        entries = self._entries
        if (self._levels.of_class(self._code.superclasses(owner)[-1]) or 0) > self._device.level:
            return  # such as a TileService: an Android without the class does not start it
        if owner == entries.application:
            yield _ENTRY, True
        if components := entries.components.get(owner):
            yield from self._started(owner, components)
        if mention := entries.classes_in_xml.get(owner):
            yield _ENTRY, not any("v" in each.rpartition("-")[2][:1] for each in mention.resource.values)

    def _started(self, owner: str, components: list[Component]) -> Iterator[_Step]:
        intents = [
            (method, at) for method, at, each in self._mentions(owner) if each.kind is Kind.CONST_CLASS
        ]
        for component in components:
            if is_started_from_outside(component):
                is_switched = isinstance(component.element.attributes.get("android:enabled"), Reference)
                # It is exported, but the app itself starts it only on newer devices.
                runs_here = any(at in self._device.flow(method) for method, at in intents)
                is_held_back = bool(intents) and not runs_here
                # Without a filter it is in practice the app's to start, and the ways of its intents decide.
                is_held_back |= bool(intents and self._question.working_device and not component.filters)
                is_offered = any(_MAIN in each.actions for each in component.filters)
                yield _ENTRY, component.enabled and not is_switched and (is_offered or not is_held_back)
            elif not intents or self._index.users_of_string(java_name(owner)):
                yield _ENTRY, False
        for method, at in intents:
            yield from self._into(method, at, _Place(None, owner, can_catch=False))

    def _class_users(self, place: _Place) -> Iterator[_Step]:
        found = self._code.classes[place.owner]
        for method in found.methods.values():
            if method.name != "<clinit>" and (method.is_static or method.name == "<init>"):
                yield place._replace(method=method), True
        for field in found.fields:
            for user, index, each in self._mentions(field.ref):
                if each.kind is Kind.STATIC_GET and user.ref.owner != place.owner:
                    yield from self._into(user, index, place)


_STORES = (Kind.INSTANCE_PUT, Kind.STATIC_PUT)
_HANDING_ON = (*_STORES, Kind.INVOKE, Kind.RETURN, Kind.ARRAY_PUT, Kind.FILLED_NEW_ARRAY)


def _constructs(flow: MethodFlow, index: int, made: Made) -> bool:
    call = flow.instructions[index]
    return call.kind is Kind.INVOKE and call.method.name == "<init>" and made in flow.sources(index)[0]
