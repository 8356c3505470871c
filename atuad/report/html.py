"""Renders the templates. A page is one file with its style and script inside, and can load only pictures."""

import base64
import hashlib
import json
import re
from functools import cache
from pathlib import Path
from urllib.parse import quote

import jinja2
from markupsafe import Markup

from atuad.report import verdict, words
from atuad.terminal import plain

REPORT_FILE = "report.html"
# Controls that HTML forbids, the marks that would reorder a line, and halves of surrogate pairs.
_UNSAFE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_TEMPLATES = Path(__file__).with_name("templates")
# Read with the code that fills them, so that upgrading atuad does not break the end of a job that is running.
_SOURCES = {
    path.relative_to(_TEMPLATES).as_posix(): path.read_text(encoding="utf-8")
    for kind in ("html", "css", "js")
    for path in _TEMPLATES.rglob(f"*.{kind}")
}


def render(template: str, **values: object) -> str:
    return _environment().get_template(template).render(values)


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.DictLoader(_SOURCES),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=_printable,
        extensions=["jinja2.ext.do"],
        trim_blocks=True,
        lstrip_blocks=True,
    )
    script, style = _SOURCES["report.js"], _SOURCES["report.css"]
    environment.filters |= {
        "json": _json,
        "url": quote,
        "number": "{:,}".format,
        "call": lambda value, macro: macro(value),
    }
    environment.globals |= {
        "words": words,
        "verdict": verdict,
        "style": Markup(style),
        "script": Markup(script),
        "script_hash": base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    }
    return environment


def _printable(value: object) -> object:
    return _UNSAFE.sub(lambda found: plain(found[0]), value) if type(value) is str else value


def _json(value: object) -> Markup:
    """For a script element. Jinja's own filter escapes every bracket, which doubles a list of markup."""
    text = json.dumps(value, ensure_ascii=False, separators=(",", ":"))
    return Markup(re.sub(r"<(?=/?script|!)", r"\\u003c", text, flags=re.IGNORECASE))
