from pathlib import Path

EXAMPLES = Path(__file__).parent.parent / "examples"


def test_the_examples_come_out_as_they_expect(conjcheck):
    run = conjcheck("run", EXAMPLES, "--seed", 1, "--profile", "quick")
    assert run.status == 0, run.out
    claims = run.claims()
    assert claims["izergin-korepin"]["evidence"]["proved_sizes"][:2] == [1, 2]
    assert claims["fermat-converse"]["witness"]["inputs"] == {"n": "341"}
    assert claims["rogers-ramanujan"]["verdict"] == "passed"
    assert claims["sector-gap"]["evidence"]["proved_sizes"] == [2, 4, 6]
