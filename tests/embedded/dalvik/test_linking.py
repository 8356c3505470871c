"""Code that ART runs and the JVM, left to itself, would refuse."""

import re
import zipfile
from pathlib import Path

import pytest

from tests.embedded.dalvik.trial import check_translation, results
from tests.instrument.builders import assemble

ANSWERS = {
    "inheritedConstructor": 1,
    "protectedFieldOfSibling": 5,
    "protectedMethodOfSibling": 1,
    "publicMethodThroughHiddenClass": 7,
    "superCallThatNamesItsOwnClass": 1,
    "defaultOfIndirectInterface": 6,
    "finalFieldSetLate": 4,
    "valuesThatNeedCode": len("a.Baseabc"),
    "innerClassThatTheOuterDoesNotList": len("Inner"),
    "arrayKnownOnlyByInstanceOf": 3,
    "zeroAsNumberAndAsNull": 1,
}
CASES = re.split(r"\n(?=\.class )", (Path(__file__).parent / "smali/linking.smali").read_text())


def apk_of(folder, body, *classes, api=24):
    """`body` is that of `Main.run`, which returns the object in v0."""
    main = f""".class public LMain;\n.super Ljava/lang/Object;
        .method public static run()Ljava/lang/Object;\n.registers 6\n{body}\nreturn-object v0\n.end method"""
    with zipfile.ZipFile(folder / "code.apk", "w") as apk:
        apk.writestr("classes.dex", assemble(main, *classes, api=api))
    return folder / "code.apk"


def boxed(register):
    call = f"invoke-static {{{register}}}, Ljava/lang/Integer;->valueOf(I)Ljava/lang/Integer;"
    return f"{call}\nmove-result-object v0\n"


@pytest.fixture(scope="module")
def cases(tmp_path_factory):
    calls = "".join(
        f"invoke-static {{}}, LCases;->{name}()I\nmove-result v1\nconst v2, {index}\naput v1, v0, v2\n"
        for index, name in enumerate(ANSWERS)
    )
    shown = "invoke-static {v0}, Ljava/util/Arrays;->toString([I)Ljava/lang/String;\nmove-result-object v0"
    body = f"const v0, {len(ANSWERS)}\nnew-array v0, v0, [I\n{calls}{shown}"
    return apk_of(tmp_path_factory.mktemp("cases"), body, *CASES)


def test_each_case_gives_what_art_would(cases):
    (numbers,) = results(cases)
    assert dict(zip(ANSWERS, map(int, re.findall(r"\d+", numbers)), strict=True)) == ANSWERS


def test_checker_agrees(cases):
    assert check_translation(cases)[:2] == ([], [])


def test_checker_reports_what_cannot_run_and_what_the_platform_lacks(tmp_path):
    refused = ".class public Ljava/shop/Cart;\n.super Ljava/lang/Object;"
    ill_typed = """.class public LWrong;\n.super Ljava/lang/Object;
        .method static get()Ljava/lang/Object;\n.registers 1\nconst/4 v0, 1\nreturn-object v0\n.end method"""
    body = "invoke-static {}, Ljava/lang/System;->gone()V\nconst/4 v0, 0"
    faults, absent, _ = check_translation(apk_of(tmp_path, body, refused, ill_typed))
    assert [each.split()[0] for each in faults] == ["Wrong.get", "java/shop/Cart"]
    assert absent == ["java/lang/System.gone:()V"]


def test_method_far_beyond_64_kb_runs_with_its_loop_lock_handler_and_switch(tmp_path):
    steps, keys = 30_000, range(0, 27_000, 3)
    additions = "add-int/lit8 v1, v1, 1\n" * steps
    table = "".join(f"{key} -> :chosen\n" for key in keys)
    body = f"""const-string v3, "lock"\nmonitor-enter v3\nconst v1, 0\nconst v2, 2
        :again\nconst v4, {keys[-1]}\nsparse-switch v4, :table\nconst v1, -1
        :chosen\n{additions}add-int/lit8 v2, v2, -1
        :start\ndiv-int v4, v1, v2\n:end\n.catchall {{:start .. :end}} :caught\ngoto/32 :again
        :table\n.sparse-switch\n{table}.end sparse-switch
        :caught\nmonitor-exit v3\n{boxed("v1")}"""
    assert results(apk_of(tmp_path, body)) == [str(2 * steps)]


def test_string_and_array_beyond_a_class_files_limits(tmp_path):
    euros = "\\u20ac" * 30_000
    body = f"""const-string v0, "{euros}"\ninvoke-virtual {{v0}}, Ljava/lang/String;->length()I
        move-result v1\nconst v2, 20000\nnew-array v3, v2, [I\nfill-array-data v3, :data
        const v2, 19999\naget v2, v3, v2\nadd-int/2addr v1, v2\n{boxed("v1")}goto/32 :done
        :data\n.array-data 4\n{" ".join(map(str, range(20_000)))}\n.end array-data\n:done"""
    assert results(apk_of(tmp_path, body)) == ["49999"]


def test_method_handles(tmp_path):
    exact = "Ljava/lang/invoke/MethodHandle;->invokeExact([Ljava/lang/Object;)Ljava/lang/Object;"
    body = f"""const-method-handle v0, invoke-static@Ljava/lang/Math;->abs(I)I\nconst v1, -8
        invoke-polymorphic {{v0, v1}}, {exact}, (I)I
        move-result v1\n{boxed("v1")}"""
    assert results(apk_of(tmp_path, body, api=28)) == ["8"]
