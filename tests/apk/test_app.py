"""What is read from a good APK."""

import pytest
from androguard.core.dex import DEX

from atuad.apk import FieldRef, IntentFilter, Kind, MethodRef, Quantity, load_app
from tests.apk.files import entry
from tests.diff import ledger
from tests.subjects import apidemos

RULES = "Lorg/shop/ledger/money/Rules;"


@pytest.fixture(scope="module")
def app():
    return ledger.base().app


def test_manifest_has_full_names_and_follows_references(app):
    manifest = app.manifest
    main, alias = manifest.activities
    assert (app.package, app.version_code, app.version_name, manifest.min_sdk) == (
        "com.brand.ledger",
        1,
        "1.0",
        24,
    )
    assert manifest.permissions == ("android.permission.VIBRATE",)
    assert (manifest.launcher, alias.name, alias.class_name) == (alias, "com.brand.ledger.Start", main.name)
    assert (main.exported, main.process) == (False, "com.brand.ledger:ui")
    assert main.filters == (
        IntentFilter(("android.intent.action.VIEW",), (), ({"scheme": "ledger", "host": "entries"},)),
    )


def test_layout_has_typed_attributes(app):
    resources = app.resources
    (layout,) = resources.xml("layout/main")
    field, *_, include = layout.children
    assert resources.name_of(field.reference("android:id")) == "id/amount"
    assert field.attributes["android:layout_height"] == Quantity(48, "dp")
    (summary,) = resources.xml(include.reference("layout"))
    assert resources.text(summary.attributes["android:text"]) == "Nothing yet"


def test_switch_tables_and_try_ranges_are_decoded(app):
    band = app.code.method(f"{RULES}->band(I)Ljava/lang/String;").body
    (switch,) = (each for each in band.instructions if each.kind is Kind.SWITCH)
    assert band.instructions[band.index_at[switch.cases[4]]].string == "high"
    (covered,) = app.code.method(f"{RULES}->parse(Ljava/lang/String;)I").body.tries
    assert [each.exception for each in covered.handlers] == ["Ljava/lang/NumberFormatException;"]


def test_hierarchy_and_annotations(app):
    code, tax = app.code, "Lorg/shop/ledger/money/Tax;"
    assert len(code.descendants(tax)) == 3
    assert code.ancestors("Lorg/shop/ledger/money/FlatTax;")[1:] == ("Ljava/lang/Object;", tax)
    assert code.resolve("Lorg/shop/ledger/MainActivity;", "finish()V") is None
    enclosing = code.classes["Lorg/shop/ledger/MainActivity$1;"].annotations[
        "Ldalvik/annotation/EnclosingMethod;"
    ]
    assert enclosing.values["value"].name == "bindClasses"


def test_instructions_agree_with_androguard_on_a_real_app():
    apk = apidemos("3.0.0")
    code, compared = load_app(apk).code, 0
    for theirs in DEX(entry(apk, "classes.dex")).get_encoded_methods():
        method = code.method(
            f"{theirs.get_class_name()}->{theirs.get_name()}{theirs.get_descriptor().replace(' ', '')}"
        )
        expected = dict(theirs.get_instructions_idx()) if method.has_code else {}
        for ours in method.decode().instructions:
            other = expected.pop(2 * ours.address)
            assert ours.opcode.value == other.get_op_value()
            assert list(ours.registers) == [each[1] for each in other.get_operands() if each[0] == 0]
            if isinstance(ours.operand, MethodRef | FieldRef):
                assert f"{ours.operand.owner}->{ours.operand.name}" in other.get_output()
            elif ours.kind in (Kind.CONST, Kind.BINARY_LITERAL):
                assert [ours.literal] == other.get_literals()
            elif ours.kind in (Kind.IF, Kind.GOTO):
                assert ours.targets == (ours.address + other.get_ref_off(),)
            elif ours.kind is Kind.FILL_ARRAY_DATA:
                width, values = ours.array_data
                data = b"".join(each.to_bytes(width, "little", signed=True) for each in values)
                assert expected[2 * (ours.address + other.get_ref_off())].get_data().startswith(data)
            compared += 1
        assert all("payload" in each.get_name() or each.get_name() == "nop" for each in expected.values())
    assert compared > 50_000
