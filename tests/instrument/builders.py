"""Apps for the instrumenter's tests: compiled Java, with dex files assembled from smali added."""

import re
import zipfile
from pathlib import Path

from atuad.apk import load_app
from atuad.cache import cached, content_key
from atuad.instrument import instrument
from atuad.toolchain.artifacts import Artifact, fetch
from atuad.toolchain.jvm import run_java
from tests.apps import fixture_apk

OWN_PREFIX = "Lcom/example/probes/"
_ASSEMBLER = {
    "com.android.tools.smali:smali:3.0.9": "98e917b1b1e4f5aa48e74c97fee786645725e9b79e9842e3d7e50f65896553f1",
    "com.android.tools.smali:smali-util:3.0.9": (
        "4673762894ba4156081fc5c642f74d6e78aef8b1a9c7702d691e3171d8cc1153"
    ),
    "org.antlr:antlr-runtime:3.5.2": "ce3fc8ecb10f39e9a3cddcbb2ce350d272d9cd3d0b1e18e6fe73c3b9389c8734",
    "com.beust:jcommander:1.64": "156be736199c990321d9ff77090b199629cfc9865e2d6c13f7cd291bb1641817",
}


def smali(name):
    """A file in smali/, with each line that ends in `xN` repeated N times."""
    text = (Path(__file__).parent / "smali" / f"{name}.smali").read_text()
    return re.sub(r"(?m)^.* x(\d+)\n", lambda line: line[0] * int(line[1]), text)


def assemble(*sources, api=24):
    """The bytes of one dex file with these classes."""

    def build(folder):
        files = [folder / f"{index}.smali" for index in range(len(sources))]
        for file, source in zip(files, sources, strict=True):
            file.write_text(source)
        jars = [*(Artifact.parse(*pin).fetch() for pin in _ASSEMBLER.items()), *fetch("dexlib2", "guava")]
        options = ["assemble", "--jobs", "1", "--api", str(api), "--output", folder / "classes.dex"]
        run_java("assembling", jars, "com.android.tools.smali.smali.Main", *options, *files)
        assert (folder / "classes.dex").exists(), "the smali has a syntax error"

    return (cached("test-smali", content_key(*sources, str(api)), build) / "classes.dex").read_bytes()


def with_entries(apk, out, entries, *, stored=()):
    """A copy of an APK with entries added, replaced, or dropped when their content is None."""
    with zipfile.ZipFile(apk) as source, zipfile.ZipFile(out, "w") as copy:
        methods = {entry.filename: entry.compress_type for entry in source.infolist()}
        for name, content in ({name: source.read(name) for name in methods} | entries).items():
            method = zipfile.ZIP_STORED if name in stored else methods.get(name, zipfile.ZIP_DEFLATED)
            if content is not None:
                copy.writestr(zipfile.ZipInfo(name), content, method)
    return out


def probes_app(folder):
    """The app in tests/apps/probes, with smali classes in its second and third dex file."""
    code = {"classes2.dex": assemble(smali("Hard"), smali("Crash")), "classes3.dex": assemble(smali("Third"))}
    return load_app(with_entries(fixture_apk("probes"), folder / "probes.apk", code))


def own_classes(app):
    return [name for name in app.code.classes if name.startswith(OWN_PREFIX) and "/R$" not in name]


def own_methods(app):
    return [method.descriptor for method in app.code.methods(own_classes(app)) if method.has_code]


def instrument_all(app, **options):
    return instrument(app, own_methods(app), own_classes(app), **options)


def load_probed(probed):
    return load_app(probed.apks[0] if len(probed.apks) == 1 else probed.apks[0].parent)


def marked_as_run(name):
    """For each method of a smali file, whether each of its instructions is meant to run."""
    marks = {}
    for header, body in re.findall(r"(?ms)^\.method ([^\n]*)\n(.*?)^\.end method", smali(name)):
        lines = re.findall(r"(?m)^    (?!nop)[a-z].*", body)
        marks[f"{OWN_PREFIX}{name};->{header.split()[-1]}"] = ["# skipped" not in line for line in lines]
    return marks
