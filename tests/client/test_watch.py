from datetime import UTC, datetime

import pytest
from rich.console import Console

from atua_client import Counts, DeviceStatus, JobProgress, JobStatus, Overview
from atua_client.watch import render


def job(number, state):
    progress = JobProgress(
        actions=1234, seconds=75, updated=Counts(200, 9), covered=Counts(90, 3), findings=2
    )
    name = "[red]a\x1b[2J" + "long" * 40
    return JobStatus(
        id=str(number), state=state, apk=name, device=name, submitted=datetime.now(UTC), progress=progress
    )


@pytest.mark.parametrize(("width", "height"), [(80, 23), (120, 23), (200, 60)])
def test_a_large_lab_fits_the_terminal_and_shows_what_matters(width, height):
    devices = [DeviceStatus(name=f"embedded-{number}", kind="embedded", state="busy") for number in range(64)]
    devices.append(DeviceStatus(name="phone" * 30, kind="attached", state="benched", reason="why " * 99))
    jobs = [job(number, "running" if number < 64 else "queued") for number in range(90)]
    console = Console(width=width, color_system=None)
    with console.capture() as captured:
        console.print(render(Overview(counts={"running": 64}, devices=devices, jobs=jobs), width, height))
    text = captured.get()
    assert (len(text.splitlines()), max(map(len, text.splitlines())) <= width) == (height, True)
    assert all(part in text for part in ("benched", "why why", "1234", "####...... 90/200", "[red]a\\x1b[2J"))
