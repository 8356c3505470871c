"""Generated Java gives the same results when it is run directly, and after D8 or R8 and our translation."""

import shutil
from pathlib import Path

import pytest

from atuad.cache import cached, content_key
from atuad.toolchain.android import d8, r8
from atuad.toolchain.jvm import compile_java
from tests.embedded.dalvik.programs import write_programs
from tests.embedded.dalvik.trial import check_translation, results

SEEDS = range(6)
FULL_MODE = "-keep class Main { public static *; }\n-allowaccessmodification\n-repackageclasses\n"


def build(seeds):
    """The classes as a jar, and as an APK from each of the two compilers."""

    def fill(folder):
        write_programs(folder / "java", seeds)
        compile_java([folder / "java"], [], folder / "direct", level=8)
        (folder / "rules.pro").write_text(FULL_MODE)
        d8(folder / "direct", folder / "d8")
        r8(folder / "direct", folder / "r8", [folder / "rules.pro"], folder / "mapping.txt")
        for name in ("direct.jar", "d8.apk", "r8.apk"):
            stem = folder / Path(name).stem
            Path(shutil.make_archive(stem, "zip", stem)).rename(folder / name)

    folder = cached("test-programs", content_key(Path(__file__).with_name("programs.py"), repr(seeds)), fill)
    return folder / "direct.jar", folder / "d8.apk", folder / "r8.apk"


@pytest.mark.parametrize("part_bytes", [0, 300], ids=["whole", "every method cut into parts"])
def test_translated_programs_compute_what_java_does(part_bytes):
    direct, *translated = (each.split() for each in results(*build(SEEDS), part_bytes=part_bytes))
    assert len(set(direct)) == len(SEEDS)
    assert translated == [direct, direct]


def test_all_of_the_optimised_programs_link():
    faults, absent, references = check_translation(build(SEEDS)[2])
    assert (faults, absent) == ([], []) and references > 100
