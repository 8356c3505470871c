import hashlib
import http.server
import io
import threading
import zipfile

import pytest

from atuad.cache import CACHE_VARIABLE
from atuad.errors import ToolError
from atuad.toolchain.artifacts import REPOSITORIES_VARIABLE, Artifact

CONTENT = b"library" * 10_000
JAR = "/main/org/example/thing/1.0/thing-1.0.jar"


class Repository(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        content = self.server.files.get(self.path)
        if content is None:
            self.send_error(404)
            return
        self.server.downloads += 1
        self.send_response(200)
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        self.wfile.write(content[:100] if self.server.downloads <= self.server.cut_off else content)

    def log_message(self, *arguments):
        pass


@pytest.fixture
def repository(tmp_path, monkeypatch):
    with http.server.HTTPServer(("127.0.0.1", 0), Repository) as server:
        server.files, server.downloads, server.cut_off = {JAR: CONTENT}, 0, 0
        url = f"http://127.0.0.1:{server.server_port}"
        monkeypatch.setenv(REPOSITORIES_VARIABLE, f"{url}/empty,{url}/main/")
        monkeypatch.setenv(CACHE_VARIABLE, str(tmp_path))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.shutdown()


def thing(content=CONTENT, suffix=""):
    return Artifact.parse(f"org.example:thing:1.0{suffix}", hashlib.sha256(content).hexdigest())


def test_falls_back_to_the_next_repository_and_then_needs_none(repository):
    assert thing().fetch().read_bytes() == CONTENT
    repository.files.clear()
    assert thing().fetch().read_bytes() == CONTENT


def test_cut_off_download_is_tried_again(repository):
    repository.cut_off = 1
    assert thing().fetch().read_bytes() == CONTENT


def test_download_that_keeps_breaking_leaves_nothing_and_succeeds_later(repository):
    repository.cut_off = 2
    with pytest.raises(ToolError, match=r"cannot fetch org.example:thing:1.0 .*the connection failed"):
        thing().fetch()
    assert not thing().path.parent.exists()
    assert thing().fetch().read_bytes() == CONTENT


def test_wrong_checksum_is_refused(repository):
    with pytest.raises(ToolError, match="SHA-256 is not the pinned one"):
        thing(b"what was pinned").fetch()
    assert not thing(b"what was pinned").path.exists()


def test_aar_gives_the_jar_inside_it(repository):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as aar:
        aar.writestr("classes.jar", CONTENT)
    repository.files[JAR.replace(".jar", ".aar")] = archive.getvalue()
    assert thing(archive.getvalue(), "@aar").fetch().read_bytes() == CONTENT
