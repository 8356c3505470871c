"""Walks each planted change on the embedded device, and holds it against docs/demo.md."""

import pytest

from atua_client import JobOptions
from atuad.coverage import Coverage
from atuad.demo import build_demo, planted
from atuad.device import open_adb_device, open_private_adb_server
from atuad.device.actions import Back, Click, EnterText, LongClick, Restart, Target
from atuad.embedded import open_embedded_device
from atuad.job import prepare

CHANGES = {change.method: change for change in planted.PLANTED_CHANGES}


class Walk:
    """Names widgets by their words or ids, and keeps what each step showed."""

    def __init__(self, device, prepared):
        self.device = device
        self.coverage = Coverage(prepared.probes)
        self.screens = []
        self.crashes = []
        self.reached = set()

    async def do(self, action):
        await self.device.act(action)
        self.last = await self.device.observe()
        self.screens.append(self.last.screen)
        self.crashes += self.last.crashes
        self.reached |= {
            CHANGES[name] for name in self.coverage.add(self.last.probes).methods if name in CHANGES
        }

    def find(self, name):
        for path, widget in self.last.screen.widgets():
            words = (widget.text.lower(), widget.description.lower())
            if name.lower() in words or widget.resource_id.endswith(f":id/{name}"):
                return path, widget
        raise AssertionError(f"no {name!r} among {texts(self.last.screen)}; crashes: {self.crashes}")

    def text(self, name):
        return self.find(name)[1].text

    async def tap(self, *names):
        for name in names:
            await self.do(Click(self.find(name)[1].bounds.centre))

    async def fill(self, **fields):
        for name, text in fields.items():
            await self.do(EnterText(text, Target.of(*self.find(name))))

    def newly_reached(self):
        reached, self.reached = self.reached, set()
        return reached


def texts(screen):
    return [widget.text for _, widget in screen.widgets() if widget.text]


async def tour(walk):
    """Every screen and every change but the migration. Gives the changes that each part reached."""
    parts = []
    await walk.do(Restart())
    await walk.tap("Sort by", "Price")
    await walk.do(LongClick(walk.find("Rolled oats")[1].bounds.centre))
    await walk.tap("Delete", "Cancel", "Add item", "Save")
    assert walk.text("problem") == "Give the item a name."
    await walk.do(Back())
    await walk.tap("Coffee", "Use one", "Edit", "Save")
    await walk.do(Back())
    parts.append(walk.newly_reached())

    await walk.tap("More options", "Statistics")
    await walk.do(Back())
    parts.append(walk.newly_reached())

    await walk.tap("More options", "Settings")
    await walk.tap("Restock advice")
    await walk.do(Back())
    await walk.tap("Coffee")
    parts.append(walk.newly_reached())

    await walk.tap("Buy one", "Edit")
    await walk.fill(quantity="99")
    await walk.tap("Save", "Buy one")
    await walk.do(Back())
    parts.append(walk.newly_reached())

    await walk.tap("Add item")
    await walk.fill(name="Green  tea", quantity="2")
    await walk.tap("Save")
    parts.append(walk.newly_reached())

    assert not walk.crashes
    await walk.tap("Basmati rice", "Duplicate")
    parts.append(walk.newly_reached())
    return parts


def differences(old_screens, new_screens):
    found = set()
    for old, new in zip(old_screens, new_screens, strict=True):
        assert old.shape() == new.shape()
        found |= {pair for pair in zip(texts(old), texts(new), strict=True) if pair[0] != pair[1]}
    return found


@pytest.fixture(scope="module")
def apks():
    return build_demo()


async def test_update_has_ten_methods_and_among_them_the_planted_ones(apks):
    old, new = apks
    targets = (await prepare(new, old, JobOptions())).probes.targets
    assert len(targets) == 10
    assert set(CHANGES) <= set(targets)


async def test_versions_differ_just_as_documented(apks):
    old, new = apks
    version_1, version_2 = await prepare(old, new, JobOptions()), await prepare(new, old, JobOptions())
    async with open_embedded_device() as serial, open_private_adb_server() as server:
        await server.connect(serial)
        async with open_adb_device(server, serial) as device:
            await device.install(version_1.app)
            await tour(before := Walk(device, version_1))
            await device.install(version_2.app)
            await (upgraded := Walk(device, version_2)).do(Restart())
            await device.install(version_2.app, allow_reset=True)
            parts = await tour(after := Walk(device, version_2))

    assert upgraded.reached == {planted.MIGRATION}
    assert texts(upgraded.last.screen) == texts(before.last.screen)

    assert parts == [
        set(),
        {planted.WRONG_VALUE},
        {planted.BEHIND_SETTING},
        {planted.CHANGED_HANDLER},
        {planted.BEHIND_FORM},
        {planted.CRASH},
    ]
    assert differences(before.screens[:-1], after.screens[:-1]) == {
        ("$5.68", "$568.00"),
        ("Running low. Buy more soon.", "None left. Buy more today."),
        ("100", "99"),
        ("Green  tea", "Green tea"),
    }
    assert "Basmati rice 2" in texts(before.last.screen)
    assert not before.crashes
    (crash,) = after.crashes
    assert "NumberFormatException" in crash.title
    assert crash.device_limit is None
