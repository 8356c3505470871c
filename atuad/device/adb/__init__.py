"""The Device protocol over a real adb server, spoken on trio sockets so that every call can be cancelled.

server          the adb server's own requests, and a private server
transport       one device's services: shell, file push, sockets
install         installing an APK or a split set
settings        changing system settings and putting them back
shared_storage  taking an app's files out of /sdcard
uiautomator     the on-device UI server
hierarchy       its XML as a Screen
screenshot      a JPEG of the screen
runtime         the sockets of the runtime inside the app
logcat          crashes and ANRs
outputs         what getprop, dumpsys, am and ps print
observer        settling and observing
driver          all of these as one Device
"""
