"""The exported pytest files drive the demo app through the unmodified uiautomator2 client."""

from functools import partial

from atuad.demo import PACKAGE, build_demo
from atuad.device import Widget, actions
from atuad.report import write_reports
from tests.report import folders
from tests.report.exports.running import run_exported
from tests.report.folders import FRESH, tap, target

screen = partial(folders.screen, package=PACKAGE)


def field(name):
    return Widget("android.widget.EditText", None, resource_id=f"{PACKAGE}:id/{name}", editable=True)


ADD = Widget("android.widget.ImageButton", None, description="Add item", clickable=True)
LIST = screen("Basmati rice", ADD, Widget("android.widget.ListView", None, resource_id=f"{PACKAGE}:id/items"))
FORM = screen(field("name"), field("quantity"), "SAVE")
MENU = screen("Statistics")
ITEM = screen("DUPLICATE")
UPGRADE = [
    (actions.Install("base", keep_data=False), LIST),
    (tap(LIST, 1), FORM),
    (actions.EnterText("A ${SPICE}", target(FORM, 0), secret=True), FORM),
    (actions.EnterText("42", target(FORM, 1)), FORM),
    (actions.CloseKeyboard(), FORM),
    (tap(FORM, 2), LIST),
    (actions.Install("new", keep_data=True), screen("A saffron", "42")),
    (actions.Rotate(1), LIST),
    (actions.Swipe("up", (180, 140), (180, 110), target(LIST, 2)), screen("Rolled oats")),
    (actions.Rotate(0), LIST),
    (actions.HomeAndReturn(), LIST),
    (actions.LongClick(tap(LIST, 0).at, target(LIST, 0)), screen("Delete")),
    (actions.Back(), LIST),
]


def test_the_suite_passes_and_each_finding_fails(tmp_path):
    folder = folders.small_run(tmp_path, package=PACKAGE)
    folder.keep(UPGRADE)
    crash = folder.crash(steps=[(FRESH, LIST), (tap(LIST, 0), ITEM), (tap(ITEM, 0), screen())])
    to_statistics = [(FRESH, LIST), (actions.Menu(), MENU), (tap(MENU, 0), screen("$568.00"))]
    write_reports(folder.finish(crash, folder.difference(to_statistics, screen("$5.68"), 0)))
    old, new = build_demo()

    outcomes = run_exported([tmp_path / "exports"], ATUAD_NEW_APK=new, ATUAD_BASE_APK=old, SPICE="saffron")

    assert outcomes["test_suite_1"] is None
    assert "NumberFormatException" in outcomes["test_crash_c0ffee000001"]
    assert "shows(text='$5.68')" in outcomes["test_difference_d1ff00000001"]
