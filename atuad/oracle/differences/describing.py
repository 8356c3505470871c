"""Turns confirmed changes into findings: one for each screen that some of them first show on."""

from collections.abc import Sequence

from atuad.oracle.differences.candidates import Candidate, Reproduction
from atuad.oracle.evidence import Evidence, count_repeats
from atuad.oracle.screens.symptoms import Symptom
from atuad.replay.script import Playback
from atuad.runfolder.findings import Change, Concern, Finding, by_suspicion

MAX_EXAMPLES = 10  # of one change on one screen, such as a price that is wrong in each row
MAX_VALUE_CHARACTERS = 2000  # a widget may hold a whole document


def difference_findings(candidates: Sequence[Candidate], evidence: Evidence) -> list[Finding]:
    """Blocks while it stores their screens."""
    groups: dict[Reproduction, list[Candidate]] = {}
    for candidate in candidates:
        if candidate.reproduction and candidate.is_confirmed:
            groups.setdefault(candidate.reproduction, []).append(candidate)
    findings = [_finding(reproduction, group, evidence) for reproduction, group in groups.items()]
    return list(by_suspicion(sorted(findings, key=lambda each: (not each.needs_upgrade, each.action))))


def change_of(symptom: Symptom) -> Change:
    delta = symptom.delta
    return Change(
        id=symptom.id,
        aspect=delta.aspect,
        window=delta.window,
        widget=delta.widget,
        old=delta.old and delta.old[:MAX_VALUE_CHARACTERS],
        new=delta.new and delta.new[:MAX_VALUE_CHARACTERS],
        old_bounds=delta.old_bounds,
        new_bounds=delta.new_bounds,
        concern=_concern(symptom),
    )


def _finding(reproduction: Reproduction, candidates: Sequence[Candidate], evidence: Evidence) -> Finding:
    symptoms = [
        symptom
        for candidate in sorted(candidates, key=lambda each: _rank(each.symptom))
        for symptom in [each for each in reproduction.symptoms if each.id == candidate.symptom.id][
            :MAX_EXAMPLES
        ]
    ]
    id_ = symptoms[0].id
    symptoms.sort(key=lambda each: change_of(each).suspicion)
    changes = tuple(map(change_of, symptoms))
    finding = Finding(
        id=id_,
        kind="difference",
        title="",
        new_in_update=True,
        reason="Both versions were given these steps from the same data, and each showed its screen again.",
        action=0,
        confirmed=True,
        changes=changes,
    )
    count_repeats(finding, sorted({number for each in candidates for number in each.actions}))
    steps = Playback(tuple(pair.new for pair in reproduction.pairs)).as_it_went()
    evidence.attach(finding, steps, reproduction.pairs[-1].old)
    more = f", and {len(changes) - 1} more" if len(changes) > 1 else ""
    finding.title = f"{_opening(finding, symptoms[0])}{changes[0].window}: {changes[0].summary}{more}"
    return finding


def _rank(symptom: Symptom) -> tuple[bool, bool]:
    """The first change by this order gives the finding its id, which accept files hold."""
    return not _is_loss(symptom), not symptom.is_data


def _concern(symptom: Symptom) -> Concern:
    delta = symptom.delta
    if _is_loss(symptom):
        return "lost_data" if symptom.is_data else "vanished"
    if delta.aspect == "text" and (delta.old or "").casefold() == (delta.new or "").casefold():
        return "rewording"
    if delta.aspect == "added" and symptom.value is None:  # a control with an id, and no row of data
        return "addition"
    if symptom.is_data or delta.aspect == "window":
        return "changed_value"
    if delta.aspect == "removed" or not (delta.new or delta.aspect == "added"):
        return "vanished"
    if delta.aspect == "added" or not delta.old:
        return "addition"
    # A text that the new version shows only sometimes in place of the old one depends on the app's state.
    return "rewording" if symptom.is_rewording or delta.aspect != "text" else "changed_value"


def _is_loss(symptom: Symptom) -> bool:
    delta = symptom.delta
    return not delta.new and (delta.of_row or symptom.is_data)


def _opening(finding: Finding, lead: Symptom) -> str:
    if not finding.needs_upgrade:
        return ""
    return "Data lost on upgrade: " if _is_loss(lead) else "After an upgrade: "
