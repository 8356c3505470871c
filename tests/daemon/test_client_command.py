import json
import sys

import trio

from atua_client import BatchEntry, JobOptions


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
        assert (await client(lab, "devices"))[1].split()[-7:-1] == [
            "embedded-1",
            "embedded",
            "35",
            "x86_64",
            "busy",
            "1",
        ]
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


async def test_a_batch_gives_one_summary_and_the_worst_status(lab, tmp_path):
    folder = lab.releases(
        {"a.apk": "com.a 1", "b.apk": "com.a 2 crash", "c.apk": "com.a 3", "d.apk": "no apk"}
    )
    async with lab.open():
        status, out, err = await client(lab, "batch", folder, "--repeat", "2", "--wait")
        assert (await client(lab, "fetch", "b1", "--out", tmp_path / "out"))[0] == 0
        watched = json.loads((await client(lab, "watch", "b1", "--json"))[1])
    assert (status, err.splitlines()[0]) == (2, "atua-client: job 1: d.apk is no APK")
    assert [line.split()[:7] for line in out.splitlines()[5:9]] == [
        ["2", "com.a", "1.0", "->", "2.0", "1", "FAILED"],
        ["4", "com.a", "1.0", "->", "2.0", "2", "FAILED"],
        ["3", "com.a", "2.0", "->", "3.0", "1", "PASSED"],
        ["5", "com.a", "2.0", "->", "3.0", "2", "PASSED"],
    ]
    assert out.splitlines()[2] == "Verdicts: 2 FAILED, 2 PASSED"
    assert sorted(str(job["verdict"]) for job in watched["jobs"]) == [
        "None",
        *["failed"] * 2,
        *["passed"] * 2,
    ]
    assert (out.count("crash: boom"), "(jobs 2, 4)" in out, "\x1b" in out) == (1, True, False)
    assert "Not tested\n  d.apk is no APK (job 1)" in out
    assert (tmp_path / "out/summary.txt").read_text() == out
    assert json.loads((tmp_path / "out/summary.json").read_text())["counts"] == {"done": 4, "failed": 1}
    assert (watched["counts"], len(watched["jobs"])) == ({"done": 4, "failed": 1}, 5)


async def test_flags_override_a_batch_file(lab):
    lab.apk("pass")
    file = lab.apk('seed = 5\nbudget = "1h"\n[[jobs]]\napk = "app.apk"', "batch.toml")
    flags = ("--budget", "10m", "--all", "--code-package", "x", "--api", "30+", "--mapping", file)
    async with lab.open():
        status, out, _ = await client(lab, "batch", file, *flags, "--wait", "--json")
    assert (status, json.loads(out)["jobs"][0]["needs"]["min_api"]) == (0, 30)
    assert lab.prepared[0].options == JobOptions(
        seed=5, all_methods=True, code_packages=("x",), mapping=file.read_bytes()
    )


async def test_the_shell_completes_ids(lab, monkeypatch):
    monkeypatch.setenv("_ATUA_CLIENT_COMPLETE", "complete_bash")
    monkeypatch.setenv("COMP_WORDS", f"atua-client --socket {lab.socket} status ")
    monkeypatch.setenv("COMP_CWORD", "4")
    async with lab.open():
        await lab.call("submit_batch", [BatchEntry(apk=lab.apk("slow"))])
        assert (await client(lab))[1].split() == ["b1", "1"]
