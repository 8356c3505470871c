"""The names that the first release exported, and that have changed since. Programs may still use them."""

import functools
from collections.abc import Callable
from operator import attrgetter
from typing import Any, TypeVar, cast

CLASSES = {"Atlas": "RecordedRoutes", "Cue": "Command"}
"""`atuad.oracle` exports each under its old name."""
ARGUMENTS = {"atlas": "routes", "cue": "command", "cues": "commands"}

_Function = TypeVar("_Function", bound=Callable[..., Any])
_Class = TypeVar("_Class", bound=type)


def takes_old_arguments(function: _Function) -> _Function:
    @functools.wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Any:
        for old in ARGUMENTS.keys() & keywords.keys():
            keywords[ARGUMENTS[old]] = keywords.pop(old)
        return function(*arguments, **keywords)

    return cast(_Function, call)


def has_old_attribute(old: str) -> Callable[[_Class], _Class]:
    """The class's constructor takes it too."""

    def decorate(cls: _Class) -> _Class:
        for name, value in (
            (old, property(attrgetter(ARGUMENTS[old]))),
            ("__init__", takes_old_arguments(vars(cls)["__init__"])),
        ):
            setattr(cls, name, value)
        return cls

    return decorate
