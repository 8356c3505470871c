"""The app model: the window graph, and what exploring adds to it. No I/O except save and load."""
