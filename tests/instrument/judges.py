"""Android's own tools, as outside judges of a probed APK."""

import os
import re
import shutil
import subprocess

import pytest

_COMMANDS = (
    ("dexdump", "-c"),  # opens each dex file with ART's own file verifier
    ("apksigner", "verify"),
    ("zipalign", "-c", "-p", "4"),
)

needs_judges = pytest.mark.skipif(
    not os.environ.get("CI") and not all(shutil.which(command[0]) for command in _COMMANDS),
    reason="needs dexdump, apksigner and zipalign",
)


def objections(apk, *, has_code=True):
    """What each tool that rejects the APK says, by the tool's name."""
    found = {}
    for command in _COMMANDS[0 if has_code else 1 :]:
        done = subprocess.run([*command, apk], capture_output=True, text=True, errors="replace")
        if done.returncode:
            found[command[0]] = (done.stderr or done.stdout).strip()
    return found


def signers(apk):
    """The name and digest of each signing certificate."""
    command = ["apksigner", "verify", "--print-certs", apk]
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return re.findall(r"certificate (?:DN|SHA-256 digest): (.*)", output)
