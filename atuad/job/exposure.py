"""Counts how much a run saw of the changes that are not targets, and notes where it could not see."""

from collections.abc import Iterator

from atuad.coverage import Coverage
from atuad.device import DeviceInfo, Screen
from atuad.job.preparation import Prepared
from atuad.model.app_model import AppModel
from atuad.runfolder import BlindSpot, ImpactOutcome, Reach

_WEB_VIEW = "android.webkit.WebView"
_STUCK_SHARE = 0.25
"""A run that spends so many of its actions on screens with a password field has not signed in."""
_WEB_APP_SHARE = 0.8
"""With so many of its screens nothing but an empty WebView, all of the app is web content."""


class Exposure:
    def __init__(self, prepared: Prepared, coverage: Coverage, model: AppModel) -> None:
        self._summary, self._coverage, self._model = prepared.summary, coverage, model
        self._screens = self._at_login = self._only_web = 0
        self._has_seen_web_content = False

    def note(self, screen: Screen) -> None:
        """For each screen of the new version."""
        if screen.package == self._summary.package:
            widgets = [each for _, each in screen.widgets()]
            web_views = [each for each in widgets if each.class_name == _WEB_VIEW]
            self._screens += 1
            self._at_login += any(each.password for each in widgets)
            self._has_seen_web_content |= any(each.children for each in web_views)
            self._only_web += bool(web_views) and not any(
                each.interactive for each in widgets if each not in web_views
            )

    def outcomes(self) -> tuple[ImpactOutcome, ...]:
        ran, arrivals = self._ran(), self._model.arrivals
        return tuple(
            ImpactOutcome(
                kind=each.kind,
                what=each.what,
                places=len(each.methods) + len(windows),
                exercised=sum(map(ran.__contains__, each.methods))
                + sum(bool(arrivals[at]) for at in windows),
                configurations=each.configurations,
                looks_only=each.looks_only,
            )
            for each in self._summary.impacts
            for windows in [self._summary.windows_of(each)]
        )

    def methods(self) -> Reach:
        affected = {each for impact in self._summary.impacts for each in impact.methods}
        affected -= self._coverage.probe_map.targets.keys()
        return Reach(len(affected), len(affected & self._ran()))

    def windows(self) -> Reach:
        total = len(self._windows())
        return Reach(total, total - len(self.unvisited_windows()))

    def unvisited_windows(self) -> tuple[str, ...]:
        return tuple(each for each in self._windows() if not self._model.arrivals[each])

    def blind_spots(self, device: DeviceInfo | None) -> tuple[BlindSpot, ...]:
        return tuple(self._blind_spots(device.lacks if device else ()))

    def _blind_spots(self, lacks: tuple[str, ...]) -> Iterator[BlindSpot]:
        summary, coverage = self._summary, self._coverage
        for impact in summary.impacts:
            if impact.is_web_content and not self._has_seen_web_content:
                yield BlindSpot("webview", impact.what)
            elif impact.kind == "native" and "native" in lacks:
                yield BlindSpot("native", impact.what)
        if (
            self._screens
            and self._only_web >= _WEB_APP_SHARE * self._screens
            and not self._has_seen_web_content
        ):
            yield BlindSpot("webview", "the app's screens, which are one WebView")
        elif "webview" in lacks and (loaders := summary.web_loaders):
            yield BlindSpot("webview", f"what {next(iter(loaders.values()))} shows in a WebView")
        unfinished = [
            name
            for descriptor, name in summary.network_users.items()
            if (each := coverage.method(descriptor)).covered < each.instructions
        ]
        if unfinished and "network" in lacks:
            yield BlindSpot("server", f"what {unfinished[0]} does with the server's answer")
        has_missed = coverage.covered.methods < coverage.updated.methods or self.unvisited_windows()
        if has_missed and self._at_login and self._at_login >= _STUCK_SHARE * self._screens:
            yield BlindSpot("login", "what the app shows once a user has signed in")

    def _windows(self) -> list[str]:
        return list(
            dict.fromkeys(
                each for impact in self._summary.impacts for each in self._summary.windows_of(impact)
            )
        )

    def _ran(self) -> set[str]:
        probes = self._coverage.probe_map.probes
        return {probes[each].method for each in self._coverage.hit_probes}
