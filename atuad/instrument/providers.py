"""The content providers that start the runtime before any of the app's activities.

Probes alone would start it late or never, and no public call leads from them to the Application,
which is what tells of resumed activities. A provider runs only in its own process, so there is one
for each process that can show an activity.
"""

from collections.abc import Mapping

from atuad.apk import Manifest, class_descriptor, java_name
from atuad.apk.archive import Archive
from atuad.apk.splits import MANIFEST
from atuad.errors import InputError
from atuad.instrument.axml import Attribute, add_children

STARTER_PREFIX = "atuad.runtime.Starter"
_BEFORE_ALL_OTHERS = 2**31 - 1


def starters_for(manifest: Manifest) -> dict[str, str]:
    """The process of each provider, by the descriptor of its class."""
    others = {each.process for each in manifest.components if each.kind == "activity"} - {manifest.process}
    processes = [manifest.process, *sorted(others)]
    return {class_descriptor(f"{STARTER_PREFIX}{index}"): name for index, name in enumerate(processes)}


def add_starters(base: Archive, manifest: Manifest, starters: Mapping[str, str]) -> bytes:
    """The base APK's compiled manifest with these providers added."""
    providers = [_provider(manifest, java_name(starter), process) for starter, process in starters.items()]
    try:
        return add_children(base.read(MANIFEST), "application", "provider", providers)
    except ValueError as error:
        raise InputError(f"{base.label}: {MANIFEST} is malformed: {error}") from error


def _provider(manifest: Manifest, class_name: str, process: str) -> list[Attribute]:
    attributes = [
        Attribute("name", 0x01010003, class_name),
        Attribute("exported", 0x01010010, False),
        Attribute("authorities", 0x01010018, f"{manifest.package}.{class_name}"),
        Attribute("initOrder", 0x0101001A, _BEFORE_ALL_OTHERS),
    ]
    if process != manifest.process:
        # Android takes a private process only in its short form, `:name`.
        private = process.startswith(f"{manifest.package}:")
        name = process.removeprefix(manifest.package) if private else process
        attributes.append(Attribute("process", 0x01010011, name))
    return attributes
