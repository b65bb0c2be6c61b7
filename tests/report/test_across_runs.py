import json
from pathlib import Path

import pytest

CLAIM = '@claim("c", N=Size(least=1), x=Generic())\ndef c(N, x): yield equal(x, {})'
FAST = ("--arithmetic", "modular", "--jobs", 1)


@pytest.mark.parametrize(
    ("right", "options", "status", "shown"),
    [
        ("x", (), 0, "0 regressions, 0 other changes"),
        ("x", ("--sizes", "1..9"), 0, "0 regressions"),
        ("x", ("--sizes", "1..6"), 1, "weaker evidence: no longer checked for N = 7, 8"),
        ("x", ("--points", 1), 1, "chance of a false pass"),
        ("2 * x", (), 1, "passed (PASS) -> refuted (FAIL)"),
    ],
)
def test_diff(conjcheck, write, right, options, status, shown):
    conjcheck("run", write(CLAIM.format("x"), "a.py"), *FAST, "--out", "old")
    conjcheck("run", write(CLAIM.format(right), "b.py"), *FAST, *options, "--out", "new")
    run = conjcheck("diff", "old", "new/report.json")
    assert (run.status, shown in run.out) == (status, True)
    if right != "x":
        assert conjcheck("diff", "new", "old").status == 0


def test_the_index_sets_python_versions_side_by_side(conjcheck, write):
    conjcheck("run", write(CLAIM.format("x")), *FAST, "--out", "reports/old")
    report = json.loads(Path("reports/old/report.json").read_bytes())
    report["versions"]["python"] = "3.99.0"
    report["claims"][0]["verdict"] = "undecided"
    Path("reports/old/report.json").write_text(json.dumps(report))
    Path("reports/broken").mkdir()
    Path("reports/broken/report.json").write_text("[")
    conjcheck("run", "mine.py", *FAST)
    page = Path("reports/index.html").read_text(encoding="utf-8")
    assert page.count('/report.html"') == 4
    assert "Python 3.99.0" in page and "The verdicts differ on 1 claim" in page
