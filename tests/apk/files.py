"""Makes APK files for tests out of other ones."""

import zipfile
import zlib


def entry(apk, name):
    with zipfile.ZipFile(apk) as archive:
        return archive.read(name)


def write_zip(path, entries):
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in entries.items():
            archive.writestr(name, content)
    return path


def rewritten(apk, path, changes):
    """A copy with these entries added or replaced. None removes one."""
    with zipfile.ZipFile(apk) as archive:
        entries = {name: archive.read(name) for name in archive.namelist()} | changes
    return write_zip(path, {name: content for name, content in entries.items() if content is not None})


def with_checksum(dex):
    return bytes(dex[:8]) + zlib.adler32(dex[12:]).to_bytes(4, "little") + bytes(dex[12:])
