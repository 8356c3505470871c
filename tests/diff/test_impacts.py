"""Each kind of change that is no changed method leads to some work."""

import pytest

from tests.apk.files import rewritten
from tests.checks.apps import apk, compared, java, layout, main, manifest, values
from tests.diff.ledger import short

TEXTS = {"title": "Till", "hint": "Amount", "about": "About"}
SECOND = '<activity android:name=".Second" %s/>'
FORMATTER = "public class Money { public static String show(int n) { return digits(n); } %s }"
DIGITS = 'static String digits(int n) { return n + "%s"; } public static void idle() {}'
ON_RESUME = "@Override protected void onResume() { super.onResume(); }"


def app(texts=(), *, turkish="Kasa", accent="#f00", second="", currency="$", members=ON_RESUME, **options):
    strings = "".join(
        f'<string name="{name}">{text}</string>' for name, text in (TEXTS | dict(texts)).items()
    )
    theme = f'<color name="accent">{accent}</color><style name="Shop"><item name="android:colorAccent">'
    files = {
        "AndroidManifest.xml": manifest(SECOND % second, application='android:theme="@style/Shop"'),
        **values(f"{strings}{theme}@color/accent</item></style>"),
        **values(f'<string name="title">{turkish}</string>', "values-tr"),
        **layout("form", '<EditText android:hint="@string/hint" />'),
        **main(
            "setTitle(R.string.title); price(n); net.vendor.Money.idle();",
            "void price(int n) { setTitle(net.vendor.Money.show(n)); }",
        ),
        **java("Money", FORMATTER % (DIGITS % currency), "net.vendor"),
        **java(
            "Second",
            f"""public class Second extends Activity {{ {members}
                @Override protected void onCreate(Bundle state) {{ setContentView(R.layout.form); }}
                void call() throws Exception {{ Plugin.class.getMethod("onResume"); }} }}""",
        ),
        **java("Plugin", "class Plugin {}"),
    }
    return apk(files, **options)


def impacts(new, base=None):
    update = compared(base or app(), new).update
    assert update.targets == ()
    return {each.what: each for each in update.impacts}


@pytest.fixture(scope="module")
def resources():
    new = app({"hint": "Sum"}, turkish="Kasiyer", accent="#0f0", second='android:noHistory="true"')
    return impacts(new)


def test_builds_that_differ_in_only_their_version_give_no_work():
    assert not compared(app(), app(version_code=2, version_name="2.0")).update.gives_work


def test_string_in_a_layout_leads_to_the_code_that_shows_the_layout(resources):
    hint = resources["string/hint"]
    assert (short(hint.methods), hint.everywhere, hint.configurations) == ({"Second.onCreate"}, False, ())


def test_translation_leads_to_its_user_and_says_which_language(resources):
    title = resources["string/title"]
    assert (short(title.methods), title.configurations) == ({"Main.onCreate"}, ("tr",))


def test_colour_of_the_theme_leads_everywhere(resources):
    accent = resources["color/accent"]
    assert (accent.kind, accent.everywhere, accent.looks_only) == ("theme", True, True)


def test_manifest_entry_leads_to_its_activity(resources):
    assert resources["manifest/activity/org.shop.till.Second"].activities == ("org.shop.till.Second",)


def test_string_that_nothing_names_gives_a_tour_since_code_may_look_it_up():
    assert impacts(app({"about": "Info"}))["string/about"].everywhere


def test_target_level_leads_everywhere():
    assert impacts(app(target_api=35))["target API level 34 to 35"].everywhere


def test_changed_library_leads_to_just_the_calls_into_its_changed_code():
    (impact,) = impacts(app(currency="¢")).values()
    assert (impact.what, impact.everywhere) == ("library code in net.vendor", True)
    assert short(impact.methods) == {"Main.price"}


def test_libraries_are_named_where_the_apk_says_so(tmp_path):
    def stating(name, **versions):
        files = {f"META-INF/androidx.{each}.version": f"{text}\n" for each, text in versions.items()}
        return rewritten(app(currency=name), tmp_path / f"{name}.apk", files)

    base = stating("$", **{"room_room-runtime": "2.6.1", "room_room-ktx": "2.6.1", "core_core": "1.9.0"})
    versions = {"room_room-runtime": "2.7.0", "room_room-ktx": "2.7.0", "core_core": "1.9.0"}
    new = stating("¢", **versions, **{"work_work-runtime": "2.9.0", "ads_ads": "task ':ads:writeVersion'"})
    update = compared(base, new).update
    assert update.libraries == ("Room 2.6.1 to 2.7.0", "WorkManager 2.9.0 added")
    assert short(update.affected) == {"Main.price"}


def test_removed_override_leads_to_its_window_and_to_reflection_that_names_it():
    (impact,) = impacts(app(members="")).values()
    assert (impact.what, impact.activities) == (
        "removed org.shop.till.Second.onResume",
        ("org.shop.till.Second",),
    )
    assert "Second.call" in short(impact.methods)


@pytest.mark.parametrize(
    ("name", "kind", "is_web_content"),
    [
        ("lib/arm64-v8a/libtill.so", "native", False),
        ("assets/prices.json", "assets", False),
        ("assets/public/index.html", "assets", True),
        ("okhttp3/publicsuffixes.gz", "other", False),
    ],
)
def test_other_file_leads_everywhere(tmp_path, name, kind, is_web_content):
    base, new = (rewritten(app(), tmp_path / f"{each}.apk", {name: each}) for each in ("old", "new"))
    (impact,) = impacts(new, base).values()
    assert (impact.kind, impact.everywhere, impact.is_web_content) == (kind, True, is_web_content)
