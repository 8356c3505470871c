"""The changes planted in the demo's update: the ground truth that a run on it can be held against."""

from collections.abc import Mapping
from dataclasses import dataclass

from atuad.coverage import MethodCoverage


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


def describe_reach(methods: Mapping[str, MethodCoverage]) -> str:
    """Which of the changes a run with this coverage reached."""
    lines = ["The changes planted in this update (its crash is one, so it does not fail the demo):"]
    for change in PLANTED_CHANGES:
        verdict = "reached" if methods[change.method].covered else "not reached"
        lines.append(f"  {verdict:<11}  {change.summary}")
    return "\n".join(lines)
