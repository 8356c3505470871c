"""Files that are not what they should be each give one line that names the cause."""

import random
import struct
import zipfile

import pytest

from atuad.apk import archive, load_app
from atuad.diff import DiffOptions, find_update
from atuad.errors import InputError
from tests.apk.files import entry, rewritten, with_checksum, write_zip
from tests.diff import ledger

MANIFEST = "AndroidManifest.xml"


@pytest.fixture(scope="module")
def apk():
    return ledger.base().apk


@pytest.fixture
def path(tmp_path):
    return tmp_path / "app.apk"


def refusal(path):
    with pytest.raises(InputError) as caught:
        find_update(load_app(path), None, DiffOptions())
    message = str(caught.value)
    assert path.name in message
    assert "\n" not in message
    return message


def test_missing_file(path):
    assert "No such file" in refusal(path)


@pytest.mark.parametrize(("content", "cause"), [(b"", "empty"), (b"<html>404</html>", "not a ZIP archive")])
def test_file_that_is_no_zip(path, content, cause):
    path.write_bytes(content)
    assert cause in refusal(path)


def test_zip_that_is_no_apk(path):
    assert "has no AndroidManifest.xml" in refusal(write_zip(path, {"notes.txt": "x"}))


@pytest.mark.parametrize("kept", [0.1, 0.999])
def test_cut_off_apk(apk, path, kept):
    content = apk.read_bytes()
    path.write_bytes(content[: int(kept * len(content))])
    assert "cut off" in refusal(path)


def test_broken_bundle_gets_the_reason_that_bundletool_gives(tmp_path):
    bundle = write_zip(tmp_path / "app.aab", {"BundleConfig.pb": "", f"base/manifest/{MANIFEST}": ""})
    message = refusal(bundle)
    assert "is an app bundle that bundletool refuses: " in message
    assert "\tat " not in message
    assert "Exception" not in message


def test_manifest_as_text(apk, path):
    assert "malformed" in refusal(rewritten(apk, path, {MANIFEST: "<manifest package='a.b'/>"}))


def test_manifest_chunk_of_no_size_does_not_loop(apk, path):
    manifest = bytearray(entry(apk, MANIFEST))
    struct.pack_into("<I", manifest, manifest.index(b"\x02\x01\x10\x00") + 4, 0)
    assert "malformed" in refusal(rewritten(apk, path, {MANIFEST: bytes(manifest)}))


def test_damaged_dex(apk, path):
    assert "checksum" in refusal(rewritten(apk, path, {"classes.dex": entry(apk, "classes.dex")[:-9]}))


@pytest.mark.parametrize("name", [MANIFEST, "resources.arsc", "classes.dex", "res/layout/main.xml"])
def test_random_damage_is_read_or_refused_but_never_a_crash(apk, path, name):
    base, rng, outcomes = load_app(apk), random.Random(1), set()
    for _ in range(25):
        content = bytearray(entry(apk, name))
        for _ in range(4):
            content[rng.randrange(12, len(content))] = rng.choice((0, 1, 0x7F, 0xFF))
        rewritten(apk, path, {name: with_checksum(content) if name.endswith("dex") else bytes(content)})
        try:
            update = find_update(load_app(path), base, DiffOptions())
            outcomes.add(bool(update.targets or update.resources))
        except InputError:
            outcomes.add(True)
    assert True in outcomes


def test_file_above_the_size_limit(path):
    with path.open("wb") as file:
        file.truncate(archive.MAX_FILE_BYTES + 1)
    assert "above the limit of 2,048 MiB" in refusal(path)


def declare_size(path, name, size):
    """In the central directory only, as a bomb would have it without the cost of making one."""
    content = bytearray(path.read_bytes())
    struct.pack_into("<I", content, content.rindex(name.encode()) - 22, size)
    path.write_bytes(content)


def test_unpacked_size_above_the_limit(apk, path):
    rewritten(apk, path, {"assets/one": "", "assets/two": ""})
    for name in ("assets/one", "assets/two"):
        declare_size(path, name, 3 << 30)
    assert "the unpacked size is 6,145 MiB" in refusal(path)


def test_entry_too_large_to_parse(apk, path):
    declare_size(rewritten(apk, path, {}), MANIFEST, 1 << 30)
    assert "above the limit of 128 MiB" in refusal(path)


def test_entry_larger_than_it_claims(apk, path):
    rewritten(apk, path, {MANIFEST: None})
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as file:
        file.writestr(MANIFEST, bytes(1 << 20))
    declare_size(path, MANIFEST, 100)
    assert "cannot be unpacked" in refusal(path)


def test_too_many_entries_are_refused_without_listing_them(path):
    count = archive.MAX_ENTRIES + 1
    zip64_end = struct.pack("<4sQ12xQQQQ", b"PK\x06\x06", 44, count, count, 0, 0)
    path.write_bytes(zip64_end + b"PK\x06\x07" + bytes(16) + b"PK\x05\x06" + bytes(18))
    assert "200,001 entries" in refusal(path)
