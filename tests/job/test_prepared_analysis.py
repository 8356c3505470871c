import shutil
from dataclasses import replace

import trio

from atua_client.options import JobOptions
from atuad.errors import ToolError
from atuad.job import preparation, prepare, run_job
from atuad.job.preparation import ANALYSIS_FILE, OUTLINE_FILE
from atuad.model.analysis import Analysis
from atuad.model.window_graph import Window, WindowGraph, WindowKind
from atuad.runfolder import RunFolder
from tests.analysis.names import PACKAGE, effect
from tests.apps import fixture_apk
from tests.explore.fake_device import APP, FakeDevice, page
from tests.job.prepared import fake_prepared


async def test_analysis_is_prepared_once_and_then_found_by_content(tmp_path):
    first = await prepare(fixture_apk("windows"), None, JobOptions())
    assert first.analysis.ties[effect("saved")].windows == [f"{PACKAGE}.EditActivity"]
    copy = tmp_path / "renamed.apk"
    copy.write_bytes(fixture_apk("windows").read_bytes())
    stages = []
    second = await prepare(copy, None, JobOptions(), on_stage=stages.append)
    assert (stages, second.analysis) == ([], first.analysis)


async def test_an_analysis_that_never_ends_fails_no_job(autojump_clock, monkeypatch, tmp_path):
    entry = shutil.copytree(fake_prepared(tmp_path / "made").folder, tmp_path / "entry")
    (entry / ANALYSIS_FILE).rename(entry / OUTLINE_FILE)

    async def worker(*_, on_stage, **__):
        on_stage("analyzing\0entry")
        await trio.sleep(600)
        raise ToolError("analyzing took more than 600 s")

    monkeypatch.setattr(preparation, "run_bounded", worker)
    monkeypatch.setattr(preparation, "entry_path", lambda _, name: tmp_path / name)
    monkeypatch.setattr(preparation.Prepared, "load", lambda folder, _: replace(made, folder=folder))
    made, early = fake_prepared(tmp_path / "other"), []
    prepared = await prepare(tmp_path / "x.apk", None, JobOptions(), on_probed=early.append)
    assert [each.folder for each in (*early, prepared)] == [entry, entry]
    assert not prepared.is_analyzed
    assert prepared.analysis.graph == WindowGraph()


async def test_a_run_begins_without_the_analysis_and_takes_it_when_it_comes(autojump_clock, tmp_path):
    prepared = fake_prepared(tmp_path / "prepared")
    (prepared.folder / ANALYSIS_FILE).unlink()
    Analysis(graph=WindowGraph(), warnings=("not yet",)).save(prepared.folder / OUTLINE_FILE)
    known = Window(APP.launcher, WindowKind.ACTIVITY, APP.launcher, title="Known", launcher=True)

    def finish_analysis(progress):
        if progress.actions == 5:
            Analysis(graph=WindowGraph((known,))).save(prepared.folder / ANALYSIS_FILE)

    options = JobOptions(max_actions=12, upgrade=False, compare=False, suite=False)
    result = await run_job(prepared, options, FakeDevice(page("a", "b")), tmp_path / "run", finish_analysis)
    model = RunFolder(tmp_path / "run").model()
    assert (result.actions, len(list(model.history())), result.warnings) == (12, 12, ())
    assert model.static_graph.windows == (known,)
