"""What one pass over an activity collects: the handlers of each input, and what is left to walk."""

from collections import defaultdict, deque
from collections.abc import Iterable

from atuad.analysis.machine import Frame
from atuad.analysis.places import Place, Spot, Trigger, widget_key
from atuad.model.window_graph import InputKind


class Findings:
    def __init__(self) -> None:
        self.handlers: defaultdict[Trigger, dict[Frame, None]] = defaultdict(dict)
        self.hidden: defaultdict[Place, dict[Frame, None]] = defaultdict(dict)
        self.opens: defaultdict[Trigger, dict[Place | str, None]] = defaultdict(dict)
        """Transitions that the framework makes by itself, to a pop-up or to an activity of that name."""
        self.follows: defaultdict[Frame, dict[Frame, None]] = defaultdict(dict)
        """Calls that go through XML, such as from an inflation to the custom views in the layout."""
        self.pending: deque[tuple[Frame, Place]] = deque()

    def handle(self, trigger: Trigger, frames: Iterable[Frame], scope: Place) -> None:
        """`scope` is the window on whose behalf the frames run."""
        for frame in frames:
            self._note(self.handlers[trigger], frame, scope)

    def hide(self, place: Place, frames: Iterable[Frame]) -> None:
        for frame in frames:
            self._note(self.hidden[place], frame, place)

    def follow(self, cause: Frame, frames: Iterable[Frame], scope: Place) -> None:
        for frame in frames:
            self._note(self.follows[cause], frame, scope)

    def closure(self, roots: Iterable[Frame]) -> list[Frame]:
        """The frames that run when these do."""
        order = list(roots)
        seen = set(order)
        for frame in order:
            for callee in (*frame.callees, *self.follows.get(frame, ())):
                if callee not in seen:
                    seen.add(callee)
                    order.append(callee)
        return order

    def _note(self, frames: dict[Frame, None], frame: Frame, scope: Place) -> None:
        if frame not in frames:
            frames[frame] = None
            self.pending.append((frame, scope))


def on(spot: Spot, kind: InputKind = InputKind.CLICK) -> Trigger:
    return Trigger(spot.place, kind, widget_key(spot.widget))
