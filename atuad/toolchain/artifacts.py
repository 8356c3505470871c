"""Fetches the libraries pinned in artifacts.toml into the cache, and checks their SHA-256."""

import functools
import os
import shutil
import tomllib
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from jgo.constants import MAVEN_CENTRAL_URL
from jgo.maven import MavenContext, PythonResolver
from rich.console import Console
from rich.progress import BarColumn, DownloadColumn, Progress, TextColumn, TransferSpeedColumn

from atuad.cache import cached, entry_path, file_sha256
from atuad.errors import ToolError

REPOSITORIES_VARIABLE = "ATUAD_MAVEN_REPOSITORIES"
# Google publishes androidx.* and com.android.tools.* in its own repository.
DEFAULT_REPOSITORIES = (MAVEN_CENTRAL_URL, "https://maven.google.com")
SILENCE_LIMIT_SECONDS = 60
ATTEMPTS_PER_REPOSITORY = 2
ANNOUNCED_SIZE_BYTES = 1_000_000


@dataclass(frozen=True)
class Artifact:
    group_id: str
    name: str
    version: str
    sha256: str
    classifier: str = ""
    packaging: str = "jar"

    @classmethod
    def parse(cls, coordinate: str, sha256: str) -> "Artifact":
        parts, _, packaging = coordinate.partition("@")
        group_id, name, version, *classifier = parts.split(":")
        return cls(group_id, name, version, sha256, "".join(classifier), packaging or "jar")

    def __str__(self) -> str:
        return f"{self.group_id}:{self.name}:{self.version}"

    @property
    def path(self) -> Path:
        """Where the jar lies once it is fetched. For an aar, that is the jar inside it."""
        return entry_path("artifacts", f"{self.name}-{self.sha256[:16]}") / f"{self.name}-{self.version}.jar"

    def fetch(self) -> Path:
        cached("artifacts", self.path.parent.name, self._fill_entry)
        return self.path

    def _fill_entry(self, folder: Path) -> None:
        downloads = folder / "downloads"
        download = _download(self, downloads)
        jar = folder / self.path.name
        if self.packaging == "aar":
            with zipfile.ZipFile(download) as archive:
                jar.write_bytes(archive.read("classes.jar"))
        else:
            download.rename(jar)
        shutil.rmtree(downloads)


@functools.cache
def pinned_groups() -> dict[str, tuple[Artifact, ...]]:
    table = tomllib.loads(Path(__file__).with_suffix(".toml").read_text())
    return {group: tuple(Artifact.parse(*pin) for pin in pins.items()) for group, pins in table.items()}


def fetch(*groups: str) -> list[Path]:
    """The jars of these groups, in order. The network is used only for those not yet in the cache."""
    return [artifact.fetch() for group in groups for artifact in pinned_groups()[group]]


def repositories() -> list[str]:
    chosen = os.environ.get(REPOSITORIES_VARIABLE, "").replace(",", " ").split()
    return [url.rstrip("/") for url in chosen or DEFAULT_REPOSITORIES]


def _download(artifact: Artifact, folder: Path) -> Path:
    causes = []
    for url in repositories():
        for _ in range(ATTEMPTS_PER_REPOSITORY):
            shutil.rmtree(folder, ignore_errors=True)
            try:
                file = _download_from(url, artifact, folder)
            except RuntimeError:  # jgo's word for a missing file or one that fails the repository's SHA-1
                cause = "it is missing or damaged there"
                break
            except OSError as error:  # includes every error of the requests library
                cause = error.strerror or f"the connection failed ({type(error).__name__})"
                continue
            if file_sha256(file) == artifact.sha256:
                return file
            cause = "its SHA-256 is not the pinned one"
        causes.append(f"{url.rpartition('@')[2]}: {cause}")
    raise ToolError(
        f"cannot fetch {artifact} ({'; '.join(causes)}); "
        f"check the network, or name a mirror in {REPOSITORIES_VARIABLE}"
    )


def _download_from(url: str, artifact: Artifact, folder: Path) -> Path:
    context = MavenContext(
        resolver=PythonResolver(progress_callback=_progress_bar),
        repo_cache=folder,
        local_repos=[],
        remote_repos={"repository": url},
        timeout=SILENCE_LIMIT_SECONDS,
    )
    component = context.project(artifact.group_id, artifact.name).at_version(artifact.version)
    return component.artifact(classifier=artifact.classifier, packaging=artifact.packaging).resolve()


@contextmanager
def _progress_bar(name: str, size: int) -> Iterator[Callable[[int], None]]:
    console = Console(stderr=True)
    if not console.is_terminal and size >= ANNOUNCED_SIZE_BYTES:
        console.print(f"Fetching {name} ({size / 1e6:.0f} MB)", highlight=False, soft_wrap=True)
    columns = (
        TextColumn("Fetching {task.description}"),
        BarColumn(),
        DownloadColumn(),
        TransferSpeedColumn(),
    )
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as progress:
        task = progress.add_task(name, total=size)
        yield functools.partial(progress.advance, task)
