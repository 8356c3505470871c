"""The changes planted in the demo's update: the ground truth that a run on it can be held against."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from atuad.coverage import MethodCoverage
from atuad.runfolder.findings import Finding, FindingStep


@dataclass(frozen=True)
class PlantedChange:
    summary: str
    method: str
    """An updated method that runs when the change is reached, and at no other time."""


def _method(name: str) -> str:
    return f"Lcom/example/pantry/{name}"


CHANGED_HANDLER = PlantedChange(
    "the changed handler of Buy one", _method("BuyOneListener;->onClick(Landroid/view/View;)V")
)
BEHIND_FORM = PlantedChange(
    "the change behind a valid form", _method("Names;->ofNewItem(Ljava/lang/String;)Ljava/lang/String;")
)
BEHIND_SETTING = PlantedChange(
    "the change behind a setting", _method("Restock;->adviceFor(Lcom/example/pantry/Item;)I")
)
MIGRATION = PlantedChange(
    "the schema migration, which runs only on an upgrade",
    _method("Database;->onUpgrade(Landroid/database/sqlite/SQLiteDatabase;II)V"),
)
CRASH = PlantedChange(
    "the code of Duplicate, which can crash", _method("Names;->ofCopy(Ljava/lang/String;)Ljava/lang/String;")
)
WRONG_VALUE = PlantedChange(
    "the Statistics screen, whose average price is now wrong",
    _method("PriceColumn;->totalValueCents(Landroid/database/sqlite/SQLiteDatabase;)J"),
)

PLANTED_CHANGES = (CHANGED_HANDLER, BEHIND_FORM, BEHIND_SETTING, MIGRATION, CRASH, WRONG_VALUE)


def is_planted_crash(finding: Finding) -> bool:
    return finding.kind == "crash" and "Names.ofCopy" in finding.log


def is_planted_wrong_value(finding: Finding) -> bool:
    return any(change.widget == "average_price" for change in finding.changes)


def describe_reach(methods: Mapping[str, MethodCoverage]) -> Iterator[str]:
    """Which of the changes a run with this coverage reached."""
    yield "The changes planted in this update:"
    for change in PLANTED_CHANGES:
        verdict = "reached" if methods[change.method].covered else "not reached"
        yield f"  {verdict:<11}  {change.summary}"


def describe_faults(
    findings: Sequence[Finding], instructions: Callable[[Sequence[FindingStep]], list[str]]
) -> Iterator[str]:
    """Which of the two faults are among these findings, and by what steps."""
    yield "Two of them are faults. Finding them is the demo working, so it exits with 0:"
    for name, is_it in (("the crash", is_planted_crash), ("the wrong value", is_planted_wrong_value)):
        if finding := next(filter(is_it, findings), None):
            yield f"  {'found':<11}  {name}: {finding.title}"
            yield from (f"{number:>16}. {each}" for number, each in enumerate(instructions(finding.steps), 1))
        else:
            yield f"  {'not found':<11}  {name}"
