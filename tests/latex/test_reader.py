from contextlib import suppress
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from conjcheck import check
from conjcheck.errors import ClaimError
from conjcheck.formula.plain.parser import Names, parse_expression, parse_logic
from conjcheck.formula.tree import Add, Divide, Multiply, Name, Negate, Numeral
from conjcheck.latex.atoms import atoms_of
from conjcheck.latex.reader import read
from conjcheck.latex.relations import Relations
from conjcheck.latex.tokens import tokens_of


@pytest.mark.parametrize(
    ("true", "right", "wrong"),
    [
        (r"\frac12 + \tfrac{1}{3} = {5 \over 6}", "5", "7"),
        (r"\sin 2x = 2 \sin x \cos x", r"\cos", r"\sin"),
        (r"\sum_{k=0}^{n} \binom{n}{k} = 2^n, \quad n \ge 0", "k=0", "k=1"),
        (r"1 + 3 + 5 + \cdots + (2n-1) = n^2, \quad n \ge 1", "n^2", "n^3"),
        (r"\int_0^1 \frac{dx}{1+x^2} = \frac{\pi}{4}", "4", "2"),
        (r"\left\lfloor \sqrt[3]{30} \right\rfloor = 3", "30", "20"),
        (r"\sum_{d \mid 12} d = 28", "12", "14"),
    ],
)
def test_a_formula_and_its_misprint(true, right, wrong):
    assert check(true, seed=1, profile="quick").verdict in ("passed", "proved")
    assert check(true.replace(right, wrong), seed=1, profile="quick").verdict == "refuted"


def value(node):
    if isinstance(node, Name | Numeral):
        return {"x": Fraction(17, 101), "y": Fraction(-29, 13)}.get(node.label) or Fraction(
            str(node.label)
        )
    first, *rest = map(value, node.parts)
    for each in rest:
        first = {Add: first.__add__, Multiply: first.__mul__, Divide: first.__truediv__}[
            type(node)
        ](each)
    return -first if isinstance(node, Negate) else first


FORMULAS = st.recursive(
    st.sampled_from(["x", "y", "2", "3", "10"]),
    lambda inner: (
        st.builds("({}) {} ({})".format, inner, st.sampled_from("+-*/"), inner)
        | inner.map("-({})".format)
    ),
    max_leaves=8,
)


@settings(max_examples=200)
@given(FORMULAS)
def test_printed_latex_reads_back_to_the_same_value(text):
    tree = parse_expression(text, Names(), [])
    atoms = atoms_of(tokens_of(tree.latex()))
    with suppress(ZeroDivisionError):
        assert value(Relations(atoms, {}).expression(atoms)) == value(tree)


PIECES = (
    r"x n 2 + - = < ^ _ { } ( ) | ! , & \\ \frac \sum \int dx \left( \right) \sin \cdots \lim \to"
)


@settings(max_examples=300)
@given(st.lists(st.sampled_from(PIECES.split()), max_size=10).map(" ".join))
def test_any_text_is_read_or_refused(text):
    with suppress(ClaimError):
        assert read(text, [], [], [], latex=True).statement.text()
    with suppress(ClaimError):
        assert parse_logic(text.replace("\\", ""), Names(), []).text()


@pytest.mark.parametrize(
    "text",
    [
        r"z = 2 \pm \sqrt{3}",
        r"n^2 \equiv \pm 1 \pmod{5}",
        r"\binom{52}{5} = 2,598,960",
        r"\left(\frac{2}{p}\right) = 1",
        r"\genfrac{(}{)}{}{}{-1}{p} = 1",
        r"\left(\!\binom{n}{2}\!\right) = \binom{n+1}{2}",
        r"[n+1] = 1 + q",
        r"2[4k+1] = q^k",
        r"\left\{\sqrt{n^2+1}\right\} < \frac{1}{2n}",
        r"du = 2\,dx",
        r"\log (n+1)! = n",
        r"\log (1+x)^2 = 2\log(1+x)",
        r"\cos (a+b)x = 1",
        r"\prod_{k=1}^{n} (n+k) / n! = 1",
        r"\sum_{n=1}^9 n \Big/ \sum_{n=1}^9 n^2 = 1",
        r"\frac{d}{dx} x^2 \cdot \frac{d}{dx} x^3 = 6x^3",
        r"\sin x = x \quad \text{as } x \to \infty",
        r"\int e^x \, dx = e^x - I",
        r"1 + x^2 \Big|_0^1 = 2",
    ],
)
def test_what_would_be_misread_is_refused(text):
    with pytest.raises(ClaimError):
        read(text, [], [], [], latex=True)


def reading(text):
    found = read(text, [], [], [], latex=True)
    return " where ".join([found.statement.text(), *(x.text() for x in found.conditions[:2])])


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        (r"x^2 = y \quad (x + y > 0)", "x^2 = y where x + y > 0"),
        (r"x^2 = y, \quad |4x| < 1", "x^2 = y where Abs(4*x) < 1"),
        (r"x^2 = y \quad \text{as long as } x > 1", "x^2 = y where x > 1"),
        (r"x^2 < y \text{ for } 0 \le x, y \le 1", "x^2 < y where 0 <= x where x <= 1"),
        (
            r"|x| &= x, \quad x > 0 \\ |x| &= -x, \quad x < 0",
            "(x > 0 => Abs(x) = x) and (x < 0 => Abs(x) = -x)",
        ),
        (r"[x^3](1+x)^5 = 10", "coeff((1 + x)^5, x, 3) = 10"),
        (r"x^{\underline{2}} = x^{\overline{2}}", "ff(x, 2) = rf(x, 2)"),
        (r"\max\{2, 3\} = 3", "Max(2, 3) = 3"),
        (r"\phi^2 = \varphi^2", "phi^2 = phi_var^2"),
        (r"\left. x^2 - x \right|_0^2 = 2", "2^2 - 2 - (0^2 - 0) = 2"),
        (r"\pi = 3.14\ldots", "Abs(pi - 157/50) <= 1/100"),
        (r"x^23 = {5 \choose 2}", "x^2*3 = binomial(5, 2)"),
        (r"\ln^2 x = n(n+1)", "log(x)^2 = n*(n + 1)"),
        (r"\sum_{1 \le i, j \le 3} ij = 36", "Sum(Sum(i*j, 1 <= j <= 3), 1 <= i <= 3) = 36"),
        (
            r"\prod_{1 \le i < j \le 3} (j - i) = 2",
            "Product(Product(j - i, i + 1 <= j <= 3), 1 <= i <= 3) = 2",
        ),
        (
            r"\sum_{\substack{1 \le k \le 9 \\ k \text{ odd}}} k = 25",
            "Sum(k, (k, 1, 9), k odd) = 25",
        ),
        (r"\sum_{n \in \mathbb{Z}} 2^{-n^2} < 3", "Sum(2^(-n^2), -oo <= n <= oo) < 3"),
        (r"\sin(x \pm y) = \cos(x \mp y)", "sin(x + y) = cos(x - y) and sin(x - y) = cos(x + y)"),
        (
            r"|x| = \begin{cases} x & x > 0 \\ -x & \text{otherwise} \end{cases}",
            "Abs(x) = Piecewise((x, x > 0), (-x, True))",
        ),
        (r"2^n > n \qquad (n = 1, 2, \ldots)", "2^n > n where n in Z where n >= 1"),
        (r"(\sin x)' = \cos x", "Derivative(sin(x), (x, 1)) = cos(x)"),
        (r"\lim_{x \to 0^+} x^x = 1", 'Limit(x^x, x, 0, "+") = 1'),
        (r"7 \equiv 1 \pmod 3", "7 ≡ 1 (mod 3)"),
        (r"7 \equiv 1 \ (\mathrm{mod}\ 3)", "7 ≡ 1 (mod 3)"),
        (r"7 \equiv 1 \mod 3", "7 ≡ 1 (mod 3)"),
        (r"\begin{vmatrix} 1 & 2 \\ 3 & 4 \end{vmatrix} = -2", "det([[1, 2], [3, 4]]) = -2"),
        (r"\det(i + j)_{1 \le i, j \le 3} = 0", "det(i + j, (i, 1, 3), (j, 1, 3)) = 0"),
        (r"J_\nu(x) = \operatorname{Li}_2(x)", "besselj(nu, x) = polylog(2, x)"),
        (r"{}_2F_1(a, b; c; z) = (a)_3", "hyper([a, b], [c], z) = rf(a, 3)"),
        (
            r"(a, b; q)_\infty = \binom{4}{2}_q",
            "qpochhammer(a, q, oo)*qpochhammer(b, q, oo) = qbinomial(4, 2, q)",
        ),
        (r"\delta_{mn} \le \Gamma(\zeta(2))", "KroneckerDelta(m, n) <= gamma(zeta(2))"),
        (
            r"x - \frac{x^3}{3!} + \frac{x^5}{5!} - \cdots = \sin x",
            "Sum((-1)^k*(x^(2*k + 1)/factorial(2*k + 1)), (k, 0, oo)) = sin(x)",
        ),
        (
            r"(1+x)(1+xq)\cdots(1+xq^{n-1}) = 1",
            "Product(1 + x*q^(k - 1), (k, 1, n)) = 1 where n >= 1",
        ),
        (r"x_1 \cdots x_n = 1", "Product(x[k], (k, 1, n)) = 1 where n >= 1"),
        (r"1 &= 2 - 1 \label{a} \\ &= 3 - 2. \tag{4} % why", "1 = 2 - 1 and 2 - 1 = 3 - 2"),
    ],
)
def test_it_is_read_as_it_was_meant(text, meant):
    assert reading(text) == meant


@pytest.mark.parametrize(
    ("true", "right", "wrong"),
    [
        (r"\int x \cos x \, dx = x \sin x + \cos x + C", "+ \\cos", "- \\cos"),
        (r"\int \ln x \, dx = x \ln x - \int 1 \, dx", "- \\int", "+ \\int"),
        (r"{d \over dx} x^3 = 3x^2", "3x", "2x"),
        (r"\sum_k \binom{n}{2k} = 2^{n-1}, \quad n \ge 1", "n-1", "n"),
        (r"\sum_{2 < p \le 12} p = 26", "26", "75"),
        (r"[3]_q = 1 + q + q^2 \,", "q^2", "q^3"),
        (r"\sqrt{2} = 1.41421\ldots", "421", "423"),
    ],
)
def test_more_notation_and_its_misprint(true, right, wrong):
    test_a_formula_and_its_misprint(true, right, wrong)
