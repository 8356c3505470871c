import pytest

from atuad.device.adb import outputs

TOP = "ActivityRecord{5e1f2a u0 com.pkg/.ui.Top t12}"
OTHER = "ActivityRecord{77aa01 u0 com.home/com.home.Launcher t1}"
TOP_33 = "ActivityRecord{5e1f2a u0 com.pkg/.ui.Top} t12}"


@pytest.mark.parametrize(
    "text",
    [
        pytest.param(f"    mResumedActivity: {OTHER}\n  mFocusedActivity: {TOP}\n", id="24"),
        pytest.param(f"    mResumedActivity: {OTHER}\r\n  ResumedActivity: {TOP}\r\n", id="26-28"),
        pytest.param(f"    mResumedActivity: {OTHER}\n ResumedActivity:{TOP}\n", id="29"),
        pytest.param(
            f"  mResumedActivity: {OTHER}\n    Resumed: {OTHER}\n  ResumedActivity: {TOP}\n", id="30-31"
        ),
        pytest.param(
            f"  topResumedActivity={TOP_33}\n    Resumed: {TOP_33}\n  ResumedActivity: {TOP_33}\n", id="33"
        ),
        pytest.param(f"    Resumed: {OTHER}\n  topResumedActivity={TOP}\n", id="34 with no global line"),
        pytest.param(
            "  topResumedActivity=ActivityRecord{98765432 u10 com.pkg/com.pkg.ui.Top t12 f}}\n", id="36"
        ),
    ],
)
def test_the_resumed_activity_is_found_on_each_level(text):
    assert outputs.resumed_activity(f"  mLastPausedActivity: {OTHER}\n{text}") == (
        "com.pkg",
        "com.pkg.ui.Top",
    )


def test_nothing_may_be_resumed():
    assert outputs.resumed_activity(f"  mFocusedActivity: null\n  mLastPausedActivity: {OTHER}\n") is None


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("  mShowRequested=true mShowForced=false mInputShown=true\n", True),
        ("  mInputShown=true\n", True),
        ("  mInputShown=false\n  mIsInputViewShown=true\n", False),
    ],
)
def test_the_keyboard_state(text, shown):
    assert outputs.keyboard_is_shown(text) == shown


@pytest.mark.parametrize(
    ("text", "failure"),
    [
        ("Starting: Intent { cmp=p/.A }\nStatus: ok\nActivity: p/.A\nThisTime: 5\nComplete\n", None),
        ("Warning: Activity not started, its current task has been brought to the front\nStatus: ok\n", None),
        ("Status: timeout\nLaunchState: UNKNOWN (-1)\nComplete\n", None),
        (
            "Error type 3\nError: Activity class {p/p.A} does not exist.\n",
            "Activity class {p/p.A} does not exist.",
        ),
        (
            "java.lang.SecurityException: Permission Denial: not exported\n\tat a.B.c\n",
            "Permission Denial: not exported",
        ),
        ("Exception occurred while executing 'start':\njava.lang.IllegalArgumentException: Bad\n", "Bad"),
        ("Starting: Intent { dat=x:SecurityException: y cmp=p/.A }\nStatus: ok\n", None),
    ],
)
def test_am_start_failures_are_told_from_warnings(text, failure):
    assert outputs.start_failure(text) == failure


def test_properties_may_be_empty_or_hold_brackets():
    assert outputs.properties("[a.b]: []\r\n[ro.product.model]: [X [5G]]\r\n") == {
        "a.b": "",
        "ro.product.model": "X [5G]",
    }
