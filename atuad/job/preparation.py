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
from atuad.impact import Impact
from atuad.job.bounded import Bounds, memory_limit_mb, run_bounded
from atuad.model.analysis import Analysis
from atuad.runfolder import AppVersion, Finding
from atuad.runfolder.records import PROBES_FILE
from atuad.toolchain.signing import SigningKey

Stage = Literal["reading", "comparing", "analyzing", "instrumenting"]

CACHE_KIND = "prepared"
FORMAT = 1
SUMMARY_FILE = "prepared.json"
ANALYSIS_FILE = "analysis.msgpack"
STAGE_LIMIT_SECONDS: dict[str, float] = {
    "reading": 120,
    "comparing": 900,
    "analyzing": 1800,
    "instrumenting": 1800,
}
# A change to any of this code makes earlier results stale.
_SOURCES = (
    "apk",
    "diff",
    "checks",
    "impact.py",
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

    @functools.cached_property
    def analysis(self) -> Analysis:
        """The window graph, with the ways to each target. Blocks on first use."""
        return Analysis.load(self.folder / ANALYSIS_FILE)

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
) -> Prepared:
    """Read, compare, analyse and probe. `on_stage` is first called once both APKs are known to be sound."""

    def announce(stage: str) -> None:
        if on_stage:
            on_stage(cast(Stage, stage))

    started = trio.current_time()
    request = Request(new, base, options, key)
    folder = await trio.to_thread.run_sync(_find_entry, request, abandon_on_cancel=True)
    if folder is None:
        bounds = Bounds(memory_limit_mb(), STAGE_LIMIT_SECONDS)
        name = await run_bounded(
            "atuad.job.worker", request.encode(), bounds, subject=str(new), on_stage=announce
        )
        folder = entry_path(CACHE_KIND, name)
    return await trio.to_thread.run_sync(Prepared.load, folder, trio.current_time() - started)


def _find_entry(request: Request) -> Path | None:
    with suppress(OSError):  # the worker will say what is wrong with the file
        return find(CACHE_KIND, request.cache_key())
    return None
