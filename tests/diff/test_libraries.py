"""A call into obfuscated library code is unchanged only if the callee is."""

from atuad.apk import Kind, load_app
from atuad.diff import DiffOptions, find_update
from tests.apk.files import rewritten, with_checksum
from tests.diff import ledger


def test_caller_is_a_target_when_its_callee_has_become_a_look_alike(tmp_path):
    """As when the app calls `larger` for `smaller`, and R8 drops the one and gives its name to the other."""
    app = ledger.r8_base().app
    numbers = ledger.residual_class(ledger.r8_base(), "net.vendor.util.Numbers")
    rules = ledger.residual_class(ledger.r8_base(), "org.shop.ledger.money.Rules")
    ((caller, callee),) = (
        (method, app.code.resolve_method(call.method))
        for method in app.code.methods([rules])
        for call in method.body.instructions
        if call.kind is Kind.INVOKE and call.method.owner == numbers
    )
    (test,) = (each for each in callee.body.instructions if each.kind is Kind.IF)
    dex = bytearray(callee.owner.dex.data)
    dex[callee.body.file_offset + 2 * test.address] ^= 1
    new = load_app(rewritten(app.path, tmp_path / "new.apk", {"classes.dex": with_checksum(dex)}))
    update = find_update(new, app, DiffOptions(code_packages=("org.shop", rules)))
    assert update.targets == (caller.descriptor,)
