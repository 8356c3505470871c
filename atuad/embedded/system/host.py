"""The command line and sandbox policy of the JVM that hosts an app."""

import zipfile
from dataclasses import dataclass
from pathlib import Path

from atuad.cache import cached
from atuad.embedded.sandbox import Policy, Sandbox
from atuad.embedded.system.storage import APP_READABLE, APP_TEMPORARY, APP_WRITABLE
from atuad.toolchain.android import android_libraries, framework_jar
from atuad.toolchain.artifacts import fetch
from atuad.toolchain.jvm import JAVA, JAVA_HOME, QUICK_START_FLAGS, class_path, compiled

_OPENED_PACKAGES = (
    "java.io", "java.lang", "java.lang.reflect", "java.net", "java.nio", "java.security", "java.text",
    "java.util", "java.util.concurrent", "java.util.concurrent.atomic", "jdk.internal.access",
)  # fmt: skip
_FLAGS = (
    *QUICK_START_FLAGS,
    "-Xms128m",
    "-Xmx512m",
    "-Xss8m",
    "-XX:+UnlockDiagnosticVMOptions",
    "-XX:-BytecodeVerificationRemote",  # see ClassTranslator.java
    "-XX:-OmitStackTraceInFastThrow",
    "-XX:+DisableAttachMechanism",
    "-XX:-CreateCoredumpOnCrash",
    "-XX:-PrintWarnings",
    "--enable-native-access=ALL-UNNAMED",
    "--sun-misc-unsafe-memory-access=allow",
    "-Djava.awt.headless=true",
    "-Duser.language=en",
    "-Duser.country=US",
    *(f"--add-opens=java.base/{package}=ALL-UNNAMED" for package in _OPENED_PACKAGES),
)
_NATIVE_PREFIXES = ("fonts/", "hyphen-data/", "icu/", "native/linux/x86_64/")


@dataclass(frozen=True)
class Host:
    """Everything that an app process is made of, ready in the cache."""

    class_path: tuple[Path, ...]
    framework: Path
    native: Path

    def policy(self, device_folder: Path) -> Policy:
        readable = (JAVA_HOME, *self.class_path, self.framework, self.native)
        return Policy(readable, device_folder, APP_READABLE, APP_WRITABLE)

    def command(self, sandbox: Sandbox, device_folder: Path, channel: int) -> list[str]:
        root = sandbox.root(device_folder)
        properties = {
            "atuad.channel": channel,
            "atuad.root": root,
            "atuad.framework": self.framework,
            "atuad.native": self.native,
            "java.io.tmpdir": root / APP_TEMPORARY,
            "user.home": root / APP_TEMPORARY,
        }
        options = [*_FLAGS, f"-XX:ErrorFile={root / APP_TEMPORARY}/jvm-crash.log"]
        options += [f"-D{name}={value}" for name, value in properties.items()]
        return [
            str(JAVA),
            *options,
            "-cp",
            class_path([*self.class_path, self.framework]),
            "atuad.host.boot.Boot",
        ]


def prepare_host() -> Host:
    """Fetch, unpack and compile what is not yet in the cache. Blocks."""
    libraries = fetch("robolectric", "asm", "guava")
    (fonts,) = (jar for jar in libraries if jar.name.startswith("nativeruntime-dist"))
    libraries.remove(fonts)
    classes = compiled("host", Path(__file__).parent / "java" / "host", [*android_libraries(), *libraries])
    return Host((classes, *libraries), framework_jar(), _unpack_native(fonts, framework_jar()))


def _unpack_native(fonts: Path, framework: Path) -> Path:
    def unpack(folder: Path) -> None:
        for jar, prefixes in ((fonts, ("fonts/",)), (framework, _NATIVE_PREFIXES)):
            with zipfile.ZipFile(jar) as archive:
                archive.extractall(folder, [name for name in archive.namelist() if name.startswith(prefixes)])

    return cached("tools", f"native-{fonts.parent.name}-{framework.parent.name}", unpack)
