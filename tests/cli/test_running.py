import os
import signal
import socket
import subprocess
import sys

import pytest
from streamlit.web import cli as streamlit_cli

import starsite
from starsite.resources import APP, DATA


def start(*words):
    command = [sys.executable, "-m", "starsite", *map(str, words)]
    return subprocess.Popen(command, cwd=APP.parent, stdout=subprocess.PIPE, stderr=subprocess.PIPE)


@pytest.fixture
def launches(monkeypatch):
    """The Streamlit command lines that would have been run."""
    calls = []
    monkeypatch.setattr(streamlit_cli, "main", lambda words, **_: calls.append(words))
    monkeypatch.setenv("STARSITE_OPEN", "")
    return calls


def test_no_command_serves_the_app_privately(run, launches):
    assert run().status == 0
    (words,) = launches
    assert {"--server.address=127.0.0.1", "--browser.gatherUsageStats=false"} <= set(words)


@pytest.mark.parametrize("command", [(), ("app",)])
def test_a_file_is_handed_to_the_app_by_its_full_path(run, launches, monkeypatch, command):
    monkeypatch.chdir(DATA)
    assert run(*command, "office.csv").status == 0
    assert os.environ["STARSITE_OPEN"] == str(DATA / "office.csv")


def test_no_server_starts_on_a_bad_file_command_or_port(run, launches, site_file):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        for words, cause in [
            ([site_file("x,y\n1,two\n")], "row 2"),
            (["slove"], "neither a command nor a file"),
            (["--port", taken.getsockname()[1]], "in use"),
            (["--port", 70000], "65535"),
        ]:
            outcome = run(*words)
            assert outcome.status == 2
            assert cause in outcome.err
    assert launches == []


def test_a_fault_of_ours_gives_status_1_and_no_traceback(run, monkeypatch):
    monkeypatch.delenv("STARSITE_DEBUG", raising=False)
    monkeypatch.setattr(starsite, "read_sites", lambda *_, **__: 1 / 0)
    outcome = run("sites", "any.csv")
    assert outcome.status == 1
    assert outcome.err.startswith("Starsite failed: ZeroDivisionError")


def test_a_closed_pipe_ends_quietly():
    with start("sites", DATA / "wan.csv") as process:
        process.stdout.close()
        assert process.stderr.read() == b""


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGINT to send")
def test_ctrl_c_ends_quietly(site_file):
    # The output is more than a pipe holds, so the command is still running when the signal comes.
    with start("sites", site_file("x,y\n" + "1,2\n" * 20_000), "--json") as process:
        process.stdout.read(1)
        process.send_signal(signal.SIGINT)
        assert process.stderr.read() == b""
    assert process.returncode == -signal.SIGINT


def test_reading_a_csv_file_loads_no_slow_library():
    script = (
        "import sys; from starsite.cli import main; main(['sites', 'data/wan.csv']);"
        "assert not {'geopandas', 'scipy.optimize', 'streamlit'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], cwd=APP.parent, check=True, capture_output=True)
