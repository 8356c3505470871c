"""The child process that prepares an update. Only here does a job parse an APK."""

import functools
import gc
import itertools
import json
import shutil
import sys
import uuid
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

import msgspec

from atua_client.options import JobOptions
from atua_client.verdict import NotTested
from atuad.apk import App, Kind, Method, load_app, require_same_package
from atuad.cache import cached
from atuad.checks import Problem, check_update
from atuad.coverage import ProbeMap
from atuad.diff import Diff, DiffOptions, compare_apps
from atuad.diff.outside import network_users, web_loaders
from atuad.diff.version import Version
from atuad.errors import InputError, ToolError
from atuad.instrument import ProbedApp, instrument
from atuad.instrument.rewriter import HEAP_FLAGS
from atuad.job.bounded import DETAIL, serve
from atuad.job.preparation import (
    ANALYSIS_FILE,
    ANALYZING,
    CACHE_KIND,
    OUTLINE_FILE,
    SUMMARY_FILE,
    Request,
    Summary,
)
from atuad.model.analysis import Analysis
from atuad.model.window_graph import WindowGraph
from atuad.runfolder import AppVersion, Finding, ProbedBuild
from atuad.runfolder.records import APKS_FOLDER, PROBES_FILE
from atuad.toolchain.warm import WarmJvm

MAX_LITERALS = 5000
MAX_LITERAL_CHARACTERS = 40
NAMED_UNPROBED_METHODS = 5


def _work(data: bytes, announce: Callable[[str], None]) -> str:
    request = Request.decode(data)
    new, base = load_app(request.new), load_app(request.base) if request.base else None
    if base:
        require_same_package(new, base)
    key, options = request.cache_key(), request.options
    start = new.starting_at(options.launcher) if options.launcher else new
    if start.manifest.launcher is None:
        raise InputError(
            f"{request.new} has no launcher activity, so it has no GUI to start; --launcher can name one"
        )
    announce("comparing")
    old = base and _starting_alike(base, start)
    with WarmJvm(HEAP_FLAGS) as jvm, ThreadPoolExecutor(2) as threads:  # instrumenting is a wait for a JVM
        probe = functools.partial(instrument, key=request.key, run=jvm.run_java)
        probing_base: list[Future[ProbedApp]] = []

        def probe_base(version: Version) -> None:
            """Its entry probes tell the driver when an input has been handled, just as in the new version."""
            if old and (old.sha256 != new.sha256 or options.all_methods):
                probing_base.append(threads.submit(_probe_base, probe, old, version.own.descriptors))

        diff = compare_apps(new, base, _diff_options(options), on_base_read=probe_base)
        update, probing = diff.update, None
        if update.gives_work:
            probing = threads.submit(probe, start, update.targets, update.own_code, cases=update.cases)
        job = _Preparation(
            request, key, diff, start, old, probing, probing and next(iter(probing_base), None)
        )
        from atuad.analysis import analyze  # only now, while the JVM is at work: networkx is slow to import

        job.check()
        if job.checks.skipped:  # it gets a name that no later job asks for, so that one tries again
            key = f"{key}-{uuid.uuid4().hex}"
        if diff.update.gives_work:
            announce("instrumenting")

        def hand_over() -> Path:
            entry = cached(CACHE_KIND, key, job.write)
            jvm.close()
            announce(ANALYZING + DETAIL + key)
            return entry

        handing_over = threads.submit(hand_over)
        analysis = analyze(start, diff.update) if diff.update.gives_work else Analysis(graph=WindowGraph())
        entry = handing_over.result()
    unfinished = entry / f".{uuid.uuid4().hex}"
    analysis.save(unfinished)
    unfinished.rename(entry / ANALYSIS_FILE)
    return key


class _Preparation:
    """Makes all of a cache entry but the analysis."""

    def __init__(
        self,
        request: Request,
        key: str,
        diff: Diff,
        new: App,
        base: App | None,
        probing: Future[ProbedApp] | None,
        probing_base: Future[ProbedApp] | None,
    ) -> None:
        self._request, self._diff, self._new, self._base = request, diff, new, base
        self._key, self._probing, self._probing_base = key, probing, probing_base

    def check(self) -> None:
        from atuad.analysis import outline
        from atuad.analysis.touched import own_activities

        diff, new = self._diff, self._new
        update, self.checks = diff.update, check_update(diff)
        self._outline = outline(new, update)
        self._facts = functools.partial(
            Summary,
            package=new.package,
            min_api=max(app.manifest.min_sdk for app in (new, self._base) if app),
            literals=_literals(diff.new.own.methods()) if update.gives_work else (),
            libraries=update.libraries,
            impacts=update.impacts,
            activities=own_activities(new, update),
            web_loaders=web_loaders(diff),
            network_users=network_users(diff),
            check_findings=tuple(
                _as_finding(each, has_base=self._base is not None) for each in self.checks.findings
            ),
            skipped_checks=tuple(NotTested(each.what, each.why) for each in self.checks.skipped),
        )

    def write(self, folder: Path) -> None:
        probed, probed_base = self._probing.result() if self._probing else None, None
        probes = probed.probes if probed else ProbeMap("", {}, ())
        warnings = [*self._diff.update.warnings, *self.checks.warning_lines, *_unprobed_warnings(probes)]
        try:
            probed_base = self._probing_base.result() if self._probing_base else None
        except (InputError, ToolError) as error:
            warnings.append(f"the base cannot be run, so it serves only to find the targets: {error}")
        summary = self._facts(
            new=_keep_version(self._new, probed, folder, "new"),
            base=_keep_version(self._base, probed_base, folder, "base") if self._base else None,
            warnings=tuple(warnings),
        )
        self._outline.save(folder / OUTLINE_FILE)
        probes.save(folder / PROBES_FILE)
        # An app's string may hold half a surrogate pair, which msgspec refuses to write.
        text = json.dumps(msgspec.to_builtins(summary), ensure_ascii=False)
        (folder / SUMMARY_FILE).write_bytes(text.encode(errors="replace"))
        if self._request.cache_key() != self._key:
            raise InputError(f"{self._request.new} or its base changed while it was being read")


def _diff_options(options: JobOptions) -> DiffOptions:
    return DiffOptions(
        mode=options.diff_mode,
        code_packages=options.code_packages,
        mapping=options.mapping,
        base_mapping=options.base_mapping,
        all_methods=options.all_methods,
    )


def _starting_alike(base: App, new: App) -> App:
    """The base starts where the new version does, if that is one of its ways in. Else at its own launcher."""
    wanted, manifest = new.manifest.launcher, base.manifest
    ways_in = manifest.activities if new.manifest.chosen_launcher else manifest.launchers
    is_there = any(wanted and each.name == wanted.name and each.exported and each.enabled for each in ways_in)
    return base.starting_at(wanted.name) if wanted and is_there else base


def _as_finding(problem: Problem, *, has_base: bool) -> Finding:
    return Finding(
        id=problem.id,
        kind="check",
        title=problem.title,
        new_in_update=has_base or None,
        reason="It follows from the binaries alone." + " The base does not have it." * has_base,
        action=0,
        methods=problem.methods,
        place=problem.place,
        remedy=problem.remedy,
    )


def _probe_base(probe: Callable[..., ProbedApp], base: App, own_classes: Iterable[str]) -> ProbedApp:
    if base.manifest.launcher is None:
        raise InputError("it has no launcher activity")
    return probe(base, (), own_classes)


def _keep_version(app: App, probed: ProbedApp | None, folder: Path, role: str) -> AppVersion:
    name = app.version_name.encode(errors="replace").decode()
    manifest, build = app.manifest, None
    if probed and (launcher := manifest.launcher):
        processes = [launcher.process, manifest.process, *(each.process for each in manifest.components)]
        build = ProbedBuild(
            _keep_apks(probed.apks, folder, f"{role}-probed"),
            launcher.name,
            tuple(dict.fromkeys(processes)),
            probed.probes.build,
            manifest.permissions,
        )
    return AppVersion(app.version_code, name, app.sha256, _keep_apks(app.files, folder, role), build)


def _keep_apks(files: Sequence[Path], folder: Path, role: str) -> tuple[str, ...]:
    names = tuple(
        f"{APKS_FOLDER}/{role}/{f'split{index}' if index else 'base'}.apk" for index in range(len(files))
    )
    for file, name in zip(files, names, strict=True):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(file, folder / name)
    return names


def _literals(methods: Iterable[Method]) -> tuple[str, ...]:
    bodies = (method.decode() for method in methods if method.has_code)
    strings = (each.string for body in bodies for each in body.instructions if each.kind is Kind.CONST_STRING)
    typable = (text for text in strings if 0 < len(text) <= MAX_LITERAL_CHARACTERS and text.isprintable())
    return tuple(itertools.islice(dict.fromkeys(typable), MAX_LITERALS))


def _unprobed_warnings(probes: ProbeMap) -> list[str]:
    lost = [(method, reason) for method, reason in probes.unprobed.items() if method in probes.targets]
    warnings = [f"{method} has no probes: {reason}" for method, reason in lost[:NAMED_UNPROBED_METHODS]]
    if more := lost[NAMED_UNPROBED_METHODS:]:
        warnings.append(f"{len(more)} more targets have no probes; {PROBES_FILE} names them")
    return warnings


if __name__ == "__main__":
    gc.set_threshold(100_000)  # parsing makes millions of objects, and few cycles
    sys.setswitchinterval(0.0005)  # the threads that feed the JVMs must not wait for the analysis
    serve(_work)
