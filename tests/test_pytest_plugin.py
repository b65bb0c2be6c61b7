import subprocess
import sys
from pathlib import Path

from junitparser import JUnitXml


def run_pytest(*words):
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:hypothesispytest", *words]
    return subprocess.run(command, capture_output=True, text=True)


def test_each_claim_is_an_item(write):
    write(
        """
        @claim("true", x=Generic())
        def test_true(x): yield equal(x, x)

        @claim("empty")
        def empty(): return

        def test_plain(): assert Fraction(2, 2) == 1
        """,
        "test_mine.py",
    )
    Path("formulas.toml").write_text('[[claim]]\nid = "false"\nstatement = "x^2 = x"')
    run = run_pytest("-n", "2", "--junitxml", "out.xml", "--conjcheck-profile", "quick")
    (suite,) = JUnitXml.fromfile("out.xml")
    outcomes = {case.name: case.is_passed for case in suite}
    assert outcomes == {"true": True, "empty": False, "false": False, "test_plain": True}
    assert "x = -1" in run.stdout
    assert "1 passed, 3 deselected" in run_pytest("-k", "true").stdout


def test_a_project_without_claims_is_left_alone(write):
    Path("claims.py").write_text("raise SystemExit('an insurance claim')")
    Path("claims.toml").write_text("[[claim]]\namount = 1")
    Path("test_it.py").write_text("import sys\ndef test_it(): assert 'flint' not in sys.modules")
    assert "1 passed in" in run_pytest().stdout
