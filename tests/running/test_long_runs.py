import json
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="they send POSIX signals")

GATED = """
    import pathlib, time

    @claim("early", N=Size(least=1), x=Generic())
    def early(N, x):
        with open("calls", "a") as file:
            file.write(".")
        yield equal(x**N, x**N + (N == 3))

    @claim("gated", N=Size(least=1), x=Generic())
    def gated(N, x):
        while N == 4 and not pathlib.Path("open").exists():
            pathlib.Path("waiting").touch()
            time.sleep(0.05)
        yield equal(x, x)
"""
OPTIONS = ["--arithmetic", "modular", "--seed", "3", "--jobs", "1"]


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.fixture
def stuck(write):
    command = [sys.executable, "-m", "conjcheck", "run", write(GATED), *OPTIONS, "--out", "out"]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    try:
        wait_until(Path("waiting").exists)
        yield process
    finally:
        process.kill()
        process.wait()


def stop(process, number):
    children = psutil.Process(process.pid).children(recursive=True)
    process.send_signal(number)
    status = process.wait(60)
    wait_until(lambda: all(map(has_ended, children)))
    return status


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_a_stopped_run_resumes_to_the_same_results(conjcheck, stuck, name):
    status = stop(stuck, getattr(signal, name))
    if name != "SIGKILL":
        report = json.loads(Path("out/report.json").read_bytes())
        assert (status, report["complete"]) == (1, False)
        assert [claim["verdict"] for claim in report["claims"]] == ["refuted", "undecided"]
    with Path("out/journal.jsonl").open("a") as journal:
        journal.write('{"key": ["torn')
    Path("open").touch()
    calls = Path("calls").read_text()
    resumed = conjcheck("run", "--resume", "out")
    assert Path("calls").read_text().count(".") <= len(calls) + 1  # the saved counterexample
    assert resumed.claims("out") == conjcheck("run", "mine.py", *OPTIONS).claims()
    assert "Nothing to resume" in conjcheck("run", "--resume", "out").out


def test_changed_code_is_not_resumed_and_a_busy_folder_not_shared(conjcheck, stuck):
    assert "another run" in conjcheck("run", "mine.py", "--out", "out").err
    stop(stuck, signal.SIGKILL)
    with Path("mine.py").open("a") as file:
        file.write("\n# edited")
    run = conjcheck("run", "--resume", "out")
    assert (run.status, "mine.py has changed" in run.err) == (2, True)


def test_a_budget_finds_a_late_counterexample_which_later_runs_remember(conjcheck, write):
    source = (
        '@claim("late", N=Size(least=1), x=Generic())\ndef c(N, x): yield equal(x, x + (N == {}))'
    )
    assert conjcheck("run", write(source.format(40)), *OPTIONS).status == 0
    assert conjcheck("run", "mine.py", *OPTIONS, "--budget", "1m").status == 1
    again = conjcheck("run", "mine.py", *OPTIONS)
    assert again.claims()["late"]["witness"]["size"] == 40
    assert conjcheck("run", write(source.format(0), "mended.py"), *OPTIONS).status == 0


def test_a_budget_reports_the_frontier(conjcheck, write):
    source = """
        import time

        @claim("slow", N=Size(least=1))
        def slow(N):
            time.sleep(600 * (N > 11))
            yield holds(True)
    """
    run = conjcheck("run", write(source), "--budget", "5s")
    assert (run.status, run.claims()["slow"]["frontier"]) == (0, 11)


def test_a_worker_past_its_memory_is_undecided(conjcheck, write):
    source = 'import time\n@claim("big")\ndef c():\n    kept = b"x" * 2**29\n    time.sleep(50)'
    claim = conjcheck("run", write(source), "--memory", "300M").claims()["big"]
    assert (claim["verdict"], "--memory" in claim["reason"]) == ("undecided", True)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="it needs /dev/full")
def test_a_full_disk_is_named_and_leaves_the_old_report(conjcheck, write, monkeypatch):
    conjcheck("run", write('claim("a")(lambda: holds(True))'), "--out", "out")
    before = Path("out/report.json").read_bytes()
    original = Path.write_text
    monkeypatch.setattr(Path, "write_text", lambda _, *a, **k: original(Path("/dev/full"), *a, **k))
    run = conjcheck("run", "mine.py", "--out", "out")
    assert (run.status, "No space left" in run.err) == (2, True)
    assert Path("out/report.json").read_bytes() == before
    monkeypatch.setattr(Path, "write_text", original)
    assert conjcheck("run", "--resume", "out").status == 0
