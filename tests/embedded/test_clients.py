"""The screen, through the unmodified uiautomator2 and adbutils clients."""

import pytest
import uiautomator2

from tests.apps import fixture_apk


@pytest.fixture(scope="module")
def ui(device):
    client = uiautomator2.connect(device.client)
    yield client
    client.stop_uiautomator()


def seen(app):
    return app.device.take_log("-s", "Seen")


def test_installs_and_launches(device, ui):
    package = "com.example.contract"
    device.client.install(str(fixture_apk("contract")), nolaunch=True, silent=True)
    assert package in device.client.list_packages()
    ui.app_start(package)
    assert ui.app_wait(package, front=True)
    assert (ui.app_current()["package"], ui.info["currentPackageName"]) == (package, package)
    ui.app_stop(package)
    assert ui.info["currentPackageName"] == "com.android.launcher3"


def test_types_any_text_and_clicks_in_a_dialog(app, ui):
    text = "Zoë 😀 $(x) 'a' <b>"
    assert 'text="Name"' in ui.dump_hierarchy()  # an empty field reports its hint
    ui(className="android.widget.EditText").set_text(text)
    assert ui(className="android.widget.EditText").get_text() == text.replace("😀", "..")
    ui(text="Ask").click()
    assert not ui(text="Ask").exists  # the dialog is modal
    ui(text="YES").click()
    assert (seen(app), ui.last_toast) == ([f"Main typed {text}"], "Saved")


def test_keys_go_to_the_focused_field(app, ui):
    ui(className="android.widget.EditText").click()
    ui.send_keys("ab")
    app.device.shell("input text c%sd; input keyevent DEL")
    assert ui(focused=True).get_text() == "abc "


def test_dragging_the_cursor_does_not_crash(app, ui):
    field = ui(className="android.widget.EditText")
    field.set_text("some words to drag over")
    _, y = field.center()
    ui.swipe(40, y, 400, y, steps=60)
    assert app.device.take_log("-b", "crash") == [] and field.exists


def test_options_menu_opens_each_time(app, ui):
    for _ in range(2):
        ui.press("menu")
        ui(text="About").click()
        assert seen(app) == ["Main chose About"]
        app.start("Logged$Second")
        app.back()


def test_context_menu_and_spinner(app, ui):
    ui(text="Row 2").long_click(1)
    ui(text="Remove").click()
    assert seen(app) == ["Main remove 2"]
    ui(text="Small").click()
    ui(text="Large").click()
    assert ui(text="Large").exists and not ui(text="Small").exists


def test_pop_up_menu_and_action_mode(app, ui):
    app.start("Controls")
    for text in ("Pop", "Sort", "By name", "Mode", "CUT"):
        ui(text=text).click()
    assert seen(app) + app.back() == ["Controls chose By name", "Controls chose CUT", "Controls mode ended"]


def test_pickers_turn_and_page(app, ui):
    app.start("Controls")
    app.device.shell("input tap {} {}".format(*ui(text="1").center()))  # a click is too long for it
    assert seen(app) == ["Controls number 1"]
    ui(text="Day").click()
    _, y = ui(text="15").center()
    ui.swipe(560, y, 160, y, steps=20)
    ui(text="20").click()
    ui(text="OK").click()
    assert seen(app) == ["Controls 2020-2-20"]


def test_preference_is_stored(app, ui):
    app.start("Controls$Options")
    ui(text="Colour").click()
    ui(text="Blue").click()
    app.back()
    app.start("Controls$Options")
    assert ui(text="Now Blue").exists


def test_fling_scrolls_further_than_the_finger_moved(app, ui):
    row = ui(text="Row 0").info["bounds"]
    ui.swipe(360, 1200, 360, 700, steps=20)
    first = int(ui(textStartsWith="Row ").get_text().split()[1])
    assert first > 500 / (row["bottom"] - row["top"]) + 1


def test_permission_prompt_can_be_refused_and_accepted(app, ui):
    for button, outcome in (("deny", "-1 -1"), ("allow", "0 0")):
        app.order("ask")
        ui(resourceIdMatches=f".*:id/permission_{button}_button").click()
        assert f"Main permission {outcome}" in seen(app)


def test_screenshots_show_the_widgets_where_the_dump_puts_them(app, ui):
    bounds = ui(text="Ask").info["bounds"]
    inside = (bounds["left"] + 20, bounds["top"] + 20)
    assert app.device.client.screenshot(error_ok=False).getpixel(inside)[:3] == (0, 160, 0)
    assert ui.screenshot().getpixel(inside) == pytest.approx((0, 160, 0), abs=8)
    ui(text="Ask").click()
    assert ui.screenshot().getpixel(inside)[1] < 100  # dimmed behind the dialog
    ui.orientation = "l"
    assert ui.screenshot().size == ui.window_size() == (1280, 720)
