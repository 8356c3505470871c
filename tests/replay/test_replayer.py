from msgspec.structs import replace

from atua_client.manual import ManualInputs
from atua_client.manual.values import Ban, Selector
from atuad.device.actions import Click
from atuad.inputs import Inputs
from atuad.replay import Command, RecordedRoutes, Replayer, episodes, recorded
from atuad.replay.script import commands_of
from tests.oracle.notes_app import PACKAGE, Build
from tests.oracle.runs import BACK, FRESH, adding, notes_device, record, versions_on

MANY = tuple(f"{word} note" for word in "abcdefghijklmnopq")


async def replay_on_base(
    tmp_path, steps, base, new=None, *, recast=lambda command: command, manual=None, rejoin=True
):
    device = notes_device(base, new)
    trace = recorded(await record(tmp_path, device, steps))
    replayer = Replayer(versions_on(device), Inputs(manual, PACKAGE))
    commands = map(recast, commands_of(trace))
    return device, await replayer.play(
        commands, "base", rejoin=rejoin, routes=RecordedRoutes(episodes(trace))
    )


async def test_widgets_are_found_where_they_have_moved_to(tmp_path):
    device, playback = await replay_on_base(tmp_path, [FRESH, *adding("tea"), "tea"], Build(top=33))
    assert (device.stack[-1], playback.diverged) == ("Note:tea", False)


async def test_bare_actions_are_found_by_their_targets(tmp_path):
    base = Build(top=33, starters=("jam", "eggs", "milk"))
    device, _ = await replay_on_base(
        tmp_path, [FRESH, *adding("tea"), "milk"], base, recast=lambda c: Command(c.action)
    )
    assert (device.stack[-1], device.notes[-1]) == ("Note:milk", "tea")


async def test_tap_with_no_target_follows_the_widget_that_was_under_it(tmp_path):
    def blind(command):
        action = replace(command.action, target=None) if isinstance(command.action, Click) else command.action
        return Command(action, command.number, command.before, command.after)

    device, _ = await replay_on_base(tmp_path, [FRESH, "Statistics"], Build(top=15), recast=blind)
    assert device.stack[-1] == "Stats"


async def test_row_out_of_view_is_scrolled_to_and_not_taken_for_its_like(tmp_path):
    base = Build(starters=(*MANY[6:], *MANY[:6]))
    device, playback = await replay_on_base(tmp_path, [FRESH, "c note"], base, Build(starters=MANY))
    assert device.stack[-1] == "Note:c note"
    assert {each.purpose for each in playback.outcomes[-1].detours} == {"scroll"}


async def test_missing_widget_stops_a_strict_replay_and_is_named(tmp_path):
    steps, new = [FRESH, "Insert a sample", "Statistics"], Build(has_sample_button=True)
    _, playback = await replay_on_base(tmp_path, steps, Build(), new, rejoin=False)
    assert [each.trouble for each in playback.outcomes] == [None, 'Main has no sample "Insert a sample"']


async def test_back_from_a_window_that_was_never_opened_is_not_sent(tmp_path):
    steps = [FRESH, "Insert a sample", "a sample", BACK, "Statistics"]
    device, playback = await replay_on_base(tmp_path, steps, Build(), Build(has_sample_button=True))
    assert [each.sent is not None for each in playback.outcomes] == [True, False, False, False, True]
    assert device.stack == ["Main", "Stats"]


async def test_forbidden_widget_is_not_touched(tmp_path):
    manual = ManualInputs(
        bans=(Ban("widget", "stats", "inputs.json:1", selector=Selector(texts=("Statistics",))),)
    )
    device, playback = await replay_on_base(tmp_path, [FRESH, "Statistics"], Build(), manual=manual)
    assert device.stack == ["Main"]
    assert "never to be touched" in playback.outcomes[-1].trouble
