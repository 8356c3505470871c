import json
import subprocess
import sys

import pytest

from tests.diff import ledger


def atuad_diff(*arguments):
    command = [sys.executable, "-m", "atuad", "diff", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def test_json_lists_descriptors_and_resource_names():
    result = json.loads(atuad_diff(ledger.base().apk, ledger.edited().apk, "--json").stdout)
    assert result["new"] == ["Lorg/shop/ledger/MainActivity;->onStop()V"]
    assert "Lorg/shop/ledger/money/Rules;->fee(I)I" in result["modified"]
    assert result["removed"] == ["Lorg/shop/ledger/MainActivity;->onPause()V"]
    assert "layout/main" in result["resources"]


def test_text_uses_the_original_names():
    old, new = ledger.r8_base(), ledger.r8_edited()
    mappings = [each.apk.with_name("mapping.txt") for each in (old, new)]
    result = atuad_diff(old.apk, new.apk, "--base-mapping", mappings[0], "--mapping", mappings[1])
    assert (result.returncode, result.stderr) == (0, "")
    assert "\norg.shop.ledger.money.Rules\n  modified " in result.stdout
    assert "  modified change(int, int)\n" in result.stdout


@pytest.mark.parametrize("arguments", [["missing.apk"], [__file__], ["SAME", "--mapping", "missing.txt"]])
def test_bad_input_gives_one_line_and_status_2(arguments):
    apk = ledger.base().apk
    result = atuad_diff(apk, *(apk if each == "SAME" else each for each in arguments))
    assert (result.returncode, result.stdout) == (2, "")
    (line,) = result.stderr.splitlines()
    assert arguments[-1] in line
