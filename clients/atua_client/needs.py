"""What a job asks of its device."""

import re
from typing import Annotated, Literal

import msgspec

DeviceKind = Literal["embedded", "emulator", "attached"]
ApiLevel = Annotated[int, msgspec.Meta(ge=1, le=999)]

_API_RANGE = re.compile(r"([1-9]\d{0,2})(?:(\+)|-([1-9]\d{0,2}))?", re.ASCII)
_ABI = re.compile(r"[\w-]{1,32}", re.ASCII)


class DeviceNeeds(msgspec.Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """A field that is None allows any device."""

    kind: DeviceKind | None = None
    min_api: ApiLevel | None = None
    max_api: ApiLevel | None = None
    abi: str | None = None

    def __post_init__(self) -> None:
        if self.min_api and self.max_api and self.min_api > self.max_api:
            raise ValueError(f"no API level is at least {self.min_api} and at most {self.max_api}")
        if self.abi is not None and not _ABI.fullmatch(self.abi):
            raise ValueError(f"{self.abi[:40]!r} is not an ABI, such as arm64-v8a or x86_64")

    @classmethod
    def from_flags(cls, kind: DeviceKind | None, api: str | None, abi: str | None) -> "DeviceNeeds":
        if api is None:
            return cls(kind=kind, abi=abi)
        if not (found := _API_RANGE.fullmatch(api.strip())):
            raise ValueError(f"{api!r} is not an API level; write 34, 30-34 or 30+")
        lowest, open_ended, highest = found.groups()
        max_api = None if open_ended else int(highest or lowest)
        return cls(kind=kind, min_api=int(lowest), max_api=max_api, abi=abi)

    def __str__(self) -> str:
        """Such as "an emulator with API 30 to 34 and the ABI x86_64"."""
        traits = [self._levels()] if self.min_api or self.max_api else []
        traits += [f"the ABI {self.abi}"] if self.abi else []
        noun = {None: "a device", "emulator": "an emulator"}.get(self.kind, f"an {self.kind} device")
        return f"{noun} with {' and '.join(traits)}" if traits else noun

    def _levels(self) -> str:
        if self.min_api == self.max_api:
            return f"API {self.min_api}"
        if self.min_api and self.max_api:
            return f"API {self.min_api} to {self.max_api}"
        return f"API {self.min_api} or later" if self.min_api else f"API {self.max_api} or earlier"
