"""Opens each activity of an app on the embedded device, and says how it went.

python -m tests.bench.open_activities [APK] [--shots DIR]      by default, ApiDemos 5.0.0
"""

import re
import shlex
from collections import Counter
from pathlib import Path

import typer

from atuad.apk import load_app
from tests.embedded.attached import attached_device
from tests.subjects import apidemos


def outcome(device, package):
    """A kind, and what to know about it."""
    log = device.take_log("-b", "crash", "-b", "system")
    ending = next((n for n, line in enumerate(log) if line.startswith(("FATAL EXCEPTION", "ANR in"))), None)
    if ending is None:
        return "opens", "" if package in device.shell(
            "dumpsys activity activities"
        ) else "and moves on by itself"
    causes = [line for line in log[ending:] if re.match(r"(Caused by: )?[\w.$]+(Exception|Error)|ANR", line)]
    limited = ending > 0 and not re.match("Start proc|Process ", log[ending - 1])
    return ("device limit", log[ending - 1]) if limited else ("fails", causes[-1][:200])


def main(apk: Path | None = typer.Argument(None), shots: Path | None = None, only: str = ""):  # noqa: B008
    app = load_app(apk or apidemos("5.0.0"))
    activities = [
        each.name for each in app.manifest.activities if each.enabled and re.search(only, each.name)
    ]
    counts = Counter()
    with attached_device() as device:
        device.adb("install", "-g", app.files[0])
        for name in activities:
            device.shell(
                f"su root am start -W --activity-clear-task -n {shlex.quote(f'{app.package}/{name}')}"
            )
            if shots:
                device.client.screenshot().convert("RGB").save(shots / f"{name}.jpg")
            kind, detail = outcome(device, app.package)
            counts[kind] += 1
            if detail:
                print(f"{name}: {kind}: {detail}", flush=True)
    for kind, count in counts.items():
        print(f"{kind}: {count} of {len(activities)} ({count / len(activities):.1%})")


if __name__ == "__main__":
    typer.run(main)
