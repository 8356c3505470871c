"""atuad, or a Dask worker's preload, whose jobs take no more actions than a file allows."""

import os
from pathlib import Path

import trio

from atuad.daemon.pool import Attempt

GATE_VARIABLE = "ATUAD_TEST_GATE"


class GatedDevice:
    def __init__(self, device):
        self.device, self.actions = device, 0

    def __getattr__(self, name):
        return getattr(self.device, name)

    async def act(self, action):
        while self.actions >= int(Path(os.environ[GATE_VARIABLE]).read_text()):  # noqa: ASYNC110
            await trio.sleep(0.05)
        await self.device.act(action)


def dask_setup(_worker=None):
    run = Attempt.run

    async def run_gated(attempt, run_job, device):
        gated = GatedDevice(device)

        def note(progress):
            gated.actions = progress.actions
            attempt.on_progress(progress)

        return await run(Attempt(attempt.prepared, attempt.options, attempt.out, note), run_job, gated)

    Attempt.run = run_gated


if __name__ == "__main__":
    from atuad.cli import main

    dask_setup()
    main()
