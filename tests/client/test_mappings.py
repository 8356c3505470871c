import zipfile

import pytest

from atua_client.mappings import find_mapping, with_found_mappings
from atua_client.options import JobOptions


def write_apk(path, map_id):
    path.parent.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(path, "w") as apk:
        apk.writestr("classes.dex", b'dex\n\0~~R8{"backend":"dex","pg-map-id":"%b"}\0' % map_id.encode())
    return path


def write_mapping(path, map_id):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"# compiler: R8\n# pg_map_id: {map_id}\ncom.x.Main -> a:\n")
    return path


@pytest.mark.parametrize(
    ("apk", "mapping"),
    [
        ("app/build/outputs/apk/release/app.apk", "app/build/outputs/mapping/release/mapping.txt"),
        ("app/build/outputs/apk/free/release/app.apk", "app/build/outputs/mapping/freeRelease/mapping.txt"),
        ("app/release/app.apk", "app/build/outputs/mapping/release/mapping.txt"),
        ("1.2/app.apk", "1.2/mapping.txt"),
        ("app-1.2.apk", "app-1.2.mapping.txt"),
    ],
)
def test_the_mapping_of_this_build_is_found_among_those_of_other_variants(tmp_path, apk, mapping):
    write_mapping(tmp_path / "app/build/outputs/mapping/paidRelease/mapping.txt", "bbb")
    wanted = write_mapping(tmp_path / mapping, "aaa")
    found = find_mapping(write_apk(tmp_path / apk, "aaa"))
    assert found == (wanted.read_bytes(), f"the mapping {wanted}")


def test_a_folder_of_outputs_counts_like_the_apk_in_it(tmp_path):
    wanted = write_mapping(tmp_path / "outputs/mapping/release/mapping.txt", "aaa")
    assert (
        find_mapping(write_apk(tmp_path / "outputs/apk/release/app.apk", "aaa").parent).content
        == wanted.read_bytes()
    )


def test_a_stale_mapping_is_passed_over(tmp_path):
    write_mapping(tmp_path / "mapping.txt", "older")
    assert find_mapping(write_apk(tmp_path / "app.apk", "aaa")) is None


@pytest.mark.parametrize("content", [None, b"", b"PK\x03\x04 cut off"])
def test_an_app_that_cannot_be_read_has_none(tmp_path, content):
    write_mapping(tmp_path / "mapping.txt", "aaa")
    if content is not None:
        (tmp_path / "app.apk").write_bytes(content)
    assert find_mapping(tmp_path / "app.apk") is None


def test_a_given_mapping_wins_and_only_a_found_one_is_announced(tmp_path):
    write_mapping(tmp_path / "new/mapping.txt", "aaa")
    with zipfile.ZipFile(tmp_path / "old.aab", "w") as bundle:
        bundle.writestr("BUNDLE-METADATA/com.android.tools.build.obfuscation/proguard.map", "a.B -> c:\n")
    said = []
    new = write_apk(tmp_path / "new/app.apk", "aaa")
    options = with_found_mappings(JobOptions(mapping=b"given"), new, tmp_path / "old.aab", said.append)
    assert (options.mapping, options.base_mapping) == (b"given", b"a.B -> c:\n")
    assert said == [f"Using the mapping in {tmp_path / 'old.aab'} for the base"]
