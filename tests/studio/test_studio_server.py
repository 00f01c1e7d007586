"""The studio's guards and limits, against servers that these tests start on loopback."""

import html
import json
import signal
import socket
from base64 import b64encode
from http.client import HTTPConnection
from pathlib import Path
from time import monotonic
from urllib.request import url2pathname

import pytest
from conftest import is_gone, needs_posix, studio, wait_until

from lacesat import Project
from lacesat.studio.history import History
from lacesat.studio.routes import MAX_REQUEST, SECONDS
from lacesat.studio.tasks import TASKS

ROSE = dict(Project.of("rose"))
SECRET = "B-C-,---5,C-B-,-5--"
_BAND = {"shape": "band", "ground": "rose"}
SLOW = ROSE | {
    "design": {
        "width": 40,
        "length": 200,
        "region": [_BAND | {"rows": [y, y + 8]} for y in range(10, 180, 20)],
    }
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("studio")
    for name in ("secret.txt", "ours", "torchon"):
        (folder / name).write_text(SECRET)
    return folder


@pytest.fixture(scope="module")
def server(folder):
    with studio(folder) as server:
        yield server


def send(server, path, body=None, method="POST", **changes):
    headers = {"Host": f"127.0.0.1:{server.port}", "Authorization": f"Bearer {server.token}"}
    connection = HTTPConnection("127.0.0.1", server.port, timeout=100)
    body = body if isinstance(body, bytes) else json.dumps(body or {}).encode()
    connection.request(method, path, body, {k: v for k, v in (headers | changes).items() if v})
    return connection.getresponse()


def ask(server, name, **request):
    lines = send(server, f"/api/{name}", {"project": ROSE} | request).read().splitlines()
    return {key: value for line in lines for key, value in json.loads(line).items()}


def opened(server, text):
    return ask(server, "open", files=[{"content": b64encode(text.encode()).decode()}])


@pytest.mark.long
def test_it_listens_on_loopback_alone(server):
    sockets = (
        server.process.net_connections
        if hasattr(server.process, "net_connections")
        else server.process.connections
    )
    assert [tuple(s.laddr) for s in sockets() if s.status == "LISTEN"] == [
        ("127.0.0.1", server.port)
    ]


@pytest.mark.long
def test_no_call_is_answered_without_the_token_or_from_elsewhere(server):
    assert set(TASKS) == {*SECONDS, "warm"} and len(server.token) >= 32
    port, own = server.port, f"http://127.0.0.1:{server.port}"
    wrong = [
        *({"Authorization": key} for key in (None, "Bearer ", f"Bearer {server.token[:-1]}", "é")),
        *({"Host": host} for host in (f"lace.test:{port}", "127.0.0.1", f"127.0.0.1.test:{port}")),
        *({"Origin": o} for o in ("null", "http://lace.test", f"{own}0", own.replace("p:", "ps:"))),
    ]
    for name in [*SECONDS, *(f"history/{way}" for way in ("present", "add", "undo", "redo"))]:
        for change in wrong:
            response = send(server, f"/api/{name}", {"project": {"title": "x"}}, **change)
            assert (response.status, list(json.load(response))) == (403, ["error"]), change
    for method in ("GET", "OPTIONS"):
        path = f"/api/history/present?token={server.token}"
        assert send(server, path, method=method, Authorization=None).status == 403
    assert send(server, "/", method="GET", Host="lace.test").status == 403
    assert json.load(send(server, "/api/history/present", Origin=own))["project"] == ROSE


@pytest.mark.long
def test_the_page_has_a_policy_and_no_other_file_is_served(server):
    page = send(server, "/", method="GET", Authorization=None)
    policy = page.headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy and "frame-ancestors 'none'" in policy
    assert "unsafe" not in policy and server.token.encode() not in page.read()
    for path in ("/secret.txt", "/../server.py", "/%2e%2e%2fserver.py", "/..%5cserver.py"):
        assert send(server, path, method="GET").status == 404
    for path in ("/api/warm", "/api/history/__init__", "/api/history/add"):
        assert send(server, path).status == 404
    assert send(server, "/api/history/present", {"settings": {"other": 1}}).status == 404


@pytest.mark.long
def test_nothing_is_taken_for_a_path(server, folder):
    for path in ("secret.txt", "ours", str(folder / "secret.txt"), str(folder)):
        region = _BAND | {"rows": [3, 5], "ground": path}
        designs = [
            {"width": 12, "length": 12} | keys
            for keys in (
                {"background": path},
                {"background": {"Ground": path}},
                {"region": [region]},
            )
        ]
        answers = [
            opened(server, path),
            opened(server, f"width = 9\nlength = 9\nbackground = '{path}'"),
            ask(server, "show", project=ROSE | {"lace": {"ground": path}}),
            ask(server, "choose", lace={"ground": path}),
            ask(server, "export", kind="pair", ending=f"svg/../{path}"),
            *(ask(server, name, project=path) for name in ("show", "preview")),
            *(
                ask(server, n, project=ROSE | {"design": d})
                for d in designs
                for n in ("plan", "join")
            ),
        ]
        for answer in answers:
            assert "worker" not in answer.get("error", "") and SECRET not in json.dumps(answer)
        assert all("error" in answer for answer in answers[1:])
    assert opened(server, "torchon")["changed"]["lace"]["ground"] == "5-,-5"
    assert (
        "unknown key"
        in ask(server, "show", project=ROSE | {"strip": {"solver_command": "x"}})["error"].lower()
    )


@pytest.mark.long
def test_a_request_has_limits(server):
    assert send(server, "/api/show", b" " * (MAX_REQUEST + 1)).status == 413
    for body in (b"[]", b"{", b"[" * 10**5, b'{"a": NaN}', b"\xff"):
        assert send(server, "/api/show", body).status == 400
    assert "up to 24" in ask(server, "browse", kind="random", rows=25, columns=2)["error"]
    assert "up to 14" in ask(server, "browse", kind="graphs", stitches=15)["error"]
    tall = ROSE | {"sketch": {"period": "99x2"}}
    assert "at most 16" in ask(server, "sketch", project=tall)["error"]
    assert "at most 16" in ask(server, "paper", rows=17)["error"]
    assert "did not arrive whole" in ask(server, "open", files=[{"content": "é"}])["error"]


def busy(server):
    """The solver's process and the worker that started it."""
    wait_until(lambda: any(worker.children() for worker in server.process.children()))
    worker = next(worker for worker in server.process.children() if worker.children())
    return [worker, *worker.children()]


@pytest.mark.long
def test_a_long_solver_blocks_nothing_and_ends_when_it_is_cancelled(server):
    response = send(server, "/api/join", {"project": SLOW})
    processes = busy(server)
    assert "thread_svg" in ask(server, "show") and not any(map(is_gone, processes))
    response.close()
    wait_until(lambda: all(map(is_gone, processes)), 10)
    assert "thread_svg" in ask(server, "show")


@pytest.mark.long
def test_a_call_has_a_time_limit_but_an_idle_connection_has_none(tmp_path):
    shorter = "import lacesat.studio.routes as r; r.SECONDS['join'] = 4; r.SECONDS_TO_SEND = 0.2"
    with studio(tmp_path, before=shorter) as server:
        idle = HTTPConnection("127.0.0.1", server.port, timeout=100)
        idle.request("GET", "/icon.svg")
        icon, began = idle.getresponse().read(), monotonic()
        assert send(server, "/api/show", b"{", **{"Content-Length": "9"}).status == 408
        assert "thread_svg" in ask(server, "show")
        response, processes = send(server, "/api/join", {"project": SLOW}), busy(server)
        assert b"took over 4 seconds" in response.read()
        wait_until(lambda: all(map(is_gone, processes)), 10)
        wait_until(lambda: monotonic() > began + 5.5)  # uvicorn's own limit is 5 s
        idle.request("GET", "/icon.svg")
        assert idle.getresponse().read() == icon


def assert_no_worker_outlives(server, number, exit_code):
    with send(server, "/api/join", {"project": SLOW}):
        busy(server)
        processes = server.process.children(recursive=True)
        server.process.send_signal(number)
        assert server.process.wait(30) == exit_code
    wait_until(lambda: all(map(is_gone, processes)), 10)


@needs_posix
@pytest.mark.long
def test_the_browser_gets_a_private_file_and_ctrl_c_leaves_nothing(tmp_path, server, monkeypatch):
    mock = "import webbrowser, sys; sys.argv.remove('--no-browser')\n"
    mock += "webbrowser.open = lambda address: print(address, flush=True)"
    monkeypatch.setenv("LACESAT_STUDIO", str(tmp_path))
    History().add(ROSE | {"title": "Collar"}, None)
    with studio(tmp_path, "kat", before=mock) as other:
        given = other.process.stdout.readline().strip()
        page = Path(url2pathname(given.removeprefix("file://")))
        assert other.token not in given and other.address in html.unescape(page.read_text())
        assert page.parent.stat().st_mode & 0o077 == 0 and other.token != server.token
        standing = json.load(send(other, "/api/history/present"))
        assert standing["project"]["lace"]["ground"] == SECRET
        assert standing["notes"] == ["That took away the title “Collar”."]
        assert_no_worker_outlives(other, signal.SIGINT, 0)
        assert not page.parent.exists()


@needs_posix
@pytest.mark.long
def test_no_worker_outlives_a_killed_server(tmp_path):
    with studio(tmp_path) as server:
        assert_no_worker_outlives(server, signal.SIGKILL, -9)


def test_a_start_that_cannot_be_made(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("LACESAT_STUDIO", str(tmp_path))
    with socket.create_server(("127.0.0.1", 0)) as taken:
        for words, cause in (
            (["--port", taken.getsockname()[1]], "cannot use the port"),
            (["--port", 70000], "from 1 to 65535"),
            ([tmp_path / "lost.toml"], "cannot read"),
        ):
            code, out, err = cli("studio", "--no-browser", *words)
            assert (code, out) == (2, "") and cause in err
