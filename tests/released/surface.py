"""Lists what the packages export, with the arguments and attributes of each name.

python -m tests.released.surface > surface.txt     in a checkout of a release
"""

import importlib
import inspect
import pkgutil
from contextlib import suppress

ROOTS = ("atuad", "atua_client")


def surface():
    """Lines such as `atuad.oracle.Replayer.play(version)`."""
    for root in ROOTS:
        found = pkgutil.walk_packages(importlib.import_module(root).__path__, f"{root}.")
        for package in (root, *(each.name for each in found if each.ispkg)):
            module = importlib.import_module(package)
            for name in getattr(module, "__all__", ()):
                yield from _lines(f"{package}.{name}", getattr(module, name))


def _lines(name, value):
    yield name
    if not getattr(value, "__module__", "").startswith(ROOTS):
        return
    with suppress(TypeError, ValueError):
        yield from (f"{name}({each})" for each in inspect.signature(value).parameters if each != "self")
    if inspect.isclass(value):
        own = (each for each in value.__mro__ if each.__module__.startswith(ROOTS))
        for member in sorted({each for cls in own for each in vars(cls) if not each.startswith("_")}):
            found = inspect.getattr_static(value, member)
            is_method = inspect.isfunction(found) or isinstance(found, classmethod | staticmethod)
            yield from _lines(f"{name}.{member}", getattr(value, member) if is_method else None)


if __name__ == "__main__":
    print(*surface(), sep="\n")
