import json
from pathlib import Path

import msgspec
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from atua_client import JobOptions, read_manual_inputs
from atua_client.manual.document import read_document
from atua_client.manual.values import Selector, Text

CONFIG = Path(__file__).parents[3] / "config"
PAPER = """{
  "BookInsertionAndSearch" : {         //input pattern
    "Windows" : [ "ACT[bookcatalogue.EditAuthorList]1741", "bookcatalogue.BookEdit", ],
    "DataFields" : { /* two
      lines */ "isbn" : { "resourceIdPatterns" : [ "isbn_txt" ] },
      "title" : { "hintPatterns" : "Titré" },
    },
    "Instances" : [ { "isbn" : 0387284540, "title" : "http://a // b, ]", "price": 1.50 }, ]
  }
}"""


@pytest.fixture
def read(tmp_path):
    def read(content, kind="inputs", **environment):
        path = tmp_path / "my.json"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_manual_inputs(**{kind: path}, environment=environment)

    return read


def form(fields='"a": {"hintPatterns": "a"}', instance='"a": "hunter2"', more=""):
    return f'{{"Login": {{{more}\n"DataFields": {{{fields}}},\n"Instances": [{{{instance}}}]}}}}'


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_the_papers_format_as_people_save_it(read, encoding, ending):
    (book,) = read(PAPER.replace("\n", ending).encode(encoding)).forms
    assert book.windows == ("bookcatalogue.EditAuthorList", "bookcatalogue.BookEdit")
    assert [(field.source, field.selector) for field in book.fields] == [
        ("my.json:5", Selector(resource_ids=("isbn_txt",))),
        ("my.json:6", Selector(hints=("Titré",))),
    ]
    assert book.instances == (
        {"isbn": Text("0387284540"), "title": Text("http://a // b, ]"), "price": Text("1.50")},
    )


def test_the_examples_are_valid():
    manual = read_manual_inputs(
        CONFIG / "inputs.jsonc", CONFIG / "intents.jsonc", environment={"TEST_PASSWORD": "x", "OTHER": "y"}
    )
    assert (len(manual.forms), len(manual.bans), len(manual.intents)) == (2, 5, 3)
    assert manual.variables == {"TEST_PASSWORD": "x"}


JSON = st.recursive(
    st.none() | st.text(st.characters(codec="utf-8")),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text("ab", max_size=3), inner, max_size=3),
    max_leaves=8,
)


@settings(derandomize=True, deadline=None, database=None)
@given(JSON, st.booleans())
def test_strict_json_reads_as_the_standard_library_reads_it(tmp_path_factory, value, ascii_only):
    def bare(node):
        if isinstance(node.value, dict):
            return {key: bare(each) for key, each in node.value.items()}
        return [bare(each) for each in node.value] if isinstance(node.value, list) else node.value

    path = tmp_path_factory.getbasetemp() / "strict.json"
    path.write_bytes(json.dumps(value, ensure_ascii=ascii_only, indent=1).encode())
    assert bare(read_document(path)) == value


def test_a_file_cut_off_anywhere_is_a_mistake_with_a_line(read):
    for length in range(len(PAPER)):
        with pytest.raises(ValueError, match=r"my.json', line \d+: "):
            read(PAPER[:length])


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        (PAPER.replace('1741",', '1741"'), 3, "a comma is missing"),
        (PAPER.encode("cp1252"), 6, "save the file as UTF-8"),
        ("[" * 100, 1, "nested too deeply"),
        ('{"activities": []}', 1, "give it with --intents"),
        ('{"DataFields": {}}', 1, "inside a named pattern"),
        ('{\n"NeverTuch": []}', 2, "did you mean 'NeverTouch'"),
        ('{"NeverTouch": {"Widget": ["Buy"]}}', 1, "did you mean 'Widgets'"),
        ('{"NeverTouch": [" "]}', 1, "is empty"),
        ('{"Login": {"Instances": [{}]}}', 1, "has no DataFields"),
        (form(more='"Windows": "Log in",'), 1, "not an activity"),
        (form('"a": {"resourceIdPattern": "a"}'), 2, "did you mean 'resourceIdPatterns'"),
        (form('"a": {}'), 2, "needs one of"),
        (form('"a": {"hintPatterns": "*a"}'), 2, "not a regular expression"),
        (form(r'"a": {"hintPatterns": "\d"}'), 2, "bad escape"),
        (form(r'"a": {"hintPatterns": "\ba"}'), 2, "backspace"),
        (form('"a": {"hintPatterns": "a", "secret": "yes"}'), 2, "true or false"),
        (form(instance='"a": hunter2'), 3, "double quotes"),
        (form(instance='"a": “hunter2”'), 3, "straight double quote"),
        (form(instance='"a": "x"hunter2"'), 3, "lacks its backslash"),
        (form(instance='"a": ["hunter2"]'), 3, "must be a string, not a list"),
        (form(instance='"a": "hunter2", "a": 1'), 3, "already on line 3"),
        (form(instance='"A": "hunter2"'), 3, "did you mean 'a'"),
        (form(instance='"other": "hunter2"'), 3, "none of the DataFields"),
        (form(instance='"a": "${UNSET}"'), 3, "UNSET is not set"),
        (form(instance='"a": {"env": "EMPTY"}'), 3, "EMPTY is empty"),
        (form(instance='"a": {"env": "hunter2!"}'), 3, "a variable's name"),
    ],
)
def test_a_mistake_gets_its_line_and_cause_and_quotes_no_value(read, content, line, cause):
    with pytest.raises(ValueError, match=f"my.json', line {line}: ") as caught:
        read(content, EMPTY="")
    assert cause in str(caught.value)
    assert "hunter2" not in str(caught.value)


@pytest.mark.parametrize(
    ("written", "value"),
    [
        ('"${PIN}"', Text("${PIN}", True)),
        ('{"env": "PIN"}', Text("${PIN}", True)),
        ('"$${PIN} $PIN ${ $$"', Text("${PIN} $PIN ${ $$")),
    ],
)
def test_variables(read, written, value):
    manual = read(form(instance=f'"a": {written}'), PIN="hunter2")
    assert manual.forms[0].instances == ({"a": value},)
    assert manual.variables == ({"PIN": "hunter2"} if value.has_variables else {})


def test_neither_the_stored_form_nor_repr_has_a_value(read):
    manual = read(form(instance='"a": "hunter2"}, {"a": "${PIN}"'), PIN="hunter3")
    assert "hunter" not in repr(JobOptions(manual_inputs=manual))
    assert b"hunter" not in msgspec.json.encode(manual.withheld())


@pytest.mark.parametrize(
    ("data", "uri"),
    [
        ({"scheme": "https", "host": "a.b", "pathPrefix": "/w/", "testData": "X"}, "https://a.b/w/X"),
        ({"scheme": "https", "host": "a.b", "pathPrefix": "/w", "testData": "X:y"}, "https://a.b/w/X:y"),
        ({"scheme": "https", "host": "a.b", "pathPrefix": "/w/", "testData": "/w/X"}, "https://a.b/w/X"),
        ({"scheme": "https", "host": "a.b", "pathPrefix": "/w", "testData": "?q"}, "https://a.b/w?q"),
        ({"scheme": "https", "host": "*.b", "port": 8, "pathPrefix": "w"}, "https://www.b:8/w"),
        ({"scheme": "https", "host": "a.b", "testData": ["http://c/d"]}, "http://c/d"),
        ({"scheme": "https", "host": "a.b", "testData": "${LINK}"}, "${LINK}"),
        ({"scheme": "app", "host": "", "testData": "open"}, "app://open"),
        ({"scheme": "tel", "testData": 123}, "tel:123"),
        ({"testData": "geo:0,0"}, "geo:0,0"),
    ],
)
def test_test_data_becomes_a_uri_for_each_action(read, data, uri):
    filters = [{"actions": ["VIEW", "EDIT"], "categories": ["C"], "data": [data]}]
    file = json.dumps({"activities": [{"name": ".A", "intent-filters": filters}]})
    intents = read(file, "intents", LINK="https://a.b/secret").intents
    assert [(each.activity, each.action, each.categories, each.data.text) for each in intents] == [
        (".A", action, ("C",), uri) for action in ("VIEW", "EDIT")
    ]


@pytest.mark.parametrize(
    ("activity", "cause"),
    [
        ('{"intent-filters": []}', "has no name"),
        ('{"name": "A", "intent-filters": {"action": "a"}}', "did you mean 'actions'"),
        ('{"name": "A", "intent-filters": {"data": {"testData": "page"}}}', "has no scheme"),
        ('{"name": "A", "intent-filters": {"data": {"host": "a.b"}}}', "needs a scheme"),
    ],
)
def test_mistakes_in_intents(read, activity, cause):
    with pytest.raises(ValueError, match=f"line 2: .*{cause}"):
        read(f'{{"activities": [\n{activity}]}}', "intents")
