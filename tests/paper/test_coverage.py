from pathlib import Path

import pytest

PAPER = r"""
\newtheorem{lemma}{Lemma} \newtheorem{definition}[lemma]{Definition}
\begin{document}
\begin{definition} d \end{definition}
\begin{lemma}\label{lem:a} \begin{equation}\label{eq:a} a \end{equation} \end{lemma}
\begin{lemma} b \end{lemma}
\end{document}
"""
COMPLETE = [
    'not_checkable("Definition 1", reason="a definition")',
    'claim("a", labels=["lem:a", "eq:a"])(lambda: holds(True))',
    'claim("b", source="Lemma 3 (ii)")(lambda: holds(True))',
]


@pytest.fixture
def coverage(conjcheck, write):
    Path("paper.tex").write_text(PAPER)
    return lambda *lines: conjcheck("coverage", "paper.tex", write("\n".join(lines)))


def test_everything_accounted_for(coverage):
    run = coverage(*COMPLETE)
    assert run.status == 0
    assert "3 of 3 environments accounted for: 2 with a claim, 1 not checkable" in run.out


@pytest.mark.parametrize(("left_out", "missing"), [(0, 1), (1, 2), (2, 1)])
def test_something_missing(coverage, left_out, missing):
    run = coverage(*COMPLETE[:left_out], *COMPLETE[left_out + 1 :])
    assert (run.status, run.out.count("MISSING")) == (1, missing)


@pytest.mark.parametrize("cites", ['source="Proof of Lemma 3"', 'source="Lemma 3", labels="lem:a"'])
def test_a_claim_about_something_else_does_not_count(coverage, cites):
    run = coverage(*COMPLETE[:2], f'claim("b", {cites})(lambda: holds(True))')
    assert run.status == 1
    assert "paper.tex:6" in run.out


def test_an_unknown_label(coverage):
    run = coverage(*COMPLETE, 'claim("c", labels="lem:aa")(lambda: holds(True))')
    assert run.status == 1
    assert "mine.py:5: c cites lem:aa, which is not in the paper; did you mean lem:a?" in run.out


@pytest.mark.parametrize(
    "text",
    [
        r"\spnewtheorem{lemma}{Lemma}{\bf}{\it} \begin{document} \begin{lemma} a \end{lemma}",
        r"\newsiamthm{lemma}{Lemma} \begin{document} \begin{lemma} a \end{lemma}",
        r"\documentclass{elsewhere} \begin{document} \begin{lemma} a \end{lemma}",
        r"\newtheorem{lemma}{Lemma} \newcommand{\box}[2]{\begin{#1}#2\end{#1}}"
        r"\begin{document} \box{lemma}{a}",
    ],
)
def test_a_statement_is_seen_however_it_is_declared(coverage, text):
    Path("paper.tex").write_text(text + r"\end{document}")
    run = coverage('claim("c")(lambda: holds(True))')
    assert (run.status, run.out.count("MISSING")) == (1, 1)


def test_numbers_come_from_the_aux_file(coverage):
    Path("paper.aux").write_text(r"\newlabel{lem:a}{{7.4}{1}}")
    assert "Lemma 7.4" in coverage(COMPLETE[0]).out
