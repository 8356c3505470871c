from atua_client.options import JobOptions
from atuad.job import prepare
from tests.analysis.names import PACKAGE, effect
from tests.apps import fixture_apk


async def test_analysis_is_prepared_once_and_then_found_by_content(tmp_path):
    first = await prepare(fixture_apk("windows"), None, JobOptions())
    assert first.analysis.ties[effect("saved")].windows == [f"{PACKAGE}.EditActivity"]
    copy = tmp_path / "renamed.apk"
    copy.write_bytes(fixture_apk("windows").read_bytes())
    stages = []
    second = await prepare(copy, None, JobOptions(), on_stage=stages.append)
    assert (stages, second.analysis) == ([], first.analysis)
