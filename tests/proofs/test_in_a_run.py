"""A proof in the terminal and the reports, and `conjcheck verify`."""

import json
from pathlib import Path

import pytest

from conjcheck import check
from conjcheck.proofs import finders

SQUARES = "Sum(binomial(n, k)^2, (k, 0, n)) = binomial(2*n, n)"


@pytest.fixture
def report(conjcheck):
    run = conjcheck("check", SQUARES, "--where", "n >= 0", "--out", "out", "--latex")
    assert "Proved for all n ≥ 0 by Zeilberger's method." in run.out
    return json.loads(Path("out/report.json").read_text(encoding="utf-8"))


def verified(conjcheck, report):
    Path("other.json").write_text(json.dumps(report), encoding="utf-8")
    return conjcheck("verify", "other.json")


def test_a_proof_is_reported_and_stands(conjcheck, report):
    assert report["claims"][0]["verdict"] == "proved"
    assert "<summary>Proof</summary>" in Path("out/report.html").read_text(encoding="utf-8")
    assert r"G(n, k + 1) - G(n, k)" in Path("out/report.tex").read_text(encoding="utf-8")
    run = conjcheck("verify", "out")
    assert (run.status, "1 of 1 certificate verified" in run.out) == (0, True)


def test_what_was_tampered_with_fails(conjcheck, report):
    (claim,) = report["claims"]
    read_as, certificate = claim["read_as"], claim["proof"]["certificate"]
    code = "__import__('pathlib').Path('ran').touch()"
    for text, data in [
        (read_as.replace("n >= 0", "n >= -1"), certificate),
        (read_as.replace("^2", "^3"), certificate),
        (code, certificate),
        (read_as, json.loads(json.dumps(certificate).replace('"n + 1"', json.dumps(code)))),
        (read_as, {"parts": [{"method": "recurrences", "integers": [[]], "step": 7}]}),
        (read_as, {**certificate, "padding": "x" * 2**20}),
        (read_as, {}),
    ]:
        claim["read_as"], claim["proof"]["certificate"] = text, data
        run = verified(conjcheck, report)
        assert (run.status, "FAILS" in run.out) == (1, True), text
    assert not Path("ran").exists()


def test_a_huge_report_is_refused(conjcheck):
    with Path("huge.json").open("wb") as file:
        file.truncate(2**27)
    run = conjcheck("verify", "huge.json")
    assert (run.status, "at most 64 MB" in run.err) == (2, True)


def test_a_point_that_contradicts_a_proof_is_our_error(monkeypatch):
    monkeypatch.setattr(finders, "find", lambda problem, work: finders.Finding({"parts": []}, []))
    monkeypatch.setattr("conjcheck.engine.exploration.sampling._FIRST_SIMPLE", 1)
    result = check("Abs(n - 2) > 0", where="n in Z", seed=1)
    assert (result.verdict, "error in conjcheck" in result.evidence) == ("error", True)


def test_a_definition_that_hides_a_function_gets_no_proof():
    options = {"where": "x > 0", "define": "log(x) = ln(x) + 10^(-9999)", "profile": "quick"}
    assert check("ln(x) = log(x)", **options, seed=1).verdict != "proved"


def test_a_late_failure_is_found_where_the_proof_breaks_down():
    claim = "Sum((-1)^k*binomial(n, k)*binomial(k, 3001), (k, 0, n)) = 0"
    assert "n = 3001" in check(claim, where="n >= 0", seed=1).evidence


@pytest.mark.parametrize(
    ("statement", "where"),
    [("x^2 < 0", ["x > 1", "x < 0"]), ("g(x + 1) - g(x) = g(1 + x) - g(x)", ["g arbitrary"])],
)
def test_what_a_certificate_cannot_speak_for_is_not_proved(statement, where):
    assert check(statement, where=where, seed=1, profile="quick").verdict != "proved"
