from pathlib import Path

import pytest

from conjcheck.errors import UsageError
from conjcheck.latex.outline import read_outline

THEOREMS = r"\newtheorem{thm}{Theorem}[section] \newtheorem{lem}[thm]{Lemma}"
THM, LEM = r"\begin{thm}x\end{thm}", r"\begin{lem}x\end{lem}"


@pytest.fixture
def outline(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def outline(body, preamble=THEOREMS, kind="article", encoding="utf-8", newline="\n"):
        text = (
            f"\\documentclass{{{kind}}}\n{preamble}\n\\begin{{document}}\n{body}\n\\end{{document}}"
        )
        Path("paper.tex").write_text(text + THM, encoding=encoding, newline=newline)
        return read_outline(Path("paper.tex"))

    return outline


def names(items):
    return ", ".join(" ".join([item.name, *item.labels]) for item in items)


@pytest.mark.parametrize(
    ("preamble", "body", "expected"),
    [
        (THEOREMS, rf"\section{{a}}{THM}{LEM}\section{{b}}{LEM}", "Theorem 1.1, Lemma 1.2, Lemma 2.1"),
        (THEOREMS, rf"{THM}\section*{{a}}{THM}\appendix\section{{b}}{LEM}", "Theorem 0.1, Theorem 0.2, Lemma A.1"),
        (r"\newtheorem{thm}{Theorem}\newtheorem{lem}{Lemma}", THM + LEM + THM, "Theorem 1, Lemma 1, Theorem 2"),
        (r"\newtheorem*{thm}{Main Theorem}", THM, "Main Theorem"),
        (r"\newtheorem{thm}{Th\'eor\`eme}\renewcommand{\thethm}{\Alph{thm}}", THM * 2, "Théorème A, Théorème B"),
        (r"\newtheorem{thm}{Theorem}[subsection]", rf"\section{{a}}\subsection{{b}}{THM}\section{{c}}{THM}", "Theorem 1.1.1, Theorem 2.0.1"),
        (r"\newtheorem{thm}{Theorem}\numberwithin{thm}{section}", rf"\setcounter{{section}}{{4}}\section{{a}}\addtocounter{{thm}}{{2}}{THM}", "Theorem 5.3"),
        (r"\newtheorem{thm}[equation]{Theorem}", rf"\begin{{equation}}x\end{{equation}}{THM}", "Theorem 2"),
        (r"\declaretheorem[name=Satz,numberwithin=section]{thm}\declaretheorem[sibling=thm]{lem}", rf"\section{{a}}{THM}{LEM}", "Satz 1.1, Lem 1.2"),
        (r"\newtheorem{thm}{Theorem}\newaliascnt{lem}{thm}\newtheorem{lem}[lem]{Lemma}", THM + LEM, "Theorem 1, Lemma 2"),
        (THEOREMS + r"\newcommand{\bl}[1]{\begin{lem}\label{#1}}\def\el{\end{lem}}", r"\bl{a}x\el\label{b}", "Lemma 0.1 a"),
        (THEOREMS + r"\newenvironment{key}{\begin{thm}}{\end{thm}}", r"\begin{key}\label{a}\end{key}\label{b}", "Theorem 0.1 a"),
        (THEOREMS, r"\begin{thm}[Name]\begin{enumerate}\item\label{i}\end{enumerate}\label{a}\end{thm}", "Theorem 0.1 a"),
        (THEOREMS + r"\def\loop{\loop\label{x}}", rf"\loop {THM}", "Theorem 0.1"),
    ],
)  # fmt: skip
def test_numbering(outline, preamble, body, expected):
    assert names(outline(body, preamble).statements) == expected


def test_chapters(outline):
    body = rf"\frontmatter\chapter{{p}}\mainmatter\chapter{{a}}\section{{b}}{THM}"
    assert names(outline(body, kind="book").statements) == "Theorem 1.1.1"


@pytest.mark.parametrize(
    "hidden",
    [
        f"% {THM}\n",
        f"\\\\% {THM}\n",
        rf"\iffalse \ifx a b \fi {THM} \fi",
        rf"\newif\iflong \iflong {THM} \else \fi \longtrue \iflong \else {THM} \fi",
        rf"\begin{{comment}}{THM}\end{{comment}}",
        rf"\begin{{verbatim}}{THM}\end{{verbatim}}",
        rf"\verb|{THM}%|",
        rf"\newcommand{{\ignore}}[1]{{}}\ignore{{{THM}}}",
        rf"\newcommand{{\unused}}{{{THM}}}",
        r"50\% \url{a%20b}",
    ],
)
def test_what_latex_does_not_typeset_is_not_counted(outline, hidden):
    assert names(outline(hidden + LEM).statements) == "Lemma 0.1"


def test_equations(outline):
    body = r"""
        \section{a}\label{sec}
        \begin{lem}\begin{equation}\label{one} x \end{equation}\end{lem}
        \begin{align} a \nonumber\\ \begin{cases}b\\c\end{cases} \label{two}\\[2mm] \substack{d\\e} \end{align}
        \begin{subequations}\label{group}\begin{gather} a \\ b \label{second}\end{gather}\end{subequations}
        \[ x \tag{$*$}\label{star} \]
        \begin{multline} a \\ b \label{long one}\end{multline}
    """
    found = outline(body, THEOREMS + r"\numberwithin{equation}{section}")
    assert names(found.equations) == (
        "(1.1) one, (1.2) two, (1.3), (1.4) group, (1.4a), (1.4b) second, (*) star, (1.5) long one"
    )
    assert names(found.statements) == "Lemma 1.1"


@pytest.mark.parametrize("encoding", ["latin-1", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_files_as_people_save_them(outline, encoding, newline):
    found = outline(
        f"% é\n{THM}", r"\newtheorem{thm}{Théorème}", encoding=encoding, newline=newline
    )
    assert [(item.name, item.place) for item in found.statements] == [("Théorème 1", "paper.tex:5")]


def test_included_files(outline):
    Path("parts").mkdir()
    Path("mine.sty").write_text(THEOREMS)
    Path("parts/a.tex").write_text(rf"\section{{a}}{THM}\input parts/b.tex \endinput {THM}")
    Path("parts/b.tex").write_text(f"\n{LEM}")
    found = outline(r"\include{parts/a}\input{parts/b}", r"\usepackage{amsmath,mine}\input{xy}")
    assert names(found.statements) == "Theorem 1.1, Lemma 1.2, Lemma 1.3"
    assert found.statements[1].place == "parts/b.tex:2"


@pytest.mark.parametrize(("name", "cause"), [("gone", "cannot find gone"), ("paper", "itself")])
def test_a_bad_include_is_an_error(outline, name, cause):
    with pytest.raises(UsageError, match=f"paper.tex:4: .*{cause}"):
        outline(rf"\input{{{name}}}")
