import pytest

from atuad.device import Bounds, actions
from atuad.errors import InputError
from atuad.runfolder import NewlyCovered, RunFolder, RunWriter, TraceEntry

TARGET = actions.Target("android.widget.Button", (0, 2), Bounds(1, 2, 3, 4), "x:id/a", "é\u2028\n")
INPUTS = [
    actions.Click((1, 2)),
    actions.LongClick((1, 2), TARGET),
    actions.ItemClick((1, 2), TARGET),
    actions.Swipe("left", (9, 1), (1, 1), TARGET),
    actions.EnterText("", TARGET),
    actions.Back(),
    actions.Menu(),
    actions.Enter(),
    actions.HomeAndReturn(),
    actions.Rotate(0),
    actions.CloseKeyboard(),
    actions.SendIntent("x.A", "VIEW", ("BROWSABLE",), "x://y", "text/plain"),
    actions.Launch(),
    actions.Restart(),
    actions.Install("base", keep_data=False),
]


def entry(action):
    return TraceEntry(
        action=1,
        seconds=0,
        phase="1",
        recovery=None,
        input=action,
        waited_seconds=0,
        window=None,
        window_after="x.A",
        state_before=None,
        state_after="s",
        covered=NewlyCovered((), {}, ()),
        crashes=(),
        screen="../../secret",
        screenshot=None,
    )


def test_every_action_is_read_back_and_a_cut_line_is_left_out(tmp_path):
    writer = RunWriter(tmp_path)
    for action in INPUTS:
        writer.append(entry(action))
    with (tmp_path / "trace.jsonl").open("a") as trace:
        trace.write('{"format":1,"act')
    assert [each.input for each in RunFolder(tmp_path).trace()] == INPUTS


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "cannot read result.json"),
        ('{"format": 2}', "has format 2"),
        ("{", "is damaged"),
        ("{}", "is damaged"),
    ],
)
def test_a_result_that_cannot_be_read_is_bad_input(tmp_path, content, message):
    if content:
        (tmp_path / "result.json").write_text(content)
    with pytest.raises(InputError, match=message):
        RunFolder(tmp_path).result()


def test_a_record_cannot_name_a_file_outside_the_folder(tmp_path):
    with pytest.raises(InputError, match="outside itself"):
        RunFolder(tmp_path).screen(entry(actions.Back()))


@pytest.mark.parametrize("name", ["file", "file/below", "dangling"])
def test_only_a_folder_can_be_claimed(tmp_path, name):
    (tmp_path / "file").write_text("mine")
    (tmp_path / "dangling").symlink_to("nowhere")
    with pytest.raises(InputError, match="is not a folder"):
        RunWriter(tmp_path / name)
