"""The command line and sandbox policy of the JVM that hosts an app."""

from dataclasses import dataclass
from pathlib import Path

from atuad.embedded.sandbox import Policy, Sandbox
from atuad.embedded.system.storage import APP_READABLE, APP_TEMPORARY, APP_WRITABLE
from atuad.toolchain.jvm import JAVA, JAVA_HOME, QUICK_START_FLAGS, class_path

MAIN_CLASS = "atuad.host.Host"

_OPENED_PACKAGES = (
    "java.io", "java.lang", "java.lang.reflect", "java.net", "java.nio", "java.security", "java.text",
    "java.util", "java.util.concurrent", "java.util.concurrent.atomic", "jdk.internal.access",
)  # fmt: skip
JVM_FLAGS = (
    *QUICK_START_FLAGS,
    "-Xms128m",
    "-Xmx512m",
    "-Xss8m",
    "-XX:+UnlockDiagnosticVMOptions",
    "-XX:-BytecodeVerificationRemote",  # see Translator.java
    "-XX:ArchiveRelocationMode=0",  # so that processes share the archive's pages
    "-XX:-OmitStackTraceInFastThrow",
    "-XX:+DisableAttachMechanism",
    "-XX:-CreateCoredumpOnCrash",
    "-XX:-PrintWarnings",
    "--enable-native-access=ALL-UNNAMED",
    "--sun-misc-unsafe-memory-access=allow",
    "-Djdk.reflect.useNativeAccessorOnly=true",  # most members are reflected on once, too seldom to compile
    "-Djava.awt.headless=true",
    "-Duser.language=en",
    "-Duser.country=US",
    *(f"--add-opens=java.base/{package}=ALL-UNNAMED" for package in _OPENED_PACKAGES),
)


@dataclass(frozen=True)
class Host:
    """Everything that an app process is made of, ready in the cache."""

    class_path: tuple[Path, ...]
    system: Path
    """The folder of the framework's resources, fonts and native library."""
    archive: Path | None = None
    flags: tuple[str, ...] = ()

    def policy(self, device_folder: Path) -> Policy:
        readable = (JAVA_HOME, *self.class_path, self.system, *([self.archive] if self.archive else []))
        return Policy(readable, device_folder, APP_READABLE, APP_WRITABLE)

    def command(self, sandbox: Sandbox, device_folder: Path, channel: int) -> list[str]:
        root = sandbox.root(device_folder)
        properties = {
            "atuad.channel": channel,
            "atuad.root": root,
            "atuad.system": self.system,
            "java.io.tmpdir": root / APP_TEMPORARY,
            "user.home": root / APP_TEMPORARY,
        }
        options = [*JVM_FLAGS, *self.flags, f"-XX:ErrorFile={root / APP_TEMPORARY}/jvm-crash.log"]
        if self.archive:
            options.append(f"-XX:SharedArchiveFile={self.archive}")
        options += [f"-D{name}={value}" for name, value in properties.items()]
        return [str(JAVA), *options, "-cp", class_path(self.class_path), MAIN_CLASS]
