"""lcov.info: the source lines of the target methods, each with the number of actions that ran it."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field

from atuad.apk import java_name, load_app
from atuad.errors import InputError
from atuad.report.run import Run
from atuad.report.words import one_line

_SOURCE_SUFFIXES = (".java", ".kt")  # shrinkers put words such as `SourceFile` in the place of a name


@dataclass
class _File:
    lines: Counter[int] = field(default_factory=Counter)
    first_lines: dict[str, int] = field(default_factory=dict)
    calls: Counter[str] = field(default_factory=Counter)


def lcov_info(run: Run) -> str:
    """Code without line numbers is left out, since the format has no other way to name it."""
    hits = Counter(index for entry in run.trace for index in {*entry.ran, *entry.covered.probes})
    source_files = _source_files(run)
    files: defaultdict[str, _File] = defaultdict(_File)
    for index, probe in enumerate(run.probes.probes):
        if not probe.count:
            continue
        # Older readers end a function's name at its first comma.
        function = one_line(str(run.names.method(probe.method))).replace(", ", ";").replace(",", ";")
        for line in probe.lines:
            frames = [frame for frame in run.names.frames(probe.method, line) if frame.line]
            for frame in frames:
                file = files[_path(frame.class_name, frame.file or source_files.get(frame.class_name))]
                number = frame.line or 0
                file.lines[number] = max(file.lines[number], hits[index])
                if frame is frames[-1]:  # those before it were inlined into it
                    file.first_lines[function] = min(file.first_lines.get(function, number), number)
                    file.calls[function] = max(file.calls[function], hits[index])
    return "".join(f"{line}\n" for path in sorted(files) for line in _record(path, files[path]))


def methods_without_lines(run: Run) -> int:
    return len(run.probes.targets.keys() - {probe.method for probe in run.probes.probes if probe.lines})


def _record(path: str, file: _File) -> Iterator[str]:
    yield from ("TN:atuad", f"SF:{path}")
    yield from (f"FN:{line},{name}" for name, line in file.first_lines.items())
    yield from (f"FNDA:{calls},{name}" for name, calls in file.calls.items())
    yield from (f"FNF:{len(file.calls)}", f"FNH:{len(+file.calls)}")
    yield from (f"DA:{line},{count}" for line, count in sorted(file.lines.items()))
    yield from (f"LF:{len(file.lines)}", f"LH:{len(+file.lines)}", "end_of_record")


def _source_files(run: Run) -> dict[str, str | None]:
    """Only the dex file knows that a class came from Kotlin, or from a file of another name."""
    with suppress(InputError):  # a folder that is kept for long may have had its APKs removed
        apks = [run.folder.file(name) for name in run.job.new.apks]
        if apks and run.probes.targets:
            classes = load_app(apks[0] if len(apks) == 1 else apks[0].parent).code.classes
            owners = {method.partition("->")[0] for method in run.probes.targets}
            return {java_name(owner): classes[owner].source_file for owner in owners if owner in classes}
    return {}


def _path(class_name: str, source_file: str | None) -> str:
    *package, name = class_name.split(".")
    if not (source_file and source_file.endswith(_SOURCE_SUFFIXES)):
        source_file = f"{name.partition('$')[0] or name}.java"
    return one_line("/".join([*filter(None, package), source_file.replace("\\", "/").rpartition("/")[2]]))
