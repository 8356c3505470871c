import pytest

from atuad.device import Bounds, Screen, Widget, actions
from atuad.model.navigation import NavigationGraph
from atuad.model.navigation.keys import KeyedScreen
from tests.explore.fake_device import PACKAGE, button, page, screen

TYPED = ("Apple pie", "Bread", "Cheese")


def notes(*records, total=0, draft="", done=False, compose=False):
    rows = tuple(
        button(
            "", 2 + row, children=(button(text, clickable=False), button("", checkable=True, checked=done))
        )
        for row, text in enumerate(records)
    )
    holder = "android.view.View" if compose else "androidx.recyclerview.widget.RecyclerView"
    return screen(
        button(f"Notes ({total})", clickable=False),
        button(draft, editable=True),
        button(f"Clear {total}", 1),
        Widget(holder, Bounds(0, 20, 100, 200), scrollable=len(rows) > 2, children=rows),
    )


def key_of(shown):
    graph = NavigationGraph()
    for text in TYPED:
        graph.typed.note_action(actions.EnterText(text, None))
    return graph.keyed(shown).key


@pytest.mark.parametrize("compose", [False, True])
def test_a_screen_key_does_not_depend_on_data(compose):
    one = key_of(notes("Bread", compose=compose))
    assert key_of(notes(*TYPED, total=37, draft="Ch", done=True, compose=compose)) == one
    assert key_of(notes("Lent: Apple pie, 3 May", compose=compose)) == one


def test_a_screen_key_tells_apart_what_offers_other_inputs():
    screens = [
        notes(),
        notes("Bread"),
        notes("Animation"),
        notes("Graphics"),
        page("Clear"),
        page("Clear", activity="B"),
    ]
    assert len(set(map(key_of, screens))) == len(screens)
    assert key_of(notes()).without_rows == key_of(notes("Animation")).without_rows


def test_typing_one_of_the_apps_labels_does_not_make_it_data():
    graph = NavigationGraph()
    before = graph.keyed(notes("Settings")).key
    graph.typed.note_action(actions.EnterText("Settings", None))
    assert graph.keyed(notes("Settings", total=1)).key == before


def test_popups_with_the_same_ids_are_told_apart_by_their_titles():
    def dialog(title):
        root = Widget(
            "FrameLayout", Bounds(10, 10, 90, 90), children=(button(title, clickable=False), button("OK"))
        )
        return KeyedScreen(Screen(PACKAGE, "Main", (root,)))

    assert dialog("Delete 1 note?").options[0].key == dialog("Delete 25 note?").options[0].key
    assert dialog("Delete 1 note?").options[0].key != dialog("Rename").options[0].key


class Walk:
    def __init__(self, first):
        self.graph = NavigationGraph()
        self.jump(first)

    def jump(self, shown):
        self.shown = self.graph.keyed(shown)
        self.here = self.graph.visit(self.shown)
        return self.here

    def tap(self, label, shown):
        source = self.here
        key = next(
            each.key
            for each in self.shown.options
            if label in (each.key.kind, each.control and each.control.target.label)
        )
        self.graph.add(source, key, self.jump(shown), label)
        return self.here

    def way(self, goal, cost=lambda edge: 1 + edge.misses):
        routes = self.graph.routes(cost, self.here)
        return (
            [edge.example or edge.input.kind for edge in routes.path(goal)] if goal in routes.costs else None
        )


HOME, MIDDLE, FAR = page("short", "long"), page("on", activity="Middle"), page("x", activity="Far")


def test_the_cost_function_chooses_the_route_and_can_forbid_an_edge():
    walk = Walk(HOME)
    far = walk.tap("short", FAR)
    walk.jump(HOME)
    walk.tap("long", MIDDLE)
    walk.tap("on", FAR)
    walk.jump(HOME)
    assert walk.way(far) == ["short"]
    assert walk.way(far, lambda edge: 5 if edge.example == "short" else 1) == ["long", "on"]
    assert walk.way(far, lambda edge: 1 if edge.example == "long" else None) is None


def test_an_input_is_guessed_to_lead_where_it_did_from_another_screen_until_it_is_tried():
    walk, other = Walk(HOME), page("short", "long", "more")
    far = walk.tap("short", FAR)
    walk.jump(other)
    assert walk.way(far) == ["short"]
    walk.tap("short", other)
    assert walk.way(far) is None


def test_back_is_guessed_from_the_way_there_and_skips_a_form_that_has_closed():
    walk = Walk(HOME)
    home = walk.here
    walk.tap("long", MIDDLE)
    walk.tap("on", FAR)
    assert walk.way(home) == ["back", "back"]
    walk.tap("x", page("on", "saved", activity="Middle"))
    assert walk.way(home) == ["back"]


def test_misses_count_against_an_outcome_until_a_fresh_install_is_expected():
    walk = Walk(HOME)
    first = walk.tap("short", FAR)
    for _ in range(2):
        home = walk.jump(HOME)
        later = walk.tap("short", MIDDLE)

    def costs():
        found = walk.graph.routes(lambda edge: 1 + edge.misses, home).costs
        return found[first], found[later]

    assert costs() == (3, 1)
    walk.graph.expect_fresh_install()
    assert costs()[0] < costs()[1]


def test_a_nameless_tab_keeps_its_key_whichever_tab_is_selected():
    def tabs(selected):
        shown = screen(
            *(button("", row, selected=row == selected, clickable=row != selected) for row in range(3))
        )
        return {each.control.target.path: each.key for each in KeyedScreen(shown).options if each.control}

    assert tabs(0)[2,] == tabs(1)[2,] != tabs(1)[0,] == tabs(2)[0,]
