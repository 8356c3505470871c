"""Calls that need a permission which the manifest does not ask for."""

from collections.abc import Iterator, Mapping

from atuad.apk import Manifest, MethodRef
from atuad.apk.index import MethodSet
from atuad.apk.permissions import protection_levels
from atuad.checks.flow.reach import Question
from atuad.checks.inspected import RUNTIME_EXCEPTION, Inspected, descriptors, short_name
from atuad.checks.problem import Problem
from atuad.checks.sdk.requirements import Requirement

_PREFIX = "android.permission."
_THROWN = ("Ljava/lang/SecurityException;", *RUNTIME_EXCEPTION)
_IMPLIED = {
    "ACCESS_FINE_LOCATION": ("ACCESS_COARSE_LOCATION",),
    "WRITE_EXTERNAL_STORAGE": ("READ_EXTERNAL_STORAGE",),
    "USE_FINGERPRINT": ("USE_BIOMETRIC",),
    "USE_BIOMETRIC": ("USE_FINGERPRINT",),
    "USE_EXACT_ALARM": ("SCHEDULE_EXACT_ALARM",),
}
_NOT_SURE_TO_THROW = ("POST_NOTIFICATIONS", "GET_ACCOUNTS", "RECEIVE_BOOT_COMPLETED")
"""Without these, a call does nothing or returns less, or fails only for some arguments."""


class UndeclaredPermissions:
    def __init__(self, requirements: Mapping[str, list[Requirement]]) -> None:
        self._requirements = requirements
        self._dropped: set[str] = set()

    def suspects(
        self, new: Inspected, base: Inspected | None, near_changes: MethodSet
    ) -> Iterator[MethodRef]:
        if base is not None:
            self._dropped = _held(base.manifest) - _held(new.manifest)
            if self._dropped or base.manifest.target_sdk != new.manifest.target_sdk:
                near_changes = near_changes | new.version.own_methods | bool(self._dropped)
        for member in new.members_used_by(near_changes):
            if isinstance(member, MethodRef) and any(self._unmet(new, member)):
                yield member

    def problems(self, version: Inspected, suspect: MethodRef) -> Iterator[Problem]:
        device = version.program.at(version.manifest.target_sdk)
        for need in self._unmet(version, suspect):
            api = suspect._replace(owner=need.owner)
            names = " or ".join(each.removeprefix(_PREFIX) for each in need.any_of)
            is_dropped = not self._dropped.isdisjoint(need.any_of)
            for method, index, _ in version.mentions(suspect):
                way = version.way_to(method, index, Question(device, _THROWN))
                is_proved = way is not None and way.is_certain and not _is_in_doubt(version, need)
                if way is None and is_dropped:  # a library's call, or one whose failure is caught
                    way = version.way_to(method, index, Question(device, (), trusts_libraries=False))
                if way:
                    outcome = ": SecurityException" if is_proved else ""
                    yield Problem(
                        rule="permission",
                        subject=names,
                        title=f"{short_name(api)} {'may need' if need.conditional else 'needs'} {names}, "
                        f"which the manifest does not ask for{outcome}",
                        place=version.place_of(way),
                        remedy=f'Add <uses-permission android:name="{need.any_of[0]}" /> to the manifest.',
                        is_proved=is_proved,
                        methods=descriptors(way),
                    )

    def _unmet(self, version: Inspected, ref: MethodRef) -> Iterator[Requirement]:
        needs = self._requirements.get(ref.signature)
        if not needs or version.is_declared(ref):
            return
        held, owners = _held(version.manifest), version.sdk_ancestors(ref.owner)
        for need in needs:
            is_inherited = ref.name != "<init>" and need.owner in version.levels
            applies = need.owner == ref.owner or (
                is_inherited and any(version.levels.inherits_from(each, need.owner) for each in owners)
            )
            if applies and held.isdisjoint(need.any_of) and (grantable := _grantable(version, need)):
                yield Requirement(need.owner, grantable, need.conditional or grantable != need.any_of)


def _held(manifest: Manifest) -> set[str]:
    asked = set(manifest.permissions)
    return asked | {_PREFIX + more for each in asked for more in _IMPLIED.get(each.removeprefix(_PREFIX), ())}


def _grantable(version: Inspected, need: Requirement) -> tuple[str, ...]:
    """Those that an ordinary app can hold, and that exist at the level which this app targets."""
    levels = protection_levels(version.manifest.target_sdk)
    return tuple(each for each in need.any_of if levels.get(each) in ("normal", "dangerous"))


def _is_in_doubt(version: Inspected, need: Requirement) -> bool:
    """Code that names a permission asks whether it has it, and then never gets to the call."""
    is_tested = any(
        version.version.own.has(user) for each in need.any_of for user in version.index.users_of_string(each)
    )
    return need.conditional or is_tested or need.any_of[0].removeprefix(_PREFIX) in _NOT_SURE_TO_THROW
