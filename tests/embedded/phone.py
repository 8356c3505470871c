"""The fixture app that uses what today's libraries expect of a phone."""

PACKAGE = "com.example.phone"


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
