"""The command."""

import json
import subprocess
import sys
import time
from pathlib import Path

import pytest

from conjcheck import audit
from conjcheck.paper import trials
from conjcheck.report import html_form, json_form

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
    assert conjcheck("audit", name).status == 3
    assert conjcheck("audit", name, "--allow", ".").status == 1


def test_a_macro_without_end_costs_its_display_alone(conjcheck, paper):
    assert conjcheck("audit", paper(r"\def\a{x\a} $$\a = 1$$ and $$2 + 2 = 4$$")).status == 0
    assert [x["status"] for x in displays()] == ["not-checked", "holds"]


def test_a_side_file_may_use_the_papers_symbols(conjcheck, paper):
    Path("side.toml").write_text('define = ["h(n) = 2*g(n)"]\n')
    name = paper(r"Put \[ g(n) := n^2. \] So \[ h(3) + 1 = 19. \]")
    assert conjcheck("audit", name, "--side", "side.toml").status == 0
    assert displays()[-1]["status"] == "holds"


def test_an_error_in_bound_code_is_shown_at_its_line(conjcheck, paper):
    Path("mine.py").write_text("def q(n):\n    return [][n]\n")
    Path("side.toml").write_text('[symbols.Q]\npython = "mine.py:q"\n')
    run = conjcheck("audit", paper("So $$Q_3 = 36$$"), "--side", "side.toml")
    assert run.status == 3
    assert "mine.py:2: Q: IndexError" in run.out


def test_what_to_define_can_be_pasted(conjcheck, paper):
    run = conjcheck("audit", paper(r"So \[ 1 + \ell(3) = 10 \] and \[ 4 \ell(n) = \ell(2n) \]"))
    assert "% conjcheck: all define ell(n) = ..." in run.out
    assert "did you mean" not in json.dumps(displays())
    text = Path("paper.tex").read_text()
    Path("paper.tex").write_text(f"% conjcheck: all define ell(n) = n^2\n{text}")
    conjcheck("audit", "paper.tex")
    assert [x["status"] for x in displays()] == ["holds", "holds"]


def test_several_files_with_no_preamble(conjcheck):
    for name, sum in (("a.tex", 4), ("b.tex", 5)):
        Path(name).write_text(f"So $$2 + 2 = {sum}$$")
    assert conjcheck("audit", "a.tex", "b.tex").status == 1
    assert [(x["file"], x["claims"]) for x in displays()] == [
        ("a.tex", ["line-1"]),
        ("b.tex", ["line-1-2"]),
    ]
    (run,) = json.loads(Path("reports/latest/report.sarif").read_text())["runs"]
    (place,) = (x["physicalLocation"] for result in run["results"] for x in result["locations"])
    assert (place["artifactLocation"]["uri"], place["region"]["startLine"]) == ("b.tex", 1)


def test_a_second_audit_tries_only_what_changed_and_finds_the_same(paper, monkeypatch):
    text = r"Let $x > 0$. So \[ \sqrt{x^2} = x. \] So \[ (x+1)^2 = x^2 + %d x + 1. \]"
    audit(paper(text % 2))
    tried, original = [], trials.try_question
    monkeypatch.setattr(trials, "try_question", lambda *x: tried.append(x) or original(*x))
    second = audit(paper("A new line.\n\n" + text % 3)).as_dict()
    assert len(tried) == 1
    fresh = audit("paper.tex", cache=False).as_dict()
    assert [second[x] for x in ("displays", "claims")] == [fresh[x] for x in ("displays", "claims")]
    assert second["displays"][0]["sources"]["x > 0"] == "line 4"


def test_from_python(paper):
    result = audit(paper(r"So \[ 2 + 2 = 5 \text{ <b>} \] and \[ 2 + 2 = 5 \]"))
    assert not result
    assert result.displays[-1]["status"] == "refuted"
    assert "paper.tex:2: refuted" in repr(result)
    assert "<math" in result._repr_html_()


@pytest.mark.skipif(sys.platform == "win32", reason="it has no SIGTERM")
def test_a_stopped_audit_fails(paper):
    name = paper("".join(f"So \\[ \\int_0^1 x^{{{k}}} e^x dx = {k}. \\]\n" for k in range(500)))
    command = [sys.executable, "-m", "conjcheck", "audit", name, "--out", "out"]
    with subprocess.Popen(command) as process:
        while process.poll() is None and not Path(".conjcheck_cache").exists():
            time.sleep(0.1)
        process.terminate()
    assert process.returncode in (1, 3)
    assert not json.loads(Path("out/report.json").read_text(encoding="utf-8"))["complete"]
    assert 'errors="1"' in Path("out/junit.xml").read_text(encoding="utf-8")


def test_an_audit_of_the_last_release_opens(conjcheck):
    stored = Path(__file__).parents[1] / "fixtures" / "audit-c8b5845.json"
    report, data = json_form.read(stored), json.loads(stored.read_bytes())
    rows = json.loads(json_form.render(report))["displays"]
    assert [
        {key: new[key] for key in old} for old, new in zip(data["displays"], rows, strict=True)
    ] == data["displays"]
    assert "1 likely misprint" in html_form.render(report)


def test_a_paper_that_cannot_be_read(conjcheck):
    assert conjcheck("audit", "missing.tex").status == 2
