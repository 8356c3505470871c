"""Turns an app bundle into an APK with bundletool."""

import zipfile
from pathlib import Path

from atuad.cache import cached, content_key
from atuad.errors import InputError, ToolError
from atuad.terminal import plain
from atuad.toolchain.android import aapt2_path
from atuad.toolchain.artifacts import fetch
from atuad.toolchain.jvm import run_java
from atuad.toolchain.signing import default_key

MAIN_CLASS = "com.android.tools.build.bundletool.BundleToolMain"
_APK_NAME = "universal.apk"
_HEAP_FLAGS = ("-Xmx2g",)


def universal_apk(bundle: Path) -> Path:
    """One APK for all devices, with the base module and each feature module that allows fusing."""
    jars, key = fetch("bundletool", "guava"), default_key()

    def convert(folder: Path) -> None:
        link, apks = folder / "app.aab", folder / "app.apks"
        link.symlink_to(bundle.absolute())  # bundletool goes by the suffix, which an upload has lost
        options = [f"--bundle={link}", f"--output={apks}", "--mode=universal", f"--aapt2={aapt2_path()}"]
        options += [f"--ks={key.keystore}", f"--ks-key-alias={key.alias}"]
        options += [f"--ks-pass=pass:{key.store_password}"]
        try:
            run_java("bundletool", jars, MAIN_CLASS, "build-apks", *options, flags=_HEAP_FLAGS)
        except ToolError as error:
            _, is_refusal, details = str(error).partition("Error: ")
            if not is_refusal:
                raise
            cause = details.partition(" com.android.tools.")[0].partition(" java.")[0]
            raise InputError(
                f"{plain(bundle)} is an app bundle that bundletool refuses: {plain(cause)}"
            ) from None
        with zipfile.ZipFile(apks) as archive:
            archive.extract(_APK_NAME, folder)
        link.unlink()
        apks.unlink()

    names = (jar.parent.name for jar in jars)
    return cached("splits", content_key(bundle, key.keystore, *names), convert) / _APK_NAME
