"""What can go wrong for a client, split by who can mend it."""


class ClientError(Exception):
    """A failure whose message is one line that names the cause."""

    exit_status = 3


class RequestError(ClientError):
    """A file, a job id or an option is wrong. Trying again will not help."""

    exit_status = 2


class DaemonError(ClientError):
    """The daemon is not there, went away, or could not do what it was asked."""


class ProtocolError(ClientError):
    """The other side sent something that the protocol does not allow."""
