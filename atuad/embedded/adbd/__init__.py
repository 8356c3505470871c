"""The device's side of adb: the transport, and the services that a stream can open."""
