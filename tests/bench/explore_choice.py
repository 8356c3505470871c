"""The time that a strategy takes to choose an action, once its model holds many.

    python -m tests.bench.explore_choice [--recorded 20000] [--windows 300] [--strategy paper]

A made-up app stands in for the device. What is timed is all that happens between the end of one
observation and the next action, so recording the last action in the model is included.
"""

import time

import numpy as np
import trio
import trio.testing
import typer

from tests.explore.runs import run_random_app

MEASURED_ACTIONS = 2000


class Timed:
    def __init__(self, device, seconds):
        self._device, self._seconds = device, seconds
        self._observed = time.process_time()

    def __getattr__(self, name):
        return getattr(self._device, name)

    async def act(self, action):
        self._seconds.append(time.process_time() - self._observed)
        await self._device.act(action)

    async def observe(self):
        seen = await self._device.observe()
        self._observed = time.process_time()
        return seen


def main(recorded: int = 20_000, windows: int = 300, strategy: str = "paper"):
    seconds = []

    async def run():
        shape = {"size": windows, "buttons": 12}
        return await run_random_app(
            strategy, 1, recorded + MEASURED_ACTIONS, wrap=lambda device: Timed(device, seconds), **shape
        )

    model, steps, _ = trio.run(run, clock=trio.testing.MockClock(autojump_threshold=0))
    graph = model.states
    median, high, most = np.percentile(seconds[recorded:], [50, 95, 100]) * 1000
    print(f"{len(graph.states())} states, {graph.transition_count} transitions, phase {steps[-1].phase}")
    print(f"CPU ms per action: median {median:.2f}, 95th percentile {high:.2f}, most {most:.0f}")


if __name__ == "__main__":
    typer.run(main)
