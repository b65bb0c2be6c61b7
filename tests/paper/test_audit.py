import json
from pathlib import Path

import pytest

from conjcheck.engine.options import Options
from conjcheck.latex.document import read_document
from conjcheck.paper.context import Context
from conjcheck.paper.examination import examine
from conjcheck.paper.side_file import Side

EXAMPLE = Path(__file__).parents[2] / "examples" / "audit" / "sums.tex"


def paper(text):
    Path("paper.tex").write_text(f"\\begin{{document}}\n{text}\n\\end{{document}}\n")
    return "paper.tex"


def displays():
    return json.loads(Path("reports/latest/report.json").read_text())["displays"]


@pytest.fixture
def findings(write):
    """Of the last display, in this process."""

    def findings(text):
        *_, item = Context(read_document(Path(paper(text))), Side()).items()
        options = Options(seed=1, profile_name="quick")
        return [examine(None, question, "c", options) for question in item.questions]

    return findings


def test_the_example(conjcheck):
    run = conjcheck("audit", EXAMPLE, "--seed", 1)
    assert run.status == 1
    assert "sums.tex:12: refuted (step 2 of 2)" in run.out
    assert [x["status"] for x in displays()] == ["holds", "refuted", "holds", "not-checked"]
    assert displays()[-1]["unknown"]
    assert "1 likely misprint" in Path("reports/latest/report.html").read_text()
    again = conjcheck("run", "reports/latest/claims.toml", "--profile", "quick", "--out", "again")
    assert [x["verdict"] for x in again.claims("again").values()].count("refuted") == 1


@pytest.mark.parametrize(
    "text",
    [
        r"$$\sum_{k=0}^\infty x^k = \frac{1}{1-x}$$",
        r"Let $p > 3$ be a prime. Then \[ p^2 \equiv 1 \pmod{24}. \]",
        r"Put \[ f(x) := x^2 + 1. \] We get \[ f(2x) = 4x^2 + 1. \]",
        r"For the harmonic numbers, \[ H_{n+1} = H_n + \frac{1}{n+1}. \]",
        r"\[ (a+b)^2 = \] \[ a^2 + 2ab + b^2 \]",
        r"For the Legendre symbol, \[ \left(\frac{2}{7}\right) = 1. \]",
        r"In degrees, \[ \sin 30 + \cos 60 = 1. \]",
        r"With Bernoulli numbers, \[ B_1 = -\frac12. \]",
        r"The Hermite polynomials obey \[ H_n'(x) = n H_{n-1}(x). \]",
        r"Logarithms are to base two. So \[ \log 8 = 3. \]",
        r"Put \[ u = x^2 + 1. \] Then \[ u^2 = x^4 + 2x^2 + 1. \]",
        r"Let $F_n$ count the tilings, a Fibonacci number. So \[ F_{2n} = F_n^2 + F_{n-1}^2. \]",
        r"With probability $p$, we get \[ \sum_{k=0}^n k \binom{n}{k} p^k q^{n-k} = np. \]",
        r"For Fibonacci numbers and $\alpha = (1+\sqrt5)/2$, \[ 1 = 1. \] \section{Next} "
        r"So \[ \alpha^n = \alpha F_n + F_{n-1}. \]",
        r"Throughout, $p > 3$ is a prime and $n = (p-1)/2$. \section{Next} "
        r"So \[ \binom{p-1}{n} \equiv (-1)^n 4^{p-1} \pmod{p^3}. \]",
        r"The Fibonacci numbers are values of Fibonacci polynomials: \[ F_n(1) = F_n. \]",
        r"Let $g_k := k^2$ and $g(a, b) := ab$. So \[ g(k, k) = g_k. \]",
        r"For harmonic numbers, \[ 2\sum_{1 \le i < j \le k} \frac{1}{ij} = H_k^2 - H_k^{(2)}. \]",
        r"The Laguerre polynomials obey \[ L_1^{(\alpha)}(x) = 1 + \alpha - x. \]",
        r"Let $a_n := 2n$, but $a_0 = 1$. So \[ \sum_{k=0}^3 a_k = 13. \]",
        r"Let $a_n := 2n$. So \[ a_{mn} = m a_n. \]",
        r"For Legendre polynomials, let $D_n(x) := P_n(x)^2$. So \[ D_1(x) = x^2. \]",
        r"We write $(q)_n$. So \[ (aq)_2 = (1 - aq)(1 - aq^2). \]",
        r"With the Legendre symbol, for distinct odd primes $p$ and $q$, "
        r"\[ \left(\frac{p}{q}\right)\left(\frac{q}{p}\right) = (-1)^{(p-1)(q-1)/4}. \]",
        r"So \[ \sum_{i+j=n} 1 = n + 1. \]",
        r"With $xy = 1$ we get \[ (x+y)^2 = x^2 + y^2 + 2. \]",
        r"We get \[ \int_0^1\int_0^2 x \, dx \, dy = \frac{2}{2}. \]",
        r"We get \[ (x - x_1)(x - x_2) \cdots (x - x_n) = (-1)^n \prod_{k=1}^n (x_k - x). \]",
    ],
)
def test_it_holds_in_its_context(findings, text):
    assert [x.status for x in findings(text)] == ["holds"]


@pytest.mark.parametrize(
    "text",
    [
        r"The circle \[ x^2 + y^2 = 1 \] is round.",
        r"Suppose that \[ (a+b)^2 = a^2 + 3ab + b^2. \]",
        r"We have \[ \sum_{k=1}^n g(k) = n^2. \]",
        r"We have \[ A_{i,2(N+1)-j} = A_{i,j}, \quad A_{j,i} = A_{i,j}. \]",
        r"Adding gives \[ 0 \equiv ab + u + v \pmod 2 \]",
        r"Adding gives \[ (-1)^{ab} = (-1)^u (-1)^v \]",
        r"We have \[ \sum_{k=0}^n c_k a_{m+k} = 0. \]",
        r"One must not calculate \[ (-8)^{2/6} = \sqrt[6]{(-8)^2}. \]",
        r"With Bernoulli numbers, \[ B_2(x) = x^2 - x + \frac16. \]",
        r"There are \[ \binom{52}{5} = 2,598,960 \] hands.",
        r"In the Weyl algebra, \[ (x+D)^2 = x^2+2xD+D^2+1. \]",
        r"In the last case both are negative, so \[ |x|+|y| = -x-y. \]",
        r"Then \[ |a_n - x| = x - a_n. \]",
        r"So \[ \frac{1}{i}\log(re^{i\phi}) = \phi - i\ln r + 2\pi n. \]",
        r"We have \[ A_{i,N+1} = (-1)^{i+1}, \quad A_{N+1,j} = (-1)^{j+1}. \]",
        r"First, \[ f(x) = x^2 + 1. \] A second example is \[ f(x) = x^2 + 2. \]",
        r"Thus \[ x^2 + y^2 < 2xy, \] a contradiction.",
        r"For all sides $a, b, c > 0$ of a triangle, \[ a^2 + b^2 + c^2 < 2(ab + bc + ca). \]",
        r"It is not true that \[ \sin(x+y) = \sin x \cos y - \cos x \sin y. \]",
        r"In base two, \[ 1 + 1 = 10. \]",
        r"In the middle of a row, \[ \binom{n}{k} = \binom{n}{k+1}. \]",
        r"For the prime $16843$ one has \[ \binom{2p-1}{p-1} \equiv 1 \pmod{p^4}. \]",
        r"Composite numbers differ: \[ (n-1)! \equiv 0 \pmod{n}. \]",
        r"Let $n$ be squarefree, with Möbius's $\mu$. "
        r"Then \[ \sum_{d|n} \mu(d)^2 d = \sum_{d|n} d. \]",
        r"For Fibonacci numbers, \[ F_{n+1}(x) - F_{n-1}(x) = x F_n(x). \]",
        r"Legendre polynomials are old. From now on $P_n$ denotes another family. "
        r"We find \[ \sum_{k=0}^n P_k(2) = \frac{(n+1)(n+2)}{2}. \]",
        r"Let $\alpha = (1+\sqrt5)/2$. Now $\alpha$ denotes a root. So \[ \alpha^2 = 2\alpha + 1. \]",
        r"Wolstenholme proved that for $p \ge 3$, \[ \binom{2p-1}{p-1} \equiv 1 \pmod{p^3}. \]",
        r"Take the divisor function. Ramanujan's function has \[ \tau(2) = -24. \]",
        r"They agree at that height at which \[ \int_0^c y\,dy = \int_c^4 y\,dy. \]",
        r"Write $z = x + iy$. On the unit circle we have \[ \bar z = \frac{1}{z}. \]",
        r"With the cut along the positive axis we get \[ \log(-i) = \frac{3\pi i}{2}. \]",
        r"We get \[ (-8)^{1/3} = -2. \]",
        r"Leave the Catalan numbers. We keep the notation $C_n$ for ternary trees. So \[ C_3 = 6. \]",
        r"Take $x = \pi/2$. It is done. In general \[ x^2 = 2x + \pi(\pi - 4)/4. \]",
        r"Moser studied \[ \sum_{k=1}^{m-1} k^n = m^n. \]",
        r"Ignoring small terms, we get \[ \sum_{k=1}^n \log k = n \log n - n. \]",
        r"It appears as \[ (a+b)^2 = a^2 + 3ab + b^2. \] The $3$ should be $2$.",
        r"Here $k$ runs over the even numbers: \[ \sum_{k=0}^n \binom{n}{k} = 2^{n-1}. \]",
        r"Taking principal values, we have \[ \int_{-1}^2 \frac{dx}{x} = \log 2. \]",
        r"So \[ k \cos k = \sin k. \] Hence \[ \int_0^1 \sin^2 kx \, dx = \frac{\sin^2 k}{2}. \]",
        r"So for the first three, \[ \int_0^1 x^n \, dx = \frac{1 + 2^{2-n}}{6}. \]",
        r"An indicator $I$ is idempotent, whence \[ (1-I)^2 = 1 - I. \]",
        r"So \[ a^3 + b^3 + c^2 \ge 3abc. \]",
    ],
)
def test_no_verdict_where_the_words_leave_doubt(findings, text):
    assert {x.status for x in findings(text)} <= {"not-checked"}


@pytest.mark.parametrize(
    ("text", "fix"),
    [
        (r"Assume nothing. In this case \[ \tan z = \frac{\cos z}{\cos z}. \]", "cos(z) → sin(z)"),
        (r"Suppose $x > 0$; then \[ \ln(x^3) = 2\ln x. \]", "3"),
        (r"So \[ 1 + 2q + 3q^3 + 4q^3 + \cdots = \frac{1}{(1-q)^2}. \]", "3*q^3 → 3*q^2"),
        (r"So \[ \sum_{n=0}^\infty \frac{1}{n^2} = \frac{\pi^2}{6}. \]", "(n, 1, oo)"),
        (
            r"So \[ \sin(\pi x) = 2\pi x \prod_{n=1}^\infty \left(1 - \frac{x^2}{n^2}\right). \]",
            "2",
        ),
        (r"Let $p$ be a prime. Then \[ (p-1)! \equiv 1 \pmod{p}. \]", "-"),
        (r"The Hermite polynomials obey \[ H_n'(x) = 3n H_{n-1}(x). \]", "2*n"),
        (r"For every odd $n$, \[ n^2 \equiv 1 \pmod{16}. \]", "mod 16 → mod 8"),
        (r"So \[ \sum_{k=r}^n \binom{k}{r} = \binom{n+1}{r}. \]", "r + 1"),
        (r"So \[ \sin 2x = 2 \sin x \cos x \iff \sin 2x = 3 \cos x \sin x. \]", "2*cos(x)"),
        (
            r"For Fibonacci numbers, let $\alpha = (1+\sqrt5)/2$. "
            r"So \[ \alpha^n = \alpha F_n + F_{n+1}. \]",
            "n - 1",
        ),
        (r"Clearly \[ (x-1)^2 \le 0, \] with equality only at $x = 1$.", ">="),
        (r"Clearly \[ x^2 + y^2 \le 2xy. \]", "<= → >="),
        (r"So \[ (a_1 + a_2)^2 = a_1^2 + 2a_1a_3 + a_2^2. \]", "a2"),
    ],
)
def test_an_identity_one_edit_away_shows_a_misprint(findings, text, fix):
    (found,) = findings(text)
    assert found.status == "refuted"
    assert fix in found.result.witness.hint


@pytest.mark.parametrize(
    "text",
    [
        r"For all real $x$, \[ \sqrt{x^2+2x+1} = x+1. \]",
        r"For real $x$ we have \[ e^x \ge 1 + x + \frac{x^2}{2}. \]",
        r"For every integer $n \ge 1$ we have \[ 2^n \ge n^2. \]",
        r"\begin{lemma} Let $x, y > 0$. Then \[ x^2 + y^2 \ge 3xy. \] \end{lemma}",
    ],
)
def test_a_range_that_is_plainly_stated_is_not_narrowed(findings, text):
    assert [x.status for x in findings(r"\newtheorem{lemma}{Lemma}" + text)] == ["refuted"]


def test_a_guessed_range_is_reported(findings):
    (found,) = findings(r"\[ \sum_{k=0}^\infty x^k = \frac{1}{1-x} \]")
    assert found.reason == "read with 0 < x, x < 1/5"


def test_a_second_formula_is_no_condition_on_the_first(findings):
    text = r"For Fibonacci and Lucas numbers, \[ F_{2n} = F_n^2 + 2F_nF_{n-1}, \quad L_n = F_n. \]"
    assert [x.status == "holds" for x in findings(text)] == [True, False]


def test_coprime_numbers_need_not_be_prime(findings):
    (found,) = findings(r"For coprime $m$ and $n$, \[ \gcd(m^2, n) = 1. \]")
    assert "gcd(m, n) = 1" in found.table["where"]
    assert "m prime" not in found.table["where"]


def test_each_value_in_a_row_is_checked(findings):
    found = findings(r"The Fibonacci numbers are \[ F_3 = 2, \quad F_4 = 3, \quad F_5 = 6. \]")
    assert [x.status for x in found] == ["holds", "holds", "refuted"]


def test_both_orders_of_a_derivative_are_checked(findings):
    found = findings(r"So \[ \frac{d^2}{dx^3} x^4 = 12x^2. \]")
    assert [x.status for x in found] == ["holds", "refuted"]


def test_a_fix_is_offered(findings):
    (found,) = findings(r"We have \[ (a+b)^3 = a^3 + 3a^2b - 3ab^2 + b^3. \]")
    assert found.status == "refuted"
    assert "-3*a*b^2 → 3*a*b^2" in found.result.witness.hint


def test_a_row_has_its_own_number(write):
    text = r"\begin{align} 1 &= 1, \\ 2 &= 2 \nonumber \\ &= 1 + 1, \\ 3 &= 3. \end{align}"
    (item,) = Context(read_document(Path(paper(text))), Side()).items()
    assert [x.number for x in item.questions] == ["1", "2", "2", "3"]


def test_a_side_file(conjcheck):
    Path("mine.py").write_text("def cubes(n):\n    return sum(k**3 for k in range(n + 1))\n")
    Path("side.toml").write_text(
        '[symbols.Q]\npython = "mine.py:cubes"\n[[display]]\ncontains = "1+1"\nskip = "a joke"\n'
    )
    name = paper("$$Q_3 = 36$$ and\n$$Q_4 = 101$$ and\n$$1 + 1 = 3$$")
    assert conjcheck("audit", name, "--side", "side.toml").status == 1
    assert [x["status"] for x in displays()] == ["holds", "refuted", "not-checked"]


def test_no_file_outside_the_folder_is_read_unless_allowed(conjcheck):
    Path("outside.tex").write_text("$$1 + 1 = 3$$")
    Path("in").mkdir()
    name = Path(paper(r"\input{../outside}")).rename("in/paper.tex")
    assert conjcheck("audit", name).status == 0
    assert conjcheck("audit", name, "--allow", ".").status == 1


def test_a_macro_without_end_costs_its_display_alone(conjcheck):
    assert conjcheck("audit", paper(r"\def\a{x\a} $$\a = 1$$ and $$2 + 2 = 4$$")).status == 0
    assert [x["status"] for x in displays()] == ["not-checked", "holds"]


def test_a_paper_that_cannot_be_read(conjcheck):
    assert conjcheck("audit", "missing.tex").status == 2
