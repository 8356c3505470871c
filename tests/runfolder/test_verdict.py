"""The run of `small_run` covers 6 of 10 instructions, in one of two methods."""

import pytest
from msgspec.structs import replace

from atua_client import NotTested
from atuad.runfolder import (
    BlindSpot,
    Change,
    DeviceLimit,
    Finding,
    ImpactOutcome,
    Reach,
    exit_status,
    with_verdict,
)
from tests.report.folders import COMPARED, FRESH, Folder, screen, small_run

CRASH = Finding(kind="crash", title="boom", action=1, new_in_update=True)
CHECK = Finding(kind="check", title="too new", action=0, new_in_update=True)
STRING = ImpactOutcome(kind="resource", what="string/title", places=1, exercised=1)


def difference(concern, aspect="text"):
    change = Change(id="1", aspect=aspect, window="Main", widget="w", old="a", new="b", concern=concern)
    return Finding(kind="difference", title=str(concern), action=1, new_in_update=True, changes=(change,))


def judged(folder, *findings, **fields):
    return with_verdict(folder.result(*findings, **{"comparison": COMPARED} | fields), folder.job)


def without_targets(path):
    folder = Folder(path, ())
    folder.act(FRESH, screen("Save"))
    return folder


@pytest.mark.parametrize(
    ("findings", "options", "verdict", "status"),
    [
        ((), {}, "passed", 0),
        ((replace(CRASH, new_in_update=False),), {}, "passed", 0),
        ((difference("vanished"),), {}, "review", 0),
        ((difference("vanished"),), {"fail_on": ("difference",)}, "failed", 1),
        ((difference("vanished"),), {"min_coverage": 61}, "inconclusive", 0),
        ((), {"min_coverage": 60}, "passed", 0),
        ((), {"min_coverage": 61, "fail_on": ("inconclusive",)}, "inconclusive", 1),
        ((CRASH,), {"min_coverage": 61}, "failed", 1),
        ((replace(CRASH, new_in_update=None),), {}, "failed", 1),
        ((CHECK,), {}, "failed", 1),
        ((CHECK,), {"fail_on": ()}, "failed", 0),
    ],
)
def test_first_verdict_that_applies_is_given_and_fail_on_decides_the_status(
    tmp_path, findings, options, verdict, status
):
    folder = small_run(tmp_path, **options)
    result = judged(folder, *findings)
    assert (result.verdict, exit_status(result, folder.job.options.fail_on)) == (verdict, status)


def test_failure_with_a_crash_is_not_hidden_by_failing_only_on_inconclusive(tmp_path):
    """The run would have been inconclusive without the crash, and a crash must not make it greener."""
    folder = small_run(tmp_path, min_coverage=61, fail_on=("inconclusive",))
    assert exit_status(judged(folder, CRASH), folder.job.options.fail_on) == 1


def test_run_that_passes_still_says_what_it_did_not_test(tmp_path):
    result = judged(small_run(tmp_path, upgrade=False))
    assert [each.what for each in result.not_tested] == [
        "1 of 2 methods of the changed code (Store.load)",
        "2 instructions in methods that ran",
        "upgrading over the base's data",
    ]


@pytest.mark.parametrize(
    ("fields", "reason", "remedy"),
    [
        ({"blind_spots": (BlindSpot("webview", "index.html"),)}, "lies in WebView content", "--device"),
        ({"blind_spots": (BlindSpot("native", "libx.so"),)}, "lies in native code", "--device"),
        ({"blind_spots": (BlindSpot("server", "sync"),)}, "lies behind a server", "--device"),
        ({"blind_spots": (BlindSpot("login", "the inbox"),)}, "lies behind a login", "--inputs"),
        ({"stop_reason": "interrupted"}, "was interrupted", "--resume"),
        ({"stop_reason": "app_unusable"}, "could not be used", "screenshots"),
        ({"comparison": None, "skipped": {"compare": "the base crashes"}}, "was not made", "base crashes"),
        ({"impacts": (replace(STRING, kind="target_level"),)}, "target API level changed", "--device"),
        (
            {
                "device_limits": (
                    DeviceLimit(cause="x", title="x", action=1, log="\tat com.shop.Main.save(M)"),
                )
            },
            "limit of the device stopped the changed code",
            "--device",
        ),
    ],
)
def test_change_out_of_sight_is_inconclusive_with_something_to_do(tmp_path, fields, reason, remedy):
    result = judged(small_run(tmp_path), **fields)
    assert result.verdict == "inconclusive"
    assert reason in result.verdict_reason
    assert remedy in result.not_tested[0].why


@pytest.mark.parametrize(
    ("impact", "reached", "verdict", "reason"),
    [
        (STRING, 1, "passed", "No regression found in 1 of the 4 methods and windows"),
        (replace(STRING, exercised=0), 0, "inconclusive", "The run got to 0 of the 4 methods and windows"),
        (replace(STRING, configurations=("tr",)), 4, "inconclusive", "The change shows only in tr"),
        (replace(STRING, looks_only=True), 4, "inconclusive", "Only the look of the app changed"),
    ],
)
def test_update_without_changed_methods_passes_only_if_its_change_was_seen(
    tmp_path, impact, reached, verdict, reason
):
    result = judged(without_targets(tmp_path), impacts=(impact,), affected_methods=Reach(4, reached))
    assert (result.verdict, result.verdict_reason[: len(reason)]) == (verdict, reason)
    assert result.not_tested


def test_check_that_could_not_be_made_is_listed(tmp_path):
    skipped = NotTested("the checks on the code", "no table")
    assert skipped in judged(small_run(tmp_path), skipped_checks=(skipped,)).not_tested


def test_findings_are_ordered_by_suspicion(tmp_path):
    concerns = ["lost_data", "changed_value", "vanished", "addition", "rewording"]
    old_crash = replace(CRASH, title="old", new_in_update=False)
    result = judged(small_run(tmp_path), old_crash, *map(difference, reversed(concerns)), CRASH)
    assert [each.title for each in result.findings] == ["boom", *concerns, "old"]
    assert [each.title for each in result.findings if each.is_minor] == ["addition", "rewording"]
