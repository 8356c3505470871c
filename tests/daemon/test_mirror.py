import random

import pytest

from atuad.daemon.cluster import mirror
from atuad.daemon.cluster.messages import Commit, Piece, Pieces
from atuad.daemon.cluster.mirror import Receiver, Sender
from atuad.errors import DeviceError


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("[!.]*") if path.is_file()}


def replace(path, data):
    path.parent.mkdir(parents=True, exist_ok=True)
    old = path.open() if path.exists() else None  # so that the new file cannot get its inode
    (path.parent / ".partial").write_bytes(data)
    (path.parent / ".partial").replace(path)
    if old:
        old.close()


def changes(sender):
    return list(sender.changes(sender.read_top()))


def test_the_copy_is_always_a_state_that_the_folder_was_in(tmp_path, monkeypatch):
    monkeypatch.setattr(mirror, "MESSAGE_BYTES", 64)
    rng, source, copy = random.Random(1), tmp_path / "source", tmp_path / "copy"
    sender, receiver = Sender(source, "run"), Receiver(copy)
    replace(source / "trace.jsonl", b"")
    for step in range(60):
        before = contents(copy)
        replace(source / f"screens/{step}", rng.randbytes(rng.randrange(200)))
        replace(source / "result.json", rng.randbytes(rng.choice([0, 70, 70, 150])))
        with (source / "trace.jsonl").open("ab") as trace:
            if step % 7 == 6:  # as when a resumed run drops a line that was cut off
                trace.truncate(trace.tell() - 5)
            trace.write(rng.randbytes(rng.randrange(10, 100)))
        if step % 10 == 9:
            (source / f"screens/{step - 3}").unlink()
        *pieces, commit = changes(sender)
        for message in pieces:
            receiver.take(message)
        assert contents(copy) == before
        receiver.take(commit)
        assert contents(copy) == contents(source)


def test_only_what_is_new_travels(tmp_path):
    replace(tmp_path / "trace.jsonl", b"one\n")
    replace(tmp_path / "screens/a", b"a")
    sender = Sender(tmp_path, "run")
    sender.assume_copied()
    assert changes(sender) == []
    with (tmp_path / "trace.jsonl").open("ab") as trace:
        trace.write(b"two\n")
    assert changes(sender) == [Pieces("run", (Piece("trace.jsonl", b"two\n", 4),)), Commit("run")]


def test_a_worker_cannot_write_outside_the_run_folder(tmp_path):
    with pytest.raises(DeviceError, match="outside the run folder"):
        Receiver(tmp_path / "run").take(Pieces("run", (Piece("../escaped", b"x"),)))
    assert contents(tmp_path) == {}
