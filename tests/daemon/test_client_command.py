import json
import sys

import trio


async def client(lab, *arguments):
    command = [sys.executable, "-m", "atua_client", "--socket", lab.socket, *arguments]
    done = await trio.run_process(command, capture_stdout=True, capture_stderr=True, check=False)
    return done.returncode, done.stdout.decode(), done.stderr.decode()


async def test_with_no_daemon_it_says_how_to_start_one(lab):
    status, out, err = await client(lab, "jobs")
    assert (status, out, len(err.splitlines())) == (3, "", 1)
    assert f"atuad serve --socket {lab.socket}" in err


async def test_submit_prints_an_id_that_the_other_commands_take(lab, tmp_path):
    async with lab.open():
        assert await client(lab, "submit", lab.apk("slow", "a\x1b[2J.apk")) == (0, "1\n", "")
        await lab.reach("1", "running")
        assert json.loads((await client(lab, "status", "1", "--json"))[1])["state"] == "running"
        assert (await client(lab, "devices"))[1].split()[-4:] == ["embedded-1", "embedded", "busy", "1"]
        assert "cancelled" in (await client(lab, "cancel", "1"))[1]
        assert (await client(lab, "jobs"))[1].endswith("a\\x1b[2J.apk\n")
        assert (await client(lab, "fetch", "1", "--out", tmp_path / "out"))[0] == 0
    assert (tmp_path / "out/screens/copy").read_text() == "slow"


async def test_wait_exits_with_the_status_of_the_job(lab):
    async with lab.open():
        status, out, _ = await client(lab, "submit", lab.apk("crash"), "--wait", "--json")
        assert (status, json.loads(out)["state"]) == (1, "done")
        status, out, _ = await client(lab, "submit", lab.apk("pass"), "--wait")
        assert status == 0
        assert "30 of 40 (75%)" in out
        status, out, err = await client(lab, "submit", lab.apk("no apk"), "--wait")
        assert (status, out, err.splitlines()[-1]) == (2, "", "atua-client: app.apk is not an APK")


async def test_missing_file_is_one_line_and_status_2(lab, tmp_path):
    status, _, err = await client(lab, "submit", tmp_path / "missing.apk")
    assert (status, err) == (
        2,
        f"atua-client: cannot read {tmp_path}/missing.apk: No such file or directory\n",
    )
