"""Checks on the two binaries. They need no device, and report only what is new in the update.

    report = check_update(compare_apps(new, base, options))

api_calls     an API above minSdkVersion that no version test guards
formatting    a format string that is malformed or disagrees with its arguments
linking       a class, method or field that code names, directly or by reflection, and that is missing
declarations  a class or a handler that the manifest or a layout names, and that is missing
loading       a resource that is missing
permissions   a call that needs a permission which the manifest does not ask for
installing    why the update cannot be installed over the base
packaging     warnings about the manifest, the native code and the size
"""

from atuad.checks.problem import CheckReport, Problem, Skipped
from atuad.checks.runner import check_update, prepare

__all__ = ["CheckReport", "Problem", "Skipped", "check_update", "prepare"]
