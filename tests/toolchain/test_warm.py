import pytest

from atuad.errors import ToolError
from atuad.toolchain.jvm import compiled
from atuad.toolchain.warm import WarmJvm

SOURCE = """
public class Echo {
    static int calls;

    public static void main(String[] args) throws Exception {
        if (args[0].equals("throw")) throw new IllegalStateException("no luck");
        if (args[0].equals("exit")) System.exit(3);
        System.out.print(++calls + " " + args[0] + " " + new String(System.in.readAllBytes()));
    }
}
"""


@pytest.fixture
def echo(tmp_path):
    (tmp_path / "Echo.java").write_text(SOURCE)
    classes = compiled("test-echo", tmp_path, [])
    with WarmJvm(()) as jvm:
        yield lambda word, stdin=b"": jvm.run_java("echoing", [classes], "Echo", word, stdin=stdin)


def test_later_calls_run_in_the_same_jvm_with_their_own_input(echo):
    assert [echo("Zoë\n", b"one"), echo("", b"two")] == ["1 Zoë\n one", "2  two"]


@pytest.mark.parametrize(
    ("word", "cause"), [("throw", "IllegalStateException: no luck"), ("exit", "status 3")]
)
def test_a_failure_names_its_cause_and_the_next_call_gets_a_new_jvm(echo, word, cause):
    echo("first")
    with pytest.raises(ToolError, match=f"echoing failed: .*{cause}"):
        echo(word)
    assert echo("again") == "1 again "
