"""Turns an APK's dex files into jars that the JVM can load, once for each distinct dex file."""

from collections.abc import Sequence
from pathlib import Path

from atuad.apk.app import dex_names
from atuad.apk.archive import Archive
from atuad.cache import cached, content_key
from atuad.toolchain.artifacts import fetch
from atuad.toolchain.jvm import compiled, run_java

_JAR_NAME = "classes.jar"


def translator_class_path() -> list[Path]:
    libraries = fetch("asm", "dex2jar")
    return [compiled("translator", Path(__file__).parent / "java" / "translator", libraries), *libraries]


def translate_apks(apks: Sequence[Path]) -> list[Path]:
    """Jars in the cache, in the order in which Android searches the dex files."""
    return [_translate(archive.read(name)) for archive in map(Archive, apks) for name in dex_names(archive)]


def _translate(dex: bytes) -> Path:
    class_path = translator_class_path()

    def build(folder: Path) -> None:
        source = folder / "classes.dex"
        source.write_bytes(dex)
        main_class = "atuad.translator.Translate"
        flags = ("-Xmx2g", "-Xmn256m", "-Xss16m")
        failures = run_java(
            "translating dex", class_path, main_class, source, folder / _JAR_NAME, flags=flags
        )
        (folder / "untranslated.txt").write_text(failures)
        source.unlink()

    return cached("translated", content_key(dex, class_path[0].name), build) / _JAR_NAME
