"""Sources as TeX reads them."""

from pathlib import Path

import pytest
from pylatexenc.latexwalker import LatexWalker, LatexWalkerEndOfStream
from pylatexenc.macrospec import LatexContextDb

from conjcheck.latex.atoms import atoms_of
from conjcheck.latex.printing import printed
from conjcheck.latex.tokens import tokens_of
from conjcheck.paper.sources.documents import read_document


@pytest.fixture
def read(write):
    def read(body, preamble="", **others):
        for name, text in others.items():
            path = Path(name.replace("__", "/").replace("_", "."))
            path.parent.mkdir(exist_ok=True)
            path.write_text(text)
        Path("main.tex").write_text(f"{preamble}\n\\begin{{document}}\n{body}\n\\end{{document}}\n")
        return read_document(Path("main.tex"))

    return read


def sources(document):
    return [x.source.replace(" ", "") for x in document.displays]


def test_the_tokens_are_those_of_pylatexenc():
    source = (Path(__file__).parents[2] / "examples/audit/sums.tex").read_text(encoding="utf-8")
    walker, position, theirs = LatexWalker(source, latex_context=LatexContextDb()), 0, []
    with pytest.raises(LatexWalkerEndOfStream):
        while token := walker.get_token(position):
            position = token.pos + token.len
            theirs += [(token.arg, token.pos)] * (
                token.tok != "comment" and bool(token.arg.strip())
            )
    assert [(x.text, x.position) for x in tokens_of(source) if x.text.strip()] == theirs


@pytest.mark.parametrize(
    ("preamble", "body"),
    [
        (r"\newcommand{\eq}[1]{\[#1\]}", r"\eq{a=b}"),
        (r"\def\be{$$}\def\ee{$$}", r"\be a=b \ee"),
        (r"\let\be\equation \let\ee\endequation", r"\be a=b \ee"),
        (r"\def\be#1\ee{\begin{align}#1\end{align}}", r"\be a=b \ee"),
        (r"\newenvironment{eqn}{\equation}{\endequation}", r"\begin{eqn}a=b\end{eqn}"),
        (r"\NewEnviron{eqn}{\[\BODY\]}", r"\begin{eqn}a=b\end{eqn}"),
        (
            r"\NewDocumentEnvironment{eqn}{m}{\begin{#1}}{\end{#1}}",
            r"\begin{eqn}{align}a=b\end{eqn}",
        ),
        (r"\def\f(#1/#2){#1=#2}", r"\[\f(a/b)\]"),
        (r"\def\x{a}\let\y\x\def\x{b}", r"\[\y=\x\]"),
        (r"\def\x{a}\edef\y{\x}\def\x{b}", r"\[\y=\x\]"),
        (r"\def\x{b}", r"{\def\x{c}} \begin{center}\def\x{d}\end{center} \[a=\x\]"),
        (r"\def\x{c}", r"{\gdef\x{b}} \[a=\x\]"),
        (r"\expandafter\def\csname my x\endcsname{b}", r"\[a=\csname my x\endcsname\]"),
        (r"\NewDocumentCommand\f{s O{b}}{\IfBooleanTF#1{a}{#2}}", r"\[\f*=\f\]"),
        (r"\NewDocumentCommand\f{o}{\IfNoValueTF{#1}{a}{#1}}", r"\[\f=\f[b]\]"),
        (r"\newcommand\f[1][]{\ifthenelse{\equal{#1}{}}{a}{#1}}", r"\[\f=\f[b]\]"),
        (r"\newcommand\f[1]{\ifx\relax#1\relax a\else#1\fi}", r"\[\f{}=\f{b}\]"),
        (r"\makeatletter\def\f{\@ifstar{a}{b}}", r"\[\f*=\f\]"),
        (r"\def\f{\ifmmode b\else c\fi}", r"\[a=\f\]"),
        (r"\usepackage{empheq}", r"\begin{empheq}[box=\fbox]{align}a=b\end{empheq}"),
        ("", r"\begin{IEEEeqnarray}{rCl}a=b\IEEEyesnumber\end{IEEEeqnarray}"),
        ("", r"\begin{dmath}[label=x]a=b\end{dmath}"),
        (r"\documentclass{beamer}", r"\[a\pause=\alert<2>{b}\]"),
        # Dead text
        ("", r"\if0 \[1=2\]\fi \[a=b\]"),
        ("", r"\iffalse \ifx\a\b \fi \[1=2\]\else \[a=b\]\fi"),
        (r"\newif\ifold\oldfalse", r"\ifold\[1=2\]\else\[a=b\]\fi"),
        (r"\def\version{2}", r"\ifnum\version>1 \[a=b\]\else\[1=2\]\fi"),
        (r"\def\version{2}", r"\ifcase\version\[1=2\]\or\[1=3\]\or\[a=b\]\else\[1=4\]\fi"),
        ("", r"\ifdefined\old\[1=2\]\fi\[a=b\]"),
        (r"\newtoggle{new}\toggletrue{new}", r"\iftoggle{new}{\[a=b\]}{\[1=2\]}"),
        (r"\usepackage{changes}", r"\deleted{\[1=2\]}\replaced{\[a=b\]}{\[1=3\]}"),
        (r"\lstnewenvironment{sage}{}{}", "\\begin{sage}\n$ \\[1=2\\]\n\\end{sage}\\[a=b\\]"),
        ("", r"\lstinline{$$1=2$$} \verb|$$1=3$$| \[a=b\]"),
    ],
)
def test_what_is_printed(read, preamble, body):
    document = read(body, preamble)
    assert (sources(document), document.warnings) == (["a=b"], [])


@pytest.mark.parametrize(
    ("preamble", "formula", "meant"),
    [
        (r"\let\old\sum\renewcommand\sum{\displaystyle\old}", r"\sum_k k", r"\sum_k k"),
        (r"\renewcommand\left{\mathclose\bgroup\oldleft}", r"\left(x\right)", "(x)"),
        (r"\DeclarePairedDelimiter\abs{|}{|}", r"\abs[\big]{x}+\abs*{y}", "|x|+|y|"),
        (r"\DeclarePairedDelimiterX\p[2]{(}{)}{#1+#2}", r"\p*{x}{y}", "(x+y)"),
        (r"\usepackage{physics}", r"\dv[2]{y}{x}", r"\frac{d^2y}{dx^2}"),
        (r"\usepackage{physics}", r"\sin[2](x)+\sin[x]+\cos y", r"\sin^2(x)+\sin[x]+\cos y"),
        (r"\usepackage{physics}", r"\abs{x}\qty(1+x)", "|x|(1+x)"),
        ("", r"x\kern-2pt+\mskip 3mu plus 1mu y^{}\rule{0pt}{2ex}\eqno(3)", "x+y"),
        ("", r"\mathopen{}\left(x\right)\mathclose{}+\mathopen{(}y\mathclose{)}", "(x)+(y)"),
    ],
)
def test_what_is_read(read, preamble, formula, meant):
    (display,) = read(f"\\[{formula}\\]", preamble).displays
    assert printed(display.atoms, {}, str).text == printed(atoms_of(tokens_of(meant)), {}, str).text


def test_a_branch_that_may_be_dead_is_marked(read):
    around, inside = read(r"\ifdim\x>1pt \[1=2\]\fi \[1=\ifdim\x>1pt 1\else 2\fi\]").displays
    assert around.may_be_unprinted
    assert "cannot be decided" in str(inside.atoms)


def test_a_local_package_is_read_and_cannot_take_the_paper(read):
    document = read(r"\[\half x\]", r"\usepackage{mine}", mine_sty=r"\def\half#1{#1/2}\iffalse{")
    assert sources(document) == ["x/2"]


def test_an_import_has_a_folder_of_its_own_until_it_ends(read):
    files = {"a__one_tex": r"\input{two}", "a__two_tex": "$$a$$", "two_tex": "$$b$$"}
    assert sources(read(r"\import{a/}{one}\input{two}", **files)) == ["a", "b"]


def test_what_is_left_out_is_named(read):
    document = read(r"\include{a}\include{b}", r"\includeonly{a}", a_tex="$$a$$", b_tex="$$b$$")
    assert (sources(document), document.is_whole) == (["a"], True)
    assert document.warnings == [r"main.tex:3: b is left out by \includeonly"]


@pytest.mark.parametrize("body", [r"\input{gone}", r"\iffalse $$a$$", r"\begin{equation} a"])
def test_a_part_that_cannot_be_read_is_named(read, body):
    document = read(body)
    assert not document.is_whole
    assert document.warnings


def test_mathematics_that_no_display_holds_is_named(read):
    document = read(r"\begin{strange} \frac12 = x \end{strange}")
    assert ["main.tex:3" in x or "no display was found" in x for x in document.warnings] == [
        True
    ] * 2


def test_a_chapter_takes_the_preamble_of_the_file_that_it_names(read):
    read("", r"\def\x{b}", one_tex="% !TEX root = main.tex\n$$a=\\x$$")
    assert sources(read_document(Path("one.tex"))) == ["a=b"]
