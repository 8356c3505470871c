import pytest

from atuad.device import Bounds, Widget, actions
from atuad.report import words, write_reports
from atuad.report.run import Run
from tests.report.folders import FRESH, MAIN, Folder, screen, tap, target


def test_a_row_that_starts_with_a_number_is_named_by_more_of_its_words(tmp_path):
    cells = tuple(
        Widget("android.widget.TextView", Bounds(0, 0, 9, 9), text=text) for text in ("3", "Rice", "$4")
    )
    shown = screen(Widget("android.widget.LinearLayout", None, children=cells))
    folder = Folder(tmp_path)
    folder.act(FRESH, shown)
    folder.act(actions.ItemClick((1, 1), target(shown, 0)), shown)
    run = Run(folder.finish())
    assert run.instructions(run.trace)[1] == "Tap the row “3 Rice”"


@pytest.mark.parametrize(("part", "whole", "text"), [(999, 1000, "99%"), (1, 1000, "<1%"), (0, 0, "0%")])
def test_a_share_is_never_rounded_to_all_or_to_nothing(part, whole, text):
    assert words.percent(part, whole) == text


def test_a_crash_is_placed_at_the_apps_frame_of_its_root_cause():
    log = "A\n\tat x.Out.f(O:1)\nCaused by: B\n\tat java.util.List.get(L:2)\n\tat x.Inner.g(Inner.kt:3)"
    assert words.thrown_at(log) == "x.Inner.g(Inner.kt:3)"


@pytest.mark.parametrize("confirmed", [True, False])
def test_a_made_up_intent_is_blamed_only_while_no_steps_confirm_the_finding(tmp_path, confirmed):
    folder, home = Folder(tmp_path), screen("Save")
    folder.act(FRESH, home)
    folder.act(actions.SendIntent(MAIN), home, phase="direct")
    steps = [(FRESH, home), (tap(home, 0), home)]
    write_reports(folder.finish(folder.crash(steps=steps, action=2, confirmed=confirmed)))
    assert ("an intent made up" in (tmp_path / "report.html").read_text()) is not confirmed
