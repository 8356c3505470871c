"""Which permissions each method of Android needs, from the framework's own `@RequiresPermission`."""

import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import msgspec

from atuad.apk import Annotation
from atuad.cache import cached, content_key
from atuad.checks.sdk.classfile import ClassFile
from atuad.toolchain.artifacts import pinned_groups

_ANNOTATION = "Landroid/annotation/RequiresPermission;"
_FILE = "requirements.msgpack"
_ROBOLECTRIC_PREFIX = re.compile(r"^\$\$robo\$\$\w+\$")
"""Our copy of the framework is instrumented: a method's code and annotations lie under such a name."""


class Requirement(msgspec.Struct, frozen=True, array_like=True):
    owner: str
    any_of: tuple[str, ...]
    conditional: bool = False
    """The need depends on the arguments, or on the state of the device."""


def _needs(owner: str, permission: str, *signatures: str) -> list[tuple[str, Requirement]]:
    return [(each, Requirement(f"L{owner};", (f"android.permission.{permission}",))) for each in signatures]


# The framework enforces these without an annotation, and states them in its documentation.
_UNANNOTATED = (
    *_needs("android/os/PowerManager$WakeLock", "WAKE_LOCK", "acquire()V", "acquire(J)V"),
    *_needs("android/net/wifi/WifiManager$WifiLock", "WAKE_LOCK", "acquire()V"),
    *_needs("android/net/wifi/WifiManager$MulticastLock", "CHANGE_WIFI_MULTICAST_STATE", "acquire()V"),
    *_needs(
        "android/net/wifi/WifiManager", "ACCESS_WIFI_STATE",
        "isWifiEnabled()Z", "getWifiState()I", "getConnectionInfo()Landroid/net/wifi/WifiInfo;",
    ),
    *_needs(
        "android/app/Service", "FOREGROUND_SERVICE",
        "startForeground(ILandroid/app/Notification;)V", "startForeground(ILandroid/app/Notification;I)V",
    ),
    *_needs(
        "android/hardware/Camera", "CAMERA",
        "open()Landroid/hardware/Camera;", "open(I)Landroid/hardware/Camera;",
    ),
    *_needs("android/media/MediaRecorder", "RECORD_AUDIO", "setAudioSource(I)V"),
    *_needs("java/net/HttpURLConnection", "INTERNET", "connect()V", "getResponseCode()I"),
    *_needs(
        "java/net/Socket", "INTERNET", "<init>(Ljava/lang/String;I)V", "connect(Ljava/net/SocketAddress;I)V"
    ),
    *_needs("java/net/ServerSocket", "INTERNET", "<init>(I)V"),
)  # fmt: skip


def permission_requirements() -> dict[str, list[Requirement]]:
    """By method signature. Fetches the framework on first use, and raises `ToolError` if it cannot."""
    (artifact,) = pinned_groups()["framework"]

    def build(folder: Path) -> None:
        table = defaultdict[str, list[Requirement]](list)
        for signature, requirement in (*_annotated(artifact.fetch()), *_UNANNOTATED):
            if requirement not in table[signature]:
                table[signature].append(requirement)
        (folder / _FILE).write_bytes(msgspec.msgpack.encode(table))

    key = content_key(artifact.sha256, Path(__file__), Path(__file__).with_name("classfile.py"))
    packed = (cached("tools", f"permissions-{key}", build) / _FILE).read_bytes()
    return msgspec.msgpack.decode(packed, type=dict[str, list[Requirement]])


def _annotated(framework: Path) -> Iterator[tuple[str, Requirement]]:
    with zipfile.ZipFile(framework) as jar:
        for name in jar.namelist():
            if name.startswith("android/") and name.endswith(".class"):
                data = jar.read(name)
                found = ClassFile(data).method_annotations() if _ANNOTATION.encode() in data else []
                for holder, annotation in found:
                    if annotation.type == _ANNOTATION:
                        signature = _ROBOLECTRIC_PREFIX.sub("", holder).replace("__constructor__", "<init>")
                        owner = f"L{name.removesuffix('.class')};"
                        yield from ((signature, each) for each in _requirements(owner, annotation))


def _requirements(owner: str, annotation: Annotation) -> Iterator[Requirement]:
    def names(key: str) -> tuple[str, ...]:
        value = annotation.values.get(key, ())
        return tuple(map(str, value)) if isinstance(value, tuple) else (str(value),)

    for any_of in (names("value"), names("anyOf"), *((each,) for each in names("allOf"))):
        if any_of:
            yield Requirement(owner, any_of, bool(annotation.values.get("conditional")))
