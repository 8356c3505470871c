import pytest

from atuad.device import Bounds, Observation, Widget, actions
from atuad.inputs import Inputs
from atuad.model.controls import controls
from tests.explore.fake_device import PACKAGE, button, page, screen
from tests.inputs.scripted import FormDevice, launched, manual, tap


def marked(shown, ban):
    inputs = Inputs(manual({"NeverTouch": ban}), PACKAGE)
    return inputs, inputs.see(Observation(shown)).screen


def label(text, bounds):
    return Widget("android.widget.TextView", Bounds(*bounds), text=text)


def test_plain_words_match_whole_words_in_any_case():
    _, shown = marked(page("BUY NOW", "Buyer", "Logout", "Log\nout", "Catalog outline"), ["Buy", "Log out"])
    assert [control.widget.text for control in controls(shown)] == ["Buyer", "Catalog outline"]


@pytest.mark.parametrize("in_list", [True, False])
def test_the_whole_row_around_a_label_is_forbidden(in_list):
    switch = button("", bounds=Bounds(80, 0, 100, 10), checkable=True)
    row = button("", clickable=not in_list, children=(label("Log out", (0, 0, 20, 10)), switch))
    parent = Widget(
        "ListView" if in_list else "Group", Bounds(0, 0, 100, 200), children=(row, button("Help", 1))
    )
    inputs, shown = marked(screen(parent), ["Log out"])
    assert [control.widget.text for control in controls(shown)] == ["Help"]
    assert not any(inputs.allows(actions.Click((x, 5)), shown) for x in range(100))


def test_a_page_that_takes_taps_keeps_its_other_buttons():
    inside = (label("Buy", (0, 0, 20, 10)), button("Help", 1))
    inputs, shown = marked(screen(button("", bounds=Bounds(0, 0, 100, 200), children=inside)), ["Buy"])
    assert [inputs.allows(actions.Click((50, y)), shown) for y in (5, 15, 25)] == [False, True, False]
    assert (inputs.allows(actions.Enter(), shown), inputs.allows(actions.Menu(), shown)) == (False, True)


def test_taps_and_swipes_on_a_container_go_around_a_forbidden_button():
    middle, lower = (button("Buy", bounds=Bounds(0, top, 100, top + 20)) for top in (90, 150))
    pane = Widget(
        "ScrollView", Bounds(0, 0, 100, 200), clickable=True, scrollable=True, children=(middle, lower)
    )
    _, shown = marked(screen(pane), ["Buy"])
    ((click, up, down),) = [control.inputs for control in controls(shown)]
    assert not any(
        each.bounds.holds(point) for each in (middle, lower) for point in (click.at, up.start, down.start)
    )
    assert up.start[1] > up.end[1]


async def test_a_forbidden_action_is_never_sent(autojump_clock):
    device = FormDevice(page("Buy"))
    session, _ = await launched(device, manual({"NeverTouch": {"Widgets": "Buy", "Windows": "Shop"}}))
    steps = [*await tap(session, 0), *await session.perform(actions.SendIntent("com.x.Shop"), "test")]
    assert all("never to be touched" in step.refusal for step in steps)
    assert [action for _, action in device.sent] == [actions.Launch()]


@pytest.mark.parametrize("window", ["com.x.Shop", {"textPatterns": "Pay"}])
@pytest.mark.parametrize(
    ("swallows_back", "way_out"), [(False, ["Back"]), (True, ["Back", "Back", "Restart"])]
)
async def test_a_forbidden_window_is_left_at_once(autojump_clock, window, swallows_back, way_out):
    device = FormDevice(
        page("Go"), {"Go": page("Pay", "Gift", activity="com.x.Shop")}, swallows_back=swallows_back
    )
    session, _ = await launched(device, manual({"NeverTouch": {"Windows": [window]}}))
    _, *steps = await tap(session, 0)
    assert [(type(step.action).__name__, step.recovery) for step in steps] == [
        (n, "forbidden") for n in way_out
    ]
    assert (session.screen, device.waited) == (device.first, 0)
