"""The device's virtual clock."""

from datetime import UTC, datetime, timedelta

_BOOT_HOUR = 9
_FIRST_UPTIME_MILLIS = 60_000


class Clock:
    """Moves with inputs and explicit waits, never by itself. The app in front runs it and reports back.

    The device boots at a fixed hour of today's date. Today's, because the dates of files and SQLite's
    `now` come from the host's clock, and should agree with the app on the day.
    """

    def __init__(self) -> None:
        self.boot_time = datetime.now(UTC).replace(hour=_BOOT_HOUR, minute=0, second=0, microsecond=0)
        self.uptime_millis = _FIRST_UPTIME_MILLIS

    def advance_to(self, uptime_millis: int) -> None:
        self.uptime_millis = max(self.uptime_millis, uptime_millis)

    def now(self) -> datetime:
        return self.boot_time + timedelta(milliseconds=self.uptime_millis)
