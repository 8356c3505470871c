"""Fixture apps. Each folder here is one layer of an app's source."""

from pathlib import Path

from atuad.toolchain.appbuild import AppSource, build_app


def fixture_apk(*layers, **options):
    """Build the app made of these folders. The options are those of `AppSource`."""
    return build_app(AppSource(tuple(Path(__file__).parent / layer for layer in layers), **options))
