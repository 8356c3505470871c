"""Checks that every APK in a folder instruments, passes the checker and the outside judges, and launches.

python -m tests.bench.instrument_apps FOLDER [--libraries] [--no-launch]
"""

import sys
from pathlib import Path
from typing import Annotated

import trio
import typer

from atuad.apk import Kind, load_app
from atuad.coverage import Coverage
from atuad.device import InstallableApp
from atuad.device.actions import Launch
from atuad.diff import DiffOptions, find_update
from atuad.errors import AtuadError
from atuad.instrument import instrument
from atuad.job import open_device
from atuad.tasks import sole_cause
from atuad.terminal import plain
from tests.instrument.builders import load_probed
from tests.instrument.checker import check_app
from tests.instrument.judges import objections

SHOWN_FAULTS = 5
SPLASH_SECONDS = 3


def main(
    folder: Path,
    libraries: Annotated[bool, typer.Option(help="Make the methods of libraries targets too.")] = False,
    launch: bool = True,
):
    apks = sorted(folder.glob("*.apk"))
    passed = sum(check(apk, libraries, launch) for apk in apks)
    print(f"{passed} of {len(apks)} passed")
    sys.exit(0 if apks and passed == len(apks) else 1)


def check(apk, libraries, launch):
    notes, faults = [], []
    try:
        app = load_app(apk)
        classes = app.code.classes if libraries else find_update(app, None, DiffOptions()).own_classes
        targets = [method.descriptor for method in app.code.methods(classes) if method.has_code]
        probed = instrument(app, targets, classes)
        notes.append(f"{len(targets)} methods, {len(probed.probes.probes)} probes")
        faults += [f"{method} has no probes: {reason}" for method, reason in probed.probes.unprobed.items()]
        faults += check_app(app, load_probed(probed), probed.probes)
        faults += [f"{judge}: {words}" for judge, words in objections(probed.apks[0]).items()]
        if launch and app.manifest.launcher is None:
            notes.append("no launcher activity")
        elif launch:
            launch_notes, launch_faults = trio.run(start, app, probed)
            notes += launch_notes
            faults += launch_faults
    except (AtuadError, ExceptionGroup) as error:
        faults.append(str(sole_cause(error)))
    print(f"{'FAIL' if faults else 'ok  '} {plain(apk.name)}: {', '.join(notes)}", flush=True)
    for fault in faults[:SHOWN_FAULTS]:
        print(f"       {plain(fault)}", flush=True)
    return not faults


async def start(app, probed):
    """What came of a launch, and what went wrong with it."""
    launcher = app.manifest.launcher
    processes = tuple(dict.fromkeys([launcher.process, *(each.process for each in app.manifest.components)]))
    async with open_device(None) as device:
        await device.install(
            InstallableApp(app.package, probed.apks, launcher.name, processes, probed.probes.build)
        )
        await device.act(Launch())
        first = await device.observe()
        await device.wait(SPLASH_SECONDS)
        last = await device.observe()
    coverage = Coverage(probed.probes)
    ran = coverage.add(first.probes | last.probes).ran
    notes = [f"{coverage.covered.methods} methods ran on launch"]
    crashes = (*first.crashes, *last.crashes)
    faults = [f"{each.kind}: {each.title} (device limit: {each.device_limit})" for each in crashes]
    if app.package not in (first.screen.package, last.screen.package):
        if any(calls_finish(app.code.method(method)) for method in ran):
            notes.append("then it closed its own activity")
        else:
            faults.append(f"{last.screen.package} is in front")
    if not coverage.covered.methods:
        faults.append("no probe was reported")
    return notes, faults


def calls_finish(method):
    return any(each.kind is Kind.INVOKE and each.method.name == "finish" for each in method.body.instructions)


if __name__ == "__main__":
    typer.run(main)
