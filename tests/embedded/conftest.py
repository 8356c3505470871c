import pytest

from tests.apps import fixture_apk
from tests.embedded.attached import attached_device
from tests.embedded.phone import Phone, phone_apk

PACKAGE = "com.example.contract"


class Contract:
    """The fixture app that logs what Android does to it, and takes orders by broadcast."""

    package = PACKAGE

    def __init__(self, device):
        self.device = device

    def after(self, command):
        """What the app saw because of a shell command."""
        self.device.shell(command)
        return self.device.take_log("-s", "Seen")

    def order(self, action, extras=""):
        return self.after(self.order_command(action, extras))

    def order_command(self, action, extras=""):
        return f"am broadcast -n {PACKAGE}/.Orders -a {action} {extras}"

    def start(self, name, flags=0, request=-1):
        return self.order("start", f"--es name '{name}' --ei flags {flags} --ei request {request}")

    def launch(self, options=""):
        return self.after(f"am start -W {options} -c android.intent.category.LAUNCHER -n {PACKAGE}/.Main")

    def back(self):
        return self.after("input keyevent BACK")

    def rotate(self, quarter_turns):
        return self.after(f"settings put system user_rotation {quarter_turns}")


@pytest.fixture(scope="module")
def device():
    with attached_device() as attached:
        yield attached


@pytest.fixture(scope="module")
def installed(device):
    assert "Success" in device.adb("install", fixture_apk("contract")).stdout
    return Contract(device)


@pytest.fixture
def app(installed):
    """At a new main activity, upright, with an empty log."""
    installed.rotate(0)
    installed.launch("--activity-clear-task")
    return installed


@pytest.fixture(scope="module")
def installed_phone(device, tmp_path_factory):
    assert "Success" in device.adb("install", phone_apk(tmp_path_factory.mktemp("phone"))).stdout
    return Phone(device)


@pytest.fixture
def phone(installed_phone):
    """At its main activity, with no data."""
    installed_phone.reset()
    return installed_phone
