import pytest

from atuad.coverage import Coverage
from atuad.device import ActionRefused, actions
from atuad.explore import Limits, Session, explore
from tests.explore.fake_device import APP, METHODS, PACKAGE, PROBES, FakeDevice, button, crash, page, screen


async def run(device, max_actions=100, budget=3600, seed=1):
    steps = []
    session = Session(device, APP, Coverage(PROBES), Limits(budget, max_actions), steps.append)
    return await explore(session, "least-used", seed=seed, literals=()), steps


def after_first(label, steps):
    """The recovery steps that followed the first tap on a widget."""
    index = next(
        i
        for i, step in enumerate(steps)
        if isinstance(step.action, actions.Click) and step.action.target.label == label
    )
    end = next(i for i in range(index + 1, len(steps)) if not steps[i].recovery)
    return [(step.recovery, type(step.action).__name__) for step in steps[index + 1 : end]]


async def test_the_action_limit_counts_every_input(autojump_clock):
    device = FakeDevice(page("a"), {"a": lambda device: device.die(crash())})
    stop, steps = await run(device, max_actions=37)
    assert (stop.reason, len(device.sent)) == ("max_actions", 37)
    assert [step.number for step in steps] == list(range(1, 38))
    assert any(isinstance(step.action, actions.Restart) for step in steps)


async def test_the_budget_stops_the_session(autojump_clock):
    stop, steps = await run(FakeDevice(page("a")), max_actions=None, budget=10)
    assert (stop.reason, len(steps), steps[-1].seconds) == ("budget", 40, 10)


async def test_a_seed_repeats_and_another_differs(autojump_clock):
    async def inputs(seed):
        device = FakeDevice(screen(button("a"), button("", 1, editable=True)), {"a": page("b", "c")})
        await run(device, seed=seed)
        return device.sent

    assert await inputs(1) == await inputs(1) != await inputs(2)


async def test_a_crash_keeps_its_coverage_and_is_followed_by_a_restart(autojump_clock):
    def fail(device):
        device.probes.add(1)
        device.die(crash())

    _, steps = await run(FakeDevice(page("a", "b"), {"a": fail}))
    assert next(step for step in steps if step.after.crashes).gain.methods == (METHODS[1],)
    assert after_first("a", steps) == [("crash", "Restart")]


async def test_a_crash_of_a_background_process_leaves_the_screen_alone(autojump_clock):
    _, steps = await run(
        FakeDevice(page("a"), {"a": lambda device: device.crashes.append(crash(process="com.x:bg"))})
    )
    assert after_first("a", steps) == []


@pytest.mark.parametrize(("sticky", "way_back"), [(False, ["Back"]), (True, ["Back", "Launch", "Restart"])])
async def test_another_app_is_left_without_touching_it(autojump_clock, sticky, way_back):
    settings = screen(button("Wi-Fi", resource_id="x:id/continue_button"), package="com.android.settings")
    device = FakeDevice(page("a"), {"a": settings}, swallows_back=sticky)
    _, steps = await run(device)
    assert after_first("a", steps) == [("left_app", name) for name in way_back]
    assert {type(action) for package, action in device.sent if package != PACKAGE} <= {
        actions.Back,
        actions.Launch,
        actions.Restart,
    }


async def test_another_app_that_opens_with_every_start_is_backed_out_of(autojump_clock):
    chooser = page("Open with", package="com.android.intentresolver")

    def spoil(device):
        device.on_start = lambda device: device.stack.append(chooser)
        device.stack = [chooser, chooser]

    stop, steps = await run(FakeDevice(page("a"), {"a": spoil}))
    assert stop.reason == "max_actions"
    assert [name for _, name in after_first("a", steps)] == ["Back", "Launch", "Restart", "Back"]


@pytest.mark.parametrize(
    ("package", "allow"),
    [
        ("com.android.packageinstaller", "com.android.packageinstaller:id/permission_allow_button"),
        (
            "com.google.android.permissioncontroller",
            "com.android.permissioncontroller:id/permission_allow_foreground_only_button",
        ),
    ],
)
async def test_a_permission_prompt_is_granted(autojump_clock, package, allow):
    deny = button("Deny", resource_id=f"{package}:id/permission_deny_button")
    prompt = screen(deny, button("Allow", 1, resource_id=allow), package=package)
    _, steps = await run(FakeDevice(page("a"), {"a": prompt, "Allow": lambda device: device.stack.pop()}))
    assert after_first("a", steps) == [("prompt", "Click")]


async def test_a_slow_splash_is_waited_out_and_its_coverage_is_the_launch_s(autojump_clock):
    def load(device):
        device.probes.add(0 if device.waited == 1 else 1)
        if device.waited >= 20:
            device.stack = [page("a")]

    _, (launch, second) = await run(FakeDevice(screen(activity="com.x.Splash"), on_wait=load), max_actions=2)
    assert (launch.waited_seconds, launch.gain.methods) == (20, METHODS[:2])
    assert (second.recovery, second.before.activity) == (None, "com.x.Main")


async def test_a_screen_that_stays_bare_is_waited_on_once(autojump_clock):
    _, steps = await run(FakeDevice(page("a"), {"a": screen(activity="com.x.Picture")}))
    assert [step.waited_seconds for step in steps if step.waited_seconds] == [2]


def refuse(device):
    device.stack.clear()
    raise ActionRefused("it is disabled")


@pytest.mark.parametrize(
    ("first", "on_start", "why"),
    [
        (page("a"), lambda device: device.die(crash()), "java.lang.Error: boom"),
        (
            page("a"),
            lambda device: device.die(crash(limit="native library")),
            "limit of the device: native library",
        ),
        (page("a"), lambda device: device.stack.clear(), "com.home is in front"),
        (page("a"), refuse, "it is disabled"),
        (screen(activity="com.x.Splash"), None, "com.x.Splash shows nothing to operate"),
    ],
)
async def test_fruitless_restarts_stop_and_say_why(autojump_clock, first, on_start, why):
    stop, steps = await run(FakeDevice(first, on_start=on_start), max_actions=1000)
    assert stop.reason == "app_unusable"
    assert stop.detail.endswith(why)
    assert sum(isinstance(step.action, actions.Launch | actions.Restart) for step in steps) == 5


async def test_another_app_that_the_app_opens_on_back_is_left_without_a_restart(autojump_clock):
    class Prompting(FakeDevice):
        async def act(self, action):
            leaves_editor = isinstance(action, actions.Back) and self.showing is editor
            await super().act(action)
            if leaves_editor:
                self.stack.append(screen(button("Allow"), package="com.android.settings"))

    editor = page("b", activity="com.x.Editor")
    _, steps = await run(Prompting(page("a"), {"a": editor}), max_actions=40)
    assert [step.action for step in steps if step.recovery and step.before.package == "com.android.settings"][
        :2
    ] == [actions.Launch(), actions.Back()]
    assert not any(isinstance(step.action, actions.Restart) for step in steps)


async def test_a_dead_end_is_left_by_a_restart(autojump_clock):
    device = FakeDevice(page("a"), {"a": page("stuck", activity="com.x.Trap")}, swallows_back=True)
    _, steps = await run(device, max_actions=100)
    (restart,) = (step for step in steps if step.recovery)
    assert (restart.recovery, restart.before.activity, restart.action) == (
        "dead_end",
        "com.x.Trap",
        actions.Restart(),
    )


@pytest.mark.parametrize("seed", range(5))
async def test_nested_lists_in_one_activity_are_all_explored(autojump_clock, seed):
    pages = {name: page(*(name + letter for letter in "xyz")) for name in ("a", "b", "c")}
    _, steps = await run(FakeDevice(page(*pages), pages), max_actions=150, seed=seed)
    assert len({step.action.target.label for step in steps if isinstance(step.action, actions.Click)}) == 12


async def test_back_leaves_the_app_from_a_page_only_once(autojump_clock):
    _, steps = await run(FakeDevice(page("a", "b")), max_actions=60)
    assert [(step.recovery, step.action) for step in steps if step.recovery] == [
        ("left_app", actions.Launch())
    ]


async def test_a_sample_picker_is_mostly_answered_and_sometimes_cancelled(autojump_clock):
    choose = button("Choose", resource_id="atuad.samplepicker:id/pick_sample")
    on = {"a": screen(choose, package="atuad.samplepicker"), "Choose": lambda device: device.stack.pop()}
    _, steps = await run(FakeDevice(page("a"), on))
    answers = [type(step.action).__name__ for step in steps if step.recovery == "prompt"]
    assert answers[:5] == ["Click", "Back", "Click", "Click", "Back"]


async def test_two_pages_of_settings_that_the_app_opens_as_it_starts_are_both_left(autojump_clock):
    pages = [page(name, package="com.android.settings") for name in ("Battery", "Alarms")]
    stop, steps = await run(FakeDevice(page("a"), on_start=lambda device: device.stack.extend(pages)), 10)
    assert stop.reason == "max_actions"
    assert [step.action for step in steps[1:3]] == [actions.Back()] * 2
