from collections import Counter
from pathlib import Path
from types import SimpleNamespace

import pytest

from atuad.coverage import Coverage, Probe, ProbeMap
from atuad.device import Bounds, DeviceInfo, Screen, Widget
from atuad.impact import Impact
from atuad.job.exposure import Exposure
from atuad.job.preparation import Prepared, Summary

APP, FETCH = "com.shop", "Lcom/shop/Api;->fetch()V"
BOX = Bounds(0, 0, 100, 100)
BUTTON = Widget("android.widget.Button", BOX, clickable=True)
PASSWORD = Widget("android.widget.EditText", BOX, editable=True, password=True)
EMPTY_PAGE = Widget("android.webkit.WebView", BOX)
FULL_PAGE = Widget("android.webkit.WebView", BOX, children=(BUTTON,))
EMBEDDED = ("native", "network", "webview")
SCRIPT = Impact(kind="assets", what="assets/app.js", everywhere=True, is_web_content=True)
CODEC = Impact(kind="native", what="native code (libcodec.so)", everywhere=True)


def blind_spots(widgets, lacks=EMBEDDED, *, has_run=False, **summary):
    probes = ProbeMap("new", {FETCH: 4}, (Probe(FETCH, 0, 4),))
    coverage = Coverage(probes)
    coverage.add(frozenset([0] if has_run else []))
    summary = Summary(package=APP, new=None, base=None, literals=(), warnings=(), **summary)
    exposure = Exposure(Prepared(Path(), summary, probes, 0), coverage, SimpleNamespace(arrivals=Counter()))
    for widget in widgets:
        exposure.note(Screen(APP, "Main", (Widget("android.widget.FrameLayout", BOX, children=(widget,)),)))
    device = DeviceInfo("serial", "Model", 35, (), disposable=True, lacks=lacks)
    return [spot.kind for spot in exposure.blind_spots(device)]


@pytest.mark.parametrize(
    ("kind", "summary"),
    [
        ("native", {"impacts": (CODEC,)}),
        ("server", {"network_users": {FETCH: "Api.fetch"}}),
        ("webview", {"web_loaders": {FETCH: "Api.fetch"}}),
    ],
)
def test_change_is_out_of_sight_only_on_a_device_that_lacks_what_it_needs(kind, summary):
    assert blind_spots([BUTTON], **summary) == [kind]
    assert blind_spots([BUTTON], lacks=(), **summary) == []


def test_request_whose_method_ran_in_full_hides_nothing():
    assert blind_spots([BUTTON], has_run=True, network_users={FETCH: "Api.fetch"}) == []


def test_changed_script_is_out_of_sight_until_a_page_shows_content():
    assert blind_spots([BUTTON, EMPTY_PAGE], impacts=(SCRIPT,)) == ["webview"]
    assert blind_spots([BUTTON, FULL_PAGE], impacts=(SCRIPT,)) == []


def test_app_that_is_one_empty_page_is_out_of_sight_but_not_one_with_a_help_page():
    assert blind_spots([EMPTY_PAGE] * 5) == ["webview"]
    assert blind_spots([EMPTY_PAGE, BUTTON, BUTTON]) == []


def test_login_is_blamed_when_the_run_stayed_there_and_missed_something():
    assert blind_spots([PASSWORD, BUTTON]) == ["login"]
    assert blind_spots([PASSWORD, BUTTON], has_run=True) == []
    assert blind_spots([PASSWORD, *[BUTTON] * 9]) == []
