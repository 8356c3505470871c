"""Builds a signed APK from source with aapt2, ECJ and D8 or R8."""

import shutil
import zipfile
from dataclasses import dataclass
from pathlib import Path

from atuad.cache import cached, content_key
from atuad.toolchain.android import (
    FRAMEWORK_API_LEVEL,
    MIN_API_LEVEL,
    aapt2,
    android_libraries,
    d8,
    framework_jar,
    r8,
)
from atuad.toolchain.jvm import compile_java
from atuad.toolchain.signing import default_key, sign_apks

APK_NAME = "app.apk"
MAPPING_NAME = "mapping.txt"
_ENTRY_DATE = (2000, 1, 1, 0, 0, 0)


@dataclass(frozen=True)
class AppSource:
    """An app as layers of folders. A file in a later layer replaces the same file in an earlier one.

    Together they hold `AndroidManifest.xml` and `java/` (Java 8), and may hold `res/`, `assets/` and `lib/`.
    """

    layers: tuple[Path, ...]
    version_code: int = 1
    version_name: str = "1.0"
    target_api: int = FRAMEWORK_API_LEVEL - 1
    r8_rules: str | None = None
    """ProGuard rules. When given, R8 builds the code and `mapping.txt` lies beside the APK."""


def build_app(source: AppSource) -> Path:
    """The path of the APK in the cache."""
    options = repr((source.version_code, source.version_name, source.target_api, source.r8_rules))
    key = content_key(*source.layers, options, Path(__file__).parent, default_key().keystore)
    return cached("apps", key, lambda folder: _build(source, folder)) / APK_NAME


def _build(source: AppSource, folder: Path) -> None:
    work = folder / "work"
    for layer in source.layers:
        _copy_files(layer, work)
    unsigned = _link_resources(source, work)
    compile_java([work / "java"], android_libraries(), work / "classes", level=8)
    if source.r8_rules is None:
        d8(work / "classes", work / "dex")
    else:
        (work / "app.pro").write_text(source.r8_rules)
        r8(work / "classes", work / "dex", [work / "resources.pro", work / "app.pro"], folder / MAPPING_NAME)
    entries = {dex.name: dex for dex in sorted((work / "dex").iterdir())}
    entries |= {str(library.relative_to(work)): library for library in sorted(work.glob("lib/*/*.so"))}
    with zipfile.ZipFile(unsigned, "a") as apk:
        for name, file in entries.items():
            method = zipfile.ZIP_STORED if file.suffix == ".so" else zipfile.ZIP_DEFLATED
            apk.writestr(zipfile.ZipInfo(name, _ENTRY_DATE), file.read_bytes(), method)
    sign_apks([(unsigned, folder / APK_NAME)], default_key())
    shutil.rmtree(work)


def _copy_files(layer: Path, work: Path) -> None:
    """Copy content only: installed sources may be read-only, and later layers must overwrite them."""
    for file in layer.rglob("*"):
        if file.is_file():
            copy = work / file.relative_to(layer)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, copy)


def _link_resources(source: AppSource, work: Path) -> Path:
    """An APK without code. Also writes R.java, and the rules that keep the classes named in XML."""
    unsigned = work / "unsigned.apk"
    options: list[str | Path] = ["-I", framework_jar(), "--manifest", work / "AndroidManifest.xml"]
    options += ["--java", work / "java", "--proguard", work / "resources.pro", "-o", unsigned]
    options += ["--min-sdk-version", str(MIN_API_LEVEL), "--target-sdk-version", str(source.target_api)]
    options += ["--version-code", str(source.version_code), "--version-name", source.version_name]
    if (work / "assets").is_dir():
        options += ["-A", work / "assets"]
    if (work / "res").is_dir():
        aapt2("compile", "--dir", work / "res", "-o", work / "res.zip")
        options.append(work / "res.zip")
    aapt2("link", *options)
    return unsigned
