"""A prepared job that needs no real APK."""

from atuad.job import Prepared
from atuad.job.preparation import ANALYSIS_FILE, Summary
from atuad.model.analysis import Analysis
from atuad.model.window_graph import WindowGraph
from atuad.runfolder import AppVersion, ProbedBuild
from tests.explore.fake_device import APP, PROBES


def _build(name, build):
    return ProbedBuild((f"apks/{name}-probed",), APP.launcher, APP.processes, build, ())


def fake_prepared(folder, probes=PROBES):
    (folder / "apks").mkdir(parents=True)
    for name in ("new", "old", "new-probed", "old-probed"):
        (folder / "apks" / name).write_text(name)
    Analysis(graph=WindowGraph()).save(folder / ANALYSIS_FILE)
    summary = Summary(
        package=APP.package,
        new=AppVersion(2, "2.0", "22", ("apks/new",), _build("new", APP.build)),
        base=AppVersion(1, "1.0", "11", ("apks/old",), _build("old", "old build")),
        literals=(),
        warnings=(),
    )
    return Prepared(folder, summary, probes, 1.5)
