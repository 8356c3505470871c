"""The files that an app process reads beside its classes: resources, fonts and the graphics library."""

import zipfile
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

from atuad.cache import cached, content_key

_NATIVE_PREFIXES = ("fonts/", "hyphen-data/", "icu/", "native/linux/x86_64/")
_RESOURCE_PREFIXES = ("AndroidManifest.xml", "assets/", "res/", "resources.arsc")
_NEVER = 2**31 - 1


def system_folder(fonts: Path, framework: Path) -> Path:
    def unpack(folder: Path) -> None:
        for jar, prefixes in ((fonts, ("fonts/",)), (framework, _NATIVE_PREFIXES)):
            with zipfile.ZipFile(jar) as archive:
                archive.extractall(folder, [name for name in archive.namelist() if name.startswith(prefixes)])
        # Uncompressed, and without the classes, the resources open in a fraction of the time.
        with zipfile.ZipFile(framework) as source, zipfile.ZipFile(folder / "framework-res.apk", "w") as copy:
            for name in source.namelist():
                if name.startswith(_RESOURCE_PREFIXES):
                    copy.writestr(name, source.read(name))
            (folder / "changes.txt").write_text("".join(_behaviour_changes(source)))

    key = content_key(Path(__file__), fonts.parent.name, framework.parent.name)
    return cached("tools", f"system-{key}", unpack)


def _behaviour_changes(framework: zipfile.ZipFile) -> Iterator[str]:
    """A line for each, with its id and the first target level that gets it. `TargetLevel.java` reads them."""
    for name in framework.namelist():
        if name.endswith("_compat_config.xml"):
            for change in ElementTree.fromstring(framework.read(name)).iter("compat-change"):
                after = int(change.get("enableAfterTargetSdk", 0))
                level = change.get("enableSinceTargetSdk", after + 1)
                yield f"{change.get('id')} {_NEVER if change.get('disabled') == 'true' else level}\n"
