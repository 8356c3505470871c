import pytest

from atuad.device import Bounds, actions
from tests.explore.fake_device import button, screen
from tests.inputs.scripted import FormDevice, field, launched, manual, pattern, tap, type_into

PEOPLE = [{"user": f"user{n}", "city": f"city{n}"} for n in range(3)]


async def test_one_instance_fills_the_whole_form_and_each_gets_its_turn(autojump_clock):
    device = FormDevice(screen(field("user"), field("city", 1), button("Save", 2)))
    session, _ = await launched(device, manual({"P": pattern(*PEOPLE)}))
    saved = []
    for _ in range(20):
        await type_into(session, 1)
        first = device.values
        assert len(await type_into(session, 0)) == 1
        assert device.values == first
        saved.append(first)
        await tap(session, 2)
    assert {tuple(each.items()) for each in saved} == {tuple(each.items()) for each in PEOPLE}


@pytest.mark.parametrize("seed", range(5))
async def test_a_form_over_two_pages_keeps_its_instance(autojump_clock, seed):
    second = screen(field("city"), button("Save", 1))
    device = FormDevice(screen(field("user"), button("Next", 1)), {"Next": second})
    session, _ = await launched(device, manual({"P": pattern(*PEOPLE)}), seed=seed)
    await type_into(session, 0)
    user = device.values
    for _ in range(3):
        await tap(session, 1)
        await type_into(session, 0)
        assert user | device.values in PEOPLE


async def test_the_pattern_that_fits_most_of_the_screen_fills_it(autojump_clock):
    given = manual({"In": pattern({"user": "old"}), "Up": pattern({"user": "new", "city": "Esch"})})
    for widgets, values in [
        ([field("user")], {"user": "old"}),
        ([field("user"), field("city", 1)], {"user": "new", "city": "Esch"}),
    ]:
        device = FormDevice(screen(*widgets))
        session, _ = await launched(device, given)
        await session.fill_form("test")
        assert device.values == values


@pytest.mark.parametrize(
    ("selector", "widgets", "fills"),
    [
        ({"resourceIdPatterns": "e.?mail"}, [field("login_E_Mail")], True),
        ({"resourceIdPatterns": "com.x:id/a"}, [field("a")], True),
        ({"resourceIdPatterns": "com"}, [field("a")], False),
        ({"hintPatterns": "Your\u00a0mail (work)"}, [field("a", hint="Your mail (work)")], True),
        ({"descriptionPatterns": "mail"}, [field("a", description="Mail")], True),
        ({"textPatterns": "mail"}, [field("a", text="Mail")], True),
        ({"textPatterns": "mail"}, [field("a", children=(button("Mail", clickable=False),))], True),
        ({"textPatterns": "mail"}, [button("Mail:", clickable=False), field("a", 1)], True),
        ({"textPatterns": "mail"}, [button("Name and mail", clickable=False), field("a", 1)], False),
    ],
)
async def test_ways_to_select_a_field(autojump_clock, selector, widgets, fills):
    device = FormDevice(screen(*widgets))
    given = manual({"P": {"DataFields": {"f": selector}, "Instances": [{"f": "given"}]}})
    session, _ = await launched(device, given)
    for _ in range(2):
        await type_into(session, len(widgets) - 1)
        assert list(device.values.values()) == ["given" if fills else "random"]


async def test_a_whole_match_wins_over_a_part(autojump_clock):
    device = FormDevice(screen(field("surname"), field("name", 1)))
    session, _ = await launched(device, manual({"P": pattern({"name": "Ada", "surname": "Byron"})}))
    await session.fill_form("test")
    assert device.values == {"name": "Ada", "surname": "Byron"}


@pytest.mark.parametrize(
    ("window", "fills"), [("ACT[x.Main]17", True), ("com.x.Main", True), (".Main", True), ("ain", False)]
)
async def test_windows(autojump_clock, window, fills):
    session, _ = await launched(
        FormDevice(screen(field("a"))), manual({"P": pattern({"a": 1}, Windows=window)})
    )
    assert bool(await session.fill_form("test")) == fills


async def test_a_bare_tap_fills_too_with_boxes_and_fields_under_the_keyboard(autojump_clock):
    boxes = [field(name, row, editable=False, checkable=True) for row, name in [(1, "terms"), (2, "news")]]
    device = FormDevice(screen(field("user"), *boxes, field("city", 15), keyboard=Bounds(0, 100, 100, 200)))
    session, _ = await launched(device, manual({"P": pattern(PEOPLE[0] | {"terms": True, "news": False})}))
    steps = await session.perform(actions.Click((5, 5)), "test")
    assert [type(step.action).__name__ for step in steps] == [
        "EnterText",
        "Click",
        "CloseKeyboard",
        "EnterText",
    ]
    assert device.values == PEOPLE[0]
    assert [box.checked for box in device.showing.windows[0].children[1:3]] == [True, False]


async def test_what_never_matched_is_reported(autojump_clock):
    half = pattern({"user": "a", "city": "b"}, {"user": "c", "extra": "d"}, Windows=["Main", "Other"])
    file = {"Half": half, "Away": pattern({"user": 1}, Windows="Away"), "Unseen": pattern({"zip": 1})}
    given = manual(file | {"NeverTouch": ["Buy", "Sell"]}, [{"name": ".Link"}])
    session, _ = await launched(FormDevice(screen(field("user"), button("Sell", 1))), given)
    assert session.inputs.unmatched() == (
        "inputs.json:1: the window 'Other' of the pattern 'Half' was never reached",
        "inputs.json:1: the field 'city' of the pattern 'Half' was never seen",
        "inputs.json:1: the pattern 'Half' has values for 'extra', which is not in its DataFields",
        "inputs.json:1: the pattern 'Away' never matched: none of its windows was reached",
        "inputs.json:1: the pattern 'Unseen' never matched: none of its fields was seen",
        "inputs.json:1: the widget never to touch 'Buy' was never seen",
        "intents.json:1: an intent for com.x.Link was never sent",
    )
