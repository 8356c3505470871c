"""The file of `--intents`: the manifest's intent filters, with test data."""

import re
from collections.abc import Iterator, Mapping

from atua_client.manual.document import Node
from atua_client.manual.inputs_file import activity_class
from atua_client.manual.templates import escape, expand
from atua_client.manual.values import Intent, Text
from atua_client.manual.variables import Variables

_URI_KEYS = ("scheme", "host", "port", "path", "pathPrefix")
_SCHEMES_WITHOUT_SLASHES = ("tel", "mailto", "sms", "smsto", "geo", "magnet")
_HAS_SCHEME = re.compile(r"[a-z][a-z0-9+.-]*://", re.IGNORECASE)


def read_intents(root: Node, variables: Variables) -> tuple[Intent, ...]:
    intents: list[Intent] = []
    for activity in root.members("a file of intents", required=("activities",))["activities"].items():
        members = activity.members("an activity", required=("name",), optional=("intent-filters",))
        name, filters = activity_class(members["name"]), members["intent-filters"].items()
        intents += [intent for each in filters for intent in _intents(name, each, variables)]
        if not filters:
            intents.append(Intent(name, activity.source))
    return tuple(intents)


def _intents(activity: str, node: Node, variables: Variables) -> Iterator[Intent]:
    """One for each action with each piece of test data."""
    members = node.members("an intent filter", optional=("actions", "categories", "data"))
    actions: list[str | None] = [_word(each, "an action") for each in members["actions"].items()]
    categories = tuple(_word(each, "a category") for each in members["categories"].items())
    data = [each for entry in members["data"].items() for each in _data(entry, variables)]
    for action in actions or [None]:
        for source, uri, mime_type in data or [(node.source, None, None)]:
            yield Intent(activity, source, action, categories, uri, mime_type)


def _data(node: Node, variables: Variables) -> Iterator[tuple[str, Text | None, str | None]]:
    members = node.members("data", optional=(*_URI_KEYS, "mimeType", "testData"))
    parts = {key: members[key].text(key).strip() for key in (*_URI_KEYS, "mimeType") if members[key].value}
    mime_type = parts.get("mimeType")
    examples = members["testData"].items()
    for example in examples:
        yield example.source, _uri(example, parts, variables), mime_type
    if not examples:
        if not (parts.get("scheme") or mime_type):
            raise node.mistake("data needs a scheme, a mimeType or testData")
        yield node.source, Text(_start(parts)) if parts.get("scheme") else None, mime_type


def _uri(node: Node, parts: Mapping[str, str], variables: Variables) -> Text:
    """Test data is a whole URI, or what follows the filter's scheme, host and path."""
    given = variables.read(node, "testData")
    written = given.text.strip()
    actual = expand(written, variables.used) if given.has_variables else written
    if "\0" in actual:
        raise node.mistake("testData holds a null character")
    scheme = parts.get("scheme", "").removesuffix("://")
    is_whole = _HAS_SCHEME.match(actual) or (actual.lower().startswith(f"{scheme.lower()}:") and scheme)
    if is_whole or (not scheme and ":" in actual):
        return Text(written, given.has_variables)
    if not scheme:
        raise node.mistake("testData is not a whole URI, and its data has no scheme")
    start = _start(parts)
    prefix = "/" + parts.get("pathPrefix", "").lstrip("/")
    if prefix != "/" and actual.startswith(prefix):  # a whole path
        start = start.removesuffix(prefix)
    if start.endswith("/") and not start.endswith("//"):
        written = written.removeprefix("/")
    elif actual[:1] not in "/?#" and not start.endswith(("/", ":", "=", "?")):
        start += "/"
    return Text((escape(start) if given.has_variables else start) + written, given.has_variables)


def _start(parts: Mapping[str, str]) -> str:
    scheme = parts["scheme"].removesuffix("://")
    host = parts.get("host", "").replace("*", "www")
    port = f":{parts['port']}" if parts.get("port") else ""
    path = parts.get("path") or parts.get("pathPrefix") or ""
    path = f"/{path.lstrip('/')}" if path else ""
    if scheme.lower() in _SCHEMES_WITHOUT_SLASHES and not (host or path):
        return f"{scheme}:"
    return f"{scheme}://{host}{port}{path}"


def _word(node: Node, what: str) -> str:
    word = node.text(what).strip()
    if not word or not word.isprintable():
        raise node.mistake(f"{what} is empty or holds a control character")
    return word
