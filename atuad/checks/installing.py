"""Why the update cannot be installed over the base."""

from collections.abc import Iterator

from atuad.apk import App, Component, Reference
from atuad.apk.signers import may_replace
from atuad.checks.problem import Problem

_RUNTIME_PERMISSIONS_LEVEL = 23


def install_problems(base: App, new: App) -> Iterator[Problem]:
    if _long_version(new) < _long_version(base):
        yield _problem(
            "version code",
            f"The version code fell from {base.version_code} to {new.version_code}: "
            "INSTALL_FAILED_VERSION_DOWNGRADE",
            "in the manifest",
            "Raise versionCode. If the two APKs were given in the wrong order, swap them.",
        )
    if not (base.is_bundle or new.is_bundle) and not may_replace(base.files[0], new.files[0]):
        yield _problem(
            "signer",
            "The update has another signer than the base: INSTALL_FAILED_UPDATE_INCOMPATIBLE",
            "in the APK's signature",
            "Sign both with one key, or rotate the key with apksigner.",
        )
    before, after = (each.manifest.root.attributes.get("android:sharedUserId") for each in (base, new))
    if before != after and not (isinstance(before, Reference) or isinstance(after, Reference)):
        yield _problem(
            "shared user",
            f"sharedUserId changed from {before or 'none'} to {after or 'none'}: INSTALL_FAILED_UID_CHANGED",
            "in the manifest",
            "Keep the sharedUserId, and leave it with android:sharedUserMaxSdkVersion.",
        )
    if new.manifest.target_sdk < _RUNTIME_PERMISSIONS_LEVEL <= base.manifest.target_sdk:
        yield _problem(
            "permission model",
            f"targetSdkVersion fell from {base.manifest.target_sdk} to {new.manifest.target_sdk}: "
            "INSTALL_FAILED_PERMISSION_MODEL_DOWNGRADE",
            "in the manifest",
            f"Target API {_RUNTIME_PERMISSIONS_LEVEL} or later.",
        )
    yield from _changed_authorities(base, new)


def _changed_authorities(base: App, new: App) -> Iterator[Problem]:
    before, after = _authorities(base), _authorities(new)
    kept = {each for authorities in after.values() for each in authorities}
    for provider, authorities in after.items():
        if lost := [each for each in before.get(provider, ()) if each not in kept]:
            yield _problem(
                f"authority {lost[0]}",
                f"The provider's authority changed from {lost[0]} to {';'.join(authorities)}: URIs that "
                "users already hold stop working, and where another app has the new one, the update gets "
                "INSTALL_FAILED_CONFLICTING_PROVIDER",
                f"in the manifest's <provider> {provider}",
                "Keep the old authority; a provider can have several, separated by semicolons.",
            )


def _authorities(app: App) -> dict[str, list[str]]:
    def of(provider: Component) -> list[str]:
        value = provider.element.attributes.get("android:authorities")
        return ((value if isinstance(value, str) else app.resources.text(value)) or "").split(";")

    return {each.name: of(each) for each in app.manifest.components if each.kind == "provider"}


def _long_version(app: App) -> tuple[int, int]:
    major = app.manifest.root.attributes.get("android:versionCodeMajor")
    return major if isinstance(major, int) else 0, app.version_code


def _problem(subject: str, title: str, place: str, remedy: str) -> Problem:
    return Problem(rule="install", subject=subject, title=title, place=place, remedy=remedy, is_proved=True)
