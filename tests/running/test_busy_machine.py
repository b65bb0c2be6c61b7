"""Limits and processes, when the machine or the user gets in the way."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from conjcheck.running.stopwatch import Stopwatch

pytestmark = pytest.mark.skipif(
    sys.platform != "linux", reason="they use Linux's signals and devices"
)
RUN = [
    sys.executable,
    "-m",
    "conjcheck",
    "run",
    "--arithmetic",
    "modular",
    "--jobs",
    "1",
    "--out",
    "out",
]


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def verdicts():
    return {
        c["id"]: c["verdict"] for c in json.loads(Path("out/report.json").read_bytes())["claims"]
    }


def test_waiting_for_a_core_is_not_counted():
    core = {min(os.sched_getaffinity(0))}
    spinners = [subprocess.Popen(["sh", "-c", "while :; do :; done"]) for _ in range(4)]
    try:
        for each in spinners:
            os.sched_setaffinity(each.pid, core)
        watch, process = Stopwatch(spinners[0].pid), psutil.Process(spinners[0].pid)
        before = sum(process.cpu_times()[:2])
        for _ in range(6):
            time.sleep(0.1)
            watch.read()
        assert watch.seconds <= sum(process.cpu_times()[:2]) - before + 0.05
    finally:
        for each in spinners:
            each.kill()
            each.wait()


def test_a_suspended_run_loses_no_check(write):
    source = """
        import pathlib, time
        @claim("c")
        def c():
            pathlib.Path("began").touch()
            while not pathlib.Path("open").exists():
                time.sleep(0.01)
            yield equal(1 + 1, 2)
    """
    with subprocess.Popen(
        [*RUN, write(source), "--timeout", "1.5"], stdout=subprocess.DEVNULL
    ) as run:
        wait_until(Path("began").exists)
        family = [psutil.Process(run.pid), *psutil.Process(run.pid).children(recursive=True)]
        for each in family:
            each.suspend()
        time.sleep(2)
        Path("open").touch()
        for each in family:
            each.resume()
        assert run.wait(60) == 0


def test_a_hanging_claim_leaves_the_others_their_share(conjcheck, write):
    write(
        """
        import time
        @claim("a-hangs")
        def hangs(): time.sleep(600)
        @claim("false", z=Generic())
        def false(z): yield equal(z, z + 1)
        """
    )
    claims = conjcheck("run", "mine.py", "--budget", "14s", "--jobs", "1").claims()
    assert (claims["a-hangs"]["verdict"], claims["false"]["verdict"]) == ("undecided", "refuted")


@pytest.mark.parametrize("name", ["SIGKILL", "SIGTERM"])
def test_nothing_outlives_a_run(write, name):
    source = """
        import pathlib, subprocess
        @claim("c")
        def c():
            subprocess.Popen(["sleep", "600"], start_new_session=True)
            pathlib.Path("began").touch()
            yield holds(7**10**10 > 0)  # one long call, which holds the interpreter's lock
    """
    with subprocess.Popen([*RUN, write(source)], stdout=subprocess.DEVNULL) as run:
        wait_until(Path("began").exists)
        family = psutil.Process(run.pid).children(recursive=True)
        assert "sleep" in {each.name() for each in family}
        run.send_signal(getattr(signal, name))
    wait_until(lambda: all(map(has_ended, family)))


@pytest.mark.parametrize("where", ["| head -1", "> /dev/full"])
def test_output_that_nobody_reads_costs_nothing(write, where):
    write(
        '@claim("c", N=Size(1, 3))\ndef c(N):\n    import subprocess\n    subprocess.run(["seq", "99999"], check=True)\n    print("." * 100_000)\n    yield equal(N, N)'
    )
    subprocess.run(f"{' '.join(RUN)} mine.py {where}", shell=True, stderr=subprocess.DEVNULL)
    assert verdicts() == {"c": "proved"}


def test_a_stopped_run_is_kept_and_knows_what_its_bodies_imported(conjcheck, write):
    Path("lazy_helper.py").write_text("OFFSET = 0")
    source = """
        import pathlib, time
        @claim("c", N=Size(1, 2))
        def c(N):
            from lazy_helper import OFFSET
            while N == 2:
                pathlib.Path("began").touch()
                time.sleep(0.01)
            yield equal(N + OFFSET, N)
    """
    with subprocess.Popen([*RUN, write(source)], stdout=subprocess.DEVNULL) as run:
        wait_until(Path("began").exists)
        assert "another run" in conjcheck("check", "1 = 1", "--out", "out").err
        run.kill()
    with Path("out/journal.jsonl").open("a") as journal:
        journal.write("[1]\n")
    kept = Path("out/journal.jsonl").read_bytes()
    for words in (["run", "mine.py"], ["check", "1 = 1"]):
        assert "a stopped run is there" in conjcheck(*words, "--out", "out").err
    assert Path("out/journal.jsonl").read_bytes() == kept
    Path("lazy_helper.py").write_text("OFFSET = 1")
    refused = conjcheck("run", "--resume", "out")
    assert refused.status == 2 and "lazy_helper.py" in refused.err
