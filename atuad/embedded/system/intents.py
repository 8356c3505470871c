"""An intent that comes from the shell."""

from urllib.parse import urlsplit

import msgspec

from atuad.apk import IntentFilter

MAIN = "android.intent.action.MAIN"
LAUNCHER = "android.intent.category.LAUNCHER"
HOME = "android.intent.category.HOME"


class Intent(msgspec.Struct, omit_defaults=True):
    action: str | None = None
    categories: list[str] = []
    data: str | None = None
    mime_type: str | None = None
    package: str | None = None
    class_name: str | None = None
    flags: int = 0
    extras: list[tuple[str, str, str]] = []
    """(kind, name, value), where the kind is the last letter of am's --es, --ez, --ei, --el, --ef or --eu."""

    def matches(self, intent_filter: IntentFilter) -> bool:
        """Close enough to choose among a few installed apps; paths and ports are not compared."""
        address = urlsplit(self.data or "")
        schemes, hosts, types = (
            {data[name] for data in intent_filter.data if name in data}
            for name in ("scheme", "host", "mimeType")
        )
        kind = (self.mime_type or "").partition("/")[0]
        local = bool(types) and address.scheme in ("", "content", "file")
        return (
            (self.action is None or self.action in intent_filter.actions)
            and set(self.categories) <= set(intent_filter.categories)
            and (address.scheme in schemes if schemes else local or not self.data)
            and (not hosts or any((address.hostname or "").endswith(host.lstrip("*")) for host in hosts))
            and (bool(types & {self.mime_type, f"{kind}/*", "*/*"}) if self.mime_type else not types)
        )

    def __str__(self) -> str:
        parts = {
            "act": self.action,
            "cat": self.categories and f"[{','.join(self.categories)}]",
            "dat": self.data,
            "typ": self.mime_type,
            "flg": self.flags and hex(self.flags),
            "cmp" if self.class_name else "pkg": self.package
            and component_name(self.package, self.class_name),
        }
        return f"Intent {{ {' '.join(f'{name}={value}' for name, value in parts.items() if value)} }}"


def component_name(package: str, class_name: str | None) -> str:
    """As Android prints it: `com.x/.Main`."""
    if class_name is None:
        return package
    short_name = class_name.removeprefix(package) if class_name.startswith(f"{package}.") else class_name
    return f"{package}/{short_name}"
