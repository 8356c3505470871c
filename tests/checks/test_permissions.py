from tests.checks.apps import about, apk, checked, manifest, one_class_each

CALLS = one_class_each(
    [
        "a.getSystemService(Vibrator.class).vibrate(n);",
        "v.setTag(a.getSystemService(android.net.ConnectivityManager.class).getActiveNetwork());",
        'a.getSystemService(android.location.LocationManager.class).getLastKnownLocation("gps");',
        """try { a.getSystemService(PowerManager.class).newWakeLock(1, "a:b").acquire(); }
        catch (SecurityException e) { v.setTag(e); }""",
        """if (a.checkSelfPermission("android.permission.CAMERA") == 0) android.hardware.Camera.open();""",
    ]
)
ALL = ("VIBRATE", "ACCESS_NETWORK_STATE", "ACCESS_COARSE_LOCATION", "WAKE_LOCK", "CAMERA")


def app(*permissions):
    asked = "".join(f'<uses-permission android:name="android.permission.{each}" />' for each in permissions)
    return apk(CALLS | {"AndroidManifest.xml": manifest(top=asked)})


def test_new_call_needs_its_permission_unless_the_app_copes_without():
    report = checked(apk({}), app("ACCESS_NETWORK_STATE"))
    assert {each.subject for each in report.findings} == {
        "VIBRATE",
        "ACCESS_COARSE_LOCATION or ACCESS_FINE_LOCATION",
    }
    (vibrate,) = about(report.findings, "Vibrator.vibrate() needs VIBRATE")
    assert (
        vibrate.remedy == 'Add <uses-permission android:name="android.permission.VIBRATE" /> to the manifest.'
    )
    assert [each.subject for each in report.warnings] == ["CAMERA"]


def test_declared_permissions_give_no_finding():
    assert checked(apk({}), app(*ALL)).findings == ()


def test_permission_that_an_update_drops_is_held_against_unchanged_code():
    report = checked(app(*ALL), app("VIBRATE", "ACCESS_COARSE_LOCATION", "CAMERA"))
    assert [each.subject for each in report.findings] == ["ACCESS_NETWORK_STATE"]
    assert [each.subject for each in report.warnings] == ["WAKE_LOCK"]
