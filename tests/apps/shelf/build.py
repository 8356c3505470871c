"""Builds Shelf with the steps of a Gradle build: aapt2, KSP, kotlinc, a Java compiler, and D8 or R8."""

import os
import shutil
import zipfile
from pathlib import Path
from typing import NamedTuple

from atuad.cache import cached, content_key
from atuad.toolchain.android import aapt2, android_libraries, framework_jar, java_base
from atuad.toolchain.artifacts import fetch
from atuad.toolchain.bundles import MAIN_CLASS as BUNDLETOOL
from atuad.toolchain.jvm import class_path, compile_java, run_java
from atuad.toolchain.signing import default_key, sign_apks
from tests.apps.shelf import libraries

HERE = Path(__file__).parent
RULES = """
-allowaccessmodification
-keepattributes *Annotation*,Signature,InnerClasses,EnclosingMethod
-keepclassmembers enum * { public static **[] values(); public static ** valueOf(java.lang.String); }
-keepclassmembers class * implements android.os.Parcelable { public static final ** CREATOR; }
-keepclassmembers class * { @androidx.annotation.Keep *; }
-dontwarn **
"""
_MAPPING_IN_BUNDLE = "com.android.tools.build.obfuscation/proguard.map"
_JVM = ("-Xmx3g", "-Xss4m", "--enable-native-access=ALL-UNNAMED", "--sun-misc-unsafe-memory-access=allow")
_RECIPE = content_key(Path(__file__), HERE / "libraries.py", HERE / "artifacts.toml")


class Source(NamedTuple):
    files: dict[str, str]
    """By their path below `src`."""
    version: int
    libraries: str = "libraries"
    compiler: str = "kotlin"
    """This and the libraries are groups in artifacts.toml."""

    def key(self, *more):
        return content_key(_RECIPE, repr(sorted(self.files.items())), repr(self[1:]), *more)


def debug_apk(source):
    def fill(folder):
        built, jars = _compiled(source), libraries.jars(libraries.group(source.libraries))
        (folder / "dex").mkdir()
        known = [each for jar in jars for each in ("--classpath", jar)]
        libraries.run_dexer("D8", "--debug", *known, "--output", folder / "dex", built / "classes.jar")
        dex = [*libraries.dexed(libraries.group(source.libraries)), *libraries.dex_files(folder / "dex")]
        files = libraries.packaged_files(libraries.group(source.libraries)) | _numbered(dex)
        _package(built / "resources.apk", files, folder / "app.apk")
        shutil.rmtree(folder / "dex")

    return cached("fixture-apps", source.key("debug", default_key().keystore), fill) / "app.apk"


def release_apk(source, rules=""):
    """R8's mapping.txt lies beside it."""

    def fill(folder):
        built, group = _compiled(source), libraries.group(source.libraries)
        (folder / "app.pro").write_text(RULES + rules)
        configurations = [folder / "app.pro", *sorted(built.rglob("*.pro"))]
        configurations += [file for each in group for file in each.glob("proguard.txt")]
        configurations += _rules_in_jars(libraries.jars(group), folder / "rules")
        libraries.run_dexer(
            "R8", "--release", "--pg-map-output", folder / "mapping.txt", "--output", folder / "code.zip",
            *(each for file in configurations for each in ("--pg-conf", file)),
            built / "classes.jar", *libraries.jars(group),
        )  # fmt: skip
        with zipfile.ZipFile(folder / "code.zip") as code:
            made = [name for name in code.namelist() if name.endswith(".dex") or "/services/" in name]
            files = {
                name: data
                for name, data in libraries.packaged_files(group).items()
                if "/services/" not in name
            }
            files |= {name: code.read(name) for name in made}
        _package(built / "resources.apk", files, folder / "app.apk")
        (folder / "code.zip").unlink()

    return cached("fixture-apps", source.key("release", rules, default_key().keystore), fill) / "app.apk"


def bundle(source):
    """The release build as an .aab, which carries its mapping."""

    def fill(folder):
        apk = release_apk(source)
        write_bundle(apk, apk.with_name("mapping.txt"), folder)

    return cached("fixture-apps", source.key("bundle"), fill) / "app.aab"


def write_bundle(apk, mapping, folder):
    aapt2("convert", "--output-format", "proto", "-o", folder / "proto.zip", apk)
    with zipfile.ZipFile(folder / "proto.zip") as proto, zipfile.ZipFile(folder / "base.zip", "w") as module:
        for name in proto.namelist():
            if not name.endswith((".SF", ".RSA", ".MF")):
                module.writestr(_place_in_module(name), proto.read(name))
    run_java(
        "building the bundle", fetch("bundletool", "guava"), BUNDLETOOL,
        "build-bundle", f"--modules={folder / 'base.zip'}", f"--output={folder / 'app.aab'}",
        f"--metadata-file={_MAPPING_IN_BUNDLE}:{mapping}",
    )  # fmt: skip
    for name in ("proto.zip", "base.zip"):
        (folder / name).unlink()
    return folder / "app.aab"


def _place_in_module(name):
    if name == "AndroidManifest.xml":
        return f"manifest/{name}"
    if name.endswith(".dex"):
        return f"dex/{name}"
    return name if name.startswith(("res/", "lib/", "assets/", "resources.pb")) else f"root/{name}"


def _rules_in_jars(jars, folder):
    folder.mkdir()
    for number, jar in enumerate(jars):
        with zipfile.ZipFile(jar) as archive:
            names = [name for name in archive.namelist() if name.endswith(".pro")]
            for_r8 = [name for name in names if "/com.android.tools/r8" in name and "upto" not in name]
            if chosen := for_r8 or [name for name in names if name.startswith("META-INF/proguard/")]:
                (folder / f"{number}.pro").write_bytes(b"\n".join(map(archive.read, chosen)))
    return sorted(folder.iterdir())


def _numbered(dex_files):
    return {f"classes{n if n > 1 else ''}.dex": file.read_bytes() for n, file in enumerate(dex_files, 1)}


def _package(resources, files, out):
    unsigned = Path(shutil.copyfile(resources, out.with_name("unsigned.apk")))
    with zipfile.ZipFile(unsigned, "a") as apk:
        for name, data in files.items():
            method = zipfile.ZIP_STORED if name.endswith(".so") else zipfile.ZIP_DEFLATED
            apk.writestr(zipfile.ZipInfo(name, (2000, 1, 1, 0, 0, 0)), data, method, 1)
    sign_apks([(unsigned, out)], default_key())
    unsigned.unlink()


def _compiled(source):
    """A folder with resources.apk, classes.jar, and the rules for R8 that the build writes."""

    def fill(folder):
        group, src, classes = libraries.group(source.libraries), folder / "src", folder / "classes"
        _write(source.files, src)
        _link_resources(source, group, folder)
        generated = _generated(source)
        shutil.copytree(generated / "resources", folder / "rules")
        path = [*android_libraries(), *libraries.jars(group)]
        java = [folder / "java", generated / "java"]
        _compile_kotlin(source, [src / "kotlin", generated / "kotlin", *java], path, classes)
        compile_java(java, [classes, *path], classes, level=11)
        shutil.move(shutil.make_archive(str(classes), "zip", classes), folder / "classes.jar")
        for each in (classes, folder / "java", src):
            shutil.rmtree(each)

    return cached("fixture-classes", source.key(), fill)


def _write(files, folder):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


def _link_resources(source, group, folder):
    manifest = folder / "src/AndroidManifest.xml"
    manifest.write_text(libraries.merged_manifest(manifest, group))
    aapt2("compile", "--dir", folder / "src/res", "-o", folder / "src/res.zip")
    compiled = [*(file for each in group for file in each.glob("res.zip")), folder / "src/res.zip"]
    aapt2(
        "link", "-I", framework_jar(), "--manifest", manifest, "-o", folder / "resources.apk",
        "--java", folder / "java", "--proguard", folder / "resources.pro", "--auto-add-overlay",
        "--extra-packages", ":".join(libraries.packages_with_resources(group)),
        "--min-sdk-version", str(libraries.MIN_API), "--target-sdk-version", "35",
        "--version-code", str(source.version), "--version-name", f"{source.version}.0",
        *(each for file in compiled for each in ("-R", file)),
    )  # fmt: skip


def _generated(source):
    """What Room and Hilt generate. Neither blank lines, the compiler nor further libraries bear on it."""
    kotlin = {name: text for name, text in source.files.items() if name.endswith(".kt")}
    words = repr(sorted((name, text.split()) for name, text in kotlin.items()))

    def fill(folder):
        _write(kotlin, folder / "src")
        for name in ("java", "kotlin", "resources"):
            (folder / name).mkdir()
        path = [java_base(), *android_libraries(), *libraries.jars(libraries.group("libraries"))]
        run_java(
            "running KSP", libraries.jars(libraries.group("ksp")),
            "com.google.devtools.ksp.cmdline.KSPJvmMain",
            "-jvm-target=11", "-module-name=shelf", "-language-version=2.1", "-api-version=2.1",
            f"-source-roots={folder / 'src/kotlin'}", f"-libraries={class_path(path)}",
            f"-project-base-dir={folder}", f"-output-base-dir={folder}", f"-caches-dir={folder / 'caches'}",
            f"-class-output-dir={folder / 'classes'}", f"-kotlin-output-dir={folder / 'kotlin'}",
            f"-java-output-dir={folder / 'java'}", f"-resource-output-dir={folder / 'resources'}",
            f"-processor-options={os.pathsep.join(['dagger.fastInit=enabled', 'room.generateKotlin=true'])}",
            class_path(libraries.jars(libraries.group("processors"))),
            flags=_JVM,
        )  # fmt: skip

    return cached("fixture-generated", content_key(_RECIPE, words), fill)


def _compile_kotlin(source, roots, path, out):
    tools = libraries.group(source.compiler)
    (plugin,) = libraries.jars(each for each in tools if "compose" in each.name)
    run_java(
        "compiling Kotlin", libraries.jars(tools), "org.jetbrains.kotlin.cli.jvm.K2JVMCompiler",
        "-no-stdlib", "-no-reflect", "-nowarn", "-jvm-target", "11", "-module-name", "shelf",
        "-opt-in=androidx.compose.material3.ExperimentalMaterial3Api", f"-Xplugin={plugin}",
        "-P", "plugin:androidx.compose.compiler.plugins.kotlin:sourceInformation=true",
        "-cp", class_path(path), "-d", out, *roots,
        flags=_JVM,
    )  # fmt: skip
