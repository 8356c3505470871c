"""junit.xml: a test case for the run, the comparison, each finding, the verdict and each thing not tested."""

from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from atuad.report import verdict, words
from atuad.report.run import Run
from atuad.report.words import one_line
from atuad.runfolder import Finding


def junit_xml(run: Run) -> str:
    result = run.result
    suite = Element("testsuite", name=one_line(f"atuad {result.package}"))
    properties = SubElement(suite, "properties")
    for name, value in _properties(run).items():
        SubElement(properties, "property", name=name, value=one_line(str(value)))
    _add_exploration(suite, run)
    _add_comparison(suite, run)
    for finding in run.findings:
        _add_finding(suite, run, finding)
    _add_verdict(suite, run)
    for each in result.not_tested:
        SubElement(_add_case(suite, run, "not_tested", each.what, 0), "skipped", message=one_line(each.why))
    totals = {
        "tests": str(len(suite.findall("testcase"))),
        "failures": str(len(suite.findall("testcase/failure"))),
        "errors": str(len(suite.findall("testcase/error"))),
        "time": f"{result.seconds.explore + result.seconds.compare:.3f}",
    }
    suite.attrib |= {**totals, "skipped": str(len(suite.findall("testcase/skipped")))}
    root = Element("testsuites", totals, name="atuad")
    root.append(suite)
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{ElementTree.tostring(root, encoding="unicode")}\n'


def _properties(run: Run) -> dict[str, object]:
    result, job = run.result, run.job
    return {
        "verdict": result.verdict,
        "version": words.version(job.new),
        **({"base": words.version(job.base)} if job.base else {}),
        "strategy": result.strategy,
        "seed": result.seed,
        "actions": result.actions,
        "updated_methods": result.updated.methods,
        "covered_methods": result.covered.methods,
        "updated_instructions": result.updated.instructions,
        "covered_instructions": result.covered.instructions,
    }


def _add_verdict(suite: Element, run: Run) -> None:
    """It passes only with the verdict. A finding that fails the run has a failure of its own."""
    case, judged = _add_case(suite, run, "run", "verdict", 0), verdict.judge(run.result, run.job)
    details = _text([f"{judged.headline}.", judged.detail, *(each.line for each in run.result.not_tested)])
    if "inconclusive" in run.job.options.fail_on and not run.result.tested_enough:
        SubElement(case, "failure", type="inconclusive", message=one_line(judged.headline)).text = details
    elif judged.value != "passed":
        SubElement(case, "skipped", message=one_line(judged.headline))
    SubElement(case, "system-out").text = details


def _add_exploration(suite: Element, run: Run) -> None:
    result = run.result
    case = _add_case(suite, run, "run", "explore the app", result.seconds.explore)
    judged = verdict.judge(result, run.job)
    # As for the exit status, an app that its own crash made unusable is no fault of the run.
    explained = result.stop_reason == "app_unusable" and any(each.is_crash for each in result.findings)
    if (trouble := verdict.breakage(result)) and not explained:
        SubElement(case, "error", type=result.stop_reason, message=trouble).text = one_line(
            verdict.ending(result)
        )
    elif not (result.covered.instructions or any(each.exercised for each in result.impacts)):
        SubElement(case, "skipped", message=one_line(judged.headline))
    SubElement(case, "system-out").text = _text([f"{judged.headline}.", judged.detail])


def _add_comparison(suite: Element, run: Run) -> None:
    case = _add_case(suite, run, "run", "compare with the old version", run.result.seconds.compare)
    if run.result.comparison is None:
        SubElement(case, "skipped", message=one_line(verdict.why_not_compared(run.result, run.job)))


def _add_finding(suite: Element, run: Run, finding: Finding) -> None:
    """One that does not fail the run is skipped, so that CI shows it and does not call it a pass."""
    case = _add_case(suite, run, finding.kind, f"{finding.title} [{finding.id or finding.action}]", 0)
    steps = [f"{number}. {step}" for number, step in enumerate(run.instructions(finding.steps), 1)]
    changes = [f"{change.window}: {change.summary}" for change in finding.changes]
    details = _text(
        [
            finding.reason,
            finding.place,
            finding.remedy,
            *steps,
            *changes,
            *finding.log.expandtabs(4).splitlines(),
        ]
    )
    message = f"{verdict.kind_name(finding)}: {verdict.novelty(finding).lower()}"
    if finding in run.failing:
        SubElement(case, "failure", type=finding.kind, message=message).text = details
    else:
        SubElement(case, "skipped", message=message)
        SubElement(case, "system-out").text = details


def _add_case(suite: Element, run: Run, group: str, name: str, seconds: float) -> Element:
    group = one_line(f"{run.result.package}.{group}")
    return SubElement(suite, "testcase", classname=group, name=one_line(name), time=f"{seconds:.3f}")


def _text(lines: list[str]) -> str:
    return "\n".join(one_line(line) for line in lines if line)
