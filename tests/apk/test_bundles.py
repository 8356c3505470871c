from atuad.apk import load_app
from atuad.checks import check_update
from atuad.diff import DiffOptions, compare_apps
from tests.apps import fixture_apk
from tests.apps.shelf.build import write_bundle


def test_a_bundle_is_read_like_the_apk_that_it_holds(tmp_path):
    apk = fixture_apk("windows")
    (tmp_path / "mapping.txt").write_text("a.B -> c:\n")
    upload = write_bundle(apk, tmp_path / "mapping.txt", tmp_path).rename(tmp_path / "no suffix")
    bundle, plain = load_app(upload), load_app(apk)
    assert (bundle.is_bundle, plain.is_bundle) == (True, False)
    assert bundle.manifest.launcher.name == plain.manifest.launcher.name
    diff = compare_apps(bundle, plain, DiffOptions())
    assert (diff.update.targets, diff.update.resources, check_update(diff).findings) == ((), (), ())
