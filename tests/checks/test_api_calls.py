"""The apps have minSdkVersion 24. Each case uses an API of its own, by which its finding is known."""

import pytest

from tests.checks.apps import about, apk, checked, java, main, manifest, one_class_each

SDK = "Build.VERSION.SDK_INT"
UNGUARDED = {
    "View.setTooltipText() needs API 26": 'v.setTooltipText("x");',
    "getDisplay() needs API 30": f"if ({SDK} >= 28) a.getDisplay();",
    "View.resetPivot() needs API 28": f"if ({SDK} >= 28) v.invalidate(); else v.resetPivot();",
    "View.setIsCredential() needs API 34": "v.setOnClickListener(it -> it.setIsCredential(true));",
    "setShowWhenLocked() needs API 27": "a.setShowWhenLocked(true);",
    "MEDIA_PERFORMANCE_CLASS needs API 31": "v.setId(Build.VERSION.MEDIA_PERFORMANCE_CLASS);",
    "new NotificationChannel() needs API 26": 'v.setTag(new NotificationChannel("a", "b", n));',
    "LocalDate.now() needs API 26": "v.setTag(java.time.LocalDate.now());",
    "View.setAutofillHints() needs API 26": (
        "if (n > 3) hint(v); if (n > 9) hint(v.getRootView());",
        "static void hint(View v) { v.setAutofillHints(); }",
    ),
    "View.setAccessibilityHeading() needs API 28": (
        "if (atLeast(26)) v.setAccessibilityHeading(true);",
        f"static boolean atLeast(int level) {{ return {SDK} >= level; }}",
    ),
    "View.setTransitionAlpha() needs API 29": (
        f"if ({SDK} >= 29) fade(v); if (n > 2) fade(v.getRootView());",
        "static void fade(View v) { v.setTransitionAlpha(1); }",
    ),
    "View.setStateDescription() needs API 30": (
        'try { v.setStateDescription("x"); } catch (RuntimeException e) { v.setTag(e); }'
    ),
    "View.setScreenReaderFocusable() needs API 28": (
        f"if ({SDK} >= 28 || n > 0) v.setScreenReaderFocusable(true);"
    ),
}
GUARDED = {
    "setFocusedByDefault": f"if ({SDK} >= 26) v.setFocusedByDefault(true);",
    "setKeyboardNavigationCluster": f"if ({SDK} < 26) return; v.setKeyboardNavigationCluster(true);",
    "getUniqueDrawingId": f"v.setTag({SDK} > 28 ? v.getUniqueDrawingId() : 0L);",
    "setImportantForAutofill": f"if (n > 0 && {SDK} >= 26) v.setImportantForAutofill(1);",
    "setOutlineSpotShadowColor": f"switch ({SDK}) {{ case 28: case 29: v.setOutlineSpotShadowColor(n); }}",
    "setOutlineAmbientShadowColor": (
        "if (isPie()) v.setOutlineAmbientShadowColor(n);",
        f"static boolean isPie() {{ return from(28); }} static boolean from(int x) {{ return {SDK} >= x; }}",
    ),
    "setNextClusterForwardId": (
        "if (!OLD) v.setNextClusterForwardId(n);",
        f"static final boolean OLD = {SDK} < 26;",
    ),
    "setDefaultFocusHighlightEnabled": (
        "Device it = new Device(); v.setTag(it); if (it.isNew) v.setDefaultFocusHighlightEnabled(true);",
        f"static class Device {{ final boolean isNew = {SDK} >= 26; }}",
    ),
    "setAccessibilityPaneTitle": (
        f"if ({SDK} >= 28) {{ Api28.title(v); Api28.title(v.getRootView()); }}",
        'static class Api28 { static void title(View v) { v.setAccessibilityPaneTitle("x"); } }',
    ),
    "setTransitionVisibility": f"if ({SDK} >= 29) v.setOnClickListener(it -> it.setTransitionVisibility(0));",
    "setScrollCaptureHint": (
        "from(31, () -> v.setScrollCaptureHint(1)); from(31, v::invalidate);",
        f"static void from(int level, Runnable block) {{ if ({SDK} >= level) block.run(); }}",
    ),
    "setAllowClickWhenDisabled": (
        f"Runnable r = {SDK} >= 31 ? new Impl31(v) : v::invalidate; v.post(r);",
        """static class Impl31 implements Runnable {
            final View v; Impl31(View v) { this.v = v; }
            public void run() { v.setAllowClickWhenDisabled(true); }
        }""",
    ),
    "setPreferKeepClear": "try { v.setPreferKeepClear(true); } catch (NoSuchMethodError e) { v.setTag(e); }",
    "setRevealOnFocusHint": f"if ({SDK} >= n) v.setRevealOnFocusHint(true);",
    "setAutoHandwritingEnabled": ("", "static void unused(View v) { v.setAutoHandwritingEnabled(true); }"),
    "requireNonNullElse": "v.setTag(Objects.requireNonNullElse(v.getTag(), a));",  # D8 brings its own copy
    "IMPORTANT_FOR_AUTOFILL_NO": "v.setId(View.IMPORTANT_FOR_AUTOFILL_NO);",  # javac copies the number
}
CALLED_ONLY_FROM_API_29 = (
    "@Override public void onTopResumedActivityChanged(boolean top) { getOpPackageName(); }"
)
FILES = one_class_each([*UNGUARDED.values(), *GUARDED.values()], CALLED_ONLY_FROM_API_29)


@pytest.fixture(scope="module", params=[None, "-repackageclasses"], ids=["D8", "R8"])
def report(request):
    return checked(apk({}, r8_rules=request.param), apk(FILES, r8_rules=request.param))


@pytest.mark.parametrize("title", UNGUARDED)
def test_unguarded_use_is_a_finding(report, title):
    (finding,) = about(report.findings, title)
    assert "minSdkVersion is 24" in finding.title


@pytest.mark.parametrize("api", [*GUARDED, "getOpPackageName"])
def test_guarded_use_is_no_finding(report, api):
    assert about(report.findings, api) == []


def test_nothing_else_is_found_and_few_guards_are_in_doubt(report):
    assert len(report.findings) == len(UNGUARDED)
    in_doubt = {each.title.split()[0] for each in report.warnings}
    assert in_doubt - {"View.setScrollCaptureHint()"} == {"View.setRevealOnFocusHint()"}


def test_finding_names_the_apps_method_the_error_and_the_remedy():
    report = checked(apk({}), apk(FILES))
    (tooltip,), (date,) = about(report.findings, "setTooltipText"), about(report.findings, "LocalDate")
    assert tooltip.title.endswith("NoSuchMethodError on API 25")
    assert tooltip.place == "in org.shop.till.Case0.run"
    assert "SDK_INT >= 26" in tooltip.remedy
    assert date.title.endswith("NoClassDefFoundError on API 25")
    assert "desugaring" in date.remedy


def test_fault_that_the_base_has_too_is_not_reported_even_if_it_moved():
    base = apk(main('v.setTooltipText("x");'))
    new = apk(main("tip(v); v.resetPivot();", 'void tip(View v) { v.setTooltipText("y"); }'))
    assert [each.title.split()[0] for each in checked(base, new).findings] == ["View.resetPivot()"]


def test_guard_that_an_update_removes_from_a_caller_or_weakens_in_a_helper_is_found():
    members = (
        'void tip(View v) { v.setTooltipText("x"); } void pivot(View v) { if (isNew()) v.resetPivot(); }'
    )
    base = main(f"if ({SDK} >= 26) tip(v); pivot(v);", f"{members} boolean isNew() {{ return {SDK} >= 28; }}")
    new = main("tip(v); pivot(v);", f"{members} boolean isNew() {{ return {SDK} >= 27; }}")
    places = {each.place for each in checked(apk(base), apk(new)).findings}
    assert places == {"in org.shop.till.Main.tip", "in org.shop.till.Main.pivot"}


@pytest.mark.parametrize(
    ("start", "is_proved"),
    [("record();", True), (f"if ({SDK} >= 28) startActivityForResult(null, 1);", False)],
)
def test_exported_service_without_a_filter_runs_where_the_app_starts_it(start, is_proved):
    members = """void record() { startService(new Intent(this, Recorder.class)); }
        @Override protected void onActivityResult(int code, int result, Intent data) {
            if (code == 1) record(); }"""
    recorder = """public class Recorder extends Service {
        @Override public IBinder onBind(Intent intent) { return null; }
        @Override public void onCreate() { new View(this).resetPivot(); } }"""
    declared = manifest('<service android:name=".Recorder" android:exported="true" />')
    files = main(start, members) | java("Recorder", recorder) | {"AndroidManifest.xml": declared}
    report = checked(apk({}), apk(files))
    assert len(about(report.findings if is_proved else report.warnings, "resetPivot")) == 1


@pytest.mark.parametrize(
    ("offer", "is_proved"), [("", True), (f"if ({SDK} >= 28) v.setEnabled(true);", False)]
)
def test_use_behind_several_callbacks_is_in_doubt_where_the_app_tests_for_that_version(offer, is_proved):
    screen = "v.post(() -> v.setOnClickListener(it -> it.resetPivot()));"
    report = checked(apk({}), apk(main(offer + screen)))
    assert len(about(report.findings if is_proved else report.warnings, "resetPivot")) == 1
