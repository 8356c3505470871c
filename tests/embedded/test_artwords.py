import pytest

from atuad.embedded.system.artwords import in_art_words

MODULES = "(java.lang.String and java.lang.Integer are in module java.base of loader 'bootstrap')"
LOADERS = "(a.B is in unnamed module of loader a.Loader @5e; [I is in module java.base of loader 'bootstrap')"


@pytest.mark.parametrize(
    ("exception", "jvm", "art"),
    [
        (
            "ClassCastException",
            f"class java.lang.String cannot be cast to class java.lang.Integer {MODULES}",
            "java.lang.String cannot be cast to java.lang.Integer",
        ),
        (
            "ClassCastException",
            f"class a.B cannot be cast to class [I {LOADERS}",
            "a.B cannot be cast to int[]",
        ),
        (
            "NullPointerException",
            'Cannot invoke "String.length()" because "<parameter2>" is null',
            "Attempt to invoke method 'java.lang.String.length()' on a null object reference",
        ),
        (
            "NullPointerException",
            'Cannot read field "size" because the return value of "a.B.c()" is null',
            "Attempt to read from field 'size' on a null object reference",
        ),
        (
            "NullPointerException",
            'Cannot read the array length because "<local1>" is null',
            "Attempt to get length of null array",
        ),
        ("ArrayIndexOutOfBoundsException", "Index 3 out of bounds for length 2", "length=2; index=3"),
        ("ArithmeticException", "/ by zero", "divide by zero"),
        ("NoClassDefFoundError", "net/vendor/Gauge", "Failed resolution of: Lnet/vendor/Gauge;"),
        ("IllegalStateException", "the cart is null / by zero", "the cart is null / by zero"),
    ],
)
def test_message_reads_as_on_a_phone(exception, jvm, art):
    assert in_art_words(f"java.lang.{exception}: {jvm}") == f"java.lang.{exception}: {art}"


def test_frames_name_no_module_or_loader():
    trace = "java.lang.Error\n\tat {}java.util.Objects.hash(Objects.java:1)\n\tat {}a.B.c(B.java:2)"
    assert in_art_words(trace.format("java.base/", "app//")) == trace.format("", "")
