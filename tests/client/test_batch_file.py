from pathlib import Path

import pytest

from atua_client import BatchEntry, DeviceNeeds, JobOptions, RequestError, read_batch_file

EXAMPLE = Path(__file__).parents[2] / "config/batch.toml"


def test_the_example_is_read():
    folder, update, _ = read_batch_file(EXAMPLE)
    assert (folder.folder, folder.repeat, folder.options.budget_seconds) == (
        EXAMPLE.parent / "releases",
        2,
        600,
    )
    assert (update.priority, update.options.budget_seconds) == (10, 3600)
    assert (update.options.min_coverage, update.options.fail_on[-1]) == (50, "inconclusive")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_keys_are_the_flags_and_paths_start_from_the_file(tmp_path, encoding):
    (tmp_path / "names.txt").write_text("names")
    text = 'max-actions = 9\r\nall = true\r\n[[jobs]]\r\napk = "é.apk"\r\nmapping = "names.txt"\r\n'
    text += 'api = 34\r\ncode_package = "com.x"\r\nno_compare = true\r\nmax_actions = 5'
    (tmp_path / "batch.toml").write_bytes(text.encode(encoding))
    options = JobOptions(
        max_actions=5, all_methods=True, mapping=b"names", code_packages=("com.x",), compare=False
    )
    assert read_batch_file(tmp_path / "batch.toml") == [
        BatchEntry(apk=tmp_path / "é.apk", options=options, needs=DeviceNeeds(min_api=34, max_api=34))
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "needs a ..jobs.. table"),
        ("[[job]]", "did you mean 'jobs'"),
        ("format = 2", "has format 2"),
        (
            '[[jobs]]\napk = "a"\n[[jobs]]\nbudgt = "1m"',
            "number 2: unknown key 'budgt'; did you mean 'budget'",
        ),
        ('[[jobs]]\napk = "a"\nbudget = "10"', "write it with units"),
        ('[[jobs]]\napk = "a"\nmode = "best"', "mode must be one of"),
        ('[[jobs]]\napk = "a"\nseed = "x"', "seed: expected `int`"),
        ('[[jobs]]\napk = "a"\napi = "35-30"', "no API level"),
        ('[[jobs]]\napk = "a"\nfolder = "f"', "either apk or folder"),
        ('[[jobs]]\nfolder = "f"\nmapping = "batch.toml"', "beside each"),
        ('[[jobs]]\napk = "a"\nrepeat = 0', "repeat must be from 1"),
    ],
)
def test_a_mistake_is_named(tmp_path, text, cause):
    (tmp_path / "batch.toml").write_text(text)
    with pytest.raises(RequestError, match=cause):
        read_batch_file(tmp_path / "batch.toml")
