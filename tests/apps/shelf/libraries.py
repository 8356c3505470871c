"""The pinned libraries, and what the Android Gradle plug-in would make of them: resources, rules and dex."""

import functools
import shutil
import tomllib
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from xml.etree import ElementTree

from atuad.cache import cached, content_key
from atuad.toolchain.android import aapt2, android_libraries, java_base
from atuad.toolchain.artifacts import Artifact, fetch
from atuad.toolchain.downloading import download
from atuad.toolchain.jvm import run_java

MIN_API = 26
ANDROID = "{http://schemas.android.com/apk/res/android}"
TOOLS = "{http://schemas.android.com/tools}"
_LONG_RUN = ("-Xms2g", "-Xmx4g", "-XX:TieredStopAtLevel=4")
ElementTree.register_namespace("android", ANDROID[1:-1])


@functools.cache
def group(name):
    """A folder for each library, laid out like an unpacked aar."""
    pins = tomllib.loads(Path(__file__).with_name("artifacts.toml").read_text())[name]
    with ThreadPoolExecutor(8) as pool:
        return list(pool.map(_unpacked, (Artifact.parse(*pin) for pin in pins.items())))


def _unpacked(artifact):
    def fill(folder):
        file = download(artifact, folder / "download")
        if artifact.packaging == "aar":
            with zipfile.ZipFile(file) as archive:
                archive.extractall(folder)
        else:
            file.rename(folder / "classes.jar")
        shutil.rmtree(folder / "download")
        if any(folder.glob("res/*/*")):
            aapt2("compile", "--dir", folder / "res", "-o", folder / "res.zip")

    return cached("fixture-libraries", f"{artifact.name}-{artifact.sha256[:16]}", fill)


def jars(libraries):
    return [
        jar for each in libraries for jar in (*each.glob("classes.jar"), *sorted(each.glob("libs/*.jar")))
    ]


def packages_with_resources(libraries):
    having = (each for each in libraries if (each / "R.txt").is_file() and (each / "R.txt").stat().st_size)
    return sorted(
        {ElementTree.parse(each / "AndroidManifest.xml").getroot().get("package") for each in having}
    )


def merged_manifest(own, libraries):
    root = ElementTree.parse(own).getroot()
    for library in libraries:
        if (file := library / "AndroidManifest.xml").is_file():
            _merge(root, ElementTree.parse(file).getroot())
    for element in root.iter():
        element.attrib = {name: value for name, value in element.items() if not name.startswith(TOOLS)}
    return ElementTree.tostring(root, "unicode").replace("${applicationId}", root.get("package"))


def _merge(into, other):
    for child in other:
        name = child.get(f"{ANDROID}name")
        same = (each for each in into.findall(child.tag) if each.get(f"{ANDROID}name") == name)
        twin = into.find("application") if child.tag == "application" else next(same, None)
        if twin is not None:
            twin.attrib = child.attrib | twin.attrib
            _merge(twin, child)
        elif child.tag != "uses-sdk":
            into.append(child)


def packaged_files(libraries):
    """What an APK takes from its libraries besides code and resources, by its path there."""
    files = {}
    for jar in jars(libraries):
        with zipfile.ZipFile(jar) as archive:
            for name in archive.namelist():
                is_kept = name.startswith(("META-INF/services/", "okhttp3/")) or name.endswith(".version")
                if is_kept and not name.endswith(("/", ".class")):
                    files[name] = archive.read(name)
    for library in libraries:
        files |= {f"lib/{so.parent.name}/{so.name}": so.read_bytes() for so in library.glob("jni/*/*.so")}
    return files


def run_dexer(tool, *arguments):
    """With the R8 of today's Gradle plug-in, which the toolchain has for its table of API levels."""
    platform = [each for library in (java_base(), *android_libraries()) for each in ("--lib", library)]
    options = ["--min-api", str(MIN_API), *platform, *arguments]
    run_java(
        f"running {tool}", fetch("api-levels"), f"com.android.tools.r8.{tool}", *options, flags=_LONG_RUN
    )


def dexed(libraries):
    """The libraries' dex files for a debug build."""

    def fill(folder):
        run_dexer("D8", "--debug", "--output", folder, *jars(libraries))

    folder = cached("fixture-dex", content_key(*(each.name for each in libraries), str(MIN_API)), fill)
    return dex_files(folder)


def dex_files(folder):
    return sorted(folder.glob("classes*.dex"), key=lambda file: (len(file.name), file.name))
