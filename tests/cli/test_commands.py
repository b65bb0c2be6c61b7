import json
from pathlib import Path

import pytest

TELESCOPE = '''\
from math import prod

from conjcheck import Generic, Size, claim, equal


@claim("telescope", N=Size(least=1), z=Generic(count="N"))
def telescope(N, z):
    """The sum of (1 - z_k) z_1 ... z_{k-1} is 1 - z_1 ... z_N."""
    yield equal(sum((1 - z[k]) * prod(z[:k]) for k in range(N)), 1 - prod(z))
'''
SQUARE = """
    @claim("square", N=Size(least=1), z=Generic(count="N"), alpha=Spins(count=1))
    def square(N, z, alpha):
        yield equal(sum(z) ** 2, {})
"""
WRONG, RIGHT = SQUARE.format("sum(x * x for x in z)"), SQUARE.format("sum(z) * sum(z)")


def test_a_users_file_from_start_to_report(conjcheck):
    Path("mine.py").write_text(TELESCOPE)
    run = conjcheck("run", "mine.py", "--seed", 7)
    assert run.status == 0
    assert "\x1b" not in run.out
    page = Path(run.out.splitlines()[-1].removeprefix("Report: "))
    assert page.parent.resolve() == Path("reports/latest").resolve()
    names = {file.name for file in page.parent.iterdir()}
    assert names == {"report.json", "report.html", "report.md", "junit.xml"}
    report = json.loads(page.with_suffix(".json").read_bytes())
    assert (report["schema"], report["seed"]) == (1, 7)
    checks = report["claims"][0]["checks"]
    assert {check["arithmetic"] for check in checks} == {
        "mpmath",
        "sympy",
        "rational",
        "modular",
        "ball",
    }


def test_list_and_show(conjcheck):
    Path("mine.py").write_text(TELESCOPE)
    assert conjcheck("list", "mine.py").out.split()[:3] == ["telescope", "The", "sum"]
    assert "yield equal(sum(" in conjcheck("show", "telescope", "mine.py").out
    assert "Lemma 2.4" in conjcheck("show", "xxz.exchange").out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("", "name a command"),
        ("run --sedd 1", "unknown option --sedd; did you mean --seed?"),
        ("run --sizes 8..4", "smaller size first"),
        ("run --sizes 4-8", "4..8"),
        ("run --arithmetic float", "unknown arithmetic 'float'"),
        ("run --points 0", "1 or more"),
        ("run --timeout nan", "positive number"),
        ("run --profile slow", "invalid choice"),
        ("run xzz", "no such file, folder or installed collection; did you mean xxz?"),
        ("run --claim xxz.exchang", "did you mean xxz.exchange?"),
        ("run --out taken/report", "cannot write the report there"),
        ("run --sizes 40", "cannot be computed past N = 22"),
        ("run --budget soon", "90s, 10m"),
        ("run --memory 4", "500M or 4G"),
        ("run --resume .", "no stopped run"),
        ("run --resume . --seed 1", "options of the stopped run"),
        ("show nothing", "no claim matches"),
        ("replay", "there is no reports/latest"),
        ("replay taken", "not a JSON report"),
    ],
)
def test_bad_usage_gets_one_line(conjcheck, words, message):
    Path("taken").write_text("text")
    run = conjcheck(*words.split())
    assert (run.status, run.err.count("\n")) == (2, 1)
    assert message in run.err


def test_replay_evaluates_the_stored_values(conjcheck, write, monkeypatch):
    run = conjcheck("run", write(WRONG), "--out", "out", "--arithmetic", "modular")
    assert run.status == 1
    assert "N = 2, z = (1, 1)" in run.out

    path = Path("out/report.json").resolve()
    report = json.loads(path.read_bytes())
    report["claims"][0]["witness"]["inputs"]["z"] = ["3", "1/2*I"]
    path.write_text(json.dumps(report))
    monkeypatch.chdir("out")
    replayed = conjcheck("replay", "report.json", "square")
    assert replayed.status == 1
    assert "35/4+3*I" in replayed.out

    mended = conjcheck("replay", path, "--target", write(RIGHT, "mended.py"))
    assert (mended.status, "now holds" in mended.out) == (0, True)

    report["claims"][0]["witness"]["inputs"]["z"] = ["3"]
    path.write_text(json.dumps(report))
    assert "does not fit" in conjcheck("replay", path).out
