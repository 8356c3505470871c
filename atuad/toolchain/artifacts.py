"""Fetches the libraries pinned in artifacts.toml into the cache, and checks their SHA-256."""

import functools
import shutil
import tomllib
import zipfile
from dataclasses import dataclass
from pathlib import Path

from atuad.cache import cached, entry_path

REPOSITORIES_VARIABLE = "ATUAD_MAVEN_REPOSITORIES"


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
        from atuad.toolchain import downloading  # its imports take longer than the checks of a small update

        downloads = folder / "downloads"
        download = downloading.download(self, downloads)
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
