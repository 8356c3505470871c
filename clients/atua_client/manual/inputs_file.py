"""The file of `--inputs`: the paper's input patterns, and what never to touch."""

import difflib
import re
from collections.abc import Iterator, Mapping, Sequence

from atua_client.manual.document import Node, plain_key
from atua_client.manual.values import Ban, Field, Form, Selector, Text, plain_words
from atua_client.manual.variables import Variables

NEVER_TOUCH = "NeverTouch"
_SELECTOR_KEYS = ("resourceIdPatterns", "hintPatterns", "textPatterns", "descriptionPatterns")
_CLASS = r"\.?[\w$]+(?:\.[\w$]+)*"
_WINDOW = re.compile(rf"ACT\[\s*({_CLASS})\s*\]\d*|(?:[\w.]+/)?({_CLASS})", re.IGNORECASE)


def read_inputs(root: Node, variables: Variables) -> tuple[tuple[Form, ...], tuple[Ban, ...]]:
    forms: list[Form] = []
    bans: list[Ban] = []
    for name, node in root.entries("the file").items():
        if plain_key(name) == plain_key(NEVER_TOUCH):
            bans += _bans(node)
        else:
            _refuse_misplaced(name, node)
            forms.append(_form(name, node, variables))
    return tuple(forms), tuple(bans)


def activity_class(node: Node) -> str:
    """From `ACT[class]1741`, a class, or `package/class` as adb prints it."""
    written = node.text("a window").strip()
    if not (found := _WINDOW.fullmatch(written)):
        raise node.mistake(f"{written!r} is not an activity; write its class, or ACT[class]1741")
    return found[1] or found[2]


def _refuse_misplaced(name: str, node: Node) -> None:
    if name == "activities" and isinstance(node.value, list):
        raise node.mistake("this is a file of intents; give it with --intents")
    if plain_key(name) in ("windows", "datafields", "instances"):
        raise node.mistake(f'{name} belongs inside a named pattern, as in {{"Login": {{"{name}": ...}}}}')
    if difflib.get_close_matches(plain_key(name), [plain_key(NEVER_TOUCH)], cutoff=0.8):
        raise node.mistake(f"the key {name!r} is unknown; did you mean {NEVER_TOUCH!r}?")


def _form(name: str, node: Node, variables: Variables) -> Form:
    what = f"the pattern {name!r}"
    members = node.members(what, required=("DataFields", "Instances"), optional=("Windows",))
    fields = tuple(_field(*entry) for entry in members["DataFields"].entries("DataFields").items())
    if not fields:
        raise members["DataFields"].mistake(f"{what} has no DataFields")
    names = [field.name for field in fields]
    instances = tuple(_instance(each, names, variables) for each in members["Instances"].items())
    return Form(name, node.source, _windows(members["Windows"]), fields, instances)


def _field(name: str, node: Node) -> Field:
    what = f"the field {name!r}"
    members = node.members(what, optional=(*_SELECTOR_KEYS, "secret"))
    flag = members["secret"]
    secret = "false" if flag.value is None else flag.text("secret").strip().lower()
    if secret not in ("true", "false"):
        raise flag.mistake("secret must be true or false")
    return Field(name, node.source, _selector(node, what, members), secret == "true")


def _instance(node: Node, names: Sequence[str], variables: Variables) -> dict[str, Text]:
    """The paper's own example has values for fields that it does not declare, so those are only reported."""
    given = node.entries("an instance")
    unfilled = {name.lower(): name for name in names if name not in given}
    for key, value in given.items():
        if key not in names and (close := difflib.get_close_matches(key.lower(), unfilled, n=1, cutoff=0.75)):
            raise value.mistake(f"{key!r} is not in DataFields; did you mean {unfilled[close[0]]!r}?")
    values = {
        key: variables.read(value, f"the value of {key!r}")
        for key, value in given.items()
        if value.value is not None
    }
    if values.keys().isdisjoint(names):
        raise node.mistake(
            f"an instance has a value for none of the DataFields: {', '.join(map(repr, names))}"
        )
    return values


def _bans(node: Node) -> Iterator[Ban]:
    if not isinstance(node.value, dict):
        yield from map(_widget_ban, node.items())
        return
    members = node.members(NEVER_TOUCH, optional=("Widgets", "Windows"))
    yield from map(_widget_ban, members["Widgets"].items())
    for each in members["Windows"].items():
        if isinstance(each.value, dict):
            yield Ban("window", *_described(each))
        else:
            name = activity_class(each)
            yield Ban("window", name, each.source, (name,))


def _widget_ban(node: Node) -> Ban:
    if isinstance(node.value, dict):
        return Ban("widget", *_described(node))
    label = plain_words(node.text("a widget never to touch"))
    if not label:
        raise node.mistake("the label of a widget never to touch is empty")
    words = r"[\s_-]*".join(map(re.escape, label.split()))
    # Only scripts that put spaces between words have word boundaries to keep to.
    whole = (rf"(?<![a-z0-9]){words}(?![a-z0-9])",)
    return Ban("widget", label, node.source, (), Selector((f"^{words}$",), whole, whole, whole))


def _described(node: Node) -> tuple[str, str, tuple[str, ...], Selector]:
    what = f"an entry of {NEVER_TOUCH}"
    members = node.members(what, optional=(*_SELECTOR_KEYS, "Windows"))
    selector = _selector(node, what, members)
    name = next(_pattern(each) for key in _SELECTOR_KEYS for each in members[key].items())
    return name, node.source, _windows(members["Windows"]), selector


def _windows(node: Node) -> tuple[str, ...]:
    return tuple(map(activity_class, node.items()))


def _selector(node: Node, what: str, members: Mapping[str, Node]) -> Selector:
    patterns = [tuple(map(_pattern, members[key].items())) for key in _SELECTOR_KEYS]
    if not any(patterns):
        raise node.mistake(f"{what} needs one of {', '.join(_SELECTOR_KEYS)}")
    return Selector(*patterns)


def _pattern(node: Node) -> str:
    pattern = plain_words(node.text("a pattern"))
    if not pattern:
        raise node.mistake("a pattern is empty, and would match everything")
    if "\b" in pattern:
        raise node.mistake(r"\b in JSON is a backspace; write \\b for the edge of a word")
    try:
        Selector(texts=(pattern,))
    except ValueError as error:
        raise node.mistake(str(error)) from None
    return pattern
