"""Warnings about what the update's manifest, native code and size mean for its users."""

import itertools
import struct
from collections.abc import Iterator

from atuad.apk import App, IntentFilter
from atuad.apk.archive import Archive
from atuad.apk.permissions import protection_levels
from atuad.checks.problem import Problem

_PAGE_BYTES = 16 * 1024
_ABIS_WITH_LARGE_PAGES = ("lib/arm64-v8a/", "lib/x86_64/")
_ELF_64_LITTLE_ENDIAN, _ELF_HEAD_BYTES, _LOADED_SEGMENT = b"\x7fELF\x02\x01", 4096, 1
_NOTABLE_GROWTH, _NOTABLE_GROWTH_BYTES = 1.25, 1_000_000
_MANIFEST = "in the manifest"


def packaging_warnings(base: App, new: App) -> Iterator[Problem]:
    return itertools.chain(*(each(base, new) for each in (_lost_ways_in, _exposure, _lost_devices, _size)))


def _lost_ways_in(base: App, new: App) -> Iterator[Problem]:
    before, after = base.manifest, new.manifest
    launchers, names = {each.name for each in after.launchers}, {each.name for each in after.activities}
    for each in before.launchers:
        if each.name not in launchers:
            remedy = "Keep the name as an <activity-alias>, or icons on home screens will vanish."
            yield _warning(f"The launcher {each.name} is gone", _MANIFEST, remedy)
    for each in before.activities:
        if each.kind == "activity-alias" and each.name not in names and each not in before.launchers:
            remedy = "Keep it: a user who has switched to this alias is left with no way to open the app."
            yield _warning(f"The alias {each.name} is gone", _MANIFEST, remedy)
    kept = _deep_links(new)
    for link in sorted(_deep_links(base)):
        if not any(link == each or (each.endswith("*") and link.startswith(each[:-1])) for each in kept):
            yield _warning(
                f"The deep link {link} is gone", _MANIFEST, "Keep its filter while such links exist."
            )


def _deep_links(app: App) -> set[str]:
    def of(filter_: IntentFilter) -> Iterator[str]:
        def values(name: str, suffix: str = "") -> list[str]:
            return [each[name] + suffix for each in filter_.data if name in each]

        paths = [*values("path"), *values("pathPrefix", "*"), *values("pathPattern"), *values("pathSuffix")]
        for scheme in values("scheme"):
            yield from (f"{scheme}://{host}{path}" for host in values("host") for path in paths or ["/*"])
            if not values("host"):
                yield f"{scheme}:*"

    filters = (each for activity in app.manifest.activities if activity.exported for each in activity.filters)
    return {link for each in filters if "android.intent.action.VIEW" in each.actions for link in of(each)}


def _exposure(base: App, new: App) -> Iterator[Problem]:
    before, after = base.manifest, new.manifest
    for name in after.permissions:
        if name not in before.permissions and protection_levels(after.target_sdk).get(name) == "dangerous":
            remedy = "Users have not granted it, so ask for it at run time, and cope with a refusal."
            yield _warning(f"The dangerous permission {name} is new", _MANIFEST, remedy)
    open_before = {each.name for each in before.components if each.exported and not each.permission}
    for each in after.components:
        if (
            each.exported
            and not each.permission
            and each.name not in open_before
            and each not in after.launchers
        ):
            remedy = 'Any app can start it. Set android:exported="false" unless that is meant.'
            yield _warning(f"The {each.kind} {each.name} is newly exported", _MANIFEST, remedy)
    if _is_debuggable(new) and not _is_debuggable(base):
        yield _warning("The update is debuggable, and the base is not", _MANIFEST, "Ship a release build.")


def _is_debuggable(app: App) -> bool:
    values = (each.attributes.get("android:debuggable") for each in app.manifest.root.find_all("application"))
    return any(app.resources.resolve(each) is True for each in values)


def _lost_devices(base: App, new: App) -> Iterator[Problem]:
    first, second = base.manifest.min_sdk, new.manifest.min_sdk
    if second > first:
        remedy = f"Devices below API {second} will not get the update."
        yield _warning(f"minSdkVersion rose from {first} to {second}", _MANIFEST, remedy)
    before, after = _abis(base), _abis(new)
    if after and (lost := sorted(before - after)):
        yield _warning(
            f"The native code for {', '.join(lost)} is gone", "in lib/", "Such devices cannot install it."
        )
    if fresh := sorted(_unaligned(new) - _unaligned(base)):
        remedy = "Devices with 16 KB pages cannot load it. Build with NDK r28 and AGP 8.5.1, or later."
        yield _warning("Native code is not aligned to 16 KB", f"in {', '.join(fresh)}", remedy)


def _abis(app: App) -> set[str]:
    return {name.split("/")[1] for name in app.checksums if name.startswith("lib/") and name.endswith(".so")}


def _unaligned(app: App) -> set[str]:
    return {
        name
        for archive in app.archives
        for name in archive.entries
        if name.startswith(_ABIS_WITH_LARGE_PAGES)
        and name.endswith(".so")
        and not _is_aligned(app, archive, name)
    }


def _is_aligned(app: App, archive: Archive, name: str) -> bool:
    """Its segments, and its place in the APK if Android maps it from there."""
    head = archive.read_start(name, _ELF_HEAD_BYTES)
    if not head.startswith(_ELF_64_LITTLE_ENDIAN):
        return True
    try:
        table, entry_bytes, count = struct.unpack_from("<32xQ14xHH", head)
        segments = [
            struct.unpack_from("<I44xQ", head, table + number * entry_bytes) for number in range(count)
        ]
    except (struct.error, OverflowError):
        return True
    application = app.manifest.root.find_all("application")
    is_mapped = any(each.attributes.get("android:extractNativeLibs") is False for each in application)
    if is_mapped and archive.data_offset(name) % _PAGE_BYTES:
        return False
    return all(alignment >= _PAGE_BYTES for kind, alignment in segments if kind == _LOADED_SEGMENT)


def _size(base: App, new: App) -> Iterator[Problem]:
    before, after = (sum(file.stat().st_size for file in each.files) for each in (base, new))
    if after > max(before * _NOTABLE_GROWTH, before + _NOTABLE_GROWTH_BYTES):
        title = f"The app grew from {before / 1e6:.1f} MB to {after / 1e6:.1f} MB"
        yield _warning(title, "in the APK", "See whether R8 is on, and whether a large dependency came in.")


def _warning(title: str, place: str, remedy: str) -> Problem:
    return Problem(rule="packaging", subject=title, title=title, place=place, remedy=remedy, is_proved=False)
