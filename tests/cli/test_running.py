import os
import signal
import socket
import subprocess
import sys
import tomllib
from types import SimpleNamespace

import pytest
import streamlit

import starsite
from starsite.resources import APP, DATA, LOOPBACK_HOSTS


def start(*words):
    command = [sys.executable, "-m", "starsite", *map(str, words)]
    return subprocess.Popen(command, cwd=APP.parent, stdout=subprocess.PIPE, stderr=subprocess.PIPE)


@pytest.fixture
def launches(monkeypatch):
    """The Streamlit settings of the servers that would have been run."""
    calls = []
    monkeypatch.setattr(
        streamlit, "App", lambda *_, **__: SimpleNamespace(run=lambda config: calls.append(config))
    )
    monkeypatch.setattr(signal, "signal", lambda *_: None)
    monkeypatch.setattr(sys, "argv", sys.argv)
    for name in ("STREAMLIT_SERVER_HEADLESS", "STREAMLIT_SERVER_ALLOWED_HOSTS"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("STARSITE_OPEN", "")
    return calls


def test_no_command_serves_the_app_privately(run, launches):
    assert run().status == 0
    in_file = tomllib.loads((APP.parent / ".streamlit/config.toml").read_text())["server"]["allowedHosts"]
    assert launches == [
        {"server.address": "127.0.0.1", "browser.gatherUsageStats": False, "server.allowedHosts": in_file}
    ]


@pytest.mark.parametrize(
    ("variables", "given", "hosts"),
    [
        ({"HEADLESS": "true"}, [], ["*"]),
        ({"HEADLESS": "false"}, [], [*LOOPBACK_HOSTS]),
        ({"HEADLESS": "1"}, ["Plans.Example.", "[fd00::1]"], [*LOOPBACK_HOSTS, "plans.example", "fd00::1"]),
        ({}, ["bücher.example"], [*LOOPBACK_HOSTS, "xn--bcher-kva.example"]),
        ({"HEADLESS": "true", "ALLOWED_HOSTS": "a.example b.example"}, [], ["a.example", "b.example"]),
        ({"ALLOWED_HOSTS": "a.example"}, ["*.b.example"], [*LOOPBACK_HOSTS, "*.b.example", "a.example"]),
    ],
)
def test_only_a_headless_server_without_names_answers_to_all_and_it_warns(
    run, launches, monkeypatch, variables, given, hosts
):
    for name, value in variables.items():
        monkeypatch.setenv(f"STREAMLIT_SERVER_{name}", value)
    outcome = run(*(f"--allow-host={name}" for name in given))
    assert launches[0]["server.allowedHosts"] == hosts
    assert ("--allow-host" in outcome.err) == (hosts == ["*"])


@pytest.mark.parametrize("days", ["0", "-1", "1.5", "soon"])
def test_no_server_starts_on_a_bad_expiry(run, launches, monkeypatch, days):
    monkeypatch.setenv("STARSITE_KEEP_DAYS", days)
    outcome = run()
    assert (outcome.status, launches) == (2, [])
    assert "STARSITE_KEEP_DAYS must be" in outcome.err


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
            (["--allow-host", "https://plans.example/"], "one host name"),
            (["--allow-host", "plans.example:8501"], "one host name"),
            (["--allow-host", ""], "one host name"),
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


@pytest.mark.slow
def test_a_closed_pipe_ends_quietly():
    with start("sites", DATA / "wan.csv") as process:
        process.stdout.close()
        assert process.stderr.read() == b""


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGINT to send")
@pytest.mark.slow
def test_ctrl_c_ends_quietly(site_file):
    # The output is more than a pipe holds, so the command is still running when the signal comes.
    with start("sites", site_file("x,y\n" + "1,2\n" * 20_000), "--json") as process:
        process.stdout.read(1)
        process.send_signal(signal.SIGINT)
        assert process.stderr.read() == b""
    assert process.returncode == -signal.SIGINT


@pytest.mark.slow
def test_reading_a_csv_file_loads_no_slow_library():
    script = (
        "import sys; from starsite.cli import main; main(['sites', 'data/wan.csv']);"
        "assert not {'geopandas', 'scipy.optimize', 'streamlit'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], cwd=APP.parent, check=True, capture_output=True)
