"""The Android build tools, taken from Maven: the framework's classes, aapt2, D8 and R8."""

import zipfile
from collections.abc import Sequence
from pathlib import Path

from atuad.cache import cached
from atuad.toolchain.artifacts import fetch
from atuad.toolchain.jvm import compiled, run_java, run_tool, run_toolchain_program

FRAMEWORK_API_LEVEL = 35
MIN_API_LEVEL = 24

# The framework jar also holds parts of java.* and org.w3c.*, which ECJ rejects as split packages.
_COMPILE_PREFIXES = ("android/", "com/android/internal/", "dalvik/", "libcore/", "org/json/", "org/xmlpull/")
# Its private copies of Guava have repeated annotations, which R8 rejects.
_UNREADABLE = "guava"


def framework_jar() -> Path:
    """Android's real framework classes and resources, as instrumented for Robolectric."""
    return fetch("framework")[0]


def android_libraries() -> list[Path]:
    """The class path for compiling against Android. Its classes implement the two in markers/."""
    framework = framework_jar()

    def build(folder: Path) -> None:
        with (
            zipfile.ZipFile(framework) as source,
            zipfile.ZipFile(folder / "android.jar", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy,
        ):
            for name in source.namelist():
                if name.startswith(_COMPILE_PREFIXES) and name.endswith(".class") and _UNREADABLE not in name:
                    copy.writestr(name, source.read(name))

    android = cached("tools", framework.parent.name, build) / "android.jar"
    return [android, compiled("markers", Path(__file__).parent / "markers", [], level=8)]


def aapt2(*arguments: str | Path) -> str:
    return run_tool("linking resources", [aapt2_path(), *arguments])


def aapt2_path() -> Path:
    (jar,) = fetch("aapt2")

    def unpack(folder: Path) -> None:
        with zipfile.ZipFile(jar) as archive:
            Path(archive.extract("aapt2", folder)).chmod(0o755)

    return cached("tools", jar.parent.name, unpack) / "aapt2"


def d8(classes: Path, out: Path, *, min_api: int = MIN_API_LEVEL, release: bool = False) -> None:
    """Turn a folder of class files into classes.dex, classes2.dex, ... in the folder `out`."""
    _run_dexer("D8", classes, out, min_api, ["--release" if release else "--debug"])


def r8(
    classes: Path, out: Path, rules: Sequence[Path], mapping: Path, *, min_api: int = MIN_API_LEVEL
) -> None:
    """Like `d8`, but shrink, optimise and rename by ProGuard rule files, and write their mapping file."""
    options: list[str | Path] = ["--release", "--pg-map-output", mapping]
    for rule_file in rules:
        options += ["--pg-conf", rule_file]
    _run_dexer("R8", classes, out, min_api, options)


def _run_dexer(tool: str, classes: Path, out: Path, min_api: int, options: Sequence[str | Path]) -> None:
    out.mkdir(parents=True, exist_ok=True)
    arguments = [*options, "--min-api", str(min_api), "--output", out]
    for library in (java_base(), *android_libraries()):
        arguments += ["--lib", library]
    arguments += sorted(classes.rglob("*.class"))
    # A large app has more class files than fit on a command line.
    argument_file = out / "arguments"
    argument_file.write_text("\n".join(map(str, arguments)))
    run_java(f"running {tool}", fetch("r8"), f"com.android.tools.r8.{tool}", f"@{argument_file}")
    argument_file.unlink()


def java_base() -> Path:
    def export(folder: Path) -> None:
        run_toolchain_program("exporting the Java library", "ExportJavaBase", folder / "java-base.jar")

    return cached("tools", "java-base", export) / "java-base.jar"
