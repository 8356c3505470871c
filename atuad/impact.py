"""The changes of an update that are not new or modified methods of the app.

They are kept apart from the targets, so that `updated` and `covered` mean what they do in the paper.
"""

from typing import Literal, TypeAlias

import msgspec

ImpactKind: TypeAlias = Literal[
    "resource", "manifest", "removal", "library", "target_level", "theme", "native", "assets", "other"
]


class Impact(msgspec.Struct, frozen=True, kw_only=True):
    """A change that is not a new or modified method of the app, and the places where it can show."""

    kind: ImpactKind
    what: str
    """`string/title`, `target API level 34 to 35`, `Room 2.6.1 to 2.7.0`."""
    methods: tuple[str, ...] = ()
    """The app's own methods that use it, as in the new APK. Each has code."""
    activities: tuple[str, ...] = ()
    """The classes of the activities that the manifest ties it to."""
    everywhere: bool = False
    """It can show in any window."""
    configurations: tuple[str, ...] = ()
    """Of a resource that changed only for devices that are set up otherwise than ours: `tr`, `night`."""
    looks_only: bool = False
    """It changes pixels, and nothing in the tree of widgets."""
    is_web_content: bool = False
