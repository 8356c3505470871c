"""The kinds of trouble that reach a user, split by what the user can do about them.

A crash of the app under test is a result, not an error. Any other exception is our own bug.
"""


class AtuadError(Exception):
    """A failure whose message is one line that names the cause."""

    exit_status = 3


class InputError(AtuadError):
    """A file or an option is wrong. Trying again will not help."""

    exit_status = 2


class ToolError(AtuadError):
    """Something that we run on this machine is missing or failed."""


class DeviceError(AtuadError):
    """The device was lost, or did not do what it was asked. Another device may succeed."""
