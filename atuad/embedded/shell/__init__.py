"""Android's shell, as far as test tools use it. Every command is emulated; none runs on the host."""

from atuad.embedded.shell.command import Terminal
from atuad.embedded.shell.interpreter import run_script

__all__ = ["Terminal", "run_script"]
