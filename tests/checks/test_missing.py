"""Classes, members and resources that are named and not there."""

import pytest

from atuad.toolchain.android import android_libraries, d8
from atuad.toolchain.jvm import compile_java
from tests.apk.files import rewritten
from tests.checks.apps import about, apk, checked, java, layout, main, manifest, one_class_each, values

VENDOR = "net.vendor"
LIBRARY = {
    **java(
        "Chart",
        """public class Chart extends Shape {
            public static int scale; public static void draw(int n) {} public static void old() {}
            public void move() {} }""",
        VENDOR,
    ),
    **java("Shape", "public class Shape {}", VENDOR),
    **java("Gauge", "public class Gauge { public void show() {} }", VENDOR),
    **java("Optional", "public class Optional { public static void use() {} }", VENDOR),
}
OTHER_LIBRARY = {
    **java("Chart", "public class Chart extends Shape { public static void draw(long n) {} }", VENDOR),
    **java("Shape", "public class Shape { public void move() {} }", VENDOR),
}
USES_LIBRARY = one_class_each(
    [
        "net.vendor.Chart.draw(n);",
        "v.setId(net.vendor.Chart.scale);",
        "new net.vendor.Gauge().show();",
        "new net.vendor.Chart().move();",
        "try { net.vendor.Chart.old(); } catch (LinkageError e) { v.setTag(e); }",
        ("", "static void unused() { net.vendor.Optional.use(); }"),
    ]
)
DIAL = "public class Dial extends View { public Dial(Context c%s) { super(c); } }"
WITH_ATTRIBUTES = ", android.util.AttributeSet attributes"
PLUGIN = java(
    "Plugin", "public class Plugin { public Plugin(int n) {} public int size; public void start() {} }"
)


def titles(problems):
    return sorted(each.title for each in problems)


def compiled(files, out):
    for name, text in files.items():
        (out / name).parent.mkdir(parents=True, exist_ok=True)
        (out / name).write_text(text)
    compile_java([out / "java"], android_libraries(), out / "classes", level=8)
    return out / "classes"


def test_what_another_version_of_a_library_lacks_is_found_although_the_app_did_not_change(tmp_path):
    base = apk(USES_LIBRARY | LIBRARY)
    classes = compiled(USES_LIBRARY | LIBRARY, tmp_path / "app")
    (classes / "net").rename(tmp_path / "dropped")
    (compiled(OTHER_LIBRARY, tmp_path / "library") / "net").rename(classes / "net")
    d8(classes, tmp_path / "dex")
    new = rewritten(base, tmp_path / "new.apk", {"classes.dex": (tmp_path / "dex/classes.dex").read_bytes()})

    assert titles(checked(base, new).findings) == [
        "The class net.vendor.Gauge is not in the APK: NoClassDefFoundError",
        "The field Chart.scale is not in the APK: NoSuchFieldError",
        "The method Chart.draw() is not in the APK: NoSuchMethodError",
    ]
    assert checked(new, base).findings == ()


def test_reflection_that_cannot_succeed_is_found_unless_the_app_copes():
    cases = [
        'Class.forName("org.shop.till.Gone");',
        "Plugin.class.getConstructor().newInstance();",
        'Plugin.class.getMethod("stop");',
        'Class.forName("org.shop.till.Plugin").getDeclaredField("length");',
        'Plugin.class.getConstructor(int.class); Plugin.class.getMethod("start");',
        'Plugin.class.getField("size");',
        'try { Class.forName("net.vendor.Extra"); } catch (ClassNotFoundException e) { v.setTag(e); }',
        'Class.forName("android.os.SystemProperties");',
    ]
    found = checked(apk({}), apk(one_class_each(cases) | PLUGIN)).findings
    assert [each.removeprefix("Reflection looks for ").partition(",")[0] for each in titles(found)] == [
        "the class org.shop.till.Gone",
        "the field org.shop.till.Plugin.length",
        "the method org.shop.till.Plugin.stop()",
        "the no-argument constructor of org.shop.till.Plugin",
    ]


@pytest.fixture(scope="module")
def declared():
    components = """
        <activity android:name=".Lost" android:exported="true" />
        <activity android:name=".Leftover" />
        <receiver android:name=".Boot" android:exported="true" />"""
    views = """<org.shop.till.Dial /><org.shop.till.Knob /><org.shop.till.Sound />
        <Button android:onClick="pay" /><Button android:onClick="refund" />"""
    boot = """public class Boot extends BroadcastReceiver {
        public Boot(int n) {} public void onReceive(Context c, Intent i) {} }"""
    files = {
        "AndroidManifest.xml": manifest(components),
        **main("setContentView(R.layout.till);", "public void pay(View v) {}"),
        **layout("till", views),
        **layout("unused", "<org.shop.till.Never />"),
        **java("Dial", DIAL % ""),
        **java("Sound", DIAL.replace("Dial", "Sound") % WITH_ATTRIBUTES),
        **java("Boot", boot),
    }
    return checked(apk({}), apk(files))


def test_manifest_and_layouts_name_only_what_android_can_make(declared):
    assert [(each.title.partition(":")[0], each.place) for each in sorted(declared.findings, key=str)] == [
        ("The class org.shop.till.Boot has no constructor without arguments", "in the manifest's <receiver>"),
        (
            "The class org.shop.till.Dial has no constructor that takes a Context and an AttributeSet",
            "in layout/till",
        ),
        ("The class org.shop.till.Knob is not in the APK", "in layout/till"),
        ("The class org.shop.till.Lost is not in the APK", "in the manifest's <activity>"),
        ("No activity has the method refund() that android", "in layout/till"),
    ]


def test_missing_component_that_nothing_starts_is_only_a_warning(declared):
    assert about(declared.warnings, "org.shop.till.Leftover is not in the APK")


def test_resource_that_some_devices_lack_is_found_and_one_that_code_chooses_is_a_warning(tmp_path):
    code = main(
        """v.setTag(getResources().getStringArray(R.array.days));
        v.setTag(getResources().getBoolean(R.bool.wide));
        v.setTag(getResources().getInteger(R.integer.columns));
        v.setTag(getResources().openRawResource(R.raw.terms));"""
    )
    days = '<string-array name="days"><item>x</item></string-array>'
    wide, columns = '<bool name="wide">true</bool>', '<integer name="columns">2</integer>'
    files = code | {"res/raw/terms.txt": "terms"}
    base = apk(files | values(days + wide + columns))
    only_some = (
        values(days, "values-de-land")
        | values(wide + columns, "values-land")
        | values(columns, "values-port")
    )
    report = checked(
        base, rewritten(apk(files | only_some), tmp_path / "new.apk", {"res/raw/terms.txt": None})
    )

    assert titles(report.findings) == [
        "array/days has no default, and exists only for de-land: Resources.NotFoundException",
        "raw/terms names a file that is not in the APK: Resources.NotFoundException",
    ]
    assert titles(report.warnings) == [
        "bool/wide has no default, and exists only for land: Resources.NotFoundException"
    ]
