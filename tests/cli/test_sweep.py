import socket
import subprocess
import sys

import pytest

import starsite
from starsite.planning.studies import executors
from starsite.resources import DATA

TOWNS = "name,x,y\nA,0,0\nB,1,0\nC,10,0\nD,12,0\n"


def test_each_number_gets_its_plan_and_the_cheapest_is_marked(run, site_file):
    words = "sweep", site_file(TOWNS), "-k", "1..3,4,5", "--switch-cost", 1.5
    found = run(*words, "--json").json()
    assert [plan["cost"] for plan in found["plans"]] == pytest.approx([21 + 1.5, 3 + 3, 1 + 4.5, 6])
    assert found["cheapest"] == 2
    assert [(each["switches"], "4 sites" in each["reason"]) for each in found["skipped"]] == [(5, True)]
    marked = [line.split() for line in run(*words).out.splitlines() if "cheapest" in line]
    assert [(row[:3], row[-2]) for row in marked] == [(["3", "1.00", "5.50"], "0.50")]


@pytest.mark.parametrize(
    ("counts", "cause"),
    [
        ("auto", "such as 1..12"),
        ("4..2", "backwards"),
        ("0..2", "1 or more"),
        ("1..9999999999", "200"),
        ("7", "4 sites"),
    ],
)
def test_unusable_numbers_are_refused(run, site_file, counts, cause):
    outcome = run("sweep", site_file(TOWNS), "-k", counts)
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err


def test_when_no_number_meets_the_rules_the_remedy_is_given(run, site_file):
    outcome = run("sweep", site_file(TOWNS), "-k", "1..2", "--capacity", 1)
    assert outcome.status == 2
    assert "at least 4 switches" in outcome.err


def free_address():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return f"tcp://127.0.0.1:{probe.getsockname()[1]}"


def test_a_scheduler_that_does_not_answer_is_named(run, site_file, monkeypatch):
    monkeypatch.setattr(executors, "_CONNECT_SECONDS", 0.3)
    address = free_address()
    outcome = run("sweep", site_file(TOWNS), "-k", "1..2", "--scheduler", address)
    assert outcome.status == 2
    assert f'No Dask scheduler answers at "{address}"' in outcome.err


@pytest.fixture
def dask(tmp_path):
    """The address of a real scheduler, and its two workers' processes."""
    address, quiet = free_address(), {"stderr": subprocess.DEVNULL, "cwd": DATA.parent}
    common = ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    worker = [
        "worker",
        address,
        "--host",
        "127.0.0.1",
        "--nthreads",
        "1",
        "--no-nanny",
        "--local-directory",
        tmp_path,
    ]
    processes = [
        subprocess.Popen([sys.executable, "-m", "dask", *words, *common], **quiet)
        for words in (["scheduler", "--host", address], worker, worker)
    ]
    try:
        from distributed import Client

        with Client(address, timeout=120, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


@pytest.mark.slow
def test_a_cluster_gives_the_local_results_even_when_a_worker_is_stopped(run, dask):
    address, workers = dask
    words = "sweep", DATA / "us_cities.csv", "-k", "1..6", "--no-proof", "--json"
    assert run(*words, "--scheduler", address).json() == run(*words).json()

    def stop_one_midway(progress):
        if 0 < progress.fraction < 1 and workers[0].poll() is None:
            workers[0].kill()
            workers[0].wait()

    sites = starsite.read_sites(DATA / "us_cities.csv")
    local = starsite.sweep(sites, range(2, 14))
    with executors.cluster(address) as executor:
        remote = starsite.sweep(sites, range(2, 14), executor=executor, progress=stop_one_midway)
        assert workers[0].poll() is not None
        there = starsite.vary_demand(local.plans[1], 0.3, 6, executor=executor)
    for ours, theirs in zip(local.plans, remote.plans, strict=True):
        assert (ours.cost, ours.network.positions.tolist()) == (
            theirs.cost,
            theirs.network.positions.tolist(),
        )
        assert theirs.gap < 0.01
    here = starsite.vary_demand(local.plans[1], 0.3, 6)
    assert (here.positions.tolist(), here.kept.tolist()) == (there.positions.tolist(), there.kept.tolist())


def test_a_connection_error_without_text_is_still_explained(run, monkeypatch):
    def refuse(*_, **__):
        raise ConnectionResetError

    monkeypatch.setattr("distributed.Client", refuse)
    outcome = run("sweep", DATA / "wan.csv", "-k", "1..2", "--scheduler", "tcp://127.0.0.1:1")
    assert outcome.status == 2
    assert "the connection was lost (ConnectionResetError)" in outcome.err
