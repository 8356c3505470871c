import pytest

from atuad.errors import ToolError
from atuad.toolchain.jvm import compiled, run_java


def program(folder, body):
    (folder / "Hello.java").write_text(f"class Hello {{ public static void main(String[] a) {{ {body} }} }}")
    return compiled("test-hello", folder, [])


def test_compiles_again_only_when_the_source_changes(tmp_path, monkeypatch):
    monkeypatch.setenv("JAVA_TOOL_OPTIONS", "-Xno-such-option")
    first = program(tmp_path, "System.out.print(a[0]);")
    compiled_at = (first / "Hello.class").stat().st_mtime_ns
    assert run_java("greeting", [first], "Hello", "héllo").encode() == "héllo".encode()
    again = program(tmp_path, "System.out.print(a[0]);")
    assert (again / "Hello.class").stat().st_mtime_ns == compiled_at
    with pytest.raises(ToolError, match=r"compiling Java sources failed: .*missing cannot be resolved"):
        program(tmp_path, "System.out.print(missing);")
