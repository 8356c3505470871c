"""Gets one pinned file from the first Maven repository that has it."""

import functools
import os
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from jgo.constants import MAVEN_CENTRAL_URL
from jgo.maven import MavenContext, PythonResolver
from rich.console import Console
from rich.progress import BarColumn, DownloadColumn, Progress, TextColumn, TransferSpeedColumn

from atuad.cache import file_sha256
from atuad.errors import ToolError
from atuad.toolchain.artifacts import REPOSITORIES_VARIABLE, Artifact

# Google publishes androidx.* and com.android.tools.* in its own repository.
DEFAULT_REPOSITORIES = (MAVEN_CENTRAL_URL, "https://maven.google.com")
SILENCE_LIMIT_SECONDS = 60
ATTEMPTS_PER_REPOSITORY = 2
ANNOUNCED_SIZE_BYTES = 1_000_000


def repositories() -> list[str]:
    chosen = os.environ.get(REPOSITORIES_VARIABLE, "").replace(",", " ").split()
    return [url.rstrip("/") for url in chosen or DEFAULT_REPOSITORIES]


def download(artifact: Artifact, folder: Path) -> Path:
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
