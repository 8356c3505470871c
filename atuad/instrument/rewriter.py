"""Runs the dex rewriter, and reads its report.

The report has one line for each fact, with tabs between the columns:

    target    METHOD  INSTRUCTIONS
    probed    METHOD  BLOCK...       each block is `FIRST COUNT LINE...`; ids count up through the file
    unprobed  METHOD  REASON
"""

import itertools
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from msgspec.structs import replace

from atuad.cache import cached, content_key
from atuad.coverage import Cases, Probe, ProbeMap
from atuad.toolchain.android import android_libraries, d8
from atuad.toolchain.artifacts import fetch
from atuad.toolchain.jvm import RunJava, compiled, run_java

_SOURCES = Path(__file__).parent / "java" / "atuad"
# The last level whose dex files are of version 035, which every Android reads.
_RUNTIME_API_LEVEL = 23
# The JVM would size its heap by the machine. One dex file is in memory at a time, and this keeps to that.
HEAP_FLAGS = ("-Xms160m", "-Xmn96m", "-Xmx2g")


@dataclass(frozen=True)
class Rewritten:
    replacements: dict[Path, list[Path]]
    """For each dex file that changed, the one or more that now hold its classes."""
    runtime: list[Path]
    probes: ProbeMap


def prepare() -> tuple[list[Path], Path]:
    """The rewriter's class path and the runtime's dex file, fetched and compiled if need be."""
    libraries = fetch("dexlib2", "guava")
    rewriter = compiled("instrument", _SOURCES / "instrument", libraries)
    runtime = compiled("runtime", _SOURCES / "runtime", android_libraries(), level=8)
    key = content_key(runtime.name, fetch("r8")[0].parent.name, str(_RUNTIME_API_LEVEL))
    dex = cached("runtime", key, lambda out: d8(runtime, out, min_api=_RUNTIME_API_LEVEL))
    return [rewriter, *libraries], dex / "classes.dex"


def rewrite(
    dex_files: Sequence[Path],
    targets: Sequence[str],
    own_classes: Sequence[str],
    starters: Sequence[str],
    build: str,
    work: Path,
    cases: Cases | None = None,
    run: RunJava = run_java,
) -> Rewritten:
    """`dex_files` are in the order in which Android loads them. `starters` are classes to generate."""
    class_path, runtime = prepare()
    cases = cases or {}
    places = [
        "\t".join([method, *(str(at) for part in parts for at in (part.entry, *part.changed))])
        for method, parts in cases.items()
    ]
    lists = {"targets": [*targets, *cases], "own": own_classes, "starters": starters, "places": places}
    for name, descriptors in lists.items():
        lines = "".join(f"{descriptor}\n" for descriptor in descriptors)
        (work / f"{name}.txt").write_text(lines, encoding="utf-8", errors="replace")
    main_class = "atuad.instrument.Rewrite"
    run("adding probes", class_path, main_class, work, build, runtime, *dex_files, flags=HEAP_FLAGS)
    with (work / "report.txt").open(encoding="utf-8", newline="\n") as report:
        probes = _by_case(_read_report(report, targets, build), cases)
    outputs = {dex: _series(work, str(index)) for index, dex in enumerate(dex_files)}
    return Rewritten(
        {dex: files for dex, files in outputs.items() if files}, _series(work, "runtime"), probes
    )


def _by_case(probed: ProbeMap, cases: Cases) -> ProbeMap:
    """In a merged method, only the instructions of the changed cases count."""
    entries = {(method, part.entry): part.number for method, parts in cases.items() for part in parts}
    changed = {method: {at for part in parts for at in part.changed} for method, parts in cases.items()}
    probes, sizes = [], Counter[str]()
    for probe in probed.probes:
        if (method := probe.method) in cases:
            case = entries.get((method, probe.first))
            probe = replace(probe, case=case) if probe.first in changed[method] else Probe(method, case=case)
        sizes[method] += probe.count
        probes.append(probe)
    targets = {name: sizes[name] or size for name, size in probed.targets.items()}
    return ProbeMap(probed.build, targets, tuple(probes), probed.unprobed)


def _series(folder: Path, stem: str) -> list[Path]:
    return list(itertools.takewhile(Path.exists, (folder / f"{stem}-{n}.dex" for n in itertools.count())))


def _read_report(lines: Iterable[str], targets: Sequence[str], build: str) -> ProbeMap:
    sizes: dict[str, int] = {}
    unprobed: dict[str, str] = {}
    probes: list[Probe] = []
    for line in lines:
        kind, method, *columns = line.removesuffix("\n").split("\t")
        if kind == "target":
            sizes[method] = int(columns[0])
        elif kind == "unprobed":
            unprobed[method] = columns[0]
        else:
            for block in columns:
                first, count, *source_lines = map(int, block.split())
                probes.append(Probe(method, first, count, tuple(source_lines)))
    for target in targets:
        if target not in sizes:
            unprobed.setdefault(target, "the app has no code for it")
    return ProbeMap(build, {target: sizes.get(target, 0) for target in targets}, tuple(probes), unprobed)
