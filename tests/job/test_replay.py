import msgspec
import pytest

from atuad.errors import InputError
from atuad.job.replay import plan_replay, run_replay
from atuad.runfolder import RunFolder
from atuad.runfolder.replay import REPLAY_FILE, ReplayRecord
from tests.oracle.notes_app import Build, crash_in
from tests.oracle.runs import BACK, BASE, FRESH, UPGRADE, adding, judged, notes_device, record

CRASHING = Build(share_crash=lambda note: crash_in("com.notes.Note.share(Note.java:1)"))


async def replayed(run, device, out, **options):
    return await run_replay(await plan_replay(run, **options), device, out, lambda progress: None)


async def test_replay_on_the_same_version_is_the_same_run(tmp_path):
    run = await record(tmp_path / "run", notes_device(), [BASE, *adding("tea"), UPGRADE, "Statistics"])
    result, found = await replayed(run, notes_device(), tmp_path / "out")
    out = RunFolder(tmp_path / "out")
    assert [(e.input, e.screen, e.version) for e in out.trace()] == [
        (e.input, e.screen, e.version) for e in run.trace()
    ]
    assert (found.taken, found.divergences, result.covered.methods, result.stage) == (6, (), 1, "done")
    assert out.file("report.html").exists()


async def test_replay_says_where_and_why_it_diverged(tmp_path):
    steps = [FRESH, "Insert a sample", "a sample", BACK, "milk", "Share"]
    run = await record(tmp_path / "run", notes_device(new=Build(has_sample_button=True)), steps)
    result, found = await replayed(run, notes_device(new=CRASHING), tmp_path / "out")
    assert [(each.kind, each.step, each.steps, each.action) for each in found.divergences] == [
        ("screen", 1, 1, 1),
        ("not_taken", 2, 3, 1),
        ("crash", 6, 1, 3),
    ]
    assert found.divergences[1].reason == 'Main has no sample "Insert a sample"'
    assert msgspec.json.decode((tmp_path / "out" / REPLAY_FILE).read_bytes(), type=ReplayRecord) == found
    assert [each.kind for each in result.findings] == ["crash"]


async def test_steps_of_a_finding_tell_whether_it_is_fixed(tmp_path):
    device = notes_device(new=CRASHING)
    run = await record(tmp_path / "run", device, [FRESH, *adding("tea"), "milk", "Share"])
    (crash,) = (await judged(run, device)).findings
    result, found = await replayed(run, device, tmp_path / "again", finding=crash.id)
    assert ([each.id for each in result.findings], found.steps, found.divergences) == ([crash.id], 3, ())
    result, found = await replayed(run, notes_device(), tmp_path / "fixed", finding=crash.id)
    assert (result.findings, [each.kind for each in found.divergences]) == ((), ["no_crash"])


async def test_secret_is_asked_for_typed_and_not_stored(tmp_path):
    run = await record(tmp_path / "run", notes_device(), [FRESH, *adding("${login.0.pin}")])
    with pytest.raises(InputError, match="set login_0_pin to replay"):
        await plan_replay(run, environment={})
    device = notes_device()
    _, found = await replayed(run, device, tmp_path / "out", environment={"login_0_pin": "hunter22"})
    assert (device.notes[-1], found.divergences) == ("hunter22", ())
    assert not any(
        b"hunter22" in each.read_bytes() for each in (tmp_path / "out").rglob("*") if each.is_file()
    )


async def test_device_of_the_user_is_not_reset_unasked(tmp_path):
    run, device = await record(tmp_path / "run", notes_device(), [FRESH]), notes_device(notes=["mine"])
    device.info = msgspec.structs.replace(device.info, disposable=False)
    with pytest.raises(InputError, match="--allow-reset"):
        await replayed(run, device, tmp_path / "out")
    assert (device.notes, (tmp_path / "out").exists()) == (["mine"], False)
