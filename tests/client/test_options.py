import msgspec
import pytest
import typer
from typer.testing import CliRunner

from atua_client.options import JobOptions, parse_duration, with_job_options


def invoke(*arguments):
    seen = []
    app = typer.Typer()

    @app.command()
    @with_job_options
    def command(name: str, options: JobOptions) -> None:
        seen.append(options)

    return CliRunner().invoke(app, ["app.apk", *map(str, arguments)]), seen


@pytest.mark.parametrize(
    ("text", "seconds"), [("90s", 90), ("10m", 600), ("1h30m", 5400), ("1.5H", 5400), (" 1m 5s ", 65)]
)
def test_durations(text, seconds):
    assert parse_duration(text) == seconds


def test_flags_default_to_the_defaults_of_the_options():
    assert invoke()[1] == [JobOptions()]


def test_every_flag_arrives_and_files_become_content(tmp_path):
    (tmp_path / "new").write_bytes(b"a -> b:")
    (tmp_path / "old").write_bytes(b"a -> c:")
    flags = "--budget 90s --max-actions 5 --seed 7 --code-package a --code-package b --mode opcodes --all"
    flags += " --strategy paper --min-coverage 60 --launcher .Main"
    files = ["--mapping", tmp_path / "new", "--base-mapping", tmp_path / "old"]
    _, (options,) = invoke(
        *flags.split(), *files, "--fail-on", "none", "--allow-reset", "--scale-factor", "2.5"
    )
    assert options == JobOptions(
        budget_seconds=90,
        max_actions=5,
        seed=7,
        strategy="paper",
        scale_factor=2.5,
        code_packages=("a", "b"),
        mapping=b"a -> b:",
        base_mapping=b"a -> c:",
        diff_mode="opcodes",
        all_methods=True,
        fail_on=(),
        allow_reset=True,
        min_coverage=60,
        launcher=".Main",
    )
    assert msgspec.msgpack.decode(msgspec.msgpack.encode(options), type=JobOptions) == options


@pytest.mark.parametrize(
    ("flag", "value", "cause"),
    [
        ("--budget", "10", "with units"),
        ("--budget", "", "not a duration"),
        ("--budget", "30m1h", "not a duration"),
        ("--budget", "0s", "more than zero"),
        ("--max-actions", "0", "action limit"),
        ("--seed", "-1", "seed"),
        ("--scale-factor", "0", "scale factor"),
        ("--scale-factor", "nan", "scale factor"),
        ("--code-package", " ", "not a code package"),
        ("--code-package", "\udcff", "not a code package"),
        ("--fail-on", "crash,typo", "crash,anr"),
        ("--min-coverage", "101", "from 0 to 100"),
        ("--min-coverage", "nan", "from 0 to 100"),
        ("--launcher", " ", "not an activity"),
        ("--mapping", "missing.txt", "No such file"),
    ],
)
def test_bad_flag_gives_one_line_and_status_2(flag, value, cause):
    result, seen = invoke(flag, value)
    assert (result.exit_code, seen) == (2, [])
    (line,) = result.stderr.splitlines()
    assert cause in line
