"""The search for the app's run of renamed packages, on a made-up graph of who uses whom."""

from types import SimpleNamespace

from atuad.diff.own.repackaged import find_repackaged

MAIN = "Lcom/x/Main;"
USES = {
    MAIN: {"Lz/a;", "La/a;"},
    **{f"Landroidx/Widget{number};": {"La/a;", "Lb/a;", "La0/a;"} for number in range(5)},
    "La/a;": {MAIN, "La0/a;"},  # a library into which R8 has written the only subclass
    "Lb/a;": {"La/a;"},
    "Lc/a;": {"La/a;"},
    "Lz/a;": {"LA/a;", "LZ/a;", "Lb/a;"},
    "LA/a;": {MAIN, "La0/a;"},
    "LZ/a;": set(),
    "La0/a;": set(),
}


def test_run_is_tied_to_the_named_classes_and_unused_by_libraries():
    usage = SimpleNamespace(pieces={each: [] for each in USES}, firm_uses=USES.get, all_uses=USES.get)
    assert find_repackaged(usage, {MAIN}) == {"Lz/a;", "LA/a;", "LZ/a;"}
