"""Everything that is done to an update before a device is needed, cached by content."""

import functools
import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, cast

import msgspec
import trio

from atua_client.options import JobOptions
from atua_client.verdict import NotTested
from atuad.cache import content_key, entry_path, find
from atuad.coverage import ProbeMap
from atuad.device import InstallableApp
from atuad.errors import ToolError
from atuad.impact import Impact
from atuad.job.bounded import DETAIL, Bounds, memory_limit_mb, run_bounded
from atuad.model.analysis import Analysis
from atuad.runfolder import AppVersion, Finding
from atuad.runfolder.records import PROBES_FILE
from atuad.tasks import open_nursery
from atuad.toolchain.signing import SigningKey

Stage = Literal["reading", "comparing", "analyzing", "instrumenting"]

CACHE_KIND = "prepared"
FORMAT = 1
SUMMARY_FILE = "prepared.json"
ANALYSIS_FILE = "analysis.msgpack"
"""It is added to an entry once the analysis has ended. Until then, the outline stands in."""
OUTLINE_FILE = "outline.msgpack"
ANALYZING: Stage = "analyzing"
"""The worker's last stage. With it comes the name of the entry, which is usable from then on."""
STAGE_LIMIT_SECONDS: dict[str, float] = {
    "reading": 120,
    "comparing": 900,
    "instrumenting": 1800,
    "analyzing": 600,
}
_GRACE_SECONDS = 1.0
"""The analysis often ends with the probes. A run that has it from the start is the same for the same seed."""
# A change to any of this code makes earlier results stale.
_SOURCES = (
    "apk",
    "diff",
    "checks",
    "impact.py",
    "mappingfile.py",
    "analysis",
    "model/analysis.py",
    "model/window_graph.py",
    "instrument",
    "toolchain",
    "coverage.py",
    "job/preparation.py",
    "job/worker.py",
)


class Summary(msgspec.Struct, frozen=True, kw_only=True):
    format: int = FORMAT
    package: str
    new: AppVersion
    base: AppVersion | None
    min_api: int = 1
    """The lowest API level that can install both versions."""
    literals: tuple[str, ...]
    """Strings from all of the app's own code, changed or not, for typing into its fields."""
    warnings: tuple[str, ...]
    libraries: tuple[str, ...] = ()
    impacts: tuple[Impact, ...] = ()
    activities: tuple[str, ...] = ()
    """The app's own, which a change to the whole app touches."""
    web_loaders: dict[str, str] = {}
    network_users: dict[str, str] = {}
    """The changed methods that fill a WebView, and that talk to a server: descriptors, with their names."""
    check_findings: tuple[Finding, ...] = ()
    skipped_checks: tuple[NotTested, ...] = ()

    def windows_of(self, impact: Impact) -> tuple[str, ...]:
        return self.activities if impact.everywhere else impact.activities


@dataclass(frozen=True)
class Prepared:
    folder: Path
    """Holds the APKs that the summary names, so the files that were given are no longer needed."""
    summary: Summary
    probes: ProbeMap
    seconds: float

    @classmethod
    def load(cls, folder: Path, seconds: float) -> "Prepared":
        """Blocks."""
        summary = msgspec.json.decode((folder / SUMMARY_FILE).read_bytes(), type=Summary)
        return cls(folder, summary, ProbeMap.load(folder / PROBES_FILE), seconds)

    @property
    def package(self) -> str:
        return self.summary.package

    @property
    def has_targets(self) -> bool:
        """Methods or impacts. False only if the builds differ in just their version and signature."""
        return bool(self.probes.targets or self.summary.impacts) and self.summary.new.probed is not None

    @property
    def is_analyzed(self) -> bool:
        return (self.folder / ANALYSIS_FILE).exists()

    @property
    def analysis(self) -> Analysis:
        """The window graph with the ways to each target, or its outline so far. Blocks on first use."""
        return self._full_analysis if self.is_analyzed else self._outline

    @functools.cached_property
    def _full_analysis(self) -> Analysis:
        return Analysis.load(self.folder / ANALYSIS_FILE)

    @functools.cached_property
    def _outline(self) -> Analysis:
        return Analysis.load(self.folder / OUTLINE_FILE)

    @property
    def app(self) -> InstallableApp:
        assert self.summary.new.probed is not None, "an update that gives no work is not installed"
        return self.summary.new.probed.installable(self.package, self.folder)

    @property
    def base_app(self) -> InstallableApp | None:
        base = self.summary.base
        return base.probed.installable(self.package, self.folder) if base and base.probed else None


@dataclass(frozen=True)
class Request:
    new: Path
    base: Path | None
    options: JobOptions
    key: SigningKey | None

    def encode(self) -> bytes:
        """Passwords are in it, so it goes through a pipe and is never stored."""
        return msgspec.msgpack.encode(self, enc_hook=os.fsencode)

    @classmethod
    def decode(cls, data: bytes) -> "Request":
        return msgspec.msgpack.decode(data, type=cls, dec_hook=lambda _, name: Path(os.fsdecode(name)))

    def cache_key(self) -> str:
        """Raises OSError if a file cannot be read."""
        options = self.options
        choices = (
            options.diff_mode,
            options.code_packages,
            options.all_methods,
            options.mapping,
            options.base_mapping,
            options.launcher,
        )
        signer = (self.key.keystore, self.key.alias) if self.key else ()
        apps = (_app_key(path) if path else "" for path in (self.new, self.base))
        return content_key(_source_key(), msgspec.msgpack.encode(choices), *apps, *signer)


@functools.cache
def _source_key() -> str:
    return content_key(*(Path(__file__).parents[1] / name for name in _SOURCES))


def _app_key(path: Path) -> str:
    files = sorted(path.glob("*.[aA][pP][kK]")) if path.is_dir() else [path]
    if not all(file.is_file() for file in files):  # reading a pipe or a device might never end
        raise FileNotFoundError(path)
    return content_key(*files)


async def prepare(
    new: Path,
    base: Path | None,
    options: JobOptions,
    *,
    key: SigningKey | None = None,
    on_stage: Callable[[Stage], None] | None = None,
    on_probed: Callable[[Prepared], None] | None = None,
) -> Prepared:
    """Read, compare, probe and analyse. `on_stage` is first called once both APKs are known to be sound.

    `on_probed` is called if the builds can be run while the analysis is still going on. From then on nothing
    fails: if the analysis runs out of time or memory, the result has only its outline.
    """
    started = trio.current_time()
    request = Request(new, base, options, key)
    folder = await trio.to_thread.run_sync(_find_entry, request, abandon_on_cancel=True)

    async def load(entry: Path) -> Prepared:
        return await trio.to_thread.run_sync(Prepared.load, entry, trio.current_time() - started)

    async def hand_over(entry: Path) -> None:
        await trio.sleep(_GRACE_SECONDS)
        prepared = await load(entry)
        if on_probed:
            on_probed(prepared)

    def announce(message: str) -> None:
        nonlocal folder
        stage, _, name = message.partition(DETAIL)
        if name:
            folder = entry_path(CACHE_KIND, name)
            nursery.start_soon(hand_over, folder)
        if on_stage:
            on_stage(cast(Stage, stage))

    if folder is None:
        async with open_nursery() as nursery:
            bounds = Bounds(memory_limit_mb(), STAGE_LIMIT_SECONDS)
            try:
                await run_bounded(
                    "atuad.job.worker", request.encode(), bounds, subject=str(new), on_stage=announce
                )
            except ToolError:
                if folder is None:
                    raise
            nursery.cancel_scope.cancel()
    assert folder
    return await load(folder)


def _find_entry(request: Request) -> Path | None:
    with suppress(OSError):  # the worker will say what is wrong with the file
        entry = find(CACHE_KIND, request.cache_key())
        return entry if entry and (entry / ANALYSIS_FILE).exists() else None
    return None
