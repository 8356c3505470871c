"""Says what is present, what is missing and how to mend it.

checks    the result of a check, and a list of them as text or JSON
machine   the platform, Java, the cache, the sandbox and the programs that reach devices
stock     what is fetched into the cache and built there
device    one device: connecting, installing the demo app and removing it
tour      each capability, tried in that app
"""

from atuad.doctor.checks import Check, as_json, exit_status, text_lines, verdict
from atuad.doctor.device import check_device
from atuad.doctor.machine import check_machine

__all__ = ["Check", "as_json", "check_device", "check_machine", "exit_status", "text_lines", "verdict"]
