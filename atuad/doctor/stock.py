"""What is fetched into the cache and built there. Everything here blocks."""

import shutil
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import nullcontext

from atuad import checks, embedded
from atuad.cache import NotCached, cache_root, file_sha256, without_building
from atuad.demo import build_demo
from atuad.doctor.checks import Check
from atuad.errors import AtuadError
from atuad.instrument import rewriter
from atuad.toolchain.artifacts import Artifact, pinned_groups
from atuad.toolchain.signing import default_key, sign_apks

_FETCH = "run `atuad doctor --fetch`"


def check_artifacts(*, fetch: bool) -> Iterator[Check]:
    """After one download has failed, no more are tried: with no network, each would wait out its limit."""
    for name, group in pinned_groups().items():
        try:
            yield check_group(name, group, fetch=fetch)
        except AtuadError as error:
            fetch = False
            yield Check(f"library {name}", "failed", str(error))


def check_group(name: str, group: Sequence[Artifact], *, fetch: bool) -> Check:
    name = f"library {name}"
    damaged = [artifact for artifact in group if artifact.path.parent.is_dir() and not _is_sound(artifact)]
    named = ", ".join(map(str, damaged))
    if fetch:
        for artifact in damaged:
            shutil.rmtree(artifact.path.parent, ignore_errors=True)
        for artifact in group:
            artifact.fetch()
        damaged = [artifact for artifact in damaged if not _is_sound(artifact)]
    if damaged:
        remedy = f"delete {damaged[0].path.parent}" if fetch else _FETCH
        return Check(name, "failed", f"damaged, by checksum: {named}", remedy)
    if missing := sum(not artifact.path.is_file() for artifact in group):
        return Check(name, "pending", f"{missing} of {len(group)} not yet fetched, size unknown", _FETCH)
    megabytes = sum(artifact.path.stat().st_size for artifact in group) / 1e6
    return Check(name, "ok", f"present, {megabytes:.1f} MB" + (f"; mended {named}" if named else ""))


def _is_sound(artifact: Artifact) -> bool:
    try:
        if artifact.packaging != "aar":
            return file_sha256(artifact.path) == artifact.sha256
        # The pin is that of the aar. Only the jar inside it is kept, which has checksums of its own.
        with zipfile.ZipFile(artifact.path) as jar:
            return jar.testzip() is None
    except (OSError, EOFError, NotImplementedError, zipfile.BadZipFile, zlib.error):
        return False


def check_builds(*, build: bool, has_sandbox: bool) -> Iterator[Check]:
    """Calls just what a run calls, so that the two cannot disagree on what is needed."""
    yield _check_build("signing key", _prepare_signing if build else default_key, build)
    yield _check_build("instrumenter", rewriter.prepare, build)
    yield _check_build("tables of the SDK", checks.prepare, build)
    if has_sandbox:
        yield _check_build("embedded device", embedded.prepare, build)
    else:
        yield Check("embedded device", "skipped", "it needs a sandbox")
    yield _check_build("demo app", build_demo, build)


def _prepare_signing() -> None:
    sign_apks([], default_key())


def _check_build(name: str, prepare: Callable[[], object], build: bool) -> Check:
    try:
        with nullcontext() if build else without_building():
            prepare()
    except NotCached:
        return Check(name, "pending", "not yet built", _FETCH)
    except (AtuadError, OSError, zipfile.BadZipFile) as error:
        return Check(
            name, "failed", str(error), f"if the cache is damaged, delete {cache_root()} and {_FETCH}"
        )
    return Check(name, "ok", "built")
