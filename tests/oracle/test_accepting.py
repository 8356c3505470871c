import pytest

from atua_client.options import read_accepted
from atuad.errors import InputError
from atuad.oracle.differences.accepting import accept
from atuad.runfolder import RunFolder
from tests.oracle.notes_app import Build, crash_in
from tests.oracle.runs import BACK, FRESH, verdict_of


async def judged_run(folder):
    base = Build(add_label="Add\n\x1b[2J one")
    new = Build(
        count_of=lambda notes: 9, share_crash=lambda note: crash_in("com.notes.Note.share(Note.java:1)")
    )
    verdict = await verdict_of(folder, [FRESH, "Statistics", BACK, "milk", "Share"], base, new)
    return RunFolder(folder), verdict.findings


async def test_each_change_is_one_readable_line_and_is_added_once(tmp_path):
    (run, (_, count, label)), file = await judged_run(tmp_path / "run"), tmp_path / "accepted.txt"
    assert accept(run, [count.id.upper()], file) == [
        f'{count.id} # Stats: count was "20 points" and is now "90 points"'
    ]
    assert len(accept(run, [], file)) == 1
    assert accept(run, [], file) == []
    assert read_accepted(file) == (count.id, label.id)
    assert "\x1b" not in file.read_text()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
async def test_file_from_another_editor_stays_readable(tmp_path, encoding):
    (run, (_, label, _)), file = await judged_run(tmp_path / "run"), tmp_path / "accepted.txt"
    file.write_bytes("# geprüft\r\n0123456789ab # old".encode(encoding))
    accept(run, [label.id], file)
    assert read_accepted(file) == ("0123456789ab", label.id)


async def test_crash_unknown_id_and_foreign_file_are_refused(tmp_path):
    (run, (crash, *_)), file = await judged_run(tmp_path / "run"), tmp_path / "README"
    file.write_text("Hello\n")
    for ids, cause in (([crash.id], "is a crash"), (["abc"], "no difference with the id"), ([], "line 1")):
        with pytest.raises(InputError, match=cause):
            accept(run, ids, file)
    assert file.read_text() == "Hello\n"
