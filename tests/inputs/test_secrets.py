import io

import pytest
from PIL import Image

from atuad.device import ActionRefused, Bounds, Observation, actions
from atuad.errors import DeviceError
from atuad.inputs import Inputs
from atuad.inputs.secrets import Secrets
from tests.explore.fake_device import PACKAGE, button, screen
from tests.inputs.scripted import FormDevice, field, launched, manual, pattern, tap, type_into


@pytest.mark.parametrize(
    ("value", "shown", "stored"),
    [
        ("ada@x.org", "Hello, ADA@X.ORG!", "Hello, ${S}!"),
        ("a&b é/c", "?key=a%26b%20%C3%A9%2Fc&x", "?key=${S}&x"),
        ('a"b\\cé', '{"p":"a\\"b\\\\c\\u00e9"}', '{"p":"${S}"}'),
        ("hunter2", "Basic aHVudGVyMg==", "Basic ${S}=="),
        ("4111111111111111", "Card 4111 1111-1111 1111.", "Card ${S}."),
        ("correct horse battery", "correct horse ba…", "${S}…"),
        ("12", "PIN 12, order 3124", "PIN ${S}, order 3124"),
        ("hunter2\n", "hunter2", "${S}"),
        (".*+?", "a .*+? b", "a ${S} b"),
    ],
)
def test_a_secret_is_found_as_apps_rewrite_it(value, shown, stored):
    assert Secrets({"S": value}).redact(shown) == stored


def test_one_secret_inside_another_leaves_nothing_of_the_longer():
    assert Secrets({"A": "admin", "B": "admin-77"}).redact("admin-77 admin") == "${B} ${A}"


def test_only_the_places_of_secrets_and_passwords_are_blanked():
    white = io.BytesIO()
    Image.new("RGB", (100, 200), "white").save(white, "JPEG")
    rows = [button("Hi hunter2"), button("Help", 2), field("a", 4, text="••••x", password=True, focused=True)]
    rows += [field("b", 6, text="shown", input_type=0x91), field("c", 8, password=True)]
    shown = screen(*rows, keyboard=Bounds(0, 100, 100, 200))
    inputs = Inputs(manual({"P": pattern({"z": "${S}"})}, S="hunter2"), PACKAGE)
    seen = inputs.see(Observation(shown, white.getvalue()))
    assert [each.text for each in seen.screen.windows[0].children] == ["Hi ${S}", "Help", "••••", "••••", ""]
    image = Image.open(io.BytesIO(seen.screenshot)).convert("L")
    assert [image.getpixel((50, y)) < 128 for y in (5, 25, 45, 65, 85, 150)] == [1, 0, 1, 1, 0, 1]
    assert inputs.see(Observation(shown, b"not a picture")).screenshot is None


@pytest.mark.parametrize(
    ("name", "widget", "extra"),
    [("word", {"password": True}, {}), ("user_pin", {}, {}), ("word", {}, {"secret": True})],
)
async def test_a_password_in_the_file_is_a_secret_too(autojump_clock, name, widget, extra):
    device = FormDevice(screen(field(name, **widget)))
    form = pattern({name: "hunter2"})
    form["DataFields"][name] |= extra
    session, steps = await launched(device, manual({"Log in": form}))
    await type_into(session, 0)
    assert device.values == {name: "hunter2"}
    assert steps[-1].action.text == f"${{Log_in.1.{name}}}"
    assert "hunter2" not in repr(steps)


async def test_a_name_that_is_the_password_does_not_give_it_away(autojump_clock):
    device = FormDevice(screen(field("user"), field("password", 1)))
    session, steps = await launched(device, manual({"P": pattern({"user": "admin", "password": "admin"})}))
    await session.fill_form("test")
    assert device.values == {"user": "admin", "password": "admin"}
    assert "admin" not in repr(steps)


async def test_what_a_field_makes_of_a_secret_is_secret_on_the_next_screen(autojump_clock):
    def greet(device):
        device.stack.append(screen(button(f"Code {device.values['code']}")))

    device = FormDevice(
        screen(field("code"), button("Go", 1)), {"Go": greet}, shows=lambda t: "-".join(t[:5])
    )
    session, _ = await launched(device, manual({"P": pattern({"code": "${S}"})}, S="qwertyuiop"))
    await type_into(session, 0)
    await tap(session, 1)
    assert (device.showing.windows[0].label, session.screen.windows[0].label) == (
        "Code q-w-e-r-t",
        "Code ${S}",
    )


async def test_a_secret_that_a_strategy_comes_upon_is_stored_by_name(autojump_clock):
    device = FormDevice(screen(field("other")))
    session, steps = await launched(device, manual({"P": pattern({"z": "${S}"})}, S="hunter2"))
    await type_into(session, 0, "${x} hunter2")
    assert device.values == {"other": "${x} hunter2"}
    assert "hunter2" not in repr(steps)


@pytest.mark.parametrize(("toast", "waits"), [("Saved hunter2", True), ("Saved", False)])
async def test_no_screenshot_shows_a_toast_with_a_secret(autojump_clock, toast, waits):
    def save(device):
        device.toast, device.probes = toast, {1}

    device = FormDevice(screen(button("Save")), {"Save": save})
    session, _ = await launched(device, manual({"P": pattern({"z": "${S}"})}, S="hunter2"))
    (step,) = await tap(session, 0)
    assert (device.waited > 3.5, step.after.screenshot is None, step.after.probes) == (waits, waits, {1})


async def test_a_devices_errors_do_not_quote_a_secret_link(autojump_clock):
    links = [{"name": "Link", "intent-filters": {"data": {"testData": "app://in?k=${S}"}}}]
    device = FormDevice(screen(button("a")))
    session, _ = await launched(device, manual(intents=links, S="hunter2"))
    (intent,) = session.inputs.intents_for("com.x.Link")
    failures = [DeviceError, ActionRefused]

    async def act(action):
        assert action == actions.SendIntent("com.x.Link", data="app://in?k=hunter2")
        raise failures.pop()(f"am start {action.data} failed")

    device.act = act
    await session.perform(intent, "test")
    assert session.inputs.unmatched() == ("intents.json:1: am start app://in?k=${S} failed",)
    with pytest.raises(DeviceError, match=r"k=\$\{S\} failed"):
        await session.perform(intent, "test")
