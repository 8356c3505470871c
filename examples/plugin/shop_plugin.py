"""A screen check and a strategy for atuad. docs/api.md explains both."""

import re

from atuad.api import Screen, StrategyContext


def total_is_never_negative(screen: Screen) -> str | None:
    for _, widget in screen.widgets():
        if widget.resource_id.endswith(":id/total") and re.search(r"-\D?\d", widget.text):
            return f"The total is negative: {widget.text}"
    return None


async def buttons_first(context: StrategyContext) -> None:
    """Operate each labelled control once, and act at random when the screen has no new one."""
    walker, used = context.walker, set()
    while True:
        new = [each for each in walker.model.controls if (walker.window, each.target.label) not in used]
        if new:
            used.add((walker.window, new[0].target.label))
            await walker.operate(new[0].actions[0], new[0])
        else:
            await walker.act_at_random()
