"""Calls that cross the app's boundary: those that it makes, and those with which Android starts its parts."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from atuad.analysis.callbacks import lifecycle
from atuad.analysis.machine import Arguments, Frame, Machine
from atuad.analysis.values import UNKNOWN, Instance, Values, only
from atuad.apk import Method, MethodRef
from atuad.model.window_graph import InputKind

# ButterKnife finds the class that it generated for a screen by these endings, one for each of its eras.
_BINDER_ENDINGS = ("_ViewBinding;", "$$ViewBinder;", "$$ViewInjector;")


class Call(NamedTuple):
    ref: MethodRef
    receiver: Values
    arguments: Arguments
    """Without the receiver."""
    inherited: bool = False
    """A call to `super`."""

    @property
    def is_obfuscated(self) -> bool:
        """Whether the callee's name is too short to say what it does."""
        return len(self.ref.name) <= 2


def call_back(
    machine: Machine, instance: Instance, method: Method, known: Mapping[int, Values] | None = None
) -> Frame:
    """The frame of a callback. `known` gives some of its arguments, by position."""
    arguments = ((known or {}).get(index, UNKNOWN) for index in range(len(method.ref.parameters)))
    return machine.callback(method, (only(instance), *arguments))


def call_named(machine: Machine, instance: Instance, *names: str) -> list[Frame]:
    methods = machine.program.virtual_methods(instance.type)
    return [call_back(machine, instance, each) for each in methods if each.name in names]


def construct(machine: Machine, instance: Instance) -> list[Frame]:
    """The frames that make an object by reflection, as for a class that XML or the manifest names."""
    program = machine.program
    frames = []
    for ancestor in program.code.superclasses(instance.type):
        if ancestor in program.classes and (setup := program.classes[ancestor].methods.get("<clinit>()V")):
            frames.append(machine.callback(setup, ()))
    declared = program.classes[instance.type].methods.values() if instance.type in program.classes else ()
    constructors = [method for method in declared if method.name == "<init>"]
    from_xml = [each for each in constructors if each.ref.parameters[1:] == ("Landroid/util/AttributeSet;",)]
    plain = [each for each in constructors if not each.ref.parameters]
    return frames + [call_back(machine, instance, each) for each in from_xml or plain or constructors]


def bring_up(machine: Machine, instance: Instance) -> list[Frame]:
    """The frames that put an activity, a fragment, a dialog or a view on the screen."""
    methods = lifecycle(machine.program, instance.type, InputKind.OPEN)
    return [*_bind_views(machine, instance), *(call_back(machine, instance, each) for each in methods)]


def _bind_views(machine: Machine, instance: Instance) -> Iterator[Frame]:
    program = machine.program
    for owner in program.code.superclasses(instance.type):
        binders = filter(None, (program.classes.get(owner[:-1] + ending) for ending in _BINDER_ENDINGS))
        for method in (each for binder in binders for each in binder.methods.values()):
            if owner in method.ref.parameters and method.name in ("<init>", "bind", "inject"):
                this = () if method.is_static else (only(machine.singleton(method.owner.descriptor)),)
                given = (only(instance) if each == owner else UNKNOWN for each in method.ref.parameters)
                yield machine.callback(method, (*this, *given))
