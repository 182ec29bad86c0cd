"""Downloads, from a server on loopback."""

import hashlib
import http.server
import threading

import pytest

from core import InputError
from core.data import download
from core.data.datasets.declaration import RemoteFile
from core.runtime import progress

CONTENT = bytes(range(256)) * 1000


class Handler(http.server.BaseHTTPRequestHandler):
    asked = ()

    def do_GET(self):
        Handler.asked += (self.path,)
        if self.path == "/busy":
            self.path = ("/503", "/cut", "/good")[self.asked.count("/busy") - 1]
        body = {"/good": CONTENT, "/wrong": CONTENT[::-1], "/cut": CONTENT[:70_000]}.get(self.path)
        self.send_response(200 if body else 503 if self.path == "/503" else 404)
        self.send_header("Content-Length", str(len(CONTENT) if body else 0))
        self.end_headers()
        self.wfile.write(body or b"")

    def log_message(self, *_):
        pass


@pytest.fixture
def fetch_from(tmp_path, monkeypatch):
    server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    monkeypatch.setenv("SEIZURELAB_DATA", str(tmp_path))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.delenv("SEIZURELAB_MIRROR", raising=False)
    monkeypatch.setattr(download, "_PAUSES_SECONDS", (0, 0, 0))
    monkeypatch.setattr(Handler, "asked", ())

    def fetch(*paths):
        urls = tuple(f"http://127.0.0.1:{server.server_port}/{path}" for path in paths)
        file = RemoteFile("Z.zip", len(CONTENT), hashlib.sha256(CONTENT).hexdigest(), urls)
        monkeypatch.setattr(download, "FILES", {"bonn": (file,)})
        return download.fetch("bonn") / "Z.zip"

    yield fetch
    server.shutdown()


def test_mirrors_are_tried_in_turn_with_progress(fetch_from):
    seen = []
    with progress.listening(lambda fraction, _: seen.append(fraction)):
        assert fetch_from("missing", "wrong", "cut", "good").read_bytes() == CONTENT
    assert any(0 < fraction < 1 for fraction in seen)


@pytest.mark.parametrize(
    ("path", "cause"), [("missing", "404"), ("wrong", "wrong hash"), ("cut", "fully")]
)
def test_a_failure_names_its_cause_and_leaves_no_file(fetch_from, tmp_path, path, cause):
    with pytest.raises(InputError, match=cause):
        fetch_from(path)
    assert not any(path.is_file() for path in tmp_path.rglob("*"))


def test_a_whole_file_is_kept_and_a_damaged_one_replaced(fetch_from):
    fetch_from("good")
    fetch_from("missing").write_bytes(b"damaged")
    assert fetch_from("good").read_bytes() == CONTENT


def test_a_passing_fault_is_tried_again_and_a_lasting_one_is_not(fetch_from):
    assert fetch_from("missing", "busy").read_bytes() == CONTENT
    assert Handler.asked == ("/missing", "/busy", "/busy", "/busy")


def test_whoever_can_read_the_folder_can_read_the_download(fetch_from, tmp_path):
    (tmp_path / "bonn").mkdir()
    (tmp_path / "bonn").chmod(0o755)
    assert fetch_from("good").stat().st_mode & 0o777 == 0o644
