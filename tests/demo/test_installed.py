"""`atuad demo` from an installed package, with the checkout out of reach."""

import os
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

from atuad.demo import planted
from atuad.runfolder import RunFolder

CHECKOUT = Path(__file__).parents[2]


def run(*command, cwd):
    environment = {
        name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "GIT_"))
    }
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def copy_sources(source):
    for name in ("atuad", "clients"):
        shutil.copytree(CHECKOUT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(CHECKOUT / name, source)


def built_wheel(source):
    run(sys.executable, "-m", "build", "--no-isolation", cwd=source)  # the wheel is built from the sdist
    (wheel,) = source.glob("dist/*.whl")
    return wheel


def git_url(source):
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false"]
    for arguments in (["init"], ["add", "."], ["commit", "--no-verify", "-m", "Test"]):
        run(*git, *arguments, cwd=source)
    return f"git+{source.as_uri()}"


def install(requirement, folder):
    """A new environment that borrows our dependencies. Python reads no .pth file in a borrowed folder,
    so an editable install of the checkout stays out of it."""
    venv.create(folder, symlinks=True)
    (packages,) = folder.glob("lib/python*/site-packages")
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    flags = ["--no-deps", "--no-index", "--no-build-isolation", "--ignore-installed", "--no-cache-dir"]
    run(folder / "bin/python", "-m", "pip", "install", *flags, requirement, cwd=folder)
    return folder / "bin"


def installed_demo(package, tmp_path, *options):
    copy_sources(tmp_path / "source")
    scripts = install(package(tmp_path / "source"), tmp_path / "venv")
    shutil.rmtree(tmp_path / "source")
    location = run(scripts / "python", "-c", "import atuad; print(atuad.__file__)", cwd=tmp_path)
    assert location.startswith(str(tmp_path / "venv"))
    assert "submit" in run(scripts / "atua-client", "--help", cwd=tmp_path)

    (tmp_path / "atuad-demo").mkdir()  # as an earlier demo leaves it
    return run(scripts / "atuad", "demo", *options, cwd=tmp_path), RunFolder(tmp_path / "atuad-demo-2")


def test_the_demo_finds_what_is_planted(tmp_path):
    output, folder = installed_demo(built_wheel, tmp_path)
    result, suite = folder.result(), folder.suite()
    for is_planted in (planted.is_planted_crash, planted.is_planted_wrong_value):
        (finding,) = filter(is_planted, result.findings)
        assert (finding.new_in_update, finding.confirmed) == (True, True)
        assert 0 < len(finding.steps) <= 6
        assert finding.title in output
    migration = result.methods[planted.MIGRATION.method]
    assert migration.covered == migration.instructions
    assert any(planted.MIGRATION.method in sequence.covered for sequence in suite.sequences)
    assert min(result.seconds.compare, result.seconds.reduce, result.seconds.report) > 0
    assert "Verdict: FAILED" in output
    assert output.rstrip().endswith(str(folder.path.resolve() / "report.html"))
    assert (folder.path / "report.html").is_file()


def test_the_demo_installs_from_git_and_says_what_it_missed(tmp_path):
    output, folder = installed_demo(git_url, tmp_path, "--max-actions", "1")
    assert (folder.result().package, folder.result().actions) == ("com.example.pantry", 1)
    assert "not reached  the schema migration" in output
    assert "not found    the crash" in output
