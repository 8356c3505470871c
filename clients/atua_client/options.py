"""The options of a job, and their command-line form, shared by `atuad run` and `atua-client submit`."""

import codecs
import functools
import inspect
import math
import re
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, Literal, get_args

import msgspec
import typer

from atua_client.files import read_limited
from atua_client.manual import ManualInputs, read_manual_inputs

Strategy = Literal["guided", "paper", "model", "least-used", "monkey"]
"""The built-in ones. A plugin where the job runs can add others."""
DiffMode = Literal["semantic", "opcodes"]
FindingKind = Literal["crash", "anr", "check", "visual", "difference"]
FailKind = Literal[FindingKind, "inconclusive"]

MAX_INTEGER = 2**63 - 1  # what msgpack and SQLite can hold
MAX_SCALE_FACTOR = 1000
MAX_MAPPING_BYTES = 256 * 2**20
MAX_MODEL_BYTES = 256 * 2**20
MAX_ACCEPT_BYTES = 2**20

_DURATION = re.compile(r"(?:(\d+(?:\.\d+)?)h)?\s*(?:(\d+(?:\.\d+)?)m)?\s*(?:(\d+(?:\.\d+)?)s)?")
_FINDING_ID = re.compile(r"[0-9a-fA-F]{12}")
_UNIT_SECONDS = (3600, 60, 1)


class JobOptions(msgspec.Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """How to test an update. A file is held as its content, so a job can travel to another machine."""

    budget_seconds: float = 600.0
    max_actions: int | None = None
    seed: int = 1
    strategy: str = "guided"
    scale_factor: float | None = None
    code_packages: tuple[str, ...] = ()
    mapping: bytes | None = None
    base_mapping: bytes | None = None
    model: bytes | None = None
    """The model.msgpack of an earlier run."""
    diff_mode: DiffMode = "semantic"
    all_methods: bool = False
    fail_on: tuple[FailKind, ...] = ("crash", "anr", "check")
    accepted: tuple[str, ...] = ()
    """The ids of the differences and check findings to leave out."""
    upgrade: bool = True
    compare: bool = True
    suite: bool = True
    allow_reset: bool = False
    manual_inputs: ManualInputs | None = None
    min_coverage: float = 25.0
    """In percent of the updated instructions. Below it, the verdict is `inconclusive`."""
    launcher: str | None = None

    def __post_init__(self) -> None:
        if not 0 < self.budget_seconds < math.inf:
            raise ValueError(f"the budget must be more than zero and finite, not {self.budget_seconds:g} s")
        if self.max_actions is not None and not 1 <= self.max_actions <= MAX_INTEGER:
            raise ValueError(f"the action limit must be from 1 to 2^63-1, not {self.max_actions}")
        if not 0 <= self.seed <= MAX_INTEGER:
            raise ValueError(f"the seed must be from 0 to 2^63-1, not {self.seed}")
        if self.scale_factor is not None and not 0 < self.scale_factor <= MAX_SCALE_FACTOR:
            raise ValueError(
                f"the scale factor must be above 0 and at most {MAX_SCALE_FACTOR}, not {self.scale_factor:g}"
            )
        if self.scale_factor is not None and self.strategy != "paper":
            raise ValueError(f"the strategy {self.strategy} has no budgets to scale; add --strategy paper")
        if self.model is not None and self.strategy != "guided":
            raise ValueError(f"the strategy {self.strategy} cannot start from a model; only guided can")
        if not 0 <= self.min_coverage <= 100:
            raise ValueError(
                f"the least coverage must be a percentage from 0 to 100, not {self.min_coverage:g}"
            )
        if self.launcher is not None and not (self.launcher.strip() and self.launcher.isprintable()):
            raise ValueError(f"{self.launcher!r} is not an activity, such as com.example.app.MainActivity")
        for prefix in self.code_packages:
            if not prefix.strip() or not prefix.isprintable():
                raise ValueError(f"{prefix!r} is not a code package, such as com.example.app")


def parse_duration(text: str) -> float:
    """Seconds. A bare number is refused, because 10 could as well mean minutes as seconds."""
    match = _DURATION.fullmatch(text.strip().lower())
    if match is None or not any(match.groups()):
        raise ValueError(f"{text!r} is not a duration; write it with units, such as 90s, 10m or 1h30m")
    return sum(float(part or 0) * unit for part, unit in zip(match.groups(), _UNIT_SECONDS, strict=True))


def parse_finding_kinds(text: str) -> tuple[FailKind, ...]:
    known = get_args(FailKind)
    names = text.lower().replace(",", " ").split()
    if names == ["none"]:
        return ()
    if not names or not set(names) <= set(known):
        raise ValueError(f"{text!r} is not a list of findings; use any of {','.join(known)}, or none")
    return tuple(kind for kind in known if kind in names)


def read_mapping(path: Path | None) -> bytes | None:
    return _read_file(path, "mapping", MAX_MAPPING_BYTES) if path else None


def read_accepted(path: Path) -> tuple[str, ...]:
    """Each line starts with the id of a difference, or with `#`. The rest of a line is for people."""
    content = _read_file(path, "accept file", MAX_ACCEPT_BYTES)
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))  # as PowerShell's `>` writes
    ids: list[str] = []
    for number, line in enumerate(
        re.split(r"\r\n?|\n", content.decode("utf-16" if wide else "utf-8-sig", "replace")), 1
    ):
        words = line.partition("#")[0].split()
        if words and not _FINDING_ID.fullmatch(words[0]):
            raise ValueError(
                f"line {number} of the accept file {str(path)!r} starts with {words[0][:40]!r}, "
                "which is not the id of a difference"
            )
        ids += words[:1]
    return tuple(dict.fromkeys(each.lower() for each in ids))


def _read_file(path: Path, role: str, limit: int) -> bytes:
    return read_limited(path, limit, f"the {role} {str(path)!r}")


def options_from_flags(
    budget: Annotated[
        str, typer.Option(metavar="DURATION", help="How long to explore, such as 90s, 10m or 1h30m.")
    ] = "10m",
    max_actions: Annotated[
        int | None, typer.Option(metavar="N", help="Stop after this many inputs, if the budget lasts.")
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="Seed of every random choice.")] = 1,
    strategy: Annotated[
        str, typer.Option(metavar="NAME", help=f"{', '.join(get_args(Strategy))}, or that of a plugin.")
    ] = "guided",
    scale_factor: Annotated[
        float | None,
        typer.Option(metavar="X", help="Multiplies the budgets of paper. Default: 1, or 2 for a 5h budget."),
    ] = None,
    inputs: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="JSON with values for forms, and widgets never to touch."),
    ] = None,
    intents: Annotated[
        Path | None, typer.Option(metavar="FILE", help="JSON with intents to send to the app's activities.")
    ] = None,
    code_package: Annotated[
        list[str] | None,
        typer.Option(metavar="PREFIX", help="A Java package that holds the app's own code. Repeatable."),
    ] = None,
    mapping: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The R8 or ProGuard mapping of the new version.")
    ] = None,
    base_mapping: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The R8 or ProGuard mapping of the base.")
    ] = None,
    model: Annotated[
        Path | None,
        typer.Option(
            metavar="RUN_DIR", help="A run of the previous version, whose model guided starts from."
        ),
    ] = None,
    mode: Annotated[DiffMode, typer.Option(help="How to tell that a method changed.")] = "semantic",
    all_methods: Annotated[
        bool, typer.Option("--all", help="Make every method of the app a target, changed or not.")
    ] = False,
    fail_on: Annotated[
        str,
        typer.Option(
            metavar="KINDS",
            help="What gives exit status 1: crash, anr, check, visual, difference, inconclusive, or none.",
        ),
    ] = "crash,anr,check",
    accept: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The ids of intended differences, one a line.")
    ] = None,
    no_upgrade: Annotated[
        bool, typer.Option("--no-upgrade", help="Start from a fresh install, not from the base's data.")
    ] = False,
    no_compare: Annotated[
        bool, typer.Option("--no-compare", help="Do not replay the run to compare it with the base.")
    ] = False,
    no_suite: Annotated[
        bool, typer.Option("--no-suite", help="Do not reduce the run to a suite of tests.")
    ] = False,
    allow_reset: Annotated[
        bool,
        typer.Option("--allow-reset", help="May clear and reinstall the app on a device of your own."),
    ] = False,
    min_coverage: Annotated[
        float,
        typer.Option(metavar="PERCENT", help="With less of the change run, the verdict is inconclusive."),
    ] = 25,
    launcher: Annotated[
        str | None,
        typer.Option(metavar="ACTIVITY", help="Where a fresh start begins. Default: the app's own launcher."),
    ] = None,
) -> JobOptions:
    return JobOptions(
        budget_seconds=parse_duration(budget),
        max_actions=max_actions,
        seed=seed,
        strategy=strategy,
        scale_factor=scale_factor,
        code_packages=tuple(code_package or ()),
        mapping=read_mapping(mapping),
        base_mapping=read_mapping(base_mapping),
        model=_read_file(model / "model.msgpack", "model", MAX_MODEL_BYTES) if model else None,
        diff_mode=mode,
        all_methods=all_methods,
        fail_on=parse_finding_kinds(fail_on),
        accepted=read_accepted(accept) if accept else (),
        upgrade=not no_upgrade,
        compare=not no_compare,
        suite=not no_suite,
        allow_reset=allow_reset,
        manual_inputs=read_manual_inputs(inputs, intents) if inputs or intents else None,
        min_coverage=float(min_coverage),
        launcher=launcher,
    )


def with_job_options(command: Callable[..., None]) -> Callable[..., None]:
    """Give a typer command every job flag in place of its parameter `options: JobOptions`."""
    flags = inspect.signature(options_from_flags).parameters
    own = inspect.signature(command, eval_str=True).parameters
    parameters = [
        parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY)
        for parameter in (*own.values(), *flags.values())
        if parameter.name != "options"
    ]

    @functools.wraps(command)
    def with_flags(**arguments: Any) -> None:
        try:
            options = options_from_flags(**{name: arguments.pop(name) for name in flags})
        except ValueError as error:
            typer.echo(f"error: {error}", err=True)
            raise typer.Exit(2) from error
        command(**arguments, options=options)

    # typer reads both the signature and the annotations.
    with_flags.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_flags.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return with_flags
