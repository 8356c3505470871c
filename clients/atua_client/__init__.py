"""The thin client of the atuad daemon, and the wire protocol they share."""
