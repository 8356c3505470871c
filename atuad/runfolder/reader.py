"""Reads a run folder, whether it is finished, cut short or still being written."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import msgspec

from atuad.coverage import ProbeMap
from atuad.device import Crash, InstallableApp, Screen
from atuad.device.actions import VersionName
from atuad.errors import InputError
from atuad.model.storage import SavedModel
from atuad.runfolder import records
from atuad.runfolder.records import (
    JobRecord,
    RunResult,
    StoredCrash,
    StoredScreen,
    Suite,
    SuiteStep,
    TraceEntry,
    Versioned,
)
from atuad.runfolder.verdict import with_verdict

_Record = TypeVar("_Record", bound=Versioned)


@dataclass(frozen=True)
class RunFolder:
    path: Path

    def result(self) -> RunResult:
        """A run that has no verdict in its file, as those of the first release, gets one here."""
        result = self._load(records.RESULT_FILE, RunResult)
        if result.verdict is None and self.file(records.JOB_FILE).exists():
            return with_verdict(result, self.job())
        return result

    def job(self) -> JobRecord:
        return self._load(records.JOB_FILE, JobRecord)

    def probes(self) -> ProbeMap:
        return ProbeMap.load(self.file(records.PROBES_FILE))

    def model(self) -> SavedModel:
        return SavedModel.load(self.file(records.MODEL_FILE))

    def trace(self) -> Iterator[TraceEntry]:
        """A last line with no end was cut off as it was written, and is left out."""
        *lines, _ = self._read(records.TRACE_FILE).split(b"\n")
        for number, line in enumerate(lines, 1):
            yield _decode(line, TraceEntry, f"line {number} of {self.path / records.TRACE_FILE}")

    def screen(self, entry: TraceEntry | SuiteStep) -> Screen:
        return self.screen_named(entry.screen)

    def screen_named(self, name: str) -> Screen:
        return self._load(name, StoredScreen).screen

    def crashes(self, entry: TraceEntry) -> tuple[Crash, ...]:
        return tuple(self._load(name, StoredCrash).crash for name in entry.crash_files)

    def suite(self) -> Suite | None:
        return self._load(records.SUITE_FILE, Suite) if self.file(records.SUITE_FILE).exists() else None

    def app(self, version: VersionName) -> InstallableApp | None:
        job = self.job()
        wanted = job.new if version == "new" else job.base
        if wanted is None or wanted.probed is None:
            return None
        for name in wanted.probed.apks:
            if not self.file(name).is_file():
                raise InputError(f"the run folder {self.path} lacks {name}")
        return wanted.probed.installable(job.package, self.path)

    def file(self, name: str) -> Path:
        """The file that a record names. A folder from someone else cannot point outside itself."""
        if "\0" in name or not (self.path / name).resolve().is_relative_to(self.path.resolve()):
            raise InputError(f"the run folder {self.path} names a file outside itself: {name}")
        return self.path / name

    def _load(self, name: str, kind: type[_Record]) -> _Record:
        return _decode(self._read(name), kind, str(self.path / name))

    def _read(self, name: str) -> bytes:
        try:
            return self.file(name).read_bytes()
        except OSError as error:
            raise InputError(f"cannot read {name} in the run folder {self.path}: {error.strerror}") from error


def _decode(data: bytes, kind: type[_Record], where: str) -> _Record:
    try:
        version = msgspec.json.decode(data, type=Versioned).format
        if version != records.FORMAT:
            raise InputError(f"{where} has format {version}; this atuad reads format {records.FORMAT}")
        return msgspec.json.decode(data, type=kind)
    except (msgspec.DecodeError, UnicodeDecodeError) as error:
        raise InputError(f"{where} is damaged: {error}") from error
