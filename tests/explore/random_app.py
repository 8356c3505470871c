"""A made-up app of any size, with lists, forms, dialogs, counters, crashes and a window graph that errs."""

import random

from atuad.coverage import Probe, ProbeMap
from atuad.device import Bounds, Screen, Widget
from tests.explore.fake_device import PACKAGE, FakeDevice, button, crash, screen
from tests.explore.graphs import graph, window


def random_app(seed, size=8, buttons=5):
    """Its device, its window graph and its probes. No target can be covered in full."""
    rng = random.Random(seed)
    names = ["com.x.Main", *(f"com.x.A{number}" for number in range(1, size))]
    labels = {name: [f"{name} {chr(97 + index)}" for index in range(buttons)] for name in names}
    on, opens, targets, methods = {}, {}, {}, []

    def show(name, count=0):
        widgets = [button(label, row) for row, label in enumerate(labels[name])]
        if names.index(name) % 3 == 1:
            widgets.append(button(str(count), buttons, editable=True))
        if names.index(name) % 3 == 2:
            rows = tuple(button(f"row {row}", buttons + row, clickable=False) for row in range(3))
            widgets.append(
                Widget("android.widget.ListView", Bounds(0, 0, 99, 199), scrollable=True, children=rows)
            )
        return screen(*widgets, activity=name)

    def effect(name, kind, other, probe):
        def happen(device):
            device.probes.update(probe)
            if kind == "open" or (kind == "flaky" and rng.random() < 0.5):
                device.stack = [*device.stack[-9:], show(other)]
            elif kind == "count":
                device.stack[-1] = show(name, rng.randrange(1000))
            elif kind == "crash":
                device.die(crash())
            elif kind == "dialog":
                root = Widget("android.widget.FrameLayout", Bounds(0, 0, 50, 50), children=(button("OK"),))
                device.stack.append(Screen(PACKAGE, name, (root,)))

        return happen

    for name in names:
        for label in labels[name]:
            (kind,) = rng.choices(["open", "flaky", "count", "dialog", "crash", "none"], [8, 1, 4, 2, 0.3, 4])
            other, probe = rng.choice(names), []
            if rng.random() < (0.8 if kind in ("open", "flaky") else 0.05):
                opens[label] = other
            if rng.random() < 0.2:
                probe, targets[label] = [len(methods)], (f"L{label};->run()V",)
                methods += targets[label]
            on[label] = effect(name, kind, other, probe)
    on["OK"] = lambda device: device.stack.pop()
    terms = [f"term{number}" for number in range(size)]
    windows = (window(name, *labels[name], terms=dict.fromkeys(rng.sample(terms, 3), 1)) for name in names)
    handler_terms = {label: {rng.choice(terms): 1} for label in targets}
    probes = ProbeMap(
        "build",
        dict.fromkeys([*methods, "Lnever;->run()V"], 10),
        tuple(Probe(each, 0, 4) for each in methods),
    )
    return (
        FakeDevice(show(names[0]), on),
        graph(*windows, opens=opens, targets=targets, handler_terms=handler_terms),
        probes,
    )
