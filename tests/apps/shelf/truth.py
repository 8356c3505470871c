"""Which code of the second version differs from the first's, by the source and not by our diff."""

import difflib
import functools

from atuad.apk import Kind, java_name, load_app
from atuad.apk.lines import line_at
from atuad.diff.mapping import Mapping
from atuad.diff.r8.origins import Origins, class_of
from atuad.diff.r8.own import read_r8_build
from tests.apps.shelf import build, mapping, shelf, source

PACKAGE = "com.example.shelf"


def _texts(version):
    """By file name, with what Room and Hilt generate."""
    texts = {name.rpartition("/")[2]: text for name, text in source(version).files.items()}
    generated = (each for each in build._generated(source(version)).glob("[jk]*/**/*.*") if each.is_file())
    return texts | {each.name: each.read_text() for each in generated}


@functools.cache
def _changed_lines():
    before, found = _texts(1), {}
    for name, text in _texts(2).items():
        matcher = difflib.SequenceMatcher(None, before.get(name, "").split("\n"), text.split("\n"), False)
        spans = (
            range(start + 1, end + 1) for tag, _, _, start, end in matcher.get_opcodes() if tag != "equal"
        )
        found[name] = {line for span in spans for line in span} if name in before else None
    return found


@functools.cache
def changed_methods():
    """Of the debug build: those that hold a changed line or lie in a new file, and the glue that makes
    or calls a changed lambda."""
    app, lines = load_app(shelf(2)), _changed_lines()
    own = [each for name, each in app.code.classes.items() if java_name(name).startswith(PACKAGE)]

    def holds_change(method):
        changed = lines.get(method.owner.source_file, set())
        addresses = (each.address for each in method.body.instructions)
        return changed is None or not changed.isdisjoint(map(line_at(method), addresses))

    found = {
        method for each in own for method in each.methods.values() if method.has_code and holds_change(method)
    }
    for each in own:
        methods = [method for method in each.methods.values() if method.has_code]
        calls = (i.method for method in methods for i in method.body.instructions if i.kind is Kind.INVOKE)
        is_glue = each.source_file not in lines and not found.isdisjoint(map(app.code.resolve_method, calls))
        is_lambda = each.descriptor[:-1].rpartition("$")[2].isdigit() and not found.isdisjoint(methods)
        found.update(method for method in methods if is_glue or (is_lambda and "init>" in method.name))
    return found


def false_targets(app, update, form):
    """After R8, a target is true if one of its changed parts holds code of a changed method."""
    if form == "debug":
        return sorted(set(update.targets) - {each.descriptor for each in changed_methods()})
    changed = {f"{java_name(each.ref.owner)}.{each.name}" for each in changed_methods()}
    names, pieces = Mapping(mapping(2), ""), read_r8_build(app)[0].pieces
    origins = Origins(pieces, names)

    def is_true(method):
        cases = {each.number for each in update.cases.get(method.descriptor, ()) if each.changed}
        parts = [
            p
            for p in pieces.of_method(method)
            if not cases or any(c.number in cases for c in pieces.cases.get(p, ()))
        ]
        holder = java_name(names.type(method.ref.owner))
        frames = (
            frame
            for piece in parts
            for stack in origins.stacks(piece)
            for frame in stack
            if not frame.is_synthesized
        )
        return any(f"{class_of(each, holder)}.{each.name.rpartition('.')[2]}" in changed for each in frames)

    return [each for each in update.targets if not is_true(app.code.method(each))]


def place_of(app, mark):
    """The method that holds a string, and the instruction's place as probes count it."""
    (method,) = app.index.users_of_string(mark)
    counted = [each for each in method.body.instructions if each.kind is not Kind.NOP]
    return method.descriptor, next(at for at, each in enumerate(counted) if each.operand == mark)


def is_target(app, update, mark):
    method, place = place_of(app, mark)
    cases = update.cases.get(method)
    return method in update.targets and (not cases or any(place in each.changed for each in cases))


def own_code_scores(guessed, known):
    """Precision and recall, by instructions. Both are `OwnPieces` of one build."""
    sizes = guessed.usage.pieces.ends - guessed.usage.pieces.starts
    both = sizes[guessed.flags & known.flags].sum()
    return both / sizes[guessed.flags].sum(), both / sizes[known.flags].sum()
