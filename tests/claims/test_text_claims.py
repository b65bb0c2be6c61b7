import unicodedata
from pathlib import Path

import pytest

FILE = """
[[claim]]
id = "good"
source = "Lemma 1"
statement = "α² ≥ 0"
where = "α ∈ ℝ"
at = [{ "α" = 0.1 }]

[[claim]]
id = "misspelt"
statement = "x = x"
were = ["x in R"]

[[claim]]
id = "unknown"
statement = "x = x"
where = ["sinn(x) > 0"]
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le"])
def test_one_bad_claim_is_an_error_and_the_others_run(conjcheck, encoding):
    Path("c.toml").write_text(FILE, encoding=encoding, newline="\r\n")
    run = conjcheck("run", "c.toml", "--jobs", 1)
    claims = run.claims()
    assert run.status == 3
    assert (claims["good"]["verdict"], claims["good"]["source"]) == ("proved", "Lemma 1")
    assert claims["misspelt"]["reason"] == "c.toml:12: unknown key were; did you mean where?"
    assert claims["unknown"]["reason"].startswith(
        "c.toml:17: unknown function sinn; did you mean sin"
    )


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('[[claim]]\nstatement = "2×2 = 4"'.encode("cp1252"), "c.toml:2: the byte 0xd7"),
        (b'[[claims]]\nid = "a"', "c.toml:1: unexpected claims"),
        (b'[claim]\nid = "a"', "begins with [[claim]]"),
        ("[[claim]]\nid = “a”".encode(), "straight quotes"),
    ],
)
def test_an_unreadable_file(conjcheck, content, message):
    Path("c.toml").write_bytes(content)
    run = conjcheck("run", "c.toml")
    assert (run.status, run.err.count("\n")) == (2, 1)
    assert message in run.err


@pytest.mark.parametrize(
    ("words", "status", "shown"),
    [
        (["sqrt(x^2) = x", "--where", "x in R"], 1, "Counterexample at x = -1"),
        (["-x=0-x"], 0, "x has no stated set, so it is complex"),
        (["x^2 = x", "--expect", "refuted", "--at", "x = 2"], 0, "read as:   x^2 = x"),
        (["1/2x = 1"], 3, "(1/2)*x or 1/(2*x)"),
    ],
)
def test_the_check_command(conjcheck, words, status, shown):
    run = conjcheck("check", *words)
    assert (run.status, shown in run.out) == (status, True)
    assert not list(Path().iterdir())


def test_a_checked_formula_replays(conjcheck):
    conjcheck("check", "log(x*y) = log(x) + log(y)", "--out", "out")
    assert "stands" in conjcheck("replay", "out").out
    assert "conjcheck check 'log(x*y)" in Path("out/report.md").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("words", "name"), [(["my idea"], "my idea.py"), (["a", "--toml"], "a.toml")]
)
def test_new_writes_a_working_file_once(conjcheck, words, name):
    assert "conjcheck run" in conjcheck("new", *words).out
    assert conjcheck("run", name, "--profile", "quick").status == 0
    Path(name).write_text("mine")
    assert conjcheck("new", *words).status == 2
    assert Path(name).read_text() == "mine"


def test_settings_give_defaults(conjcheck):
    Path("c.toml").write_text('[[claim]]\nid = "a"\nstatement = "1 = 1"')
    settings = '[tool.conjcheck]\ntargets = ["c.toml"]\nseed = 11\nprofile = "quick"\n'
    Path("pyproject.toml").write_text(settings)
    assert "(profile quick, seed 12)" in conjcheck("run", "--seed", 12).out
    for line, message in (("point = 1", "did you mean points"), ("points = 0", "1 or more")):
        Path("pyproject.toml").write_text(settings + line)
        assert message in conjcheck("run").err


def test_decomposed_characters_are_read_as_composed(conjcheck):
    text = '[[claim]]\nid = "Pólya"\nstatement = "1 ≠ 2"'
    Path("c.toml").write_text(unicodedata.normalize("NFD", text), encoding="utf-8")
    assert conjcheck("list", "c.toml").out.split() == ["Pólya", "1", "!=", "2"]
    assert conjcheck("check", unicodedata.normalize("NFD", "1 ≠ 1")).status == 1


def test_the_list_marks_a_claim_that_cannot_be_read(conjcheck):
    Path("c.toml").write_text(FILE, encoding="utf-8")
    assert conjcheck("list", "c.toml").out.count("Cannot be read") == 2
