import itertools

from atuad.device.actions import SendIntent
from atuad.oracle import crash_findings, judging
from atuad.oracle.steps.replays import Replays
from tests.oracle.notes_app import METHODS, Build, crash_in
from tests.oracle.runs import (
    BACK,
    BASE,
    FRESH,
    RESTART,
    UPGRADE,
    adding,
    judged,
    notes_device,
    record,
    verdict_of,
    words,
)

CRASH = crash_in("com.notes.Note.share(Note.java:40)")
SHARING = [FRESH, "Statistics", BACK, *adding("tea"), "eggs", "Share", RESTART, "milk", "Share", RESTART]


def crashing(crash=CRASH, notes=None):
    return Build(share_crash=lambda note: crash if notes is None or note in notes else None)


async def test_new_crash_has_short_steps_and_no_knock_on_difference(tmp_path):
    (finding,) = (await verdict_of(tmp_path, SHARING, new=crashing())).findings
    assert (finding.new_in_update, finding.confirmed, finding.count) == (True, True, 2)
    assert words(finding) == [FRESH, "eggs", "Share"]
    assert finding.methods == METHODS[1:]
    assert finding.old is not None
    assert "intent" not in finding.reason


async def test_finding_whose_steps_send_an_intent_says_so(tmp_path):
    intent = SendIntent("com.notes.Note", data="secret")
    (finding,) = (
        await verdict_of(tmp_path, [FRESH, intent, "Share"], new=crashing(notes=["secret"]))
    ).findings
    assert intent in words(finding)
    assert finding.reason.count("Its steps send an intent") == 1


async def test_crash_of_both_versions_is_not_new_whatever_their_names(tmp_path):
    base, new = crashing(crash_in("a.b.c(SourceFile:3)")), crashing(crash_in("a.d.e(SourceFile:17)"))
    verdict = await verdict_of(tmp_path, SHARING, base, new)
    assert [each.new_in_update for each in verdict.findings] == [False]
    assert verdict.comparison.fixed_crashes == ()


async def test_other_crash_on_the_base_leaves_it_unknown(tmp_path):
    other = crash_in("com.notes.Note.load(Note.java:9)", "java.lang.NullPointerException")
    (finding,) = (await verdict_of(tmp_path, SHARING, crashing(other), crashing())).findings
    assert finding.new_in_update is None
    assert "NullPointerException" in finding.reason


async def test_crash_that_never_comes_again_is_unknown(tmp_path):
    crashes = itertools.chain([CRASH], itertools.repeat(None))
    verdict = await verdict_of(tmp_path, SHARING, new=Build(share_crash=lambda note: next(crashes)))
    assert [(each.new_in_update, each.confirmed) for each in verdict.findings] == [(None, False)]
    assert verdict.findings[0].reason.startswith("No replay") and verdict.skipped is None


def crashing_by_note(**options):
    return Build(share_crash=lambda note: crash_in(f"com.notes.Note.share(Note.java:{len(note)})"), **options)


async def test_each_of_many_crashes_gets_a_verdict(tmp_path, monkeypatch):
    monkeypatch.setattr(judging, "LEAST_CRASH_COST", 200)
    notes = ("a", "bb", "ccc", "dddd")
    steps = [step for note in notes for step in (FRESH, note, "Share")]
    verdict = await verdict_of(tmp_path, steps, Build(starters=notes), crashing_by_note(starters=notes))
    assert ([each.new_in_update for each in verdict.findings], verdict.skipped) == ([True] * 4, None)


async def test_crashes_that_the_effort_does_not_suffice_for_are_counted(tmp_path, monkeypatch):
    monkeypatch.setattr(judging, "LEAST_CRASH_COST", 200)
    monkeypatch.setattr(judging, "VERDICT_COST", 60)
    steps = [step for note in ("aa", "bbb", "ccccc") for step in (FRESH, *adding(note), note, "Share")]
    verdict = await verdict_of(tmp_path, steps, new=crashing_by_note())
    unknown = [each.reason for each in verdict.findings if each.new_in_update is None]
    assert unknown and all("no time left" in reason for reason in unknown)
    assert f"{len(unknown)} of the crashes" in verdict.skipped


async def test_crash_gets_the_time_that_the_other_stages_leave(tmp_path, monkeypatch, autojump_clock):
    monkeypatch.setattr(judging, "_CRASHES_END", 0)
    device = notes_device(new=crashing())
    verdict = await judged(await record(tmp_path, device, SHARING), device, limit_seconds=60)
    assert ([each.new_in_update for each in verdict.findings], verdict.skipped) == ([True], None)


async def test_crash_that_there_was_no_time_for_says_so(tmp_path):
    device = notes_device(new=crashing())
    verdict = await judged(await record(tmp_path, device, SHARING), device, limit_seconds=0)
    assert [each.reason for each in verdict.findings] == [
        "There was no time left to find steps that show it again."
    ]


async def test_route_that_failed_is_not_taken_again_in_the_time_that_is_left(tmp_path, monkeypatch):
    monkeypatch.setattr(judging, "LEAST_CRASH_COST", 200)
    crashes = itertools.chain([CRASH], itertools.repeat(None))
    device = notes_device(new=Build(share_crash=lambda note: next(crashes)))
    run = await record(tmp_path, device, [FRESH, *["Statistics", BACK] * 100, "milk", "Share"])
    scripts = []
    play = Replays.play

    async def spy(self, commands, version, **options):
        scripts.append((len(commands), version, options.get("stand_in")))
        return await play(self, commands, version, **options)

    monkeypatch.setattr(Replays, "play", spy)
    (finding,) = (await judged(run, device)).findings
    assert "no time left" in finding.reason
    assert scripts.count((3, "new", 0)) == 1


async def test_race_that_spares_the_base_once_is_not_new(tmp_path):
    crashes = itertools.chain([None], itertools.repeat(CRASH))
    verdict = await verdict_of(tmp_path, SHARING, Build(share_crash=lambda note: next(crashes)), crashing())
    assert [each.new_in_update for each in verdict.findings] == [False]


async def test_crash_that_needs_data_keeps_the_steps_that_make_it(tmp_path):
    idling = ["Statistics", BACK, "milk", BACK] * 20
    steps = [FRESH, *idling, *adding("tea", "rice"), *idling, "rice", "Share"]
    (finding,) = (await verdict_of(tmp_path, steps, new=crashing(notes=["rice"]))).findings
    assert words(finding) == [FRESH, *adding("rice"), "rice", "Share"]
    assert finding.new_in_update


async def test_row_that_the_run_made_gives_way_to_one_that_is_there(tmp_path):
    steps = [BASE, *adding("tea"), UPGRADE, "tea", "Share"]
    (finding,) = (await verdict_of(tmp_path, steps, new=crashing())).findings
    assert words(finding) == [FRESH, "milk", "Share"]


async def test_crash_of_the_base_alone_is_listed_as_fixed(tmp_path):
    verdict = await verdict_of(tmp_path, SHARING, base=crashing())
    assert (verdict.findings, verdict.comparison.fixed_crashes) == ((), (CRASH.title,))


async def test_no_compare_shortens_but_never_installs_the_base(tmp_path):
    verdict = await verdict_of(tmp_path, SHARING, crashing(), crashing(), compare=False)
    assert [(each.new_in_update, len(each.steps)) for each in verdict.findings] == [(None, 3)]
    assert verdict.comparison is None


async def test_crashes_are_grouped_by_the_line_of_the_app_that_fails(tmp_path):
    def crash(note):
        inside = (
            f"java.lang.Integer.parse{note}(Integer.java:1)\n\tat com.notes.Note.share(Note.java:{len(note)})"
        )
        return crash_in(inside, f'java.lang.NumberFormatException: For input string: "{note}"')

    steps = [*SHARING, "tea", "Share"]
    findings = crash_findings(await record(tmp_path, notes_device(new=Build(share_crash=crash)), steps))
    assert [each.count for each in findings] == [2, 1]
    assert len({each.id for each in findings}) == 2


async def test_mapping_gives_a_crash_its_names_and_the_id_of_a_plain_build(tmp_path):
    mapping = b"com.notes.Note -> a.b:\n    1:2:void share():39:40 -> c\n"
    device = notes_device(new=crashing(crash_in("a.b.c(SourceFile:2)")))
    (finding,) = crash_findings(await record(tmp_path / "r8", device, SHARING, mapping=mapping))
    (plain,) = crash_findings(await record(tmp_path / "plain", notes_device(new=crashing()), SHARING))
    assert (finding.log, finding.id) == (CRASH.log, plain.id)
