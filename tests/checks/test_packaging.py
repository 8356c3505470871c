"""Installing over the base, and the warnings about the manifest, native code and size."""

import random
import struct

import pytest

from atuad.checks import CheckReport
from atuad.toolchain.jvm import JAVA_HOME, run_tool
from atuad.toolchain.signing import SigningKey, sign_apks
from tests.apk.files import rewritten
from tests.checks.apps import LAUNCHER, about, apk, checked, java, manifest
from tests.subjects import apidemos

LINK = """<intent-filter><action android:name="android.intent.action.VIEW" />
    <data android:scheme="https" android:host="shop.example" android:pathPrefix="%s" /></intent-filter>"""
ALIAS = '<activity-alias android:name=".%s" android:targetActivity=".Main" android:exported="true" %s'
PROVIDER = (
    '<provider android:name="android.content.SearchRecentSuggestionsProvider" android:authorities="%s" />'
)
SYNC = java("Sync", "public class Sync extends Service { public IBinder onBind(Intent i) { return null; } }")


def app(*components, version_code=1, files=None, **parts):
    files = {"AndroidManifest.xml": manifest("".join(components), **parts)} | SYNC | (files or {})
    return apk(files, version_code=version_code)


def library(alignment):
    """An ELF header with one loaded segment."""
    header = b"\x7fELF\x02\x01".ljust(32, b"\0") + struct.pack("<Q14xHH6x", 64, 56, 1)
    return header + struct.pack("<I44xQ", 1, alignment)


def test_lower_version_code_cannot_be_installed_but_an_equal_one_can():
    (finding,) = checked(app(version_code=2), app()).findings
    assert finding.title == "The version code fell from 2 to 1: INSTALL_FAILED_VERSION_DOWNGRADE"
    assert (
        checked(app(), app(version_code=2)) == checked(app(), app(files={"assets/a": "a"})) == CheckReport()
    )


def test_another_signer_cannot_be_installed_and_an_unsigned_build_is_not_blamed(tmp_path):
    key = ["-alias", "a", "-keyalg", "RSA", "-dname", "CN=other", "-storepass", "secret"]
    run_tool("making a key", [JAVA_HOME / "bin/keytool", "-genkeypair", *key, "-keystore", tmp_path / "key"])
    sign_apks([(app(), tmp_path / "other.apk")], SigningKey(tmp_path / "key", "secret"))

    (finding,) = checked(app(), tmp_path / "other.apk").findings
    assert finding.title.endswith("INSTALL_FAILED_UPDATE_INCOMPATIBLE")
    assert checked(app(), rewritten(app(), tmp_path / "unsigned.apk", {})).findings == ()


def test_changed_authority_is_found_but_not_an_added_one():
    base = app(PROVIDER % "org.shop.old")
    (finding,) = checked(base, app(PROVIDER % "org.shop.new")).findings
    assert "authority changed from org.shop.old to org.shop.new" in finding.title
    assert checked(base, app(PROVIDER % "org.shop.old;org.shop.new")).findings == ()


def test_changed_shared_user_cannot_be_installed():
    assert about(checked(app(), app(root='android:sharedUserId="org.shop"')).findings, "UID_CHANGED")


@pytest.fixture(scope="module")
def builds():
    base = app(
        ALIAS % ("Blue", f">{LAUNCHER}</activity-alias>"),
        ALIAS % ("Red", f'android:enabled="false">{LAUNCHER}</activity-alias>'),
        '<service android:name=".Sync" />',
        main=LAUNCHER + LINK % "/cart" + LINK % "/item/old",
        files={f"lib/{abi}/libtill.so": library(16384) for abi in ("arm64-v8a", "armeabi-v7a")},
    )
    new = app(
        '<service android:name=".Sync" android:exported="true" />',
        main=LAUNCHER + LINK % "/item",
        top="""<uses-sdk android:minSdkVersion="26" />
            <uses-permission android:name="android.permission.CAMERA" />
            <uses-permission android:name="android.permission.VIBRATE" />""",
        application='android:debuggable="true"',
        files={
            "lib/arm64-v8a/libtill.so": library(4096),
            "assets/film": random.Random(1).randbytes(2_000_000),
        },
    )
    return base, new


def test_what_users_may_lose_gives_warnings_and_no_finding(builds):
    report = checked(*builds)
    assert report.findings == ()
    assert sorted(each.title for each in report.warnings) == [
        "Native code is not aligned to 16 KB",
        "The alias org.shop.till.Red is gone",
        "The app grew from 0.0 MB to 2.0 MB",
        "The dangerous permission android.permission.CAMERA is new",
        "The deep link https://shop.example/cart* is gone",
        "The launcher org.shop.till.Blue is gone",
        "The native code for armeabi-v7a is gone",
        "The service org.shop.till.Sync is newly exported",
        "The update is debuggable, and the base is not",
        "minSdkVersion rose from 24 to 26",
    ]


@pytest.mark.parametrize("real", [False, True])
def test_app_against_itself_gives_nothing_even_in_another_file(builds, real, tmp_path):
    """ApiDemos has faults of its own."""
    original = apidemos("5.0.0") if real else builds[1]
    first, second = (rewritten(original, tmp_path / name, {"META-INF/MANIFEST.MF": name}) for name in "ab")
    assert checked(first, second) == checked(original, original) == CheckReport()
