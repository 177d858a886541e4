"""Downloads come from a server on loopback. No test uses a member with a real address."""

import hashlib
import os
import socket
import stat
import threading
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from tsp12 import InputError, suites
from tsp12.cli import main
from tsp12.suites import download

GRAPH = b"p 3 3\ne 1 2\ne 2 3\ne 1 3\n"


class Handler(BaseHTTPRequestHandler):
    """It misbehaves as `server.faults` says, and then as the first folder of the path does."""

    def do_GET(self):
        self.server.asked.append(self.path)
        fault = self.server.faults.pop(0) if self.server.faults else self.path.split("/")[1]
        if fault == "silent":
            return
        if fault == "stalled":
            self.rfile.read()  # until the client hangs up
            return
        body = {"changed": GRAPH.upper(), "cut": GRAPH[:9], "cut-unsized": GRAPH[:9]}.get(
            fault, GRAPH
        )
        self.send_response({"gone": 404, "busy": 503, "throttled": 429}.get(fault, 200))
        if fault == "throttled":
            self.send_header("Retry-After", "30")
        if fault != "cut-unsized":
            self.send_header("Content-Length", str(len(GRAPH)))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.delenv("TSP12_SUITES", raising=False)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(download, "_cache", lambda: tmp_path / "cache")
    return tmp_path / "cache"


@pytest.fixture(autouse=True)
def waits(monkeypatch):
    waited = []
    monkeypatch.setattr("time.sleep", waited.append)
    return waited


@pytest.fixture
def server():
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked, server.url = [], f"http://127.0.0.1:{server.server_port}"
        server.faults = []
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def member(server):
    digest = hashlib.sha256(GRAPH).hexdigest()
    return suites.Member("my-suite", "k3", 3, 3, None, f"{server.url}/home/k3.col", digest)


def put(path, content=GRAPH):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    return path


def test_a_file_is_downloaded_once(server, member, cache):
    assert suites.held([member]) == []
    assert suites.fetch([member]) == suites.fetch([member]) == [cache / "my_suite" / "k3.col"]
    assert suites.held([member]) == [member]
    assert server.asked == ["/home/k3.col"]


def test_a_damaged_file_in_the_cache_is_replaced(member, cache):
    put(cache / member.file, b"rot")
    assert suites.fetch([member])[0].read_bytes() == GRAPH


def test_a_mirror_stands_in_for_the_published_address(server, member, monkeypatch):
    monkeypatch.setenv("TSP12_SUITES", f"{server.url}/mirror/")
    assert suites.fetch([member])[0].read_bytes() == GRAPH
    assert server.asked == ["/mirror/my_suite/k3.col"]


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ("changed", "has the wrong hash"),
        ("cut", "was cut off"),
        ("cut-unsized", "has the wrong hash"),
        ("gone", "answered 404"),
        ("busy", "answered 503"),
    ],
)
def test_a_bad_download_is_refused_and_leaves_nothing(server, member, cache, fault, cause):
    with pytest.raises(InputError, match=cause):
        suites.fetch([member], f"{server.url}/{fault}")
    assert [path for path in cache.rglob("*") if path.is_file()] == []
    assert len(server.asked) == (1 if fault == "gone" else 5)


@pytest.mark.parametrize("fault", ["busy", "throttled", "cut", "cut-unsized", "silent"])
def test_a_fault_that_passes_does_not_end_the_download(server, member, waits, fault):
    server.faults = [fault, fault]
    assert suites.fetch([member])[0].read_bytes() == GRAPH
    assert waits == ([30, 30] if fault == "throttled" else [0.5, 1])


def test_a_server_that_never_answers_is_given_up(server, member, monkeypatch):
    monkeypatch.setattr(download, "_SILENCE_SECONDS", 0.2)
    monkeypatch.setattr("pooch.downloaders.DEFAULT_TIMEOUT", None, raising=False)  # as in 1.8
    server.faults = ["stalled"]
    assert suites.fetch([member])[0].read_bytes() == GRAPH


@pytest.mark.parametrize(("umask", "mode"), [(0o002, 0o664), (0o022, 0o644), (0o077, 0o600)])
def test_a_download_has_the_mode_of_any_new_file(member, cache, umask, mode):
    before = os.umask(umask)
    try:
        (path,) = suites.fetch([member])
        put(path, b"rot").chmod(0o600)
        suites.fetch([member])
    finally:
        os.umask(before)
    assert stat.S_IMODE(path.stat().st_mode) == mode
    assert stat.S_IMODE(cache.stat().st_mode) & 0o777 == 0o777 - umask


def test_without_a_connection_the_advice_works(member, cache):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        member = replace(member, url=f"http://127.0.0.1:{deaf.getsockname()[1]}/k3.col")
        with pytest.raises(InputError, match="there is no connection") as refusal:
            suites.fetch([member])
        assert f"save {member.url} as {cache / member.file}" in str(refusal.value)
        path = put(cache / member.file)
        assert suites.fetch([member]) == [path]


@pytest.mark.parametrize("place", ["k3.col", "my_suite/k3.col", "any/where/k3.col"])
def test_a_folder_is_read_in_place(server, member, tmp_path, monkeypatch, place):
    monkeypatch.setenv("TSP12_SUITES", server.url)
    put(tmp_path / "mine" / "a" / "k3.col", b"another graph of the same name")
    path = put(tmp_path / "mine" / place)
    assert suites.fetch([member], tmp_path / "mine") == [path]
    assert server.asked == []


def test_what_a_folder_lacks_is_named_and_not_downloaded(server, member, tmp_path):
    other = replace(member, name="other", url=f"{server.url}/other.col")
    put(tmp_path / "k3.col")
    assert suites.held([member, other], tmp_path) == [member]
    with pytest.raises(InputError, match=f"lacks my-suite/other: save {other.url} as {tmp_path}"):
        suites.fetch([member, other], tmp_path)
    assert server.asked == []


def test_a_changed_file_in_a_folder_is_refused_and_left_alone(tmp_path, capsys):
    path = put(tmp_path / "graph1.col")
    assert main(["suites", "fhcp", "--local-only", "--fetch", "--source", str(tmp_path)]) == 2
    assert f"{path} has the wrong hash for fhcp/graph1" in capsys.readouterr().err
    assert path.read_bytes() == GRAPH


def test_a_mistyped_folder_does_not_fall_back_on_the_network(server, member, monkeypatch):
    monkeypatch.setenv("TSP12_SUITES", "no/such/folder")
    with pytest.raises(InputError, match=r"TSP12_SUITES, 'no/such/folder', is neither"):
        suites.fetch([member])
    assert server.asked == []
