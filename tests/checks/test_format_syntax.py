import random

import pytest

from atuad.checks.format_syntax import FormatError, check_arguments, disagreement, placeholders
from atuad.toolchain.jvm import compile_java, run_java

ARGUMENTS = ("String", "Integer", "Double", "Long")
JUDGE = """public class Judge { public static void main(String[] none) throws Exception {
    for (String text : new String(System.in.readAllBytes()).split("\\n")) {
        try { String.format(text, "a", 1, 2.5, 3L); System.out.println("fine"); }
        catch (java.util.IllegalFormatException e) { System.out.println("throws"); }
    } } }"""


def thrown(text, types=ARGUMENTS):
    try:
        check_arguments(text, types)
    except FormatError as error:
        return error.exception
    return None


@pytest.mark.parametrize(
    ("text", "exception"),
    [
        ("%s has %d of %.1f on %tY", None),
        ("%2$d%% %1$s%n%<s", None),
        ("100%", "UnknownFormatConversionException"),
        ("%1$ s", "FormatFlagsConversionMismatchException"),
        ("% 1$s", "UnknownFormatConversionException"),
        ("%1$ş", "UnknownFormatConversionException"),
        ("%d", "IllegalFormatConversionException"),
        ("%2$f", "IllegalFormatConversionException"),
        ("%2$.2d", "IllegalFormatPrecisionException"),
        ("%5$s", "MissingFormatArgumentException"),
        ("%-s", "MissingFormatWidthException"),
    ],
)
def test_exception_is_the_one_that_java_throws(text, exception):
    assert thrown(text) == exception


def test_java_throws_for_just_the_same_random_strings(tmp_path):
    chance = random.Random(1)
    parts = [["", "", "1$", "2$", "3$", "4$", "5$"], [*[""] * 6, *"-#+ 0,(<"], ["", "", *"-+0 "], ["", "8"]]
    parts += [["", "", ".2"], [*"bhsScdoxXefgan%qş", "tY", "tq", ""]]
    texts = [
        "".join("%" + "".join(map(chance.choice, parts)) + "!" for _ in range(n % 2 + 1))
        for n in range(20_000)
    ]
    (tmp_path / "Judge.java").write_text(JUDGE)
    compile_java([tmp_path / "Judge.java"], [], tmp_path)
    answers = run_java("formatting", [tmp_path], "Judge", stdin="\n".join(texts).encode()).split()

    assert min(map(answers.count, ("fine", "throws"))) > 300
    assert [
        text
        for text, answer in zip(texts, answers, strict=True)
        if (answer == "throws") != bool(thrown(text))
    ] == []


def test_argument_of_unknown_type_suits_every_placeholder():
    assert thrown("%d %f %tY", [None] * 3) is None


@pytest.mark.parametrize(
    ("translation", "reason"),
    [
        ("%2$d için %1$s", None),
        ("%1$s", None),
        ("%1$s %2$s", None),
        ("%d %s", 'it has "%d" where the default has "%1$s"'),
        ("%1$s %3$d", '"%3$d" takes an argument that the default does not have'),
    ],
)
def test_translation_may_reorder_and_omit_but_not_retype_or_add(translation, reason):
    assert disagreement(translation, placeholders("%1$s has %2$d")) == reason
