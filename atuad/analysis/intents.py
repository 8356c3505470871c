"""The manifest's intent filters, and which component an intent starts."""

from collections.abc import Iterator, Mapping

from atuad.apk import Component, IntentFilter, Manifest
from atuad.model.window_graph import Intent

_MAIN = "android.intent.action.MAIN"
# Any app may answer these, so one with such an action rarely comes back to the sender.
_SHARED_ACTIONS = "android."


def components_by_name(manifest: Manifest) -> dict[str, list[Component]]:
    """The components that a class name or an action of the app's own stands for."""
    found: dict[str, list[Component]] = {}
    for component in manifest.components:
        actions = (action for each in component.filters for action in each.actions)
        for name in {component.name, *(each for each in actions if not each.startswith(_SHARED_ACTIONS))}:
            found.setdefault(name, []).append(component)
    return found


def intents_of(component: Component) -> Iterator[Intent]:
    """What another app can send to it, apart from starting an activity plainly."""
    if not component.exported or not component.enabled:
        return
    if component.kind == "receiver" and not component.filters:
        yield Intent(component.name)
    for each in component.filters:
        if set(each.actions) - {_MAIN}:
            types = tuple(data["mimeType"] for data in each.data if "mimeType" in data)
            yield Intent(component.name, each.actions, each.categories, _example_uris(each), types)


def _example_uris(intent_filter: IntentFilter) -> tuple[str, ...]:
    """Android combines the parts of all `<data>` elements freely."""
    data = intent_filter.data
    schemes = [each["scheme"] for each in data if "scheme" in each]
    hosts = [_authority(each) for each in data if "host" in each] or [""]
    paths = [path for each in data if (path := _example_path(each))] or [""]
    return tuple(
        dict.fromkeys(f"{scheme}://{host}{path}" for scheme in schemes for host in hosts for path in paths)
    )


def _authority(data: Mapping[str, str]) -> str:
    return data["host"].replace("*", "www") + (f":{data['port']}" if "port" in data else "")


def _example_path(data: Mapping[str, str]) -> str:
    pattern = data.get("pathPattern", "").replace(".*", "x").replace("\\", "").replace("*", "")
    path = data.get("path") or data.get("pathPrefix") or data.get("pathSuffix") or pattern
    return path if path[:1] in ("", "/") else f"/{path}"
