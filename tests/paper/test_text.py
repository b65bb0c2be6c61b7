"""The first stage: what the text says."""

from pathlib import Path

from conjcheck.paper.side_file import Side
from conjcheck.paper.sources.documents import read_document
from conjcheck.paper.text.questions import Distance
from conjcheck.paper.text.walk import Walk


def facts(item, reach=Distance.STANDING):
    return {x.node.text(): x.source for x in item.questions[0].facts if x.distance <= reach}


def test_a_row_has_its_own_number(items):
    text = r"\begin{align} 1 &= 1, \\ 2 &= 2 \nonumber \\ &= 1 + 1, \\ 3 &= 3. \end{align}"
    (item,) = items(text)
    assert [x.number for x in item.questions] == ["1", "2", "2", "3"]


def test_a_condition_has_its_line(items):
    (item,) = items("Let $x > 2$.\nThen\n" r"\[ x^2 > 2x \quad (x < 9) \]")
    assert facts(item) == {"x > 2": "line 2", "x < 9": "line 4"}


def test_a_range_belongs_to_its_own_display(items):
    first, second = items(r"So \[ x^2 > 81 \] for $x > 9$ and \[ x^3 > x \] for $x > 1$.")
    assert ([*facts(first)], [*facts(second)]) == (["x > 9"], ["x > 1"])


def test_an_interval_with_reversed_brackets(items):
    (item,) = items(r"Let $x \in ]-\infty, -2]$. Then \[ x^2 \ge 4. \]")
    assert {*facts(item)} == {"x in R", "x <= -2"}


def test_a_definition_is_stated_or_guessed(items):
    for words, is_guessed in (("Define", False), ("We get", True)):
        *_, item = items(words + r" \[ g(x) = x^2. \] So \[ g(2) + 1 = 5. \]")
        assert [x.is_guessed for x in item.questions[0].senses] == [is_guessed]


def test_a_second_formula_for_a_symbol_is_a_claim(items):
    _, item = items(r"Define \[ g(x) = x^2 - 1. \] So \[ g(x) = (x-1)(x+1). \]")
    assert (len(item.questions), item.defines) == (1, [])


def test_a_value_at_one_point_defines_nothing_else(audited):
    found = audited(r"We get \[ M(n, x, x) = x^n. \] So \[ M(n, x, y) + 1 = y. \]")
    assert found.displays[-1].reason == "unknown function M"


def test_a_recurrence_ends_with_its_example(items):
    *_, item = items(
        r"\begin{example} Let \[ a_n = 2a_{n-1}, \quad a_0 = 1. \] \end{example} So \[ a_3 + 1 = 4. \]"
    )
    assert not any(x.definitions for x in item.questions)


def test_comments_speak_for_the_next_formula_or_for_all(items):
    first, second, third = items(
        "% conjcheck: all define H(n) = harmonic(n)\n% conjcheck: where n >= 2\n"
        "$$H(n) > 1$$\n% conjcheck: skip a joke\n$$1 = 2$$\n$$H(n) > 0$$"
    )
    assert ([*facts(first)], [*facts(third)]) == (["n >= 2"], [])
    assert second.obstacles == [("skipped: a joke", None)]
    assert [x.text for x in third.questions[0].senses] == ["H(n) = harmonic(n)"]


def test_a_title_may_name_a_symbol(write):
    Path("a.tex").write_text(
        r"\title{On digamma}\begin{document}$$\psi(2)-\psi(1)=1$$\end{document}"
    )
    (item,) = Walk(read_document(Path("a.tex")), Side()).items()
    assert [x.text for x in item.questions[0].senses] == ["psi(x) = digamma(x)"]
