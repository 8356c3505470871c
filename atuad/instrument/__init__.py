"""Adds coverage probes to an app.

probed      the whole job, cached by content
rewriter    runs java/atuad/instrument on the dex files; java/atuad/runtime is what goes in the app
providers   the manifest entries that start the runtime
axml        adds elements to compiled XML
repack      copies an APK with some entries replaced
export      hands a probed app to the user

Everything here blocks. Call it from a worker thread or a child process.
"""

from atuad.instrument.probed import ProbedApp, instrument

__all__ = ["ProbedApp", "instrument"]
