"""Mutates copies of real apps, and judges which mutations a run displayed without using atuad.oracle."""

import codecs
import json
import re
import struct
import zipfile
from collections import Counter

import trio

from atuad.apk import Kind, load_app
from atuad.device import ActionRefused, Versions
from atuad.device.actions import Install
from atuad.job import open_device
from tests.apk.files import rewritten, with_checksum

STRINGS_PER_COPY = 20
BRANCHES_PER_COPY = 10
_MUTABLE = re.compile(r"(?=.*[a-z]{3})[ -~]{4,100}")
_TIME = re.compile(r"\d+:\d\d(:\d\d)?")


def _words(screen):
    """Not what fields hold: the explorer types an app's own strings into them."""
    for _, widget in screen.widgets():
        yield from filter(None, ("" if widget.editable else widget.text, widget.description, widget.hint))


def _shown_words(run):
    entries = {entry.screen: entry for entry in run.trace() if entry.version == "new"}.values()
    screens, package = map(run.screen, entries), run.job().package
    return {text for screen in screens if screen.package == package for text in _words(screen)}


def _typed(run):
    return {entry.input.text for entry in run.trace() if hasattr(entry.input, "text")}


def _stored_forms(text):
    """As the string pools of dex and of resources hold it: its length, its characters and a zero."""
    return bytes([len(text)]) + text.encode() + b"\0", struct.pack("<H", len(text)) + f"{text}\0".encode(
        "utf-16-le"
    )


def mutate_strings(apk, earlier_run, rng, path):
    """Half get one letter changed, and half all of them. Gives each new text with its original."""
    with zipfile.ZipFile(apk) as archive:
        names = [
            name for name in archive.namelist() if re.fullmatch(r"resources\.arsc|res/.*\.xml|\w+\.dex", name)
        ]
        files = {name: archive.read(name) for name in names}
    candidates = sorted(filter(_MUTABLE.fullmatch, _shown_words(earlier_run) - _typed(earlier_run)))
    rng.shuffle(candidates)
    mutations, changed = {}, {}
    for text in candidates:
        last = max(found.start() for found in re.finditer("[a-z]", text))
        slip = text[:last] + ("x" if text[last] == "q" else "q") + text[last + 1 :]
        mutated = slip if len(mutations) % 2 else codecs.encode(text, "rot13")
        forms = list(zip(_stored_forms(text), _stored_forms(mutated), strict=True))
        holders = [name for name, content in files.items() if any(old in content for old, _ in forms)]
        # A single word may be the name of a class or a member too, in dex and in a layout alike.
        if " " not in text:
            holders = [name for name in holders if name == "resources.arsc" and text[0].isupper()]
        for name in holders:
            for old, new in forms:
                files[name] = changed[name] = files[name].replace(old, new)
            mutations[mutated] = text
        if len(mutations) == STRINGS_PER_COPY:
            break
    _write(apk, path, changed)
    return mutations


def _write(apk, path, changed):
    if not path.exists():  # a second copy would differ in its dates, and its run could not be resumed
        sealed = {
            name: with_checksum(data) if name.endswith(".dex") else data for name, data in changed.items()
        }
        rewritten(apk, path, sealed)


def displayed_strings(run, mutations):
    """For each that is in a recorded screen of the copy: whether a finding's change holds it."""
    shown = "\n".join(_shown_words(run) - _typed(run)).casefold()
    changes = (change for finding in run.result().findings for change in finding.changes)
    reported = "\n".join(change.new or "" for change in changes).casefold()
    return {
        f"{text!r} to {mutated!r}": mutated.casefold() in reported
        for mutated, text in mutations.items()
        if mutated.casefold() in shown
    }


def mutate_branches(apk, earlier_run, rng, path):
    """Inverts branches that ran, but not at a start, where a crash would hide all the others.

    Gives the place of each among its method's instructions, by the method.
    """
    probes, entries = earlier_run.probes().probes, list(earlier_run.trace())
    at_start = {each for entry in entries if entry.window is None for each in entry.ran}
    blocks = [probes[each] for each in sorted({each for entry in entries for each in entry.ran} - at_start)]
    rng.shuffle(blocks)
    app = load_app(apk)
    owners = {block.method.partition("->")[0] for block in blocks}
    methods = {method.descriptor: method for method in app.code.methods(sorted(owners))}
    mutations, contents = {}, {}
    for block in blocks:
        method, place = methods[block.method], block.instructions[-1]
        instruction = [each for each in method.body.instructions if each.kind is not Kind.NOP][place]
        if (
            instruction.kind is Kind.IF
            and block.method not in mutations
            and len(mutations) < BRANCHES_PER_COPY
        ):
            dex = method.owner.dex
            content = contents.setdefault(dex.label.rpartition(" ")[2], bytearray(dex.data))
            content[method.body.file_offset + 2 * instruction.address] ^= (
                1  # each test is next to its opposite
            )
            mutations[block.method] = place
    _write(apk, path, contents)
    return mutations


def _look(screen, crashes):
    widgets = (widget for _, widget in screen.widgets())
    facts = ((_TIME.sub("", each.text), each.description, each.checked, each.enabled) for each in widgets)
    return screen.activity, Counter(each for each in facts if each != ("", "", False, True)), bool(crashes)


async def _steps_that_part(run):
    """Sends the trace to the original by its coordinates. Gives the actions at which equal screens part."""
    found, was_equal = [], True
    async with open_device(None) as device:
        original = run.app("base")
        versions = Versions(device, original, original)
        for entry in run.trace():
            try:
                await versions.act(entry.input)
            except ActionRefused:
                continue
            seen = await versions.observe()
            if entry.waited_seconds:
                await versions.wait(entry.waited_seconds)
                seen = await versions.observe()
            is_equal = _look(seen.screen, seen.crashes) == _look(run.screen(entry), entry.crashes)
            if (was_equal or isinstance(entry.input, Install)) and not is_equal:
                found.append(entry.action)
            was_equal = is_equal
    return found


def displayed_branches(run, mutations):
    """For each that ran in an action at which the screens part: whether a finding names such an action."""
    stored = run.path.with_name(f"{run.path.name}.json")
    if not stored.exists():
        stored.write_text(json.dumps(trio.run(_steps_that_part, run)))
    parting, probes = set(json.loads(stored.read_text())), run.probes().probes
    findings = [each for each in run.result().findings if each.new_in_update]
    reported = {action for each in findings for action in (each.action, *each.repeats)}
    actions = {}
    for entry in run.trace():
        for probe in (probes[each] for each in entry.ran if entry.action in parting):
            if mutations.get(probe.method, -1) in probe.instructions:
                actions.setdefault(probe.method, set()).add(entry.action)
    return {f"{method} at {sorted(shown)[:5]}": bool(shown & reported) for method, shown in actions.items()}


KINDS = {
    "strings": (mutate_strings, displayed_strings),
    "branches": (mutate_branches, displayed_branches),
}
