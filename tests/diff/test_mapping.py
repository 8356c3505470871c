import pytest

from atuad.apk import FieldRef, MethodRef
from atuad.diff.mapping import Mapping
from atuad.errors import InputError

TEXT = """\
# compiler: R8
com.x.Café -> a.a:
    int count -> a
    java.lang.String com.x.Other.label -> b
    1:4:void save(int[]):10:13 -> a
    1:2:int com.y.Library.helper():7:8 -> a
    1:2:void load(com.x.Café):20 -> a
    1:1:void reset(int,long):30:30 -> a
      # {"id":"com.android.tools.r8.residualsignature","signature":"(J)V"}
"""


@pytest.mark.parametrize(
    "content",
    [
        TEXT.encode(),
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        TEXT.replace("\n", "\r\n").encode(),
        TEXT.replace("\n", " \n\n").replace("    ", "\t").rstrip().encode(),
    ],
)
def test_overloads_are_told_apart_however_the_file_was_saved(content):
    mapping = Mapping(content, "--mapping")
    assert mapping.type("[La/a;") == "[Lcom/x/Café;"
    names = [mapping.method_name(MethodRef.parse(f"La/a;->a({each})V")) for each in ("[I", "La/a;", "J")]
    assert names == ["save", "load", "reset"]


def test_inlined_code_is_traced_to_its_class():
    assert Mapping(TEXT.encode(), "").sources(MethodRef.parse("La/a;->a(La/a;)V")) == {
        "Lcom/x/Café;",
        "Lcom/y/Library;",
    }


def test_field_from_another_class_has_no_name_of_its_own():
    mapping = Mapping(TEXT.encode(), "")
    assert mapping.field_name(FieldRef("La/a;", "a", "I")) == "count"
    assert mapping.field_name(FieldRef("La/a;", "b", "Ljava/lang/String;")) is None


@pytest.mark.parametrize("content", [b"", b"-keep class com.x.**\n", TEXT.encode("latin-1")])
def test_other_files_are_refused(content):
    with pytest.raises(InputError, match="--mapping is not an R8 or ProGuard mapping"):
        Mapping(content, "--mapping")


def test_bad_line_is_named():
    mapping = Mapping(TEXT.replace("count -> a", "count a").encode(), "--mapping")
    with pytest.raises(InputError, match="--mapping, line 3: cannot read 'int count a'"):
        mapping.field_name(FieldRef("La/a;", "a", "I"))
