"""A real scheduler and two workers, on loopback."""

import json
import socket
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from conjcheck.running import cluster

CLAIMS = """
    import os, pathlib, time

    def square(x):
        from neighbour_of_claims import square
        return square(x)

    @claim("true", N=Size(least=1), x=Generic())
    def true(N, x):
        marker = pathlib.Path({marker!r})
        if N == 3 and marker.exists() and not marker.read_text():
            marker.write_text(str(os.getppid()))
            time.sleep(2)
        yield equal(square(x) ** N, x ** (2 * N))

    @claim("false", x=Generic())
    def false(x): yield equal(square(x), x)

    @claim("hangs")
    def hangs(): time.sleep(600)
"""


@pytest.fixture
def scheduler(tmp_path_factory):
    home = tmp_path_factory.mktemp("cluster")

    def start(*words):
        command = [sys.executable, "-m", "dask", *words, "--host", "127.0.0.1", "--no-dashboard"]
        command += ["--dashboard-address", "127.0.0.1:0", "--scheduler-file", "scheduler.json"]
        return subprocess.Popen(command, cwd=home, stderr=subprocess.DEVNULL)

    processes = [start("scheduler", "--port", "0")]
    try:
        deadline = time.monotonic() + 60
        while not (home / "scheduler.json").exists():
            assert time.monotonic() < deadline
            time.sleep(0.1)
        processes += [start("worker", "--nthreads", "1", *more) for more in ([], ["--no-nanny"])]
        yield json.loads((home / "scheduler.json").read_bytes())["address"]
    finally:
        for process in processes:
            for each in [*psutil.Process(process.pid).children(recursive=True), process]:
                each.kill()
            process.wait()


def test_a_cluster_gives_a_local_runs_results_though_a_worker_is_killed(
    conjcheck, write, scheduler
):
    marker = Path("marker").resolve()
    write("def square(x): return x * x", "work/neighbour_of_claims.py")
    words = ["run", write(CLAIMS.format(marker=str(marker)), "work/mine.py"), "--seed", "4"]
    words += ["--arithmetic", "modular", "--timeout", "4", "--jobs", "2"]
    local = conjcheck(*words).claims()
    marker.touch()
    command = [sys.executable, "-m", "conjcheck", *words, "--scheduler", scheduler, "--out", "out"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        while not marker.read_text():
            assert process.poll() is None
            time.sleep(0.05)
        psutil.Process(int(marker.read_text())).kill()
        assert process.wait(120) == 1
    remote = json.loads(Path("out/report.json").read_bytes())["claims"]
    assert remote == list(local.values())
    assert [claim["verdict"] for claim in remote] == ["passed", "refuted", "undecided"]


def test_an_unreachable_scheduler(conjcheck, write, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 1)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        run = conjcheck("run", write('claim("a")(lambda: holds(True))'), "--scheduler", address)
    assert (run.status, run.err.count("\n")) == (2, 1)
    assert f"cannot reach a Dask scheduler at {address}" in run.err
    assert not list(Path("reports").glob("*/journal.jsonl"))
