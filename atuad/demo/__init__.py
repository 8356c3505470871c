"""Pantry, a small app in two versions whose update has known changes. docs/demo.md lists them.

`common/` holds what the versions share; `v1/` and `v2/` hold the classes that the update touches.
"""

from pathlib import Path

from atuad.toolchain.appbuild import AppSource, build_app

PACKAGE = "com.example.pantry"


def build_demo() -> tuple[Path, Path]:
    """The old and the new APK, in the cache. Blocks while they are first built."""
    return _build_version(1), _build_version(2)


def _build_version(number: int) -> Path:
    here = Path(__file__).parent
    layers = (here / "common", here / f"v{number}")
    return build_app(AppSource(layers, version_code=number, version_name=f"{number}.0"))
