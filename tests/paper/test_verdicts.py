"""Small papers through all three stages."""

import pytest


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
        r"We get \[ (-8)^{1/3} = -2. \]",
        r"For Fibonacci numbers and $\alpha = (1+\sqrt5)/2$, \[ 1 = 1. \] \section{Next} "
        r"So \[ \alpha^n = \alpha F_n + F_{n-1}. \]",
        r"Throughout, $p > 3$ is a prime and $n = (p-1)/2$. \section{Next} "
        r"So \[ \binom{p-1}{n} \equiv (-1)^n 4^{p-1} \pmod{p^3}. \]",
        r"The Fibonacci numbers are values of Fibonacci polynomials: \[ F_n(1) = F_n. \]",
        r"Let $g_k := k^2$ and $g(a, b) := ab$. So \[ g(k, k) = g_k. \]",
        r"For harmonic numbers, \[ 2\sum_{1 \le i < j \le k} \frac{1}{ij} = H_k^2 - H_k^{(2)}. \]",
        r"The Laguerre polynomials obey \[ L_1^{(\alpha)}(x) = 1 + \alpha - x. \]",
        r"Let $a_n := 2n$, but $a_0 = 1$. So \[ \sum_{k=0}^3 a_k = 13. \]",
        r"Put \[ H(x) := x \log x. \] So \[ H'(x) = \frac{1 + \ln x}{\ln 2}. \]",
        r"Let $a_n := 2n$. So \[ a_{mn} = m a_n. \]",
        r"For Legendre polynomials, let $D_n(x) := P_n(x)^2$. So \[ D_1(x) = x^2. \]",
        r"We write $(q)_n$. So \[ (aq)_2 = (1 - aq)(1 - aq^2). \]",
        r"With the Legendre symbol, for distinct odd primes $p$ and $q$, "
        r"\[ \left(\frac{p}{q}\right)\left(\frac{q}{p}\right) = (-1)^{(p-1)(q-1)/4}. \]",
        r"So \[ \sum_{n=1}^q \cos\frac{2\pi np}{q} + 1 = 1 \] where $0 < p < q$.",
        r"So \[ \sum_{i+j=n} 1 = n + 1. \]",
        r"With $xy = 1$ we get \[ (x+y)^2 = x^2 + y^2 + 2. \]",
        r"We get \[ \int_0^1\int_0^2 x \, dx \, dy = \frac{2}{2}. \]",
        r"We get \[ (x - x_1)(x - x_2) \cdots (x - x_n) = (-1)^n \prod_{k=1}^n (x_k - x). \]",
    ],
)
def test_it_holds_in_its_context(audited, text):
    assert audited(text).displays[-1].status == "holds"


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
        r"With Bernoulli numbers, \[ B_2(x) = x^2 + 5. \]",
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
        r"So \[ \sum_{k=0}^n (-1)^k = 1 \] for $n > 0$ even and 0 for $n < 0$ odd.",
        r"Let \[ K_N(x, N) = x^N. \] So \[ K_n(x, N) K_1(x, N) = x^{n+2}. \]",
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
        r"With probability $p$, we get \[ \sum_{k=0}^n k \binom{n}{k} p^k q^{n-k} = np. \]",
        r"Take the divisor function. Ramanujan's function has \[ \tau(2) = -24. \]",
        r"They agree at that height at which \[ \int_0^c y\,dy = \int_c^4 y\,dy. \]",
        r"Write $z = x + iy$. On the unit circle we have \[ \bar z = \frac{1}{z}. \]",
        r"With the cut along the positive axis we get \[ \log(-i) = \frac{3\pi i}{2}. \]",
        r"Leave the Catalan numbers. We keep the notation $C_n$ for ternary trees. So \[ C_3 = 6. \]",
        r"We get \[ |x - 1| + x = 1. \]",
        r"Moser studied \[ \sum_{k=1}^{m-1} k^n = m^n. \]",
        r"Ignoring small terms, we get \[ \sum_{k=1}^n \log k = n \log n - n. \]",
        r"It appears as \[ (a+b)^2 = a^2 + 3ab + b^2. \] The $3$ should be $2$.",
        r"Here $k$ runs over the even numbers: \[ \sum_{k=0}^n \binom{n}{k} = 2^{n-1}. \]",
        r"Taking principal values, we have \[ \int_{-1}^2 \frac{dx}{x} = \log 2. \]",
        r"So for the first three, \[ \int_0^1 x^n \, dx = \frac{1 + 2^{2-n}}{6}. \]",
        r"An indicator $I$ is idempotent, whence \[ (1-I)^2 = 1 - I. \]",
        r"So \[ a^3 + b^3 + c^2 \ge 3abc. \]",
    ],
)
def test_no_verdict_where_the_words_leave_doubt(audited, text):
    assert audited(text).displays[-1].status not in ("holds", "refuted")


@pytest.mark.parametrize(
    ("text", "fix"),
    [
        (r"Assume nothing. So \[ \tan z = \frac{\cos z}{\cos z}. \]", r"\sin(z)"),
        (r"Suppose $x > 0$; then \[ \ln(x^3) = 2\ln x. \]", "3"),
        (r"So \[ 1 + 2q + 3q^3 + 4q^3 + \cdots = \frac{1}{(1-q)^2}. \]", "3q^{3} → 3q^{2}"),
        (r"So \[ \sum_{n=0}^\infty \frac{1}{n^2} = \frac{\pi^2}{6}. \]", "n=1"),
        (
            r"So \[ \sin(\pi x) = 2\pi x \prod_{n=1}^\infty \left(1 - \frac{x^2}{n^2}\right). \]",
            "2",
        ),
        (r"Let $p$ be a prime. Then \[ (p-1)! \equiv 1 \pmod{p}. \]", "-"),
        (r"The Hermite polynomials obey \[ H_n'(x) = 3n H_{n-1}(x). \]", "→ 2nH"),
        (r"So \[ \sum_{k=r}^n \binom{k}{r} = \binom{n+1}{r}. \]", "r + 1"),
        (r"So \[ \sin 2x = 2 \sin x \cos x \iff \sin 2x = 3 \cos x \sin x. \]", r"→ 2 \cos x"),
        (
            r"Let $\alpha = (1+\sqrt5)/2$. For Fibonacci numbers, "
            r"\[ \alpha^n = \alpha F_n + F_{n+1}. \]",
            "F_{n-1}",
        ),
        (r"Clearly \[ x^2 + y^2 \le 2xy. \]", r"\le → \ge"),
        (r"So \[ (a_1 + a_2)^2 = a_1^2 + 2a_1a_3 + a_2^2. \]", "a_{2}"),
    ],
)
def test_an_identity_one_edit_away_shows_a_misprint(audited, text, fix):
    found = audited(text)
    assert found.displays[-1].status == "refuted"
    assert fix in found.claims[-1].witness.hint


@pytest.mark.parametrize(
    "text",
    [
        r"For all real $x$, \[ \sqrt{x^2+2x+1} = x+1. \]",
        r"For every odd $n$, \[ n^2 \equiv 1 \pmod{16}. \]",
        r"Wolstenholme proved that for $p \ge 3$, \[ \binom{2p-1}{p-1} \equiv 1 \pmod{p^3}. \]",
        r"For real $x$ we have \[ e^x \ge 1 + x + \frac{x^2}{2}. \]",
        r"For every integer $n \ge 1$ we have \[ 2^n \ge n^2. \]",
        r"\begin{lemma} Let $x, y > 0$. Then \[ x^2 + y^2 \ge 3xy. \] \end{lemma}",
    ],
)
def test_a_range_that_is_plainly_stated_is_not_narrowed(audited, text):
    assert audited(r"\newtheorem{lemma}{Lemma}" + text).displays[-1].status == "refuted"


def test_a_guessed_range_is_reported(audited):
    (display,) = audited(r"\[ \sum_{k=0}^\infty x^k = \frac{1}{1-x} \]").displays
    assert display.reason == "read with 0 < x, x < 1/5"
    assert display.sources == {"0 < x": "guessed", "x < 1/5": "guessed"}


def test_a_second_formula_is_no_condition_on_the_first(audited):
    text = r"For Fibonacci and Lucas numbers, \[ F_{2n} = F_n^2 + 2F_nF_{n-1}, \quad L_n = F_n. \]"
    found = audited(text)
    assert found.displays[0].status != "holds"
    assert found.claims[0].status == "PASS"
    assert not any("L" in x for x in found.tables[0]["where"])


def test_coprime_numbers_need_not_be_prime(audited):
    (table,) = audited(r"For coprime $m$ and $n$, \[ \gcd(m^2, n) = 1. \]").tables
    assert "gcd(m, n) = 1" in table["where"]
    assert "m prime" not in table["where"]


def test_each_value_in_a_row_is_checked(audited):
    found = audited(r"The Fibonacci numbers are \[ F_3 = 2, \quad F_4 = 3, \quad F_5 = 6. \]")
    assert [x.verdict == "refuted" for x in found.claims] == [False, False, True]


def test_both_orders_of_a_derivative_are_checked(audited):
    found = audited(r"So \[ \frac{d^2}{dx^3} x^4 = 12x^2. \]")
    assert [x.verdict == "refuted" for x in found.claims] == [False, True]


def test_a_fix_is_offered_in_the_authors_notation(audited):
    (claim,) = audited(r"We have \[ \frac{\alpha^2 - 1}{\alpha - 1} = \alpha - 1. \]").claims
    assert r"\alpha + 1" in claim.witness.hint


def test_no_fix_is_offered_that_merely_fits(audited):
    (claim,) = audited(r"We get \[ 720 - 10 = 700. \]").claims
    assert claim.verdict == "refuted"
    assert claim.witness.hint is None


def test_the_fix_is_in_the_side_that_its_chain_does_not_need(audited):
    found = audited(r"So \[ (x+1)^2 = x^2 + 3x + 1 = x(x+2) + 1. \]")
    hint = "holds with x^{2} + 3x + 1 → x^{2} + 2x + 1"
    assert [x.witness.hint for x in found.claims] == [hint, hint]


@pytest.mark.parametrize(
    "text",
    [
        r"We have \[ x^2 \ge 81 \] for $x > 9$ and \[ x^3 \ge 20x \] for $x > 1$.",
        r"We get \[ \sum_{j=0}^k (-1)^j = 1, \] and this vanishes for even $k$.",
        r"So \[ 1+1=2 \quad\text{and by doubling we get}\quad 2+2=5. \]",
        r"So \[ Q(\alpha - \bar\alpha) \in \mathbb{Z} \iff QiRw \in \mathbb{Z}. \]",
        r"We know harmonic numbers. The entropy is \[ H(1) = 1. \]",
    ],
)
def test_nothing_is_borrowed_to_make_it_hold(audited, text):
    assert audited(text).displays[-1].status != "holds"


@pytest.mark.parametrize("word", ["field", "matrix", "condition"])
def test_a_word_nearby_cannot_hide_a_misprint(audited, word):
    (display,) = audited(rf"So by the {word} \[ (a+b)^2 = a^2 + 3ab + b^2. \]").displays
    assert display.suspect
    assert word in display.reason
    assert display.comment.startswith("% conjcheck:")


def test_a_second_witness_lets_a_guess_refute(audited):
    text = r"We have \[ s_n = 2^n. \] So \[ s_{2n} = s_n^2. \] So \[ s_{n+1} = 3 s_n. \]"
    assert [x.status for x in audited(text).displays[1:]] == ["holds", "refuted"]


def test_a_misprint_constrains_nothing(audited):
    text = r"So \[ (x+1)^2 = x^2 + 3x + 1. \] And \[ (x+2)^2 = x^2 + 5x + 4. \]"
    assert [x.status for x in audited(text).displays] == ["refuted", "refuted"]


def test_gamma_beside_the_gamma_function_is_eulers_constant(audited):
    (display,) = audited(r"So \[ \Gamma'(1) = -\gamma. \]").displays
    assert display.sources == {"gamma = EulerGamma": "standard notation"}


def test_a_definition_outlives_its_section(audited):
    text = r"Put \[ g(x) := x^2. \] \section{Next} So \[ g(2x) = 4 g(x). \]"
    assert audited(text).displays[-1].status == "holds"


@pytest.mark.parametrize(
    "text",
    [
        r"For $|x|<1$ we have \[ \sum_{k=0}^\infty x^k = \frac{1}{1+x}. \]",
        r"For $0\le p\le 1$ and $n\ge 1$, \[ \sum_{k=0}^n k\binom nk p^k(1-p)^{n-k} = np^2. \]",
        r"So \begin{align} 1+1&=2 \\ \intertext{and by doubling} 2+2&=5 \end{align}",
        r"The series at $x=0$ is \[ e^x = \sum_{k=0}^\infty \frac{(-1)^k x^k}{k!}. \]",
        r"It is clear for $n=1$, and in general \[ \sum_{k=1}^n k^2 = \frac{n(n+1)}{2}. \]",
        r"The case $n=1$ is clear. We have \[ \sum_{k=1}^n k^3 = \frac{n^2(n+1)}{2}. \]",
        r"Assuming the lemma, we conclude that \[ 2^{10} = 1025. \]",
        r"We have \[ \pi = 3.1451. \]",
        r"Expanding, we get \[ (x+2)(x+3) = x^2+6x+5. \]",
    ],
)
def test_a_misprint_is_not_hidden(audited, text):
    (display,) = audited(text).displays
    assert display.status == "refuted" or display.suspect


@pytest.mark.parametrize("formula", ["|x| = x", r"\arcsin(\sin x) = x", r"e^x \ge 1 + x + x^2/2"])
def test_every_x_is_not_narrowed(audited, formula):
    assert audited(rf"For every $x$ we have \[ {formula}. \]").displays[0].status != "holds"


@pytest.mark.parametrize(
    "text",
    [
        r"The case $i=1$ is clear. The graph has $e=6$ edges, and $\pi = 2413$.",
        r"Let $e$ be the number of edges. For the cube we get \[ 8 - e + 6 = 2. \]",
        r"Let $\pi$ be a uniformizer. Then \[ \pi^2 = 2. \]",
        r"We have $e^{-10} = 0.0000$ and $\log 2 = 0.301$.",
        r"We have \[ \frac{12}{18} = \frac{\cancel{12}\,2}{\cancel{18}\,3}. \]",
        r"All is modulo $7$. \begin{tabular}{ccccc} $n$ &0&1&2&3\\ $n^2$ &0&1&4&2 \end{tabular}",
        r"Except for $n=3$, we have for all $n\ge1$ \[ 2^n \ge n^2. \]",
        r"Which is correct? \begin{enumerate}\item $2^3=6$ \item $2^3=8$ \end{enumerate}",
        r"Adding, $(1)+(2)=(4)$. So \[ 3 + 4 = 7 \;\; 2 + 2 = 4 \]",
        r"Work in $\mathbb{Z}_7$. This is our setting. Then we have \[ 3 \cdot 5 = 1. \]",
    ],
)
def test_what_is_right_is_not_refuted(audited, text):
    found = audited(text)
    assert "refuted" not in [x.status for x in (*found.displays, *found.inlines)]
