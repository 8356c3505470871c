from atuad.coverage import Probe
from atuad.report import write_reports
from atuad.report.review import review_list
from tests.report.folders import Folder, screen, tap


def test_repeats_that_only_take_another_branch_are_folded(tmp_path):
    blocks = [Probe("La;->f()V", first, 1, ()) for first in range(5)] + [Probe("La;->g()V", 0, 1, ())]
    folder, keys = Folder(tmp_path, blocks), screen("Next", "Other")
    for row, probes in [(0, []), (0, [0]), (0, [1]), (0, [2]), (1, [3]), (0, [5]), (0, [4]), (0, [4])]:
        folder.act(tap(keys, row), keys, probes)
    assert review_list(folder.entries) == {2: [], 3: [4], 5: [], 6: [7]}

    folder.finish()
    write_reports(tmp_path)
    page = (tmp_path / "report.html").read_text()
    assert "6 of 8 actions ran" in page
    assert "Of those, 2 only repeated an input" in page
