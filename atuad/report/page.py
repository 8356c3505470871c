"""report.html. The sections are the templates in `templates/sections`; this gathers what they show."""

from collections import Counter

from atuad.embedded.system.properties import PROPERTIES
from atuad.report import html, pictures, windows
from atuad.report.exports import Exports
from atuad.report.lcov import methods_without_lines
from atuad.report.methods import methods_by_class
from atuad.report.misses import Reason
from atuad.report.run import Run
from atuad.report.timeline import timeline


def report_page(run: Run, exports: Exports) -> str:
    classes = methods_by_class(run)
    reasons = Counter(method.miss.reason for row in classes for method in row.methods if method.miss)
    return html.render(
        "report.html",
        run=run,
        result=run.result,
        job=run.job,
        embedded_model=PROPERTIES["ro.product.model"],
        classes=classes,
        reasons={reason: reasons[reason] for reason in Reason if reasons[reason]},
        timeline=timeline(run) if run.trace else None,
        map=windows.window_map(run),
        node_height=windows.NODE_HEIGHT,
        methods_without_lines=methods_without_lines(run),
        exports=exports,
        pictures=pictures,
    )
