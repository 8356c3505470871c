"""From an app and its targets to signed APKs with probes."""

import re
import shutil
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from atuad.apk import App
from atuad.apk.app import dex_names
from atuad.apk.archive import Archive
from atuad.apk.splits import MANIFEST
from atuad.cache import cached, content_key
from atuad.coverage import Cases, ProbeMap
from atuad.errors import InputError
from atuad.instrument.providers import STARTER_PREFIX, add_starters, starters_for
from atuad.instrument.repack import repack
from atuad.instrument.rewriter import rewrite
from atuad.terminal import plain
from atuad.toolchain.jvm import RunJava, run_java
from atuad.toolchain.signing import SigningKey, default_key, sign_apks

MAP_NAME = "probes.json"
_STALE_ENTRY = re.compile(
    r"""(?i:META-INF/(MANIFEST\.MF|[^/]*\.(SF|RSA|DSA|EC)|SIG-[^/]*))  # the old signature
    | stamp-cert-sha256                 # the store's stamp, which is part of it
    | assets/dexopt/baseline\.profm?    # keyed by the checksums of the old dex files
    | classes([2-9]|[1-9]\d+)\.dex      # past a gap in the numbers, which our files could close
    """,
    re.VERBOSE,
)


@dataclass(frozen=True)
class ProbedApp:
    apks: tuple[Path, ...]
    """In the cache: the base, then any splits. Install them together."""
    probes: ProbeMap

    @staticmethod
    def file_names(app: App) -> list[str]:
        return ["base.apk", *(f"split-{number}.apk" for number in range(1, len(app.files)))]


def instrument(
    app: App,
    targets: Iterable[str],
    own_classes: Iterable[str],
    *,
    key: SigningKey | None = None,
    cases: Cases | None = None,
    run: RunJava = run_java,
) -> ProbedApp:
    """Put block probes in `targets`, and an entry probe in each other method of `own_classes`.

    `own_classes` may also name single methods. `cases` are those of the methods that R8 has merged.
    """
    key = key or default_key()
    methods, classes = sorted(set(targets)), sorted(set(own_classes))
    wanted = ("\n".join(methods), "\n".join(classes), repr(sorted((cases or {}).items())))
    build = content_key(app.sha256, *wanted, Path(__file__).parent)
    names = ProbedApp.file_names(app)

    def fill(folder: Path) -> None:
        work = folder / "work"
        work.mkdir()
        unsigned = [work / name for name in names]
        _probe(app, methods, classes, cases, build, work, unsigned, run).save(folder / MAP_NAME)
        sign_apks(
            [(apk, folder / apk.name) for apk in unsigned], key, min_api=max(1, app.manifest.min_sdk), run=run
        )
        shutil.rmtree(work)

    folder = cached("probed", content_key(build, key.keystore, key.alias), fill)
    return ProbedApp(tuple(folder / name for name in names), ProbeMap.load(folder / MAP_NAME))


def _probe(
    app: App,
    targets: list[str],
    own_classes: list[str],
    cases: Cases | None,
    build: str,
    work: Path,
    outputs: Sequence[Path],
    run: RunJava,
) -> ProbeMap:
    _check_probeable(app)
    archives = [Archive(file) for file in app.files]
    originals = [_extract_code(archive, work / f"in-{index}") for index, archive in enumerate(archives)]
    starters = starters_for(app.manifest)
    dex_files = [dex for files in originals for dex in files]
    result = rewrite(dex_files, targets, own_classes, list(starters), build, work, cases, run)

    manifest = work / MANIFEST
    manifest.write_bytes(add_starters(archives[0], app.manifest, starters))
    for archive, files, output in zip(archives, originals, outputs, strict=True):
        is_base = archive is archives[0]
        changes = _name_dex_files(files, result.replacements, result.runtime if is_base else [])
        if is_base:
            changes[MANIFEST] = manifest
        stale = {name for name in archive.entries if _STALE_ENTRY.fullmatch(name)} - set(dex_names(archive))
        repack(archive, output, changes, stale)
    return result.probes


def _check_probeable(app: App) -> None:
    label = plain(app.path)
    if any(component.name.startswith(STARTER_PREFIX) for component in app.manifest.components):
        raise InputError(f"{label} already has atuad's probes; give the APK that it was made from")
    # Reading the classes also turns a damaged or packed dex file into a clear error.
    applications = app.manifest.root.find_all("application")
    if not app.code.classes or not applications or applications[0].attributes.get("android:hasCode") is False:
        raise InputError(f"{label} has no code for Android to load, so there is nothing to probe")


def _extract_code(archive: Archive, folder: Path) -> list[Path]:
    folder.mkdir()
    for name in dex_names(archive):
        archive.extract(name, folder / name)
    return [folder / name for name in dex_names(archive)]


def _name_dex_files(
    originals: Sequence[Path], replacements: Mapping[Path, Sequence[Path]], runtime: Sequence[Path]
) -> dict[str, Path]:
    """The dex entries of one APK that are new or have other content.

    What did not fit in a file comes right after it, and later files move up: where two define one
    class, the order decides which Android loads.
    """
    files = [*(part for dex in originals for part in replacements.get(dex, [dex])), *runtime]
    entries = {f"classes{number if number > 1 else ''}.dex": dex for number, dex in enumerate(files, start=1)}
    return {name: dex for name, dex in entries.items() if dex.name != name}
