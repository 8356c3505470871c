"""Forms on the fake device, and sessions with an inputs file."""

import json
import tempfile
from dataclasses import dataclass
from pathlib import Path

from msgspec.structs import replace

from atua_client import read_manual_inputs
from atuad.coverage import Coverage
from atuad.device import actions
from atuad.explore import Limits, Session
from atuad.inputs import Inputs
from tests.explore.fake_device import APP, PACKAGE, PROBES, FakeDevice, button


def manual(inputs=None, intents=None, **environment):
    with tempfile.TemporaryDirectory() as folder:
        files = {name: Path(folder, f"{name}.json") for name in ("inputs", "intents")}
        files["inputs"].write_text(json.dumps(inputs or {}))
        files["intents"].write_text(json.dumps({"activities": intents}))
        return read_manual_inputs(files["inputs"], intents and files["intents"], environment=environment)


def pattern(*instances, **more):
    """Each field is known by its name as an id."""
    return {
        "DataFields": {name: {"resourceIdPatterns": name} for name in instances[0]},
        "Instances": instances,
    } | more


def field(name, row=0, **attributes):
    usual = {"class_name": "android.widget.EditText", "resource_id": f"{PACKAGE}:id/{name}", "editable": True}
    return button(attributes.pop("text", ""), row, **usual | attributes)


@dataclass
class FormDevice(FakeDevice):
    """Its fields keep what is typed, and its boxes toggle."""

    shows: object = str

    @property
    def values(self):
        fields = (widget for _, widget in self.showing.widgets() if widget.editable)
        return {widget.resource_id.rpartition("/")[2]: widget.text for widget in fields}

    async def act(self, action):
        if isinstance(action, actions.EnterText):
            self._change(
                action.target.bounds.centre, lambda widget: replace(widget, text=self.shows(action.text))
            )
        elif isinstance(action, actions.CloseKeyboard):
            self.stack[-1] = replace(self.showing, keyboard=None)
        elif isinstance(action, actions.Click | actions.LongClick) and self.stack:
            self._change(
                action.at, lambda widget: replace(widget, checked=widget.checkable and not widget.checked)
            )
            under = [
                (path, widget) for path, widget in self.showing.widgets() if widget.bounds.holds(action.at)
            ]
            action = replace(action, target=actions.Target.of(*under[-1]) if len(under) > 1 else None)
        await super().act(action)

    def _change(self, point, change):
        (root,) = self.showing.windows
        children = tuple(change(each) if each.bounds.holds(point) else each for each in root.children)
        self.stack[-1] = replace(self.showing, windows=(replace(root, children=children),))


async def launched(device, given, *, seed=0, max_actions=500):
    """A session with the app in front, and the list that its steps go to."""
    steps = []
    inputs = Inputs(given, PACKAGE, seed)
    session = Session(device, APP, Coverage(PROBES), Limits(10_000, max_actions), steps.append, inputs=inputs)
    await session.perform(actions.Launch(), "test")
    return session, steps


def target(session, row):
    return actions.Target.of((row,), session.screen.windows[0].children[row])


async def type_into(session, row, text="random"):
    return await session.perform(actions.EnterText(text, target(session, row)), "test")


async def tap(session, row):
    aim = target(session, row)
    return await session.perform(actions.Click(aim.bounds.centre, aim), "test")
