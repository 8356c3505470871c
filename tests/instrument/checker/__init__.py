"""Judges probed code in place of ART's verifier, which needs a real Android.

It shares no code with the instrumenter: that is Java on dexlib2, and this reads the output's bytes with
atuad's own dex reader. The rules are numbered as in docs/instrumenter.md.

layout    what can be seen in one method's bytes: rules 1, 2, 8 to 11
flow      what follows from register types and locks: rules 3 to 5, 7, 8
likeness  that a probed method is its original plus probes: rule 6, and the probe map's claims
"""

from collections import defaultdict

from tests.instrument.checker.flow import check_flow
from tests.instrument.checker.layout import check_layout
from tests.instrument.checker.likeness import check_likeness


def verify(method):
    """The rules that a method breaks, each as (rule, message)."""
    try:
        body = method.decode()
    except Exception as error:
        return [("decoding", str(error))]
    if not body.instructions:
        return []
    return list(check_layout(method, body)) or list(check_flow(method, body))


def check_app(original, probed, probe_map):
    """What is wrong with a probed app and was not wrong with its original, one line each."""
    probes = defaultdict(dict)
    for probe_id, probe in enumerate(probe_map.probes):
        probes[probe.method][probe_id] = probe
    faults = [f"{name} is gone" for name in original.code.classes.keys() - probed.code.classes.keys()]
    for method in probed.code.methods():
        before = original.code.method(method.descriptor)
        if before is None:
            found = verify(method)
        elif method.descriptor in probes:
            known = {rule for rule, _ in verify(before)}
            found = [(rule, text) for rule, text in verify(method) if rule not in known]
            found = found or list(check_likeness(before, method, probes[method.descriptor]))
        elif method.owner.dex.data[:32] != before.owner.dex.data[:32]:  # the header's checksums
            found = list(check_likeness(before, method, {}))
        else:
            continue
        faults += [f"{method.descriptor}: {rule}: {text}" for rule, text in found]
    faults += [f"{name} is gone" for name in probes if probed.code.method(name) is None]
    return faults
