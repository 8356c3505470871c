"""The Java side of atuad, with no JDK, Maven or Android SDK on the machine.

artifacts   pinned libraries, fetched on first use
downloading getting one of them from a Maven repository
jvm         running the JVM, and compiling our Java sources
android     the Android build tools: framework classes, D8, R8, aapt2
signing     keys and APK signatures
appbuild    an APK from a source folder

Everything here blocks. Call it from a worker thread or a child process.
"""
