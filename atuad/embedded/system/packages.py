"""The installed apps: their files, their data and their permissions."""

import itertools
import re
import shutil
from dataclasses import dataclass, field
from pathlib import Path

from atuad.apk import App, Component, Manifest, load_app
from atuad.apk.signers import signer_certificates
from atuad.embedded.system.clock import Clock
from atuad.embedded.system.intents import Intent
from atuad.embedded.system.properties import API_LEVEL
from atuad.embedded.system.storage import SHARED, Storage
from atuad.errors import AtuadError

_FIRST_APP_UID = 10100
_RUNTIME_PERMISSIONS_API_LEVEL = 23
_PACKAGE_NAME = re.compile(r"[A-Za-z]\w*(\.[A-Za-z]\w*)+", re.ASCII)
_RUNTIME_PERMISSION = re.compile(
    r"android\.permission\.(CAMERA|RECORD_AUDIO|POST_NOTIFICATIONS|GET_ACCOUNTS|CALL_PHONE|ACTIVITY_RECOGNITION"
    r"|ACCESS_(FINE|COARSE|BACKGROUND|MEDIA)_LOCATION|(READ|WRITE)_(CALENDAR|CALL_LOG|CONTACTS|EXTERNAL_STORAGE)"
    r"|READ_MEDIA_\w+|READ_PHONE_(STATE|NUMBERS)|(SEND|READ|RECEIVE)_[SM]MS|BODY_SENSORS\w*"
    r"|BLUETOOTH_(SCAN|CONNECT|ADVERTISE)|NEARBY_WIFI_DEVICES)"
)
_IMPLIED_PERMISSIONS = {
    "android.permission.WRITE_EXTERNAL_STORAGE": "android.permission.READ_EXTERNAL_STORAGE",
    "android.permission.ACCESS_FINE_LOCATION": "android.permission.ACCESS_COARSE_LOCATION",
}


def requested_permissions(manifest: Manifest) -> list[str]:
    """With those that Android adds at any target level."""
    implied = filter(None, map(_IMPLIED_PERMISSIONS.get, manifest.permissions))
    return list(dict.fromkeys((*manifest.permissions, *implied)))


class InstallError(Exception):
    """Its message is what goes in the brackets of pm's `Failure [...]`."""


@dataclass(frozen=True)
class Upload:
    """APKs that were checked, and can be installed at once."""

    app: App
    signers: frozenset[bytes]


@dataclass
class Package:
    manifest: Manifest
    signers: frozenset[bytes]
    uid: int
    folder: str
    """On the device, as is the next."""
    apks: list[str]
    install_times: tuple[int, int]
    """Of its first install and of its last, in milliseconds since 1970."""
    runtime_grants: set[str] = field(default_factory=set)

    @property
    def name(self) -> str:
        return self.manifest.package

    @property
    def permissions(self) -> list[str]:
        """Those that it holds."""
        return [
            name
            for name in requested_permissions(self.manifest)
            if name in self.runtime_grants or not self.must_ask(name)
        ]

    def must_ask(self, permission: str) -> bool:
        modern = self.manifest.target_sdk >= _RUNTIME_PERMISSIONS_API_LEVEL
        return modern and _RUNTIME_PERMISSION.fullmatch(permission) is not None

    def component_for(self, intent: Intent, *kinds: str) -> Component | None:
        for component in self.manifest.components:
            named = component.name == intent.class_name
            matched = intent.class_name is None and any(map(intent.matches, component.filters))
            if component.kind in kinds and (named or (matched and component.enabled)):
                return component
        return None


def read_upload(path: Path) -> Upload:
    """From an APK or a folder of splits. Blocks."""
    try:
        app = load_app(path)
    except AtuadError as error:
        raise InstallError(f"INSTALL_PARSE_FAILED_NOT_APK: {error}") from error
    if not _PACKAGE_NAME.fullmatch(app.package):
        raise InstallError("INSTALL_PARSE_FAILED_BAD_PACKAGE_NAME: Invalid manifest package")
    if app.manifest.min_sdk > API_LEVEL:
        raise InstallError(f"INSTALL_FAILED_OLDER_SDK: Requires newer sdk version #{app.manifest.min_sdk}")
    try:
        app.code  # noqa: B018  a damaged dex file fails the install, as on a phone
        return Upload(app, signer_certificates(app.files[0]))
    except AtuadError as error:
        raise InstallError(f"INSTALL_FAILED_DEXOPT: {error}") from error


class Packages:
    def __init__(self, storage: Storage, clock: Clock) -> None:
        self._clock = clock
        self.installed: dict[str, Package] = {}
        self._root = storage.folder
        self._uids = itertools.count(_FIRST_APP_UID)

    def check_update(self, upload: Upload, *, downgrade: bool) -> None:
        old = self.installed.get(upload.app.package)
        if old and old.signers != upload.signers:
            raise InstallError(
                f"INSTALL_FAILED_UPDATE_INCOMPATIBLE: Existing package {old.name} signatures do not match "
                "newer version; ignoring!"
            )
        if old and not downgrade and upload.app.version_code < old.manifest.version_code:
            raise InstallError(
                "INSTALL_FAILED_VERSION_DOWNGRADE: Downgrade detected: Update version code "
                f"{upload.app.version_code} is older than current {old.manifest.version_code}"
            )

    def install(self, upload: Upload, *, grant: bool) -> None:
        """An app that is already there keeps its data and permissions."""
        name = upload.app.package
        old = self.installed.get(name)
        folder = f"data/app/{name}"
        apks = [f"{folder}/base.apk", *(f"{folder}/split_{n}.apk" for n in range(1, len(upload.app.files)))]
        shutil.rmtree(self._root / folder, ignore_errors=True)
        (self._root / folder).mkdir()
        for source, target in zip(upload.app.files, apks, strict=True):
            shutil.copyfile(source, self._root / target)
        (self._root / "data/data" / name).mkdir(exist_ok=True)
        grants = set(
            requested_permissions(upload.app.manifest) if grant else old.runtime_grants if old else ()
        )
        uid = old.uid if old else next(self._uids)
        now = int(self._clock.now().timestamp() * 1000)
        times = (old.install_times[0] if old else now, now)
        self.installed[name] = Package(upload.app.manifest, upload.signers, uid, folder, apks, times, grants)

    def clear(self, package: Package) -> None:
        package.runtime_grants.clear()
        for parent in ("data/data", "data/system", f"{SHARED}/Android/data"):
            folder = self._root / parent / package.name
            shutil.rmtree(folder, ignore_errors=True)
        (self._root / "data/data" / package.name).mkdir(exist_ok=True)

    def uninstall(self, package: Package) -> None:
        self.clear(package)
        for folder in (package.folder, f"data/data/{package.name}"):
            shutil.rmtree(self._root / folder, ignore_errors=True)
        del self.installed[package.name]

    def resolve(self, intent: Intent, *kinds: str) -> tuple[Package, Component] | None:
        for package in self.installed.values():
            if intent.package in (None, package.name) and (
                component := package.component_for(intent, *kinds)
            ):
                return package, component
        return None
