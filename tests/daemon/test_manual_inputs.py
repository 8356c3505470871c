import stat

import pytest

from atua_client import BatchEntry, JobOptions, protocol
from atua_client.manual import ManualInputs
from atua_client.manual.values import Field, Form, Selector, Text
from tests.daemon.test_client_command import client
from tests.daemon.test_control import HELLO, converse, frame

INPUTS = """{"Login": {
    "DataFields": {"a": {"hintPatterns": "a"}}, "Instances": [{"a": "${LOGIN_PIN}"}, {"a": "hunter3"}]
}}"""


def holders(lab):
    return [path for path in lab.state.rglob("*") if path.is_file() and b"hunter" in path.read_bytes()]


async def test_the_clients_secret_is_kept_for_the_owner_until_the_job_ends(lab, tmp_path, monkeypatch, capfd):
    (tmp_path / "inputs.json").write_text(INPUTS)
    command = ("submit", lab.apk("slow"), "--inputs", tmp_path / "inputs.json")
    async with lab.open():
        status, _, complaint = await client(lab, *command)
        assert (status, await lab.call("jobs")) == (2, [])
        assert "line 2: the environment variable LOGIN_PIN is not set" in complaint
        with monkeypatch.context() as environment:
            environment.setenv("LOGIN_PIN", "hunter2")
            assert await client(lab, *command) == (0, "1\n", "")
        await lab.reach("1", "running")
    (file,) = holders(lab)
    assert [stat.S_IMODE(each.stat().st_mode) for each in (file, file.parent)] == [0o600, 0o700]
    lab.release.set()
    async with lab.open():  # the next daemon has no such variable, and still runs the job
        await lab.reach("1", "done")
        assert holders(lab) == []
    assert lab.prepared[-1].options.manual_inputs.variables == {"LOGIN_PIN": "hunter2"}
    assert "hunter" not in "".join(capfd.readouterr())


@pytest.mark.parametrize("behaviour", ["slow", "our bug", "no apk"])
async def test_a_job_that_is_cancelled_or_fails_leaves_no_secret(lab, behaviour, capfd):
    form = Form("F", "f:1", (), (Field("a", "f:1", Selector(hints=("a",))),), ({"a": Text("hunter2")},))
    async with lab.open():
        job = await lab.submit(behaviour, options=JobOptions(manual_inputs=ManualInputs((form,))))
        await lab.call("cancel" if behaviour == "slow" else "wait", job)
        assert holders(lab) == []
    assert "hunter" not in "".join(capfd.readouterr())


async def test_a_batch_keeps_one_copy_of_a_secret_until_its_last_job_ends(lab):
    form = Form("F", "f:1", (), (Field("a", "f:1", Selector(hints=("a",))),), ({"a": Text("hunter2")},))
    options = JobOptions(manual_inputs=ManualInputs((form,)))
    entries = [BatchEntry(apk=lab.apk(name, name), options=options) for name in ("pass", "slow")]
    async with lab.open(embedded=2):
        await lab.call("submit_batch", entries)
        await lab.call("wait", "1")
        assert len(holders(lab)) == 1
        await lab.call("cancel_batch", "b1")
        assert holders(lab) == []


async def test_what_a_killed_daemon_left_is_removed(lab):
    async with lab.open():
        await lab.finish("pass")
    (lab.state / "inputs/secret-0").write_text("hunter2")
    async with lab.open():
        assert holders(lab) == []


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"[", "malformed"),
        (
            b'{"bans":[{"kind":"widget","name":"","source":"","selector":{"texts":["("]}}]}',
            "regular expression",
        ),
        (
            b'{"intents":[{"activity":"A","source":"","data":{"text":"${X}","has_variables":true}}]}',
            "no value",
        ),
    ],
)
async def test_malformed_inputs_are_refused_at_once(lab, content, cause):
    files = (protocol.Upload("a.apk", 0), protocol.Upload("m", len(content)))
    submit = protocol.Submit(files, protocol.Order(inputs={"new": 0, "manual_inputs": 1}))
    request = HELLO + protocol.encode_frame(submit) + frame("chunk", data=content)
    async with lab.open():
        *_, reply = await converse(lab.socket, request)
        assert (reply["kind"], await lab.call("jobs"), lab.inputs()) == ("request", [], [])
    assert cause in reply["message"]
