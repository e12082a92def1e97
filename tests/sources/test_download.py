import gzip
import hashlib
import http.server
import os
import socket
import ssl
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from email.utils import formatdate
from functools import partial
from pathlib import Path

import pytest
import trustme
import yaml

import urbpipe
from urbpipe.batch.dispatch import run_batch
from urbpipe.batch.local import in_processes, in_this_process
from urbpipe.batch.tasks import Options
from urbpipe.common import limits
from urbpipe.common.problems import InputError, Mark
from urbpipe.sources import download
from urbpipe.sources.locate import fetched

TEXT = b"year,population\n1991,500\n"
PACKED = gzip.compress(TEXT)
GZIP = "Content-Encoding: gzip"


def reply(status=200, body=TEXT, header="Server: test"):
    return f"HTTP/1.1 {status} X\r\n{header}\r\nContent-Length: {len(body)}\r\n\r\n".encode() + body


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    for name in [name for name in os.environ if name.lower().endswith(("_proxy", "_ca_bundle"))]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setattr(download, "_FIRST_WAIT_SECONDS", 0.001)
    return lambda: [p.name for p in (tmp_path / "cache").rglob("*") if p.is_file() and p.name != ".lock"]


@pytest.fixture
def server():
    """Gives its `replies` in turn, and the last for ever. One that is a list drips, piece by piece."""

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            running.asked += 1
            answer = running.replies[min(running.asked, len(running.replies)) - 1]
            with suppress(OSError):
                for piece in answer if isinstance(answer, list) else [answer]:
                    time.sleep(0.02 * isinstance(answer, list))
                    self.wfile.write(piece)

        do_CONNECT = do_GET

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as running:
        running.asked, running.replies = 0, [reply()]
        running.host = f"127.0.0.1:{running.server_port}"
        running.url = f"http://me:secret@{running.host}/a.csv"
        threading.Thread(target=running.serve_forever, args=[0.002]).start()
        yield running
        running.shutdown()


@pytest.fixture
def closed():
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        yield f"127.0.0.1:{unheard.getsockname()[1]}"


def get(url, content=TEXT):
    return fetched(url, hashlib.sha256(content).hexdigest(), None, Mark(), "total")


def failure(url):
    with pytest.raises(InputError) as caught:
        get(url)
    assert "secret" not in str(caught.value)
    return str(caught.value)


@pytest.mark.parametrize(
    ("answer", "said", "tries"),
    [
        (reply(429, header="Retry-After: soon"), "answered 429", 5),
        (reply(503), "answered 503", 5),
        (b"", "before an answer", 5),
        (reply()[:-5], "cut short", 5),
        (b"HTTP/1.1 200 X\r\nTransfer-Encoding: chunked\r\n\r\n9\r\nyear", "cut short", 5),
        (reply(200, PACKED[:-9], GZIP), "cut short", 5),
        (reply(404), "answered 404", 1),
        (reply(200, b"other", GZIP), "another sha256", 1),
        (reply(200, bytes(2000)), "over the limit", 1),
        (reply(200, gzip.compress(bytes(2000)), GZIP), "over the limit", 1),
        (reply(429, header="Retry-After: 86400"), "wait of 86400 seconds", 1),
        (reply(503, header=f"Retry-After: {formatdate(time.time() + 86400, usegmt=True)}"), "a wait of", 1),
    ],
    ids=lambda value: "" if isinstance(value, bytes) else None,
)
def test_a_fault_is_named_and_retried_if_it_may_pass(server, cache, monkeypatch, answer, said, tries):
    monkeypatch.setattr(limits, "SOURCE_BYTES", 1000)
    server.replies = [answer]
    assert said in failure(server.url)
    assert (server.asked, cache()) == (tries, [])


def test_patience_pays(server, monkeypatch):
    seconds = download._seconds
    monkeypatch.setattr(download, "_seconds", lambda header: seconds(header) / 5)
    moved = reply(302, header="Location: /b.csv")
    server.replies = [b"", reply()[:-5], reply(429, header="Retry-After: 1"), moved, reply()]
    began = time.monotonic()
    assert get(server.url).read_bytes() == TEXT
    assert time.monotonic() - began >= 0.2


@pytest.mark.parametrize("start", [b"HTTP/1.1 200 X\r\nServer: ", b"HTTP/1.1 200 X\r\n\r\n"])
def test_the_deadline_stops_a_drip(server, cache, monkeypatch, start):
    monkeypatch.setattr(download, "_DEADLINE_SECONDS", 0.1)
    server.replies = [[start, *[b"x"] * 50]]
    assert "not complete within" in failure(server.url)
    assert not cache()


def test_an_unreachable_host_or_proxy_is_not_retried(server, closed, monkeypatch):
    monkeypatch.setattr(download, "_FIRST_WAIT_SECONDS", 1000)
    assert "host cannot be reached" in failure(f"http://{closed}/a.csv")
    monkeypatch.setenv("http_proxy", f"http://me:secret@{closed}")
    assert "proxy cannot be reached" in failure(server.url)


@pytest.mark.parametrize("scheme", ["http", "https"])
@pytest.mark.parametrize("status", [403, 407])
def test_a_proxy_refuses(server, closed, monkeypatch, scheme, status):
    monkeypatch.setenv(f"{scheme}_proxy", f"http://me:secret@{server.host}")
    server.replies = [reply(status)]
    said = failure(f"{scheme}://{closed}/a.csv")
    assert ("The proxy" in said, f"answered {status}" in said, server.asked) == (True, True, 1)


def test_a_password_that_is_not_escaped_is_hidden_too():
    assert download.without_password("http://me:a/b#c@host/a.csv") == "http://***@host/a.csv"
    assert download.without_password("http://host:80/a@1.csv") == "http://host:80/a@1.csv"


def test_a_certificate_must_be_trusted(server, tmp_path, monkeypatch):
    monkeypatch.setattr(download, "_FIRST_WAIT_SECONDS", 1000)
    authority, context = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("127.0.0.1").configure_cert(context)
    accept = server.socket.accept
    server.get_request = lambda: (context.wrap_socket(accept()[0], server_side=True), ("127.0.0.1", 0))
    url = server.url.replace("http", "https")
    assert "certificate is not trusted" in failure(url)
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(tmp_path / "ca.pem"))
    assert "certificates is missing" in failure(url)
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")
    assert get(url).read_bytes() == TEXT


@pytest.mark.parametrize("published", [TEXT, PACKED], ids=["csv", "gz"])
def test_gzip_in_transit_or_as_published_keeps_the_hash(server, published):
    server.replies = [reply(200, PACKED, GZIP)]
    assert get(server.url, published).read_bytes() == published


def test_a_download_follows_the_umask_and_clears_what_a_kill_left(server, cache):
    path = get(server.url)
    path.rename(path.with_name(".partial")).chmod(0o600)
    before = os.umask(0o002)
    try:
        assert (get(server.url).stat().st_mode & 0o777, cache()) == (0o664, ["a.csv"])
    finally:
        os.umask(before)


def test_an_interruption_leaves_nothing(server, cache, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(Path, "replace", interrupt)
    with pytest.raises(KeyboardInterrupt):
        get(server.url)
    assert not cache()


def test_of_two_at_once_one_downloads(server):
    server.replies = [[b"", b"", reply()]]
    with ThreadPoolExecutor() as pool:
        assert [path.read_bytes() for path in pool.map(get, [server.url] * 2)] == [TEXT] * 2
    assert server.asked == 1


def test_a_failure_is_met_once_a_run_or_batch(server, cache, tmp_path):
    server.replies = [reply(404)]
    total = {"url": server.url, "sha256": "a" * 64}
    scenario = {
        "years": {"end": 2000},
        "sources": {"total": total, "urban": {"values": {1991: 200}}},
        "variants": {"near": {}, "far": {"years": {"end": 2010}}},
    }
    files = [tmp_path / f"{name}.yaml" for name in "abc"]
    for file in files:
        file.write_text(yaml.safe_dump(scenario))
    for asked in (1, 2):
        with pytest.raises(InputError, match="answered 404"):
            urbpipe.run(files[0])
        assert server.asked == asked
    for asked, executor in [(3, in_this_process), (4, partial(in_processes, workers=2))]:
        summary = run_batch(files, Options(tmp_path / "out"), executor)
        assert all("answered 404" in outcome.errors[0] for outcome in summary.outcomes)
        assert (server.asked, cache()) == (asked, [])


def test_a_run_from_the_cache_imports_no_http_library(server):
    sources = {"total": {"url": server.url, "sha256": get(server.url).parent.name}}
    scenario = {"years": {"end": 1991}, "sources": sources | {"urban": {"values": {1991: 200}}}}
    code = f"""import contextlib, sys, urbpipe
with contextlib.suppress(urbpipe.InputError): urbpipe.run({scenario})
assert "urbpipe.sources.download" in sys.modules
assert not {{"requests", "urllib3", "tenacity"}} & set(sys.modules)"""
    subprocess.run([sys.executable, "-c", code], check=True)
