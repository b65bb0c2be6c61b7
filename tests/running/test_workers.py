import multiprocessing
from pathlib import Path

MISBEHAVING = """
    import os, signal, time

    @claim("before", x=Generic())
    def before(x): yield equal(x, x)

    @claim("hangs", N=Size(least=1))
    def hangs(N):
        while N > 1:
            time.sleep(1)
        yield holds(True)

    @claim("raises")
    def raises(): raise KeyboardInterrupt

    @claim("killed")
    def killed(): os.kill(os.getpid(), signal.SIGKILL)

    @claim("leaves")
    def leaves(): os._exit(0)

    @claim("after", x=Generic())
    def after(x): yield equal(x, x)
"""


def test_a_misbehaving_claim_costs_itself_alone(conjcheck, write):
    run = conjcheck("run", write(MISBEHAVING), "--timeout", 3, "--arithmetic", "modular")
    claims = run.claims()
    assert {id: claim["verdict"] for id, claim in claims.items()} == {
        "before": "passed",
        "hangs": "undecided",
        "raises": "error",
        "killed": "error",
        "leaves": "error",
        "after": "passed",
    }
    assert "--timeout" in claims["hangs"]["reason"]
    assert [check["size"] for check in claims["hangs"]["checks"]] == [1, 2]
    assert "SIGKILL" in claims["killed"]["reason"]
    assert run.status == 3
    assert not multiprocessing.active_children()


def test_one_seed_gives_one_result_for_any_jobs_and_selection(conjcheck, write):
    write(
        """
        @claim("branching", N=Size(least=1), z=Generic(count="N"))
        def branching(N, z):
            yield holds(sum(z) / (z[0] - 2) != 10**9)

        @claim("false", x=Generic(), y=Generic())
        def false(x, y):
            yield holds(x - y != Fraction(1, 2))
        """,
        "a.py",
    )
    # Hypothesis would draw these constants, but only in a worker that has loaded this file.
    numbers = ", ".join(map(str, range(101, 180)))
    write(f'@claim("other")\ndef other(): yield holds(7 not in [{numbers}])', "b.py")
    together = conjcheck("run", "b.py", "a.py", "--seed", 5, "--jobs", 1).claims()
    parallel = conjcheck("run", "a.py", "--seed", 5, "--jobs", 3).claims()
    alone = conjcheck("run", "a.py", "--seed", 5, "--claim", "false").claims()
    assert together["branching"] == parallel["branching"]
    assert together["false"] == parallel["false"] == alone["false"]
    assert not Path(".hypothesis").exists()
