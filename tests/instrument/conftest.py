import pytest

from tests.instrument.builders import instrument_all, probes_app


@pytest.fixture(scope="session")
def app(tmp_path_factory):
    return probes_app(tmp_path_factory.mktemp("probes"))


@pytest.fixture(scope="session")
def probed(app):
    """With every one of its own methods as a target."""
    return instrument_all(app)
