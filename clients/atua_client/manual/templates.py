"""`${NAME}` in a value stands for an environment variable, and `$${` for the two characters `${`."""

import re
from collections.abc import Mapping

# The name of a password that stands in the file has dots in it, which no variable's has.
_PLACEHOLDER = re.compile(r"\$\$\{|\$\{([\w.]+)\}")


def placeholder(name: str) -> str:
    return f"${{{name}}}"


def escape(text: str) -> str:
    """The template that expands to this text."""
    return text.replace("${", "$${")


def variable_names(template: str) -> list[str]:
    return [name for name in _PLACEHOLDER.findall(template) if name]


def expand(template: str, values: Mapping[str, str]) -> str:
    """Raises KeyError with the name of a value that is missing."""
    return _PLACEHOLDER.sub(lambda found: values[found[1]] if found[1] else "${", template)
