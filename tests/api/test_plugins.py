import pytest
from msgspec.structs import replace

from atuad.api import InputError, RunFolder, ToolError, exit_status
from atuad.job.replay import plan_replay, run_replay
from atuad.report import write_reports
from tests.job.notes_app import NotesDevice, covered_names, named

CHECKS, STRATEGIES = "atuad.checks", "atuad.strategies"


class Shop(NotesDevice):
    """A note shows a total, from which each pin takes 2."""

    def __init__(self, **start_by_version):
        super().__init__()
        self.start_by_version = start_by_version

    def _screen(self):
        shown = super()._screen()
        if shown.activity != "com.x.Note":
            return shown
        total = max(self.start_by_version[self.version], 3 - 2 * self.stack[-1]["pins"])
        (root,) = shown.windows
        label = named("total", 3, f"{total} <b>€</b>", clickable=False)
        return replace(shown, windows=(replace(root, children=(*root.children, label)),))


def checks(result):
    return [each for each in result.findings if each.kind == "check"]


@pytest.mark.parametrize(("base", "new", "is_new"), [(0, -1, True), (-1, -1, False), (0, 0, None)])
async def test_the_example_check_is_replayed_on_the_base(autojump_clock, job, example, base, new, is_new):
    result = await job(Shop(base=base, new=new), compare=True, upgrade=False, strategy="guided")
    assert [each.new_in_update for each in checks(result)] == ([] if is_new is None else [is_new])
    assert exit_status(result, ("crash", "anr", "check")) == bool(is_new)
    assert (result.verdict == "failed") == bool(is_new)


async def test_a_failed_check_has_steps_a_report_and_an_id_to_replay_or_accept(
    autojump_clock, job, example, tmp_path
):
    options = {"compare": True, "upgrade": False, "strategy": "guided"}
    result = await job(Shop(base=0, new=-1), **options)
    (finding,) = checks(result)
    assert (finding.title, finding.screen_check) == (
        "The total is negative: -1 <b>€</b>",
        "total-is-never-negative",
    )
    assert [step.input.target.label for step in finding.steps[-2:]] == ["Pin", "Pin"]
    assert (finding.confirmed, len(finding.steps) <= 12) == (True, True)
    assert "1 new failed screen check" in result.verdict_reason

    write_reports(job.out)
    page = (job.out / "report.html").read_text()
    assert ("Screen check total-is-never-negative" in page, "<b>€</b>" in page) == (True, False)

    plan = await plan_replay(RunFolder(job.out), finding=finding.id)
    for number, (new, ids) in enumerate([(-1, [finding.id]), (0, [])]):
        replayed, _ = await run_replay(plan, Shop(base=0, new=new), tmp_path / str(number), lambda _: None)
        assert [each.id for each in replayed.findings] == ids

    job.out = tmp_path / "accepted"
    assert checks(await job(Shop(base=0, new=-1), accepted=(finding.id,), **options)) == []


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("def check(screen):\n    return {}['total']", r"KeyError: 'total', at "),
        ("def check(screen):\n    return True", "an answer of the type bool"),
        ("import a_missing_library", "cannot be loaded: ModuleNotFoundError"),
    ],
)
async def test_a_broken_check_is_listed_as_not_tested(autojump_clock, job, install, source, words):
    install({CHECKS: {"mine": "{module}:check"}}, source)
    result = await job(NotesDevice(), max_actions=10)
    (entry,) = (each for each in result.not_tested if each.what == "the screen check mine")
    assert (words in entry.why, result.stage, result.findings) == (True, "done", ())


async def test_the_example_strategy_explores(autojump_clock, job, example):
    result = await job(NotesDevice(), strategy="buttons-first", max_actions=80)
    assert (result.strategy, result.actions) == ("buttons-first", 80)
    assert {each.name for each in result.phases} >= {"base", "buttons-first"}
    assert covered_names(result) >= {"show", "delete"}


async def test_a_strategy_that_returns_ends_the_run(autojump_clock, job, install):
    install({STRATEGIES: {"idle": "{module}:run"}}, "async def run(context):\n    pass")
    result = await job(NotesDevice(), strategy="idle", upgrade=False)
    assert (result.stop_reason, result.actions) == ("exhausted", 1)


async def test_an_error_in_a_strategy_names_its_line_and_keeps_the_run(autojump_clock, job, install):
    install({STRATEGIES: {"bad": "{module}:run"}}, "async def run(context):\n    1 / 0")
    with pytest.raises(ToolError, match=r"the strategy bad failed with ZeroDivisionError.*\.py:2$"):
        await job(NotesDevice(), strategy="bad", upgrade=False)
    assert RunFolder(job.out).result().actions == 1


async def test_an_unknown_strategy_is_refused_with_the_known_ones(job, example):
    with pytest.raises(InputError, match=r"no strategy 'best'; use one of guided, .*buttons-first"):
        await job(NotesDevice(), strategy="best")
