"""Packaging: entries, alignment, the manifest, split sets."""

import struct
import zipfile
import zlib

import pytest

from atuad.apk import load_app
from atuad.errors import InputError
from atuad.instrument import instrument
from atuad.instrument.export import choose_destination, export
from atuad.toolchain.android import aapt2, framework_jar
from tests.apps import fixture_apk
from tests.instrument.builders import assemble, instrument_all, load_probed, smali, with_entries
from tests.instrument.checker import check_app
from tests.instrument.judges import needs_judges, objections, signers

LIBRARY = "lib/arm64-v8a/libsound.so"
KEPT = {
    "assets/a.ogg": b"odd",
    "assets/b.ogg": b"sound" * 99,
    "assets/größe.txt": b"text" * 99,
    LIBRARY: b"\x7fELF" * 99,
    "META-INF/services/com.example.Codec": b"com.example.Ogg",
}
STALE = ["META-INF/MANIFEST.MF", "META-INF/CERT.SF", "META-INF/CERT.RSA", "assets/dexopt/baseline.prof"]
STORED = ["assets/a.ogg", "assets/b.ogg", LIBRARY, "classes.dex"]


@pytest.fixture(scope="module")
def packed(tmp_path_factory):
    """An unaligned APK with media, a native library and an old signature, and its probed copy."""
    entries = KEPT | dict.fromkeys(STALE, b"old")
    apk = with_entries(
        fixture_apk("probes"), tmp_path_factory.mktemp("packed") / "a.apk", entries, stored=STORED
    )
    return apk, instrument_all(load_app(apk)).apks[0]


def listing(apk):
    with zipfile.ZipFile(apk) as archive:
        return {each.filename: (each.compress_type, archive.read(each)) for each in archive.infolist()}


def data_offset(apk, name):
    with zipfile.ZipFile(apk) as archive:
        header = archive.getinfo(name).header_offset
    return header + 30 + sum(struct.unpack_from("<HH", apk.read_bytes(), header + 26))


def test_entries_keep_their_content_and_compression_and_stale_ones_go(packed):
    before, after = map(listing, packed)
    assert set(after) == set(before) - set(STALE) | {"classes2.dex"}
    assert {name for name in after if after[name] != before.get(name)} == {
        "AndroidManifest.xml",
        "classes.dex",
        "classes2.dex",
    }
    stored = {name for name, (method, _) in after.items() if method == zipfile.ZIP_STORED}
    assert stored == {*STORED, "resources.arsc", "classes2.dex"}


def test_stored_entries_are_aligned_and_native_libraries_to_16_kib_pages(packed):
    original, probed = packed
    assert any(data_offset(original, name) % 4 for name in STORED)
    assert {data_offset(probed, name) % 4 for name in [*STORED, "resources.arsc", "classes2.dex"]} == {0}
    assert data_offset(probed, LIBRARY) % 16384 == 0


@needs_judges
def test_the_judges_accept_our_output_and_reject_an_apk_that_is_broken(packed, tmp_path):
    original, probed = packed
    assert objections(probed) == {}
    dex = bytearray(listing(probed)["classes.dex"][1])
    dex[0x70:0x78] = dex[0x74:0x78] + dex[0x70:0x74]  # the strings are now out of order
    struct.pack_into("<I", dex, 8, zlib.adler32(dex[12:]))
    broken = with_entries(original, tmp_path / "broken.apk", {"classes.dex": bytes(dex)})
    assert set(objections(broken)) == {"dexdump", "apksigner", "zipalign"}


def test_the_manifest_gains_a_private_provider_for_each_process_and_no_permission(app, probed):
    before, after = app.manifest, load_probed(probed).manifest
    count = len(before.components)
    assert after.components[:count] == before.components
    assert [(each.kind, each.process, each.exported) for each in after.components[count:]] == [
        ("provider", "com.example.probes", False),
        ("provider", "com.example.probes:remote", False),
    ]
    assert after.permissions == before.permissions == ()
    assert all(each.descriptor in load_probed(probed).code.classes for each in after.components)
    dump = aapt2("dump", "xmltree", "--file", "AndroidManifest.xml", probed.apks[0])
    assert 'authorities(0x01010018)="com.example.probes.atuad.runtime.Starter1"' in dump


def split_apk(folder, name, body, entries):
    manifest = folder / "AndroidManifest.xml"
    manifest.write_text(
        '<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="com.example.probes" '
        f'split="{name}" android:versionCode="1"><uses-sdk android:minSdkVersion="24"/>{body}</manifest>'
    )
    aapt2("link", "-I", framework_jar(), "--manifest", manifest, "-o", folder / "linked.zip")
    return with_entries(folder / "linked.zip", folder / f"{name}.apk", entries, stored=[LIBRARY])


@pytest.fixture(scope="module")
def split_set(tmp_path_factory):
    """A base, a split with only a native library, and a feature with code and a process of its own."""
    folder = tmp_path_factory.mktemp("splits")
    with_entries(fixture_apk("probes"), folder / "base.apk", {})
    split_apk(folder, "config.arm64_v8a", '<application android:hasCode="false"/>', {LIBRARY: b"\x7fELF"})
    activity = (
        '<application><activity android:name=".Maps" android:process="org.example.maps"/></application>'
    )
    split_apk(folder, "maps", activity, {"classes.dex": assemble(smali("Third"))})
    return folder


@pytest.mark.parametrize("suffix", ["", ".apks", ".xapk"])
def test_a_split_set_is_probed_in_every_part(split_set, tmp_path, suffix):
    path = tmp_path / f"app{suffix}" if suffix else split_set
    if suffix:
        with zipfile.ZipFile(path, "w") as archive:
            for apk in split_set.glob("*.apk"):
                archive.write(apk, f"splits/{apk.name}" if suffix == ".apks" else apk.name)
    app = load_app(path)
    probed = instrument_all(app)
    assert [sum(name.endswith(".dex") for name in listing(apk)) for apk in probed.apks] == [2, 0, 1]
    assert any("Third;" in probe.method for probe in probed.probes.probes)
    assert check_app(app, load_probed(probed), probed.probes) == []
    providers = [each for each in load_probed(probed).manifest.components if each.kind == "provider"]
    assert "org.example.maps" in [each.process for each in providers]


@needs_judges
def test_all_splits_are_signed_with_one_key(split_set):
    base, *splits = instrument_all(load_app(split_set)).apks
    assert [signers(split) for split in splits] == [signers(base)] * 2
    assert signers(base)[0] == "CN=atuad test key"


def test_an_app_that_already_has_probes_is_refused(probed):
    with pytest.raises(InputError, match="already has atuad's probes"):
        instrument(load_probed(probed), [], [])


@pytest.mark.parametrize(("dex", "message"), [(None, "has no code"), (b"encrypted" * 99, "not a dex file")])
def test_an_app_without_readable_code_is_refused(tmp_path, dex, message):
    app = load_app(with_entries(fixture_apk("probes"), tmp_path / "app.apk", {"classes.dex": dex}))
    with pytest.raises(InputError, match=message):
        instrument(app, [], [])


def test_a_split_set_is_exported_to_a_new_folder_that_is_a_split_set_again(split_set, tmp_path):
    app = load_app(split_set)
    export(instrument_all(app), choose_destination(app, tmp_path / "out", []))
    assert len(load_app(tmp_path / "out").files) == 3
    with pytest.raises(InputError, match="is not empty"):
        choose_destination(app, tmp_path / "out", [])
    with pytest.raises(InputError, match="is a set of 3 APKs; give --out a folder"):
        choose_destination(app, tmp_path / "probed.apk", [])
