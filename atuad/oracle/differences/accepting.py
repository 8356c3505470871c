"""Writes a run's differences into the accept file. Reading that file is part of a job's options."""

import json
from collections.abc import Sequence
from pathlib import Path

from atua_client.options import read_accepted
from atuad.errors import InputError
from atuad.runfolder import RunFolder
from atuad.terminal import plain

_HEADER = "# Intended differences, for `atuad run --accept`. Only the id at the start of each line counts."


def accept(run: RunFolder, ids: Sequence[str], file: Path) -> list[str]:
    """Append the changes of these findings, or of all, that the file lacks. Gives the new lines."""
    chosen = _chosen(run, [each.lower() for each in ids])
    try:
        known = read_accepted(file) if file.exists() else ()
        content = file.read_bytes() if file.exists() else b""
        lines = [plain(line) for id_, line in chosen.items() if id_ not in known]
        if lines:
            job = run.job()
            versions = f"{job.base.version_name if job.base else ''} to {job.new.version_name}"
            block = ["" if content else _HEADER, plain(f"# {job.package} {versions}"), *lines]
            with file.open("ab") as stream:
                stream.write(_in_style_of(content, block))
    except ValueError as error:
        raise InputError(str(error)) from error
    except OSError as error:
        raise InputError(f"cannot write the accept file {file}: {error.strerror}") from error
    return lines


def _chosen(run: RunFolder, ids: Sequence[str]) -> dict[str, str]:
    """The lines, by id. An id names a finding with all its changes, one change, or a check."""
    findings = run.result().findings
    by_id = {change.id: {change.id: change.accept_line} for finding in findings for change in finding.changes}
    for finding in findings:
        by_id[finding.id] = {}
        for change in finding.changes:
            by_id[finding.id].setdefault(change.id, change.accept_line)
        if finding.kind == "check":
            by_id[finding.id] = {finding.id: " ".join([finding.id, "#", *finding.title.split()])}
    for name in ids:
        if name not in by_id:
            raise InputError(f"the run in {run.path} has no difference with the id {name}")
        if not by_id[name]:
            raise InputError(f"{name} is a crash, and only differences and checks can be accepted")
    chosen: dict[str, str] = {}
    for name in ids or [finding.id for finding in findings if finding.changes]:
        for id_, line in by_id[name].items():
            chosen.setdefault(id_, line)
    return chosen


def _in_style_of(content: bytes, lines: list[str]) -> bytes:
    """An editor on Windows may have saved the file as UTF-16, or with its own line ends."""
    encoding = json.detect_encoding(content).removesuffix("-sig")
    if encoding == "utf-16":
        encoding = "utf-16-le" if content.startswith(b"\xff") else "utf-16-be"
    text = content.decode(encoding, "replace")
    ending = "\r\n" if "\r\n" in text else "\n"
    opening = ending if text and not text.endswith(("\n", "\r")) else ""
    return (opening + "".join(line + ending for line in lines)).encode(encoding)
