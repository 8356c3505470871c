"""An Android device that needs no SDK, KVM or root. It runs an APK's own code on the real framework
classes in a sandboxed JVM, and is reached over adb like any other device.

launcher    starts a device as a child process
server      the device process itself
adbd/       the adbd protocol and its services
shell/      the shell commands, emulated; none runs on the host
automator/  uiautomator2's JSON-RPC server
system/     the device's state, and the app processes with their Java sources
sandbox/    what confines those processes

Each part uses only those below it.
"""

from atuad.embedded.launcher import open_embedded_device, prepare

__all__ = ["open_embedded_device", "prepare"]
