"""Emulators that we launch from an AVD, headless and read-only.

sdk          the SDK's emulator program, its AVDs and its command line
instance     one running emulator: boot, health and shutdown
supervised   a Device that outlives its emulator
"""

from atuad.device.emulator.supervised import open_avd

AVD_PREFIX = "avd:"

__all__ = ["AVD_PREFIX", "open_avd"]
