"""The command."""

import json
from pathlib import Path

EXAMPLE = Path(__file__).parents[2] / "examples" / "audit" / "sums.tex"


def displays():
    return json.loads(Path("reports/latest/report.json").read_text())["displays"]


def test_the_example(conjcheck):
    run = conjcheck("audit", EXAMPLE, "--seed", 1)
    assert run.status == 1
    assert "sums.tex:12: refuted [one-edit-away], step 2 of 2" in run.out
    assert [x["status"] for x in displays()] == ["holds", "refuted", "holds", "not-checked"]
    assert displays()[-1]["unknown"]
    assert "1 likely misprint" in Path("reports/latest/report.html").read_text()
    again = conjcheck("run", "reports/latest/claims.toml", "--profile", "quick", "--out", "again")
    assert [x["verdict"] for x in again.claims("again").values()].count("refuted") == 1


def test_a_suspect_is_shown_and_fails_only_a_strict_run(conjcheck, paper):
    name = paper(r"Ignoring small terms, \[ (a+b)^2 = a^2 - 2ab + b^2. \]")
    run = conjcheck("audit", name)
    assert run.status == 0
    assert "paper.tex:2: suspect [hedged]" in run.out
    assert "% conjcheck: skip" in run.out
    assert [(x["status"], x["suspect"]) for x in displays()] == [("undecided", True)]
    assert "<h2>Suspects</h2>" in Path("reports/latest/report.html").read_text(encoding="utf-8")
    assert conjcheck("audit", name, "--strict").status == 1


def test_a_pass_says_how_little_was_checked(conjcheck, paper):
    run = conjcheck("audit", paper(r"So $$2 + 2 = 4$$ and $$G \cong H$$"))
    pages = (Path("reports/latest", x) for x in ("report.html", "report.md"))
    for text in (run.out, *(x.read_text(encoding="utf-8") for x in pages)):
        assert "1 of 2 displays was checked" in text


def test_a_side_file(conjcheck, paper):
    Path("mine.py").write_text("def cubes(n):\n    return sum(k**3 for k in range(n + 1))\n")
    Path("side.toml").write_text(
        '[symbols.Q]\npython = "mine.py:cubes"\n[[display]]\ncontains = "1+1"\nskip = "a joke"\n'
    )
    name = paper("$$Q_3 = 36$$ and\n$$Q_4 = 101$$ and\n$$1 + 1 = 3$$")
    assert conjcheck("audit", name, "--side", "side.toml").status == 1
    assert [x["status"] for x in displays()] == ["holds", "refuted", "not-checked"]


def test_no_file_outside_the_folder_is_read_unless_allowed(conjcheck, paper):
    Path("outside.tex").write_text("$$1 + 1 = 3$$")
    Path("in").mkdir()
    name = Path(paper(r"\input{../outside}")).rename("in/paper.tex")
    assert conjcheck("audit", name).status == 0
    assert conjcheck("audit", name, "--allow", ".").status == 1


def test_a_macro_without_end_costs_its_display_alone(conjcheck, paper):
    assert conjcheck("audit", paper(r"\def\a{x\a} $$\a = 1$$ and $$2 + 2 = 4$$")).status == 0
    assert [x["status"] for x in displays()] == ["not-checked", "holds"]


def test_a_paper_that_cannot_be_read(conjcheck):
    assert conjcheck("audit", "missing.tex").status == 2
