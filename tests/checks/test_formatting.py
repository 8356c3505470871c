import pytest

from tests.checks.apps import about, apk, checked, java, main, one_class_each, values

DEFAULTS = {
    "steps": "%1$d steps",
    "greeting": "Hello, %1$s",
    "size": "%1$s of %2$s",
    "price": "%1$.2f",
    "wrapped": "%1$d left",
    "caught": "%1$d caught",
    "passed_on": "%1$d sent",
    "reordered": "%1$s has %2$d",
    "plain": "Battery is full",
    "unused": "%1$d unused",
}
BROKEN = {
    "steps": "%1$ d tur",
    "greeting": "Merhaba, %1$d",
    "size": "%1$s / %3$s",
    "price": "%1$.2f%",
    "wrapped": "%1$ kalan",
    "caught": "%1$ tutuldu",
    "passed_on": "%1$d / %2$d",
    "reordered": "%2$d: %1$s",
    "plain": "Pil %100 dolu",
    "unused": "%1$ boş",
}
CASES = [
    "v.setTag(a.getString(R.string.steps, n));",
    "v.setTag(a.getResources().getString(R.string.greeting, a.getPackageName()));",
    "v.setTag(String.format(a.getString(R.string.size), n, n));",
    "v.setTag(String.format(Locale.US, a.getString(R.string.price), n / 2.0));",
    (
        "v.setTag(text(a, R.string.wrapped, n));",
        "static String text(Context c, int id, Object... all) { return c.getString(id, all); }",
    ),
    "try { v.setTag(a.getString(R.string.caught, n)); } catch (IllegalFormatException e) { v.setTag(e); }",
    'a.getIntent().putExtra("text", R.string.passed_on);',
    'v.setTag(a.getString(R.string.reordered, "x", n));',
    "v.setTag(a.getString(R.string.plain));",
    "v.setTag(a.getResources().getQuantityString(R.plurals.laps, n, n));",
]


def strings(texts, one, folder):
    entries = "".join(
        f'<string name="{name}" formatted="false">{text}</string>' for name, text in texts.items()
    )
    laps = f'<plurals name="laps"><item quantity="one">{one}</item><item quantity="other">%d</item></plurals>'
    return values(entries + laps, folder)


def app(translations, one, **options):
    resources = strings(DEFAULTS, "A lap", "values") | strings(translations, one, "values-tr")
    return apk(one_class_each(CASES) | resources, **options)


@pytest.fixture(scope="module", params=[None, "-repackageclasses"], ids=["D8", "R8"])
def report(request):
    return checked(
        app(DEFAULTS, "%d tur", r8_rules=request.param), app(BROKEN, "%f tur", r8_rules=request.param)
    )


def test_each_translation_that_would_crash_is_found_with_its_exception(report):
    assert {each.title.partition(":")[0] for each in report.findings} == {
        "IllegalFormatConversionException from string/greeting in values-tr",
        "MissingFormatArgumentException from string/size in values-tr",
        "UnknownFormatConversionException from string/price in values-tr",
        "UnknownFormatConversionException from string/wrapped in values-tr",
        "IllegalFormatConversionException from plurals/laps in values-tr, quantity one",
    }


def test_string_whose_formatting_call_is_unknown_gets_a_warning_if_it_disagrees_with_its_default(report):
    (warning,) = report.warnings
    assert warning.title.startswith("string/passed_on will crash if it is formatted")


def test_broken_translation_that_the_base_has_too_is_not_reported():
    base = app(BROKEN, "%f tur")
    assert checked(base, app(BROKEN | {"plain": "Dolu"}, "%f tur")).findings == ()


def test_call_that_changes_its_arguments_is_held_against_the_unchanged_string():
    string = values('<string name="steps">%1$d steps</string>')
    base = apk(string | main("v.setTag(getString(R.string.steps, n));"))
    new = apk(string | main("v.setTag(getString(R.string.steps, n / 2f));"))
    (finding,) = checked(base, new).findings
    assert finding.title.endswith('string/steps in values: "%1$d" is given a Float')
    assert finding.place == "in org.shop.till.Main.onCreate"


def test_literal_is_checked_too():
    sound = 'v.setTag(String.format("%d%%", n)); Log.note("50% done");'
    log = java("Log", "class Log { static void note(String text) { System.out.println(text); } }")
    report = checked(apk({}), apk(log | main(sound + 'v.setTag(String.format("%d of %d", n));')))
    assert about(report.findings, 'MissingFormatArgumentException from the format string "%d of %d"')
    assert len(report.findings) == 1
