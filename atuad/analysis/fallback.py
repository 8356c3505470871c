"""Hidden handlers for the targets that the interpreter never got to.

This is the paper's backward walk over the call graph. It ends at a method that is known to run in some
window, or at one that only the framework can call.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from atuad.analysis.callgraph import CallGraph
from atuad.analysis.drafts import Drafts
from atuad.analysis.program import Program, Role
from atuad.analysis.terms import outermost
from atuad.apk import Method, class_descriptor

# Annotations that compilers add. Any other may be what makes a library call the method.
_COMPILER_ANNOTATIONS = (
    "Ldalvik/",
    "Lkotlin/",
    "Lorg/jetbrains/",
    "Landroid/",
    "Landroidx/annotation/",
    "Ljava/",
)


def add_hidden_handlers(
    program: Program, calls: CallGraph, drafts: Drafts, targets: Sequence[Method]
) -> None:
    tied = set().union(*(draft.targets for draft in drafts.inputs.values()), *drafts.hidden.values())
    untied = [target for target in targets if target not in tied]
    homes = _Homes(program, calls, drafts)
    graph, wanted = calls.graph, set(untied)
    above, entries = list(untied), []
    seen = set(above)
    for method in above:
        if method in homes.of_method or _is_called_from_outside(program, calls, method):
            entries.append(method)
        for caller in () if method in homes.of_method else graph.predecessors(method):
            if caller not in seen:
                seen.add(caller)
                above.append(caller)
    for entry in entries:
        below, visited = [entry], {entry}
        for method in below:
            fresh = [
                each
                for each in graph[method]
                if each in seen and each not in visited and each not in homes.of_method
            ]
            visited.update(fresh)
            below += fresh
        for window in homes.windows(entry) or [None]:
            drafts.hidden[window, entry] |= wanted & visited


def _is_called_from_outside(program: Program, calls: CallGraph, method: Method) -> bool:
    class_ = method.owner.descriptor
    if calls.graph.in_degree(method):
        return False
    if method.name in ("<init>", "<clinit>"):
        return program.role(class_) is not Role.OTHER and not calls.creators.get(class_)
    classes = program.implementations(class_)
    return any(method in program.callbacks(each) for each in classes) or any(
        not name.startswith(_COMPILER_ANNOTATIONS) or "Javascript" in name for name in method.annotations
    )


class _Homes:
    """The windows that a method or a class is seen to work for."""

    def __init__(self, program: Program, calls: CallGraph, drafts: Drafts) -> None:
        self._program, self._calls = program, calls
        self.of_method: defaultdict[Method, dict[str, None]] = defaultdict(dict)
        self._of_class: defaultdict[str, dict[str, None]] = defaultdict(dict)
        for window in drafts.windows.values():
            if not window.owners and not window.host:
                for ancestor in program.code.superclasses(class_descriptor(window.class_name)):
                    self._of_class[ancestor][window.id] = None
            for method in window.methods:
                self.of_method[method][window.id] = self._of_class[method.owner.descriptor][window.id] = None

    def windows(self, method: Method) -> list[str | None]:
        found = self.of_method.get(method) or next(filter(None, self._guesses(method.owner.descriptor)), {})
        return list(found)

    def _guesses(self, class_: str) -> Iterator[dict[str, None] | None]:
        """The class's own windows, then those of the code that makes it, nearest first."""
        classes = [class_]
        for name in classes:
            if (
                self._program.role(name) in (Role.SERVICE, Role.RECEIVER)
                and name == class_
                and name not in self._calls.creators
            ):
                return
            yield self._of_class.get(name)
            makers = (creator.owner.descriptor for creator in self._calls.creators.get(name, ()))
            classes += [each for each in dict.fromkeys((outermost(name), *makers)) if each not in classes]
