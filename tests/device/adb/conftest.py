import pytest

from atuad.device import InstallableApp
from tests.device.fake_phone import PACKAGE, FakePhone


@pytest.fixture
def phone(nursery):
    return FakePhone(nursery)


@pytest.fixture
def app(tmp_path):
    apks = (tmp_path / "base.apk", tmp_path / "split.apk")
    apks[0].write_bytes(b"base" * 40_000)
    apks[1].write_bytes(b"split")
    return InstallableApp(PACKAGE, apks, "com.x.Main", (PACKAGE, "com.x:sync"), "build")
