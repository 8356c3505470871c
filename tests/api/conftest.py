import itertools
import tomllib
from pathlib import Path

import pytest

from tests.job.notes_app import notes_job

__all__ = ["notes_job"]

EXAMPLE = Path(__file__).parents[2] / "examples" / "plugin"
_numbers = itertools.count()


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Declares entry points as pip would. `source` is the module that they name as `{module}`."""

    def install(groups, source=""):
        module = f"plugin{next(_numbers)}"
        metadata = tmp_path / "site" / f"{module}-1.dist-info"
        metadata.mkdir(parents=True)
        (metadata / "METADATA").write_text(f"Name: {module}\nVersion: 1\n")
        sections = (
            f"[{group}]\n"
            + "".join(f"{name} = {value.format(module=module)}\n" for name, value in entries.items())
            for group, entries in groups.items()
        )
        (metadata / "entry_points.txt").write_text("".join(sections))
        (metadata.parent / f"{module}.py").write_text(source)
        monkeypatch.syspath_prepend(metadata.parent)

    return install


@pytest.fixture
def example(install, monkeypatch):
    monkeypatch.syspath_prepend(EXAMPLE)
    install(tomllib.loads((EXAMPLE / "pyproject.toml").read_text())["project"]["entry-points"])
