"""A device that touches nothing forbidden, and lets no secret out."""

import dataclasses
from collections.abc import Iterator
from contextlib import contextmanager

from msgspec.structs import replace

from atuad.device import ActionRefused, Observation, Operable, Screen
from atuad.device.actions import Action, EnterText, SendIntent
from atuad.errors import DeviceError
from atuad.inputs.inputs import Inputs

LONG_TOAST_SECONDS = 4.0


class GuardedDevice:
    """The calls of a Device that a session makes."""

    def __init__(self, device: Operable, inputs: Inputs) -> None:
        self._device = device
        self._inputs = inputs
        self._screen = Screen("")
        self._toast_screenshot: bytes | None = None

    async def act(self, action: Action) -> None:
        """Also raises ActionRefused for an action that is forbidden."""
        if not self._inputs.allows(action, self._screen):
            raise ActionRefused("its target is never to be touched")
        try:
            with self._redacted_errors():
                await self._device.act(self._revealed(action))
        except ActionRefused as refusal:
            self._inputs.note_sent(action, self._screen, str(refusal))
            raise
        self._inputs.note_sent(action, self._screen)

    async def observe(self) -> Observation:
        with self._redacted_errors():
            seen = self._inputs.see(await self._observe_without_toast())
        self._screen = seen.screen
        return seen

    async def wait(self, seconds: float) -> None:
        await self._device.wait(seconds)

    async def _observe_without_toast(self) -> Observation:
        """No tree says where a toast is, so one that repeats a secret cannot be blanked. It is waited out."""
        seen = await self._device.observe()
        if await self._toasted_secret():
            self._toast_screenshot = seen.screenshot
            await self._device.wait(LONG_TOAST_SECONDS)
            later = await self._device.observe()
            seen = dataclasses.replace(
                later, probes=seen.probes | later.probes, crashes=seen.crashes + later.crashes
            )
            if await self._toasted_secret():
                self._toast_screenshot = later.screenshot
        # A driver may hand out its last screenshot for as long as the tree stays the same.
        return (
            dataclasses.replace(seen, screenshot=None) if seen.screenshot == self._toast_screenshot else seen
        )

    async def _toasted_secret(self) -> bool:
        secrets = self._inputs.secrets
        toast = await self._device.take_toast() if secrets else None
        return toast is not None and secrets.redact(toast) != toast

    def _revealed(self, action: Action) -> Action:
        reveal = self._inputs.secrets.reveal
        if isinstance(action, EnterText) and action.secret:
            return replace(action, text=reveal(action.text), secret=False)
        if isinstance(action, SendIntent) and action.secret and action.data:
            return replace(action, data=reveal(action.data), secret=False)
        return action

    @contextmanager
    def _redacted_errors(self) -> Iterator[None]:
        """A device's errors quote commands and their output."""
        try:
            yield
        except DeviceError as error:
            message = self._inputs.secrets.redact(str(error))
            if message == str(error):
                raise
            raise type(error)(message) from None
