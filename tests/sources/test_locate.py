import hashlib
import http.server
import threading

import pytest

from urbpipe.common.problems import Log
from urbpipe.scenario.load import load
from urbpipe.sources.read import identify

TEXT = b"year,population\n1991,500\n"
SHA256 = hashlib.sha256(TEXT).hexdigest()
READ = {"lone": {1991: 500}}


@pytest.fixture
def server(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            running.asked.append(self.path)
            self.send_response(404 if "lost" in self.path else 200)
            self.end_headers()
            self.wfile.write(TEXT)

        def log_message(self, *_):
            pass

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as running:
        running.asked, running.address = [], f"http://127.0.0.1:{running.server_port}"
        threading.Thread(target=running.serve_forever, args=[0.01]).start()
        yield running
        running.shutdown()


def test_a_url_is_downloaded_once(reading, server):
    source = {"url": f"{server.address}/my%20totals.csv?raw=1", "sha256": SHA256}
    assert reading(total=source).figures("totals") == reading(total=source).figures("totals") == READ
    assert len(server.asked) == 1


def test_the_data_folder_comes_first_if_its_copy_has_the_hash(reading, server, tmp_path):
    source, folder = {"url": f"{server.address}/totals.csv", "sha256": SHA256}, tmp_path / "data"
    folder.mkdir()
    (folder / "totals.csv").write_bytes(TEXT)
    assert (reading(total=source, data_dir=folder).figures("totals"), server.asked) == (READ, [])
    (folder / "totals.csv").write_bytes(TEXT.replace(b"500", b"600"))
    assert (reading(total=source, data_dir=folder).figures("totals"), len(server.asked)) == (READ, 1)


@pytest.mark.parametrize(
    ("name", "sha256", "cause"),
    [("lost.csv", SHA256, "answered 404"), ("totals.csv", "a" * 64, "another sha256")],
)
def test_a_failed_download_says_why_and_leaves_nothing(reading, server, tmp_path, name, sha256, cause):
    (problem,) = reading(total={"url": f"{server.address}/{name}", "sha256": sha256}).problems
    assert cause in problem
    assert "--data-dir" in problem
    assert not [path for path in (tmp_path / "cache").rglob("*") if path.is_file() and path.name != ".lock"]


def test_a_missing_file_is_reported_at_its_line_with_the_other_sources_faults(reading, tmp_path):
    (tmp_path / "totals.csv").write_bytes(TEXT)
    found = reading(total={"path": "totls.csv"}, urban="year,urban\n1991,-200\n")
    assert (
        found.problems[0]
        == "scenario.yaml:5: sources.total: There is no file totls.csv. Did you mean totals.csv?"
    )
    assert found.problems[1].startswith("urban.csv:2:")
    assert found.data.unread == {"total"}


def test_a_path_is_relative_to_the_file_that_names_it(tmp_path):
    (tmp_path / "base").mkdir()
    (tmp_path / "base" / "totals.csv").write_bytes(TEXT)
    (tmp_path / "base" / "a.yaml").write_text(
        "years: {end: 2000}\nsources: {total: totals.csv, urban: {values: {1991: 200}}}"
    )
    (tmp_path / "b.yaml").write_text("extends: base/a.yaml\nsources: {total: {citation: Census}}")
    total, urban = identify(load(tmp_path / "b.yaml").variants[0], None, Log())
    assert (total.name, total.sha256, total.citation, urban.name) == (
        "totals.csv",
        SHA256,
        "Census",
        "inline",
    )
