"""What a research paper asks of the audit: its own definitions, standard symbols and asymptotics."""

import pytest

from conjcheck.engine.options import Options
from conjcheck.paper.audit import Audit
from conjcheck.paper.side_file import Side
from conjcheck.paper.sources.documents import read_document
from conjcheck.paper.trial.outcome import Outcome
from conjcheck.paper.trial.trial import try_question

#: What stands between « and » is true, and the misprint has what follows the ‖ instead.
TWINS = r"""
Define $a_n$ by \[ \sum_{n \ge 0} a_n \frac{x^n}{n!} = e^{e^x - 1}. \] Then \[ a_{n+1} = \sum_{k=0}^{«n‖n-1»} \binom{n}{k} a_k. \]
Put \[ B(x) = \sum_{n \ge 0} b_n x^n. \] We find \[ B(x) = \frac{1}{1-2x}. \] So \[ \sum_{k=0}^n b_k = 2^{n+1} «-‖+» 1. \]
Define $u_n$ by $u_0 = 1$ and \[ (n+1) u_{n+1} - (4n+2) u_n = 0. \] Then \[ u_n = \binom{«2‖3»n}{n}. \]
Define $T$ by \[ T(x) e^{-T(x)} = x. \] Then \[ T(x)^2 = x^2 e^{«2‖3»T(x)}. \]
We have \[ \sum_{k=1}^n \tilde a_k = n^«2‖3», \] where $\tilde a_k = 2k - 1$.
We have \[ h(2x) = «4‖5» h(x) - 3, \quad \text{where } h(x) = x^2 + 1. \]
Let $K_n^{\rm aff}(x) := x^n$. So \[ K_{2n}^{\rm aff}(x) = K_n^{\rm aff}(x^«2‖3»). \]
Let $s_0 := 1$. So \[ s(s+1) + s_0 = s^2 «+‖-» s + 1. \]
For Krawtchouk polynomials, \[ K_n(N; p, N) = (1 - p^{-1})^{n«‖+1»}. \]
For Gegenbauer polynomials, \[ C_n^\lambda(1) = \frac{(«2‖3»\lambda)_n}{n!}. \]
So \[ t F(1,1;2;-t) = \log(1 «+‖-» t). \]
So \[ (1-t)^a\,_2F_1(a, b; b; t) + t^2 = 1 «+‖-» t^2. \]
We use $\nu_p(n)$ to denote the exponent of $p$ in $n$. So \[ \nu_3(«27‖81») = 3. \]
For Stirling numbers, \[ \left[{n+1 \atop 2}\right] = n! \sum_{k=1}^{n«‖+1»} \frac1k. \]
So \[ 3^4 \equiv_{5} «1‖2». \]
For any function $g$, \[ \sum_{k=0}^{n-1} (g(k+1) - g(k)) = g(n) «-‖+» g(0). \]
So \[ \sum_{k=0}^{n} \binom{n}{k} w(k) = \sum_{k=0}^{n} \binom{n}{k} w(n «-‖+» k). \]
We have \[ x^2 + y^2 = 1. \] Hence \[ (x + y)^2 + (x-y)^4 = 2 «-‖+» 2xy + 4x^2y^2. \]
As $n \to \infty$, \[ \sum_{k=1}^n \frac{1}{\sqrt k} = «2‖3»\sqrt{n} + O(1). \]
So \[ \sin x = x «-‖+» \frac{x^3}{6} + O(x^5). \]
So \[ \sum_{n \le N} n = \frac{N(N «+‖-» 1)}{2}. \]
So \[ \sum_{j=1}^{40} \frac{1}{j^2} = 1 + \frac14 + \frac1{«9‖6»} + \frac1{16} + \cdots + \frac1{1600}. \]
So \[ 1 + 3 + «5‖8» + 7 + 9 + \cdots + (2n-1) = n^2. \]
"""


def twin(line, is_true):
    before, _, rest = line.partition("«")
    choices, _, after = rest.partition("»")
    return before + choices.split("‖")[not is_true] + after


@pytest.mark.parametrize("line", TWINS.strip().splitlines())
def test_it_holds_and_its_misprint_is_noticed(audited, line):
    assert audited(twin(line, is_true=True)).displays[-1].status == "holds"
    misprinted = audited(twin(line, is_true=False)).displays[-1]
    assert misprinted.status == "refuted" or misprinted.suspect


@pytest.mark.parametrize(
    "text",
    [
        r"The map is \[ w \mapsto (w+1)^2 = w^2 + 3w + 1. \]",
        r"So \[ \Pr\{E\} = (a+b)^2 = a^2 - 2ab + b^2. \]",
        r"So \[ (a+b)^2 = \Pr\{E\} = a^2 - 2ab + b^2. \]",
    ],
)
def test_a_side_that_cannot_be_read_costs_only_its_links(audited, text):
    (display,) = audited(text).displays
    assert display.status == "refuted" or display.suspect


@pytest.mark.parametrize(
    "text",
    [
        r"So \[ \chi(x + y) = \chi(x) \chi(y). \]",
        r"So \[ k^2 = o(n). \]",
        r"So \[ \sin x = O(x^3) \] there.",
        r"So \[ \binom{2s - e}{s} \equiv_2 \binom{2s - e}{s + 1}. \]",
        r"Here \[ X \sim N(0, 1). \]",
    ],
)
def test_what_shows_nothing_neither_holds_nor_is_refuted(audited, text):
    assert audited(text).displays[0].status not in ("holds", "refuted")


def test_a_step_names_the_line_that_it_rests_on(audited):
    step = audited("We have \\[ x^2 + y^2 = 1. \\]\nHence \\[ x^4 - y^4 = x^2 - y^2. \\]").displays[
        1
    ]
    assert step.status == "holds" and step.sources["x^2 + y^2 = 1"] == "line 2"


def test_a_first_look_comes_first_and_survives_a_time_limit(paper, tmp_path):
    order = []

    def start(question, id):
        order.append(question.is_first_look)
        if not question.is_first_look:
            return lambda: Outcome("undecided", "time", is_cut_short=True)
        return lambda: try_question(question, id, Options(seed=1, profile_name="quick"))

    name = paper(r"For every real $x$, \[ x^2 + 1 \ge 2x. \] So \[ (a+b)^2 = a^2 - 2ab + b^2. \]")
    found = Audit().add(read_document(tmp_path / name), Side(), start)
    assert order == [True, True, False]
    assert [x.status for x in found.displays] == ["holds", "refuted"]


@pytest.mark.parametrize(
    "text",
    [
        r"For even $n$, as $n \to \infty$, \[ 2 \lfloor n/2 \rfloor = n + o(1). \]",
        r"Let $g$ be any function. Suppose that $g$ is even. Then \[ g(x) + 2g(-x) = 3g(x). \]",
        r"Let $f(x) := x^3$. Define $f'(x) := f(x+1) - f(x)$. Then \[ f'(x) = 3x^2 + 3x + 1. \]",
        r"Let $\sum_{n=-\infty}^{\infty} a_n z^n := \frac{1}{1-z}$. Then \[ a_{-1} + a_{-2} = -2. \]",
    ],
)
def test_what_the_words_make_true_is_not_refuted(audited, text):
    assert audited(text).displays[-1].status != "refuted"


@pytest.mark.parametrize(
    "text",
    [
        r"For large $x$, \[ \sqrt{1+x^2} \sim 1 + x^2/2. \]",
        r"So \[ \sqrt{1+x^2} \sim x \] as $x \to 0$, and \[ \sqrt{1+x^2} \sim 1 \] as $x \to \infty$.",
        r"We have \[ x^2 + y^2 = 1. \] For all real $x$ and $y$, \[ x^4 - y^4 = x^2 - y^2. \]",
    ],
)
def test_what_the_words_make_false_does_not_hold(audited, text):
    assert "holds" not in [x.status for x in audited(text).displays]


def test_braces_are_read_as_they_are_printed(audited):
    (display,) = audited(
        r"So \[ \frac{n!}{{n^k (n-k)}!} = \prod_{j=0}^{k-1} (1 - j/n). \]"
    ).displays
    assert display.status == "holds"


def test_the_meaning_under_which_more_holds_wins(audited):
    text = r"With Bernoulli numbers, \[ B_1 = -\frac12, \] \[ 2B_1 + B_0 = 0, \] \[ B_1 + B_2 = \frac23. \]"
    assert [x.rule or x.status for x in audited(text).displays] == ["holds", "holds", "outvoted"]


def test_a_recurrence_with_no_first_value_holds_for_any(audited):
    text = r"Define \[ a_n := 2a_{n-1} + 1. \] Then \[ a_{n+2} - 4a_n = 3. \]"
    assert audited(text).displays[1].status == "holds"


def test_an_equation_has_the_number_that_the_paper_prints(audited):
    text = r"\renewcommand{\theequation}{\Roman{equation}}\setcounter{equation}{13}"
    found = audited(text + r"\begin{equation} 2 + 2 = 4 \end{equation}")
    assert found.displays[0].numbers == ["XIV"]
