"""Checks the translation of every class of some APKs against ART's rules for linking. No app code is run.

    python -m tests.bench.translation_check APK...

It also lists what the apps use of Android's SDK, up to the device's level, that the device does not have.
"""

from collections import Counter
from pathlib import Path

import typer

from atuad.checks.sdk.levels import api_levels
from atuad.embedded.system.properties import API_LEVEL
from atuad.terminal import plain
from tests.embedded.dalvik.trial import check_translation


def is_in_sdk(reference):
    owner, _, member = reference.partition(".")
    name, _, descriptor = member.partition(":")
    level = api_levels().members_of(f"L{owner};").get(name + descriptor if "(" in descriptor else name)
    return level is not None and level <= API_LEVEL


def main(apks: list[Path]):
    gaps, all_faults, all_references = Counter(), 0, 0
    for apk in apks:
        faults, absent, references = check_translation(apk)
        print(f"{apk.stem:40} {references:8} references {len(faults):4} faults", flush=True)
        for fault in faults:
            print(plain(f"    {fault}"))
        gaps.update(filter(is_in_sdk, absent))
        all_faults, all_references = all_faults + len(faults), all_references + references
    for reference, apps in gaps.most_common():
        print(plain(f"not on the device, in {apps} APKs: {reference}"))
    print(f"{len(apks)} APKs, {all_references} references, {all_faults} faults")
    raise typer.Exit(bool(all_faults))


if __name__ == "__main__":
    typer.run(main)
