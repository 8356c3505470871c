"""Which code is the app's own. `code` puts the rest together."""
