"""What a run left untested, why, and what the user can do about it."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from atua_client.verdict import NotTested
from atuad.runfolder.records import ImpactOutcome, JobRecord, RunResult

_NAMES_SHOWN = 3
_FRAME = re.compile(r"^\s*at (\S+)\(", re.MULTILINE)
_ON_A_PHONE = "Run it on a phone or an emulator with --device."
_GO_FURTHER = "Give it a longer --budget, or the way there with --inputs or --intents."
BREAKS = {
    "running": "The run was killed, or is still going",
    "interrupted": "The run was interrupted",
    "device_lost": "The device was lost",
    "error": "The run failed",
    "app_unusable": "The app could not be used",
}
_UNFINISHED = {"comparing": "The comparison with the old version did not finish"}
_BLIND_SPOTS = {
    "webview": ("The change lies in WebView content", f"the device showed no WebView content. {_ON_A_PHONE}"),
    "native": ("The change lies in native code", f"this device cannot load native code. {_ON_A_PHONE}"),
    "server": ("The change lies behind a server", f"this device has no network. {_ON_A_PHONE}"),
    "login": (
        "The change lies behind a login",
        "the run did not get past the sign-in screen. Give it an account with --inputs, on a device that can "
        "reach the server.",
    ),
}


class Gap(NamedTuple):
    entry: NotTested
    doubt: str | None = None
    """A sentence, if the gap is so large that the run cannot pass."""


def gaps(result: RunResult, job: JobRecord) -> list[Gap]:
    """The gravest first."""
    if result.stop_reason == "no_targets":
        found = list(_unrun_builds(result, job))
    elif result.is_replay:
        found = list(_cut_short(result))
    else:
        finders = (_cut_short(result), _blind_spots(result), _code(result, job), _impacts(result, job))
        found = [*(gap for finder in finders for gap in finder), *_comparison(result, job)]
    found += [Gap(each) for each in result.skipped_checks]
    return sorted(found, key=lambda each: each.doubt is None)


def breakage(result: RunResult) -> str | None:
    """What cut the run short, if anything did before it had been judged."""
    return BREAKS.get(result.stop_reason) or _UNFINISHED.get(result.stage)


def code_name(job: JobRecord) -> str:
    return "the changed code" if job.base and not job.options.all_methods else "the app's code"


def percent(part: int, whole: int) -> str:
    """Rounded down, so that 100% means all; and only nothing is 0%."""
    share = 100 * part // whole if whole else 0
    return "<1%" if part and not share else f"{share}%"


def _unrun_builds(result: RunResult, job: JobRecord) -> Iterator[Gap]:
    """The first release did not run an update in which no method of the app had changed."""
    if not job.tests_every_change and not (job.base and job.base.sha256 == job.new.sha256):
        why = "the release of atuad that made this run tested only changed methods. Run the update again."
        yield Gap(NotTested("resources, the manifest and libraries", why), "The app was not run")


def _cut_short(result: RunResult) -> Iterator[Gap]:
    if trouble := breakage(result):
        detail = f" ({result.stop_detail.rstrip('.')})" if result.stop_detail else ""
        is_unusable = result.stop_reason == "app_unusable"
        remedy = "See the last screenshots in the report." if is_unusable else "Add --resume to finish it."
        yield Gap(
            NotTested("the rest of the run", f"{trouble[0].lower()}{trouble[1:]}{detail}. {remedy}"), trouble
        )


def _blind_spots(result: RunResult) -> Iterator[Gap]:
    for spot in result.blind_spots:
        doubt, why = _BLIND_SPOTS[spot.kind]
        yield Gap(NotTested(spot.what, why), doubt)
    unfinished = {
        _java_name(name) for name, each in result.methods.items() if each.covered < each.instructions
    }
    for limit in result.device_limits:
        stopped = [frame for frame in _FRAME.findall(limit.log) if frame in unfinished]
        what = f"the rest of {stopped[0]}" if stopped else f"what follows action {limit.action}"
        why = f"a limit of the device ({limit.cause}) ended the app there. {_ON_A_PHONE}"
        yield Gap(NotTested(what, why), "A limit of the device stopped the changed code" if stopped else None)


def _code(result: RunResult, job: JobRecord) -> Iterator[Gap]:
    covered, updated, least = result.covered, result.updated, job.options.min_coverage
    doubt = None
    if 100 * covered.instructions < least * updated.instructions:
        share = (
            f"Only {percent(covered.instructions, updated.instructions)}" if covered.instructions else "None"
        )
        doubt = f"{share} of {code_name(job)} ran, and --min-coverage is {least:g}%"
    if unrun := [_simple_name(name) for name, each in result.methods.items() if not each.covered]:
        what = f"{len(unrun):,} of {updated.methods:,} methods of {code_name(job)} ({_some(unrun)})"
        yield Gap(NotTested(what, f"no input led there. {_GO_FURTHER}"), doubt)
    if left := sum(each.instructions - each.covered for each in result.methods.values() if each.covered):
        what = f"{left:,} instruction{'s' * (left != 1)} in methods that ran"
        yield Gap(
            NotTested(what, "their branches were not taken. The report shows which."),
            None if unrun else doubt,
        )
    elif doubt and not unrun:
        yield Gap(NotTested(code_name(job), f"too little of it ran. {_GO_FURTHER}"), doubt)


def _impacts(result: RunResult, job: JobRecord) -> Iterator[Gap]:
    impacts, methods, windows = result.impacts, result.affected_methods, result.affected_windows
    for each in impacts:
        if each.kind == "target_level":
            why = (
                "Android treats the app differently now, as with edge-to-edge layout, and the run compares "
                f"no pictures and enforces few such rules. Look at the screenshots. {_ON_A_PHONE}"
            )
            yield Gap(NotTested(each.what, why), "The target API level changed")
    reached = methods.reached + windows.reached + result.covered.methods
    total = methods.total + windows.total + result.updated.methods
    doubt = None
    if impacts and 100 * reached < job.options.min_coverage * total:
        doubt = f"The run got to {reached:,} of the {total:,} methods and windows that the update touches"
    out_of_sight = {spot.what for spot in result.blind_spots}
    if unreached := [each for each in impacts if not each.exercised and each.what not in out_of_sight]:
        yield Gap(
            NotTested(_names(unreached), f"the run did not get to where it is used. {_GO_FURTHER}"), doubt
        )
    if names := [each.rpartition(".")[2] for each in result.unvisited_windows]:
        what = f"{len(names):,} window{'s' * (len(names) != 1)} that the update touches ({_some(names)})"
        yield Gap(NotTested(what, f"the run found no way there. {_GO_FURTHER}"), doubt)
    if unrun := methods.total - methods.reached:
        what = f"{unrun:,} of {methods.total:,} unchanged methods that use something changed"
        yield Gap(NotTested(what, f"no input led there. {_GO_FURTHER}"), doubt)
    yield from _unseen_variants(impacts, has_targets=bool(result.updated.methods))


def _unseen_variants(impacts: Sequence[ImpactOutcome], *, has_targets: bool) -> Iterator[Gap]:
    """If the update has nothing else, the run says nothing about it."""
    is_all = not has_targets and all(each.configurations or each.looks_only for each in impacts)
    if variants := [each for each in impacts if each.configurations]:
        names = _some(sorted({name for each in variants for name in each.configurations}))
        why = (
            f"the change is for other configurations ({names}) than the run's. Try it on a device set up so."
        )
        yield Gap(NotTested(_names(variants), why), f"The change shows only in {names}" if is_all else None)
    if looks := [each for each in impacts if each.looks_only and not each.configurations]:
        why = "screens are compared by their widgets and words, and not as pictures. Look at the screenshots."
        entry = NotTested(f"the look of {_names(looks)}", why)
        yield Gap(
            entry, "Only the look of the app changed, and pictures are not compared" if is_all else None
        )


def _comparison(result: RunResult, job: JobRecord) -> Iterator[Gap]:
    if job.base is None or breakage(result):
        return
    what, comparison = "whether screens differ from the base's", result.comparison
    if not job.options.compare:
        yield Gap(NotTested(what, "--no-compare was given."))
    elif "compare" in result.skipped or (comparison and not comparison.compared_actions):
        why = result.skipped.get("compare", "the base could take none of the run's steps").rstrip(".")
        has_shown_some = any(each.changes for each in result.findings)
        is_made = comparison is not None and comparison.compared_actions > 0
        doubt = f"The comparison with the base {'is not complete' if is_made else 'was not made'}"
        yield Gap(NotTested(what, f"{why}."), None if has_shown_some else doubt)
    why = result.skipped.get("upgrade", "" if job.options.upgrade else "--no-upgrade was given")
    if why:
        yield Gap(NotTested("upgrading over the base's data", f"{why.rstrip('.')}."))


def _names(impacts: Sequence[ImpactOutcome]) -> str:
    return _some([each.what for each in impacts])


def _some(names: Sequence[str]) -> str:
    distinct = list(dict.fromkeys(names))
    more = len(distinct) - _NAMES_SHOWN
    return f"{', '.join(distinct[:_NAMES_SHOWN])} and {more:,} more" if more > 1 else ", ".join(distinct)


def _java_name(descriptor: str) -> str:
    """As a stack trace has it."""
    owner, _, signature = descriptor.partition(";->")
    return f"{owner[1:].replace('/', '.')}.{signature.partition('(')[0]}"


def _simple_name(descriptor: str) -> str:
    return ".".join(_java_name(descriptor).split(".")[-2:])
