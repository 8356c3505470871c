"""Turns an APK's dex files into jars that the JVM can load, once for each distinct dex file."""

import itertools
import zipfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from atuad.cache import cached, content_key
from atuad.toolchain.artifacts import fetch
from atuad.toolchain.jvm import compiled, run_java

_JAR_NAME = "classes.jar"


def translator_class_path() -> list[Path]:
    libraries = fetch("asm", "dex2jar")
    return [compiled("translator", Path(__file__).parent / "java" / "translator", libraries), *libraries]


def translate_apks(apks: Sequence[Path]) -> list[Path]:
    """Jars in the cache, in the order in which Android searches the dex files."""
    return [_translate(dex) for apk in apks for dex in _dex_files(apk)]


def _dex_files(apk: Path) -> Iterator[bytes]:
    with zipfile.ZipFile(apk) as archive:
        names = (f"classes{number if number > 1 else ''}.dex" for number in itertools.count(1))
        # Android stops at the first gap.
        yield from map(archive.read, itertools.takewhile(set(archive.namelist()).__contains__, names))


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
