import hashlib
import os
import re
import socket
import socketserver
import sys
import threading
import venv
import zipfile
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace

import pytest
import requests

from countyghg.core import sources
from countyghg.workflow import download

CONTENT = b"fips,acres\n1001,5\n"
DIGEST = hashlib.sha256(CONTENT).hexdigest()
NAME = "nass/by county.csv"


@pytest.fixture
def server():
    """Answers on loopback with each of `answers` in turn, then with the right file."""
    state = SimpleNamespace(answers=[], paths=[])

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            state.paths.append(self.path)
            status, body = state.answers.pop(0) if state.answers else (200, CONTENT)
            self.send_response(status)
            self.send_header("Content-Length", str(len(CONTENT)))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as http:
        threading.Thread(target=http.serve_forever, args=(0.01,), daemon=True).start()
        state.url = f"http://127.0.0.1:{http.server_port}"
        yield state
        http.shutdown()


@pytest.fixture
def cache(monkeypatch, tmp_path, server):
    """The source folder, with one pinned file whose origin is the loopback server."""
    file = sources.SourceFile(NAME, "census", f"{server.url}/origin.csv", DIGEST)
    monkeypatch.setattr(sources, "source_files", lambda tests=False: [file])
    monkeypatch.setattr(download, "WAITS_S", (0, 0))
    monkeypatch.setenv("COUNTYGHG_SOURCES", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    return tmp_path / "cache"


def files_in(folder):
    return [path for path in folder.rglob("*") if path.is_file()]


def test_a_file_is_fetched_once_and_again_only_if_damaged(cli, server, cache):
    assert "1 fetched" in cli("fetch")[1]
    assert "1 kept" in cli("fetch")[1]
    (cache / NAME).write_text("edited")
    assert "1 replaced" in cli("fetch")[1]
    assert (cache / NAME).read_bytes() == CONTENT
    assert server.paths == ["/origin.csv"] * 2


def test_a_mirror_url_is_laid_out_like_the_folder(cli, server, cache, tmp_path):
    assert cli("fetch", "--from", f"{server.url}/data/", "--out", tmp_path / "other")[0] == 0
    assert server.paths == ["/data/nass/by%20county.csv"]
    assert (tmp_path / "other" / NAME).read_bytes() == CONTENT
    assert not cache.exists()


def test_a_server_error_and_a_cut_connection_are_retried(cli, server, cache):
    server.answers = [(503, b""), (200, CONTENT[:5])]
    assert cli("fetch")[0] == 0
    assert (cache / NAME).read_bytes() == CONTENT


@pytest.mark.parametrize(
    ("answer", "attempts", "cause"),
    [
        ((404, b""), 1, "answered 404"),
        ((200, CONTENT.upper()), 3, "hash is not the pinned one"),
        ((200, CONTENT[:5]), 3, "connection failed"),
    ],
)
def test_a_failure_is_explained_and_leaves_no_file(cli, server, cache, answer, attempts, cause):
    server.answers = [answer] * 5
    status, _, message = cli("fetch")
    assert (status, len(server.paths)) == (2, attempts)
    assert cause in message and NAME in message
    assert files_in(cache) == []


def test_a_mirror_folder_is_checked_like_a_download(cli, server, cache, tmp_path):
    mirror = tmp_path / "mirror"
    assert "neither a folder nor" in cli("fetch", "--from", mirror)[2]
    (mirror / "nass").mkdir(parents=True)
    assert "no such file" in cli("fetch", "--from", mirror)[2]
    (mirror / NAME).write_text("edited")
    assert "not the pinned one" in cli("fetch", "--from", mirror)[2]
    assert files_in(cache) == []
    (mirror / NAME).write_bytes(CONTENT)
    assert cli("fetch", "--from", mirror)[0] == 0
    assert (cache / NAME).read_bytes() == CONTENT
    assert server.paths == []


@pytest.mark.parametrize("has_pip", [True, False])
@pytest.mark.end_to_end
def test_a_member_of_a_python_package_comes_through_pip(monkeypatch, tmp_path, has_pip):
    if not has_pip:
        venv.create(tmp_path / "bare")
        monkeypatch.setattr("sys.executable", str(tmp_path / "bare" / "bin" / "python"))
        monkeypatch.setitem(sys.modules, "pip", None)
    with zipfile.ZipFile(tmp_path / "carrier-1.0-py3-none-any.whl", "w") as wheel:
        wheel.writestr("carrier/book.csv", CONTENT)
        about = "carrier-1.0.dist-info"
        wheel.writestr(f"{about}/METADATA", "Metadata-Version: 2.1\nName: carrier\nVersion: 1.0\n")
        wheel.writestr(f"{about}/WHEEL", "Wheel-Version: 1.0\nTag: py3-none-any\n")
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", str(tmp_path))
    file = sources.SourceFile(NAME, "book", "carrier==1.0", DIGEST, member="carrier/book.csv")
    download.get(file, tmp_path / NAME)
    assert (tmp_path / NAME).read_bytes() == CONTENT


def test_files_for_tests_are_listed_only_on_request():
    extra = set(sources.source_files(tests=True)) - set(sources.source_files())
    assert {file.name.split("/")[0] for file in extra} == {"checks", "formats"}


def test_every_origin_is_pinned():
    for file in sources.source_files(tests=True):
        assert re.search(r"==\d" if file.member else r"^https://.*/[0-9a-f]{40}", file.origin)


@pytest.mark.end_to_end
def test_the_pinned_hashes_are_those_of_the_public_files(source_dir):
    files = sources.source_files(tests=True)
    assert [file.name for file in files if not file.matches(source_dir / file.name)] == []


@pytest.fixture
def socks_proxy():
    """A SOCKS 5 proxy on loopback that answers every request itself, and lists the hosts asked."""
    asked = []

    class Handler(socketserver.StreamRequestHandler):
        def handle(self):
            self.rfile.read(self.rfile.read(2)[1])
            self.wfile.write(b"\5\0")
            assert self.rfile.read(4) == b"\5\1\0\1"
            asked.append(socket.inet_ntoa(self.rfile.read(6)[:4]))
            self.wfile.write(b"\5\0\0\1" + bytes(6))
            while self.rfile.readline().strip():
                pass
            self.wfile.write(b"HTTP/1.0 200 OK\r\n\r\n" + CONTENT)

    with socketserver.TCPServer(("127.0.0.1", 0), Handler) as proxy:
        threading.Thread(target=proxy.serve_forever, args=(0.01,), daemon=True).start()
        yield SimpleNamespace(address=f"127.0.0.1:{proxy.server_address[1]}", asked=asked)
        proxy.shutdown()


def use_proxy(monkeypatch, url):
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("all_proxy", url)


def test_a_socks_proxy_is_used(cli, server, cache, socks_proxy, monkeypatch):
    use_proxy(monkeypatch, f"socks5://{socks_proxy.address}")
    assert cli("fetch")[0] == 0
    assert (cache / NAME).read_bytes() == CONTENT
    assert (socks_proxy.asked, server.paths) == (["127.0.0.1"], [])


@pytest.mark.parametrize("scheme", ["socks", "ftp"])
def test_a_proxy_of_an_unknown_kind_is_the_cause(cli, cache, socks_proxy, monkeypatch, scheme):
    use_proxy(monkeypatch, f"{scheme}://me:secret@{socks_proxy.address}")
    status, _, message = cli("fetch")
    assert (status, "proxy's address" in message, "secret" in message) == (2, True, False)


def test_a_socks_proxy_without_its_package_is_the_cause(cli, cache, socks_proxy, monkeypatch):
    def missing(*_, **__):
        raise requests.exceptions.InvalidSchema("Missing dependencies for SOCKS support.")

    monkeypatch.setattr("requests.adapters.SOCKSProxyManager", missing)
    use_proxy(monkeypatch, f"socks5://{socks_proxy.address}")
    status, _, message = cli("fetch")
    assert (status, "PySocks" in message) == (2, True)
