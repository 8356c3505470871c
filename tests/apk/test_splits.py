import shutil

import pytest

from atuad.apk import load_app
from atuad.errors import InputError
from atuad.toolchain.android import aapt2, framework_jar
from tests.apk.files import entry, rewritten, write_zip
from tests.diff import ledger
from tests.subjects import apidemos

FEATURE = """<manifest xmlns:android="http://schemas.android.com/apk/res/android"
    package="com.brand.ledger" split="extra" android:versionCode="1">
    <application><activity android:name=".Extra" /></application>
</manifest>"""


@pytest.fixture(scope="module")
def parts(tmp_path_factory):
    """A base without code, and a feature split that has it."""
    work, folder = tmp_path_factory.mktemp("work"), tmp_path_factory.mktemp("parts")
    (work / "AndroidManifest.xml").write_text(FEATURE)
    aapt2("link", "-I", framework_jar(), "--manifest", work / "AndroidManifest.xml", "-o", work / "split.apk")
    apk = ledger.base().apk
    base = rewritten(apk, folder / "base.apk", {"classes.dex": None})
    return base, rewritten(
        work / "split.apk", folder / "a-split.apk", {"classes.dex": entry(apk, "classes.dex")}
    )


def test_folder_is_one_app_with_the_base_first(parts):
    app = load_app(parts[0].parent)
    assert app.files == parts
    assert "com.brand.ledger.Extra" in [each.name for each in app.manifest.activities]
    assert "Lorg/shop/ledger/MainActivity;" in app.code.classes
    assert app.resources.xml("layout/main")


@pytest.mark.parametrize(
    ("name", "base", "split", "others"),
    [
        (
            "app.apks",
            "splits/base-master.apk",
            "splits/extra-master.apk",
            ["splits/base-master_2.apk", "standalones/x.apk"],
        ),
        ("app.xapk", "com.brand.ledger.apk", "../../extra.apk", ["manifest.json", "__MACOSX/._extra.apk"]),
    ],
)
def test_archive_is_the_same_app_as_the_folder(parts, tmp_path, name, base, split, others):
    members = {base: parts[0].read_bytes(), split: parts[1].read_bytes()} | dict.fromkeys(others, "x")
    app = load_app(write_zip(tmp_path / name, members))
    assert app.sha256 == load_app(parts[0].parent).sha256
    assert app.files[0].parent == app.files[1].parent


def test_split_without_its_base_is_refused(parts):
    with pytest.raises(InputError, match="has the split extra but no base APK"):
        load_app(parts[1])


def test_folder_of_two_apps_is_refused(parts, tmp_path):
    shutil.copy(parts[0], tmp_path)
    shutil.copy(apidemos("3.0.0"), tmp_path)
    with pytest.raises(InputError, match="are both base APKs"):
        load_app(tmp_path)


def test_split_of_another_app_is_refused(parts, tmp_path):
    shutil.copy(parts[1], tmp_path)
    shutil.copy(apidemos("3.0.0"), tmp_path)
    with pytest.raises(InputError, match="of different packages"):
        load_app(tmp_path)


def test_empty_folder_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"no \.apk file"):
        load_app(tmp_path)
