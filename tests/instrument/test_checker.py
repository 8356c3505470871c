"""The checker is worth its verdicts only if it rejects what a careless instrumenter would write."""

import struct
import zlib

import pytest

from atuad.apk import Code
from atuad.apk.dexfile import DexFile
from atuad.coverage import Probe
from tests.instrument.builders import assemble, smali
from tests.instrument.checker import verify
from tests.instrument.checker.likeness import check_likeness

SOUND = "LBroken;->sound(I[I)V"


def read(dex):
    return Code([DexFile(dex, "test")])


def rules(faults):
    return {rule for rule, _ in faults}


def test_each_broken_method_breaks_the_rule_in_its_name():
    found = {method.name: rules(verify(method)) for method in read(assemble(smali("Broken"))).methods()}
    assert found.pop("sound") == set()
    assert found.pop("<init>") == {"rule 7"}
    assert found == {name: {name.split("_")[0].replace("rule", "rule ")} for name in found}
    assert len(found) == 14


@pytest.mark.parametrize(
    ("offset", "value", "rule"),
    [
        pytest.param(-12, 0, "rule 8", id="outs_size too small"),
        pytest.param(8, 3, "rule 9", id="branch into an instruction"),
        pytest.param(12, 10, "rule 10", id="table at an odd address"),
        pytest.param(44, 2, "rule 11", id="try range ends inside an instruction"),
    ],
)
def test_faults_that_no_assembler_writes_are_found_in_the_bytes(offset, value, rule):
    dex = bytearray(assemble(smali("Broken")))
    struct.pack_into("<H", dex, read(bytes(dex)).method(SOUND).body.file_offset + offset, value)
    struct.pack_into("<I", dex, 8, zlib.adler32(dex[12:]))
    assert rules(verify(read(bytes(dex)).method(SOUND))) == {rule}


def probe(number):
    return f"invoke-static {{}}, Latuad/runtime/Stubs0;->hit{number}()V"


TEST = "instance-of v0, v1, Ljava/lang/String;"
ORIGINAL = f".line 5|{TEST}|if-eqz v0, :out|.line 6|const/4 v0, 2|:out|return v0"
PROBED = (
    f".line 5|{probe(0)}|{TEST}|{probe(1)}|{TEST}|if-eqz v0, :out|"
    f".line 6|{probe(2)}|const/4 v0, 2|:out|{probe(3)}|return v0"
)
CARELESS = {
    "splits_a_type_test": (f"{probe(1)}|{TEST}", probe(1), "rule 6"),
    "lets_a_branch_skip_a_probe": (f":out|{probe(3)}", f"{probe(3)}|:out", "coverage"),
    "probes_after_the_throw": (f"{probe(0)}|{TEST}", f"{TEST}|{probe(0)}", "coverage"),
    "forgets_a_probe": (f"{probe(2)}|", "", "coverage"),
    "changes_a_constant": ("v0, 2", "v0, 3", "likeness"),
    "moves_a_branch": (f"const/4 v0, 2|:out|{probe(3)}", f":out|const/4 v0, 2|{probe(3)}", "likeness"),
    "loses_a_line": (".line 6|", "", "likeness"),
    "probes_in_a_try": (probe(2), f":a|{probe(2)}|:b|.catchall {{:a .. :b}} :out", "likeness"),
    "overwrites_a_local": (
        probe(3),
        "const/4 v0, 3|invoke-static {v0}, Latuad/runtime/Probes;->hit(I)V",
        "likeness",
    ),
}


def test_a_probed_method_must_be_its_original_with_truthful_probes():
    bodies = {"original": ORIGINAL, "careful": PROBED}
    bodies |= {name: PROBED.replace(old, new) for name, (old, new, _) in CARELESS.items()}
    source = ".class LPairs;|.super Ljava/lang/Object;|" + "".join(
        f".method static {name}(Ljava/lang/Object;)I|.registers 2|{body}|.end method|"
        for name, body in bodies.items()
    )
    methods = {method.name: method for method in read(assemble(source.replace("|", "\n"))).methods()}
    original = methods.pop("original")
    probes = {index: Probe("", index, 1) for index in range(4)}
    found = {name: rules(check_likeness(original, method, probes)) for name, method in methods.items()}
    assert found == {"careful": set()} | {name: {rule} for name, (_, _, rule) in CARELESS.items()}
