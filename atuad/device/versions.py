"""The two versions of an app on one device, and switching between them."""

import dataclasses

from atuad.device.actions import Action, Install, Launch, VersionName
from atuad.device.protocol import Device, InstallableApp, Observation
from atuad.errors import InputError


class Versions:
    """Operates a device, and carries out `Install` on it.

    All who share a device must share this too, since it remembers what is installed. Only the new version
    reports probes: those of any other build would mean nothing in the run's probe map.
    """

    def __init__(
        self,
        device: Device,
        new: InstallableApp,
        base: InstallableApp | None = None,
        *,
        allow_reset: bool = False,
    ) -> None:
        self.device = device
        self.new = new
        self.base = base
        self.may_reset = allow_reset or device.info.disposable
        """Whether the app's data may be deleted. If not, only an `Install` that keeps it is carried out."""
        self.installed: InstallableApp | None = None

    def app(self, version: VersionName) -> InstallableApp:
        app = self.new if version == "new" else self.base
        if app is None:
            raise InputError("the run has no base to install")
        return app

    async def install(self, app: InstallableApp, *, keep_data: bool) -> None:
        """Without launching it. Raises InputError if the device will not have this APK."""
        if not (keep_data or self.may_reset):
            raise InputError(f"deleting the app's data on {self.device.info.serial} needs --allow-reset")
        before, self.installed = self.installed, None
        if keep_data:
            await self.device.upgrade(app)
        elif app == before:
            await self.device.clear_data()
        else:  # no device takes a lower version code over a higher one, so this uninstalls first
            await self.device.install(app, allow_reset=True)
        self.installed = app

    async def act(self, action: Action) -> None:
        if isinstance(action, Install):
            await self.install(self.app(action.version), keep_data=action.keep_data)
            action = Launch()
        await self.device.act(action)

    async def observe(self) -> Observation:
        seen = await self.device.observe()
        return seen if self.installed == self.new else dataclasses.replace(seen, probes=frozenset())

    async def take_toast(self) -> str | None:
        return await self.device.take_toast()

    async def wait(self, seconds: float) -> None:
        await self.device.wait(seconds)
