"""Real servers on loopback, asked under other host names."""

from contextlib import closing
from http.client import HTTPConnection

import pytest

from tests.cli.launching import launched

pytestmark = pytest.mark.slow

UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "A" * 22 + "==",
}
LOOPBACK = ["localhost:8501", "LOCALHOST.", "127.0.0.1", "[::1]:8501", "starsite.localhost"]
OTHERS = ["other.example", "localhost.other.example", "127.0.0.1.other.example:8501", "x.plans.example"]


def status(port, host, path="/", method="GET", **headers):
    with closing(HTTPConnection("127.0.0.1", port, timeout=120)) as connection:
        connection.request(method, path, headers={"Host": host, "Origin": f"http://{host}", **headers})
        return connection.getresponse().status


def socket_status(port, host, base=""):
    return status(port, host, f"{base}/_stcore/stream", **UPGRADE)


def test_the_launcher_answers_to_loopback_and_the_given_names_only(tmp_path):
    with launched(tmp_path, "--allow-host", "plans.example") as port:
        for host in [*LOOPBACK, "plans.example:443"]:
            assert (status(port, host), socket_status(port, host)) == (200, 101), host
        for host in OTHERS:
            paths = ["/", "/media/any.csv", "/_stcore/health"]
            assert {socket_status(port, host), *(status(port, host, path) for path in paths)} == {403}, host


def test_streamlit_run_opens_a_session_for_loopback_only(tmp_path):
    with launched(tmp_path, command=("streamlit", "run", "app.py", "--server.port")) as port:
        assert {socket_status(port, host) for host in LOOPBACK} == {101}
        assert {socket_status(port, host) for host in OTHERS} == {403}


def test_a_headless_server_without_names_answers_to_its_proxy_and_warns(tmp_path):
    with launched(tmp_path, STREAMLIT_SERVER_BASE_URL_PATH="starsite") as port:
        assert status(port, "plans.example", "/starsite/") == 200
        assert socket_status(port, "plans.example", "/starsite") == 101
    assert "--allow-host" in (tmp_path / "log.txt").read_text()
