"""The fixture app that uses what today's libraries expect of a phone."""

from pathlib import Path

from atuad.toolchain.signing import default_key, sign_apks
from tests.apps import fixture_apk
from tests.instrument.builders import assemble, with_entries

PACKAGE = "com.example.phone"


def phone_apk(folder):
    links = (Path(__file__).parents[1] / "apps/phone/Links.smali").read_text()
    code = assemble(links, ".class public Ljava/shop/Cart;\n.super Ljava/lang/Object;")
    unsigned = with_entries(fixture_apk("phone"), folder / "unsigned.apk", {"classes2.dex": code})
    sign_apks([(unsigned, folder / "phone.apk")], default_key())
    return folder / "phone.apk"


class Phone:
    def __init__(self, device):
        self.device = device

    def after(self, command):
        self.device.shell(command)
        log = self.device.take_log("-b", "all", "-s", "Seen", "AndroidRuntime", "DeviceLimit")
        assert not [line for line in log if "FATAL" in line], "\n".join(log)
        return log

    def call(self, method):
        """What one of its static methods logs and returns."""
        return self.after(f"am broadcast -n '{PACKAGE}/.Main$Calls' -a {method}")

    def crash_of(self, method):
        """The limit that the device names, or None, and the innermost exception."""
        self.device.shell(f"am broadcast -n '{PACKAGE}/.Main$Calls' -a {method}")
        log = self.device.take_log("-b", "crash")
        assert log, "it did not crash"
        errors = [line.removeprefix("Caused by: ") for line in log if line.startswith(("Caused by", "java."))]
        return None if log[0].startswith("FATAL") else log[0], errors[-1]

    def restart(self):
        self.after(f"am start -S -W -n {PACKAGE}/.Main")

    def reset(self):
        self.device.shell(f"pm clear {PACKAGE}; logcat -b all -c")
        self.restart()
