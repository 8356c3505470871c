"""Lints the Java files that are newer than the first release, checks their format, and compiles them.

    .venv/bin/python .ci/check_java.py [--fix]

It needs Debian's checkstyle, whose Java also has the compiler module that the formatter parses with.
"""

import re
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

from atuad.embedded.system.image import host_libraries
from atuad.toolchain.artifacts import Artifact, fetch
from atuad.toolchain.jvm import JAVA, class_path

HERE = Path(__file__).parent
JAVAC_PACKAGES = ("api", "code", "file", "main", "parser", "tree", "util")
WARNING = re.compile(r"^\d+\. (?:WARNING|ERROR) in (\S+) .*?(?=^-{10})", re.MULTILINE | re.DOTALL)


def new_files() -> list[Path]:
    released = set((HERE / "unlinted-java").read_text().splitlines())
    found = (each for root in ("atuad", "tests") for each in sorted(Path(root).rglob("*.java")))
    return [each for each in found if str(each) not in released]


def is_formatted(files: list[Path], *, fix: bool) -> bool:
    pins = tomllib.loads((HERE / "java-format.toml").read_text())
    jars = [Artifact.parse(*pin).fetch() for pin in pins.items()]
    exports = (
        f"--add-exports=jdk.compiler/com.sun.tools.javac.{each}=ALL-UNNAMED" for each in JAVAC_PACKAGES
    )
    formatter = ["java", *exports, "-cp", class_path(jars), "com.palantir.javaformat.java.Main"]
    mode = ["--replace"] if fix else ["--dry-run", "--set-exit-if-changed"]
    return (
        subprocess.call([*formatter, "--palantir", "--skip-reflowing-long-strings", *mode, *map(str, files)])
        == 0
    )


def compiles_without_warnings(files: list[Path]) -> bool:
    """Of the product's programs. The fixture apps in tests/ hold faults on purpose."""
    programs = {"atuad/embedded/system/java/host": host_libraries(), "atuad/toolchain/java": fetch("apksig")}
    new = {each.resolve() for each in files}
    warnings = []
    for folder, libraries in programs.items():
        with tempfile.TemporaryDirectory() as out:
            options = [
                "-21",
                "-encoding",
                "UTF-8",
                "-proc:none",
                "-maxProblems",
                "10000",
                "-cp",
                class_path(libraries),
                "-d",
                out,
            ]
            command = [str(JAVA), "-jar", str(fetch("compiler")[0]), *options, folder]
            output = subprocess.run(command, capture_output=True, text=True).stderr
        warnings += [each[0] for each in WARNING.finditer(output) if Path(each[1]).resolve() in new]
    print(*warnings, sep="", end="")
    return not warnings


if __name__ == "__main__":
    chosen = new_files()
    results = (
        is_formatted(chosen, fix="--fix" in sys.argv),
        subprocess.call(["checkstyle", "-c", str(HERE / "checkstyle.xml"), *map(str, chosen)]) == 0,
        compiles_without_warnings(chosen),
    )
    sys.exit(not all(results))
