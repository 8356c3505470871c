"""Each idea on an app that needs it: it gets there within a limit that is not enough without it."""

import string

import pytest
from msgspec.structs import replace

from atuad.device import Bounds, Screen, Widget, actions
from atuad.model.window_graph import HiddenHandler, Input, InputKind, Intent
from tests.explore.fake_device import PACKAGE, button, page, screen
from tests.explore.graphs import graph, window
from tests.explore.guided.scripted import MAIN, App, guide, runs

NOISE = string.ascii_lowercase[:18]
SEEDS = range(4)


def two_deep(**more):
    """Each of the other buttons leads to a page of its own."""
    others = {label: page(*NOISE, activity=f"com.x.Other{label}") for label in NOISE}
    on = {
        "Tools": page(*NOISE, "Unit converter", activity="com.x.Tools"),
        "Unit converter": runs("A0", opens=page("x", activity="com.x.UnitConverterActivity")),
    }
    return App(page(*NOISE, "Tools"), others | on, **more)


def opened(name, *windows, **parts):
    plain = graph(*windows, **parts)
    return replace(plain, inputs=(*plain.inputs, Input("open", InputKind.OPEN, name, target_methods=("A",))))


def ties():
    windows = window(MAIN, *NOISE, "Tools"), window("com.x.Tools", *NOISE, "Unit converter")
    return (
        two_deep(),
        graph(*windows, opens={"Tools": "com.x.Tools"}, targets={"Unit converter": ("A",)}),
        {},
        3,
    )


def labels():
    name = "com.x.UnitConverterActivity"
    return two_deep(), opened(name, window(MAIN), window(name, title="Tools/Convert")), {}, 3


def launches():
    app = two_deep(exported={"com.x.Z": runs("A0", opens=page("x", activity="com.x.Z"))})
    return app, opened("com.x.Z", window(MAIN), window("com.x.Z", exported=True)), {}, 4


def form(check):
    fields = (
        button("", 0, editable=True, hint="Your email"),
        button("", 1, editable=True, input_type=2),
        button("", 2, editable=True, resource_id="com.x:id/promoCode"),
    )
    on = {"Save": lambda app: app.run("A0", *["A1"] * bool(check(*app.texts)))}
    return App(screen(*fields, button("Save", 3)), on, blocks=("A0", "A1"))


def forms():
    app = form(lambda email, number, code: email.endswith(("example.com", "example.org")) and number and code)
    return app, graph(window(MAIN, "Save"), targets={"Save": ("A",)}), {}, 5


def enter_key():
    def search(app, action):
        app.run(*["A0"] * (action == actions.Enter() and bool(app.texts[0])))

    field = button("", 0, editable=True, focused=True, hint="Search")
    return App(screen(field, button("a", 1)), on_touch=search), graph(window(MAIN)), {}, 8


def menu_that_saves():
    """The form is checked when its menu's item is chosen."""
    fields = button("", 0, editable=True, hint="Your email"), button("", 1, editable=True, hint="Port")
    rows = Widget(
        "android.widget.ListView", Bounds(0, 0, 50, 20), children=(button("Save", clickable=False),)
    )
    menu = Screen(
        PACKAGE, MAIN, (Widget("android.widget.FrameLayout", Bounds(0, 0, 50, 20), children=(rows,)),)
    )

    def save(app):
        app.stack.pop()
        email, port = app.texts
        app.run("A0", *["A1"] * ("@" in email and port.isdigit()))

    app = App(screen(*fields, button("more", 2)), {"more": menu, "Save": save}, blocks=("A0", "A1"))
    windows = window(MAIN, "more"), window("menu", "Save", owner=MAIN)
    return app, graph(*windows, opens={"more": "menu"}, targets={"Save": ("A",)}), {}, 14


def calendar():
    """The target needs a day of the month before."""
    state = {"month": 0, "chosen": 0}
    days = (button(str(day), 2, bounds=Bounds(day, 20, day + 1, 30)) for day in range(1, 31))
    widgets = (
        button("Pick", clickable=False),
        button("", 1, description="Previous month"),
        Widget("android.view.View", Bounds(0, 20, 50, 30), children=tuple(days)),
        button("OK", 4, resource_id="android:id/button1"),
    )
    dialog = Screen(
        PACKAGE, MAIN, (Widget("android.widget.FrameLayout", Bounds(0, 0, 100, 50), children=widgets),)
    )

    def confirm(app):
        app.stack.pop()
        app.run(*["A0"] * (state["chosen"] < 0))

    on = {str(day): lambda _: state.update(chosen=state["month"]) for day in range(1, 31)}
    on |= {"when": dialog, "OK": confirm, "Previous month": lambda _: state.update(month=state["month"] - 1)}
    windows = window(MAIN, "when"), window("picker", "OK", owner=MAIN)
    return App(page("when"), on), graph(*windows, opens={"when": "picker"}, targets={"OK": ("A",)}), {}, 5


def touches():
    def touch(app, action):
        if isinstance(action, actions.Click) and action.at[1] >= 100:
            app.run("A0" if action.at[0] < 50 else "A1")

    canvas = Widget("android.view.View", Bounds(0, 100, 100, 200))
    app = App(screen(button("a"), canvas), on_touch=touch, blocks=("A0", "A1"))
    return app, graph(window(MAIN), hidden_handlers=(HiddenHandler("A", MAIN, ("A",)),)), {}, 40


def lifecycle():
    app = two_deep(on_touch=lambda app, action: app.run(*["A0"] * isinstance(action, actions.Rotate)))
    del app.on["Unit converter"]
    turning = Input("rotate", InputKind.ROTATE, MAIN, target_methods=("A",))
    return app, replace(graph(window(MAIN)), inputs=(turning,)), {}, 3


@pytest.mark.parametrize(
    ("idea", "scene"),
    [
        *((each.__name__, each) for each in (ties, labels, launches, forms, touches, lifecycle)),
        ("forms", calendar),
        ("forms", enter_key),
        ("forms", menu_that_saves),
    ],
)
async def test_an_idea_reaches_a_target_that_is_missed_without_it(autojump_clock, idea, scene):
    async def successes(without):
        outcomes = []
        for seed in SEEDS:
            app, windows, known, limit = scene()
            outcomes.append(await guide(app, windows, limit=limit, seed=seed, without=without, **known))
        return sum(each.covered for each in outcomes)

    assert await successes(()) == len(SEEDS)
    assert await successes([idea]) <= 1


async def test_a_deep_link_is_sent_as_its_filter_asks(autojump_clock):
    link = Intent("com.x.Z", ("android.intent.action.VIEW",), uris=("app://item",))
    windows = graph(window(MAIN), window("com.x.Z", exported=True))
    windows = replace(windows, inputs=(Input("link", InputKind.INTENT, "com.x.Z", None, link, (), ("A",)),))
    outcome = await guide(two_deep(exported={"com.x.Z": runs("A0")}), windows, limit=5)
    assert outcome.steps[1].action == actions.SendIntent("com.x.Z", *link.actions, data="app://item")


@pytest.mark.parametrize(("without", "is_first"), [((), True), (["resources"], False)])
async def test_a_window_with_a_changed_layout_is_sought_while_targets_are_still_open(
    autojump_clock, without, is_first
):
    windows = graph(window(MAIN, "Tools"), window("com.x.Tools"), opens={"Tools": "com.x.Tools"})
    known = {"without": without, "changed_resources": {"layout/tools": ("com.x.Tools",)}}
    firsts = {(await guide(two_deep(), windows, limit=20, seed=seed, **known)).labels[0] for seed in SEEDS}
    assert (firsts == {"Tools"}) == is_first


@pytest.mark.parametrize("seed", SEEDS)
async def test_an_accepted_form_is_submitted_without_each_of_its_fields(autojump_clock, seed):
    def save(app):
        title, author, pages = app.texts
        if title not in titles and pages.isdecimal():
            titles.add(title)
            app.run("A0", *["A1"] * (not author))
            app.stack.pop()

    titles, hints = {""}, ("Title", "Author", "Pages")
    fields = (button("", row, editable=True, hint=hint) for row, hint in enumerate(hints))
    on = {"Add": screen(*fields, button("Save", 3), activity="com.x.Form"), "Save": save}
    app = App(page("Add", *NOISE[:6]), on, blocks=("A0", "A1"))
    assert (await guide(app, limit=45, seed=seed)).covered


async def test_the_icon_in_a_button_is_no_second_control(autojump_clock):
    icon = Widget("android.view.View", Bounds(0, 0, 10, 10), text="", description="Sort")
    sort = Widget("android.view.View", Bounds(0, 0, 10, 10), clickable=True, children=(icon,))
    known = graph(window(MAIN, "Sort"))
    (main,) = known.windows
    widget = replace(main.widgets[0], class_name=None, text=None, description="Sort", labelled=True)
    known = replace(known, windows=(replace(main, widgets=(widget,)),))
    outcome = await guide(App(screen(sort)), known, limit=40)
    targets = {step.action.target.path for step in outcome.steps if getattr(step.action, "target", None)}
    assert targets == {(0,)}


async def test_tabs_are_not_each_tapped_twice(autojump_clock):
    def show(name):
        return screen(
            button(f"Title {name}", clickable=False),
            *(button(tab, row) for row, tab in enumerate(NOISE[:8], 1)),
        )

    on = {name: lambda app, name=name: app.stack.__setitem__(-1, show(name)) for name in NOISE[:8]}
    labels = (await guide(App(show("z"), on), limit=13)).labels
    assert set(labels) == set(NOISE[:8])
