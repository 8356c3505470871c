"""Runs the checks, and keeps what the base does not have."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from atuad.apk.index import MethodSet, contains, distinct
from atuad.checks.api_calls import ApiCalls
from atuad.checks.declarations import declaration_problems
from atuad.checks.formatting import FormatLiterals, FormatResources
from atuad.checks.inspected import CodeCheck, Inspected
from atuad.checks.installing import install_problems
from atuad.checks.linking import MissingCode, Reflection
from atuad.checks.loading import MissingResources
from atuad.checks.packaging import packaging_warnings
from atuad.checks.permissions import UndeclaredPermissions
from atuad.checks.problem import CheckReport, Problem, Skipped
from atuad.checks.sdk.levels import api_levels
from atuad.checks.sdk.requirements import permission_requirements
from atuad.diff import Diff
from atuad.errors import ToolError

_CALL_DEPTH = 4
"""How far below a changed method a fault is looked for: through helpers, a library and an outline."""


def prepare() -> None:
    """Fetches and builds the tables of Android's SDK."""
    api_levels()
    permission_requirements()


def check_update(diff: Diff) -> CheckReport:
    """Blocks. With no base, all that the new version has counts as new."""
    new, base = diff.new.app, diff.base.app if diff.base else None
    problems: list[Problem] = []
    skipped: list[Skipped] = []
    if base is not None and base.sha256 == new.sha256:
        return CheckReport()
    if base is not None:
        problems += [*install_problems(base, new), *packaging_warnings(base, new)]
    try:
        problems += _code_problems(diff, skipped)
    except ToolError as error:
        skipped.append(Skipped("the checks on the code", str(error)))
    distinct = {each.id: each for each in sorted(problems, key=lambda each: each.is_proved)}.values()
    return CheckReport(
        findings=tuple(each for each in distinct if each.is_proved),
        warnings=tuple(each for each in distinct if not each.is_proved),
        skipped=tuple(skipped),
    )


def _code_problems(diff: Diff, skipped: list[Skipped]) -> Iterator[Problem]:
    levels = api_levels()
    new, base = Inspected(diff.new, levels), Inspected(diff.base, levels) if diff.base else None
    checks: list[CodeCheck[Any]] = [
        ApiCalls(), FormatResources(), FormatLiterals(), MissingCode(), Reflection(), MissingResources()
    ]  # fmt: skip
    try:
        checks.append(UndeclaredPermissions(permission_requirements()))
    except ToolError as error:
        skipped.append(Skipped("the check of permissions", str(error)))
    near_changes, renamed = _near_changes(diff), diff.update.renamed
    for check in checks:
        for suspect in dict.fromkeys(check.suspects(new, base, near_changes)):
            if found := list(check.problems(new, suspect)):
                yield from _fresh(found, check.problems(base, suspect) if base else (), renamed)
    if found := list(declaration_problems(new)):
        yield from _fresh(found, declaration_problems(base) if base else (), renamed)


def _near_changes(diff: Diff) -> MethodSet:
    """The changed methods, the app's methods that call them, and what all those lead to."""
    index, changed = diff.new.app.index, diff.changed_code
    if diff.base is None or diff.new.app.manifest.min_sdk < diff.base.app.manifest.min_sdk:
        changed = diff.new.own_methods
    near = (changed | index.using(index.methods[changed])) & diff.new.own_methods
    near |= index.set_of(filter(None, map(diff.new.app.code.method, diff.update.affected)))
    front = near
    for _ in range(_CALL_DEPTH):
        used = distinct(index.used_by(front))
        front = (contains(used, index.methods) | contains(used, index.owners) & diff.new.own_methods) & ~near
        near = near | front
    return near


def _fresh(
    now: Iterable[Problem], before: Iterable[Problem], renamed: Mapping[str, str]
) -> Iterator[Problem]:
    """A fault that has only moved, or whose method has another name now, is not new."""
    old, new = (defaultdict[str, list[Problem]](list) for _ in range(2))
    for problems, by_id in ((before, old), (now, new)):
        for each in problems:
            by_id[each.id].append(each)
    for id_, found in new.items():
        if len(found) > len(old[id_]) or _proved(found) > _proved(old[id_]):
            known = {renamed.get(each.methods[0], each.methods[0]) for each in old[id_] if each.methods}
            elsewhere = [each for each in found if not each.methods or each.methods[0] not in known]
            yield max(elsewhere or found, key=lambda each: each.is_proved)


def _proved(problems: list[Problem]) -> int:
    return sum(each.is_proved for each in problems)
