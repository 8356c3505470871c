"""Takes the values that a file leaves to the environment."""

import re
from collections.abc import Mapping

from atua_client.manual.document import Node
from atua_client.manual.templates import expand, placeholder, variable_names
from atua_client.manual.values import Text

_NAME = r"[A-Za-z_]\w*"


class Variables:
    """Reads values, and keeps those variables of the environment that they use."""

    def __init__(self, environment: Mapping[str, str]) -> None:
        self._environment = environment
        self.used: dict[str, str] = {}

    def read(self, node: Node, what: str) -> Text:
        if isinstance(node.value, dict):
            name = node.members(what, required=("env",))["env"].text("env").strip()
            self._use(name, node)
            return Text(placeholder(name), has_variables=True)
        template = node.text(what)
        names = variable_names(template)
        for name in names:
            self._use(name, node)
        return Text(template, has_variables=True) if names else Text(expand(template, {}))

    def _use(self, name: str, node: Node) -> None:
        if not re.fullmatch(_NAME, name, re.ASCII):
            raise node.mistake("a variable's name has only letters, digits and _, and no digit first")
        value = self._environment.get(name)
        if not value:  # CI systems pass a secret that they lack as an empty one
            raise node.mistake(
                f"the environment variable {name} is {'not set' if value is None else 'empty'}"
            )
        try:
            value.encode()
        except UnicodeEncodeError:
            raise node.mistake(f"the environment variable {name} is not UTF-8") from None
        self.used[name] = value
