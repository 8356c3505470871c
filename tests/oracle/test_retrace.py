import pytest

from atuad.oracle.crashes.retrace import Frame, Retracer

MAPPING = """\
# compiler: R8
com.x.Cart -> a.a:
# {"id":"sourceFile","fileName":"Cart.kt"}
    int size -> a
    1:3:void add(int):20:22 -> a
    4:4:int com.x.Price.cents():7:7 -> a
    4:4:void add(int):23 -> a
    5:9:void clear():31 -> a
    void open() -> b
    void close(int) -> b
    40:44:void pay() -> c
com.x.Cart$Empty -> a.b:
"""


@pytest.mark.parametrize(
    ("method", "line", "expected"),
    [
        ("a", 2, [("add", 21)]),
        ("a", 8, [("clear", 31)]),
        ("a", 4, [("cents", 7), ("add", 23)]),
        ("a", None, [("add|clear", None)]),
        ("b", 12, [("open|close", 12)]),
        ("c", 42, [("pay", 42)]),
        ("onCreate", 5, [("onCreate", 5)]),
    ],
)
def test_frames_get_their_methods_and_lines(method, line, expected):
    frames = Retracer(MAPPING.encode()).frames("a.a", method, line)
    assert [(each.method, each.line) for each in frames] == expected


def test_unknown_class_is_left_alone():
    assert Retracer(MAPPING.encode()).frames("z.z", "a", 1) == [Frame("z.z", "a", None, 1)]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_log_gets_its_exceptions_files_and_inlined_frames(encoding):
    log = "Caused by: a.b: a.a is empty\n\tat a.a.a(SourceFile:4)\n\tat android.view.View.run(View.java:9)"
    assert Retracer(MAPPING.replace("\n", "\r\n").encode(encoding)).retrace(log).split("\n") == [
        "Caused by: com.x.Cart$Empty: a.a is empty",
        "\tat com.x.Price.cents(Price.java:7)",
        "\tat com.x.Cart.add(Cart.kt:23)",
        "\tat android.view.View.run(View.java:9)",
    ]
