"""Tells which crashes have one cause: within a build, and from one build to the next."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

from atuad.device import Crash
from atuad.oracle.crashes.retrace import FRAME, Retracer
from atuad.oracle.screens.symptoms import stable_id

_PLATFORM = (
    "java.",
    "javax.",
    "android.",
    "com.android.",
    "dalvik.",
    "libcore.",
    "jdk.",
    "sun.",
    "org.json.",
)
_LIBRARIES = ("androidx.", "android.support.", "kotlin.", "kotlinx.", "com.google.")
_MAX_SHORT_NAME = 3  # R8 needs no longer ones for the classes of an app
_VARYING = re.compile(r"\"[^\"]*\"|'[^']*'|@[0-9a-f]+|0x[0-9a-f]+|\d+")


@dataclass(frozen=True)
class Cause:
    key: str
    """Equal for the repeats of a fault in one build."""
    id: str
    """Leaves out what a rebuild changes: lines, numbered lambdas and obfuscated names."""
    exception: str
    """Empty if it is obfuscated."""
    title: str
    log: str
    classes: frozenset[str]
    """Those on its stack, as the dex file names them."""

    @property
    def message(self) -> str:
        return _VARYING.sub("", self.title.partition(":")[2])

    def resembles(self, other: "Cause") -> bool:
        """Whether two builds that crash at the same step do so for the same reason."""
        if self.exception and other.exception:
            return self.exception == other.exception
        return self.id == other.id or self.message == other.message

    def is_same_as(self, other: "Cause") -> bool:
        """Whether they do, whatever their steps were."""
        return (self.id, self.message) == (other.id, other.message)


class Causes:
    """For the crashes of one build."""

    def __init__(self, mapping: bytes | None, own_methods: Iterable[str] = ()) -> None:
        self._retracer = Retracer(mapping) if mapping else None
        self._own = {class_of(method) for method in own_methods}
        self.of = cache(self._cause)

    def _cause(self, crash: Crash) -> Cause:
        log = self._retracer.retrace(crash.log) if self._retracer else crash.log
        title = self._retracer.retrace(crash.title) if self._retracer else crash.title
        frames = _frames(crash.log)
        if crash.kind == "anr" or not frames:
            name = stable_id(crash.kind, _VARYING.sub("", crash.signature))
            return Cause(crash.signature, name, crash.signature.partition(" ")[0], title, log, frozenset())
        exception = title.partition(":")[0]
        # One faulty line can end in several places of the platform, and many end in one place of a library.
        culprit = next((each[0] for each in frames if each[2] in self._own), None)
        key = f"{exception} {culprit.strip()}" if culprit else crash.signature
        exception = "" if _is_obfuscated(exception) else exception
        classes = frozenset(each[2] for each in frames)
        return Cause(key, stable_id(exception, *_landmarks(title, log)), exception, title, log, classes)


def class_of(method: str) -> str:
    """`Lcom/x/Y;->f()V` is in `com.x.Y`."""
    return method[1 : method.find(";")].replace("/", ".")


def _frames(log: str) -> list[re.Match[str]]:
    """Those of the root cause, then those of each exception that wraps it."""
    sections = reversed(log.split("\nCaused by: "))
    return [found for section in sections for found in map(FRAME.match, section.split("\n")) if found]


def _landmarks(title: str, log: str) -> list[str]:
    """The innermost method of the app. If that has lost its name: the message, and the first that has one."""
    frames = _frames(log)
    in_app = [each for each in frames if not each[2].startswith(_PLATFORM + _LIBRARIES)]
    marks = []
    for frame in in_app or frames:
        if not (_is_obfuscated(frame[2]) or len(frame[3]) < _MAX_SHORT_NAME):
            marks.append(re.sub(r"\$+\d+", "$", f"{frame[2]}.{frame[3]}"))
            break
        marks = [_VARYING.sub("", title.partition(":")[2])]
    return marks


def _is_obfuscated(class_name: str) -> bool:
    return any(
        0 < len(part) <= _MAX_SHORT_NAME and not part.isdecimal()
        for part in class_name.rpartition(".")[2].split("$")
    )
