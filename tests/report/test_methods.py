import pytest

from atuad.coverage import Probe
from atuad.model.window_graph import HiddenHandler, Input, InputKind, Widget, Window, WindowGraph, WindowKind
from atuad.report.methods import methods_by_class
from atuad.report.names import Names
from atuad.report.run import Run
from atuad.runfolder import DeviceLimit
from tests.report.folders import FRESH, MAIN, Folder, screen, small_run, tap

CAMERA, HELP = "com.shop.Camera", "com.shop.Help"
NAMES = ["partly", "guarded", "unsent", "far", "orphan", "hidden", "filmed", "afterwards"]
ON_SAVE, ON_SCAN, ON_RESULT = (f"Lcom/shop/Main;->{name}()V" for name in ("onSave", "onScan", "onResult"))


def method(name):
    return f"Lcom/shop/Work;->{name}()V"


def click(label, handler, target):
    return Input(label, InputKind.CLICK, MAIN, label, handlers=(handler,), target_methods=(method(target),))


def opening(window, target):
    """Its handler is inherited, and runs elsewhere too."""
    return Input(window, InputKind.OPEN, window, handlers=(ON_SAVE,), target_methods=(method(target),))


GRAPH = WindowGraph(
    windows=(
        Window(
            MAIN,
            WindowKind.ACTIVITY,
            MAIN,
            widgets=tuple(Widget(x, "Button", text=x) for x in ("Save", "Wipe", "Scan")),
        ),
        *(Window(name, WindowKind.ACTIVITY, name) for name in (CAMERA, HELP)),
    ),
    inputs=(
        click("Save", ON_SAVE, "guarded"),
        click("Wipe", ON_SAVE, "unsent"),
        click("Scan", ON_SCAN, "afterwards"),
        opening(HELP, "far"),
        opening(CAMERA, "filmed"),
    ),
    hidden_handlers=(HiddenHandler(ON_RESULT, MAIN, (method("hidden"),)),),
)
LOGS = {
    "camera": "java.lang.RuntimeException: Unable to resume activity {com.shop/com.shop.Camera}: no camera",
    "native library": "java.lang.UnsatisfiedLinkError\n\tat com.shop.Main.onScan(Main.java:3)",
}


@pytest.fixture(scope="module")
def rows(tmp_path_factory):
    probes = [
        Probe(ON_SAVE),
        Probe(ON_SCAN),
        Probe(ON_RESULT),
        *(Probe(method(name), 0, 2, (5,)) for name in NAMES),
    ]
    probes.insert(4, Probe(method("partly"), 2, 3, (7, 8, 9, 12)))
    folder, home = Folder(tmp_path_factory.mktemp("run"), probes, GRAPH), screen("Save", "Wipe", "Scan")
    folder.act(FRESH, home)
    folder.act(tap(home, 0), home, [0, 3])
    folder.act(tap(home, 2), home, [1])
    limits = tuple(DeviceLimit(cause=cause, title="", action=3, log=log) for cause, log in LOGS.items())
    (work,) = methods_by_class(Run(folder.finish(device_limits=limits)))
    return {row.signature.removesuffix("()"): row for row in work.methods}


@pytest.mark.parametrize(
    ("name", "reason", "detail"),
    [
        ("guarded", "Branch not taken", "tried tapping “Save” in Main (1 time)"),
        ("unsent", "Input not sent", "never tried tapping “Wipe” in Main"),
        ("far", "Window not reached", "never saw Help"),
        ("orphan", "No known path", "found no input"),
        ("hidden", "No known path", "No known input calls Main.onResult()"),
        ("filmed", "Device limit", "(camera) ended the app as Camera opened"),
        ("afterwards", "Device limit", "(native library) ended the app in Main.onScan()"),
    ],
)
def test_a_missed_method_has_the_reason_that_the_run_shows(rows, name, reason, detail):
    assert rows[name].miss.reason.value == reason
    assert detail in rows[name].miss.detail


def test_a_method_that_ran_in_part_names_the_lines_left(rows):
    row = rows["partly"]
    assert (row.miss.reason.value, row.missed_lines, row.first_action) == ("Branch not taken", "7-9, 12", 2)


def test_a_run_without_the_analysis_does_not_claim_that_no_path_is_known(tmp_path):
    classes = {row.name: row for row in methods_by_class(Run(small_run(tmp_path).finish()))}
    assert classes["com.shop.Store"].methods[0].miss.reason.value == "Not reached"


@pytest.mark.parametrize(
    ("descriptor", "java"),
    [
        ("La/B;->f([[ILjava/util/Map$Entry;Z)V", "B.f(int[][], Map.Entry, boolean)"),
        ("La/B$C;-><init>(J)V", "B$C.C(long)"),
        ("La/B$1;-><init>()V", "B$1.new()"),
        ("LB;-><clinit>()V", "B.static { }"),
    ],
)
def test_methods_read_as_java(descriptor, java):
    assert str(Names(None).method(descriptor)) == java
