"""Notation and functions that no other test reaches. In each claim, «a‖b» is true with a and false with b."""

import re

import pytest

from conjcheck import check

CLAIMS = [
    # Power series of the rarer functions.
    "coeff(digamma(1 + x), x, 2) = «-‖»zeta(3)",
    "coeff(besselj(1, x) + besseli(1, x), x, 5) = «2‖3»/384",
    "coeff(polylog(3, x), x, 4) = 1/«64‖16»",
    "coeff(asin(x) + atanh(x), x, 3) = «1/2‖1/6»",
    "coeff(sinh(1 + x) + cosh(1 + x), x, 2) = E/«2‖3»",
    "coeff(qhyper([1/3], [], 1/2, x), x, 2) = «40‖41»/27",
    "coeff(Integral(sin(t)/t, (t, 0, x)), x, 3) = -1/«18‖6»",
    "coeff(qpochhammer(x, x, oo), x, 5) = «1‖-1»",
    # SymPy's spellings, and logic.
    "Eq(Subs(x^2, x, Rational(1, 2)), 1/«4‖2»)",
    "Or(Lt(n, 3), Ge(n^2, «9‖10»))  for n in Z",
    "(n > 2 => n^2 > «8‖9») and n^2 >= 0  for n in Z",
    # Analysis.
    "Integral(sin(x)/x + sin(sqrt(2)*x)/x, (x, 0, oo)) = «pi‖pi/2»",
    "Integral(2^(-x), (x, 0, oo)) + (1/2)^oo = «1‖2»/log(2)",
    "Integral(acot(x), (x, 1, 2)) = 2acot(2) - pi/4 + log(«5‖6»/2)/2",
    "gamma(x) > «22‖23»/25  for x > 0",
    "Limit(floor(n*sqrt(2))/n, n, oo) = sqrt(«2‖3»)",
    "Sum(i, 1 <= i <= 4, i <= j, 3j < 8 + i) = «9‖8»",
    # Objects.
    "exists s in Permutations(n): s[1] = n and s[n] = «1‖0»  for n >= 1",
    "forall m in Partitions(n): m[1] + len(m) <= n + «1‖0»  for n >= 1",
    "(eye(2) - A)*Sum(A^k, (k, 0, n)) = eye(2) - A^(n + «1‖0»)  for A in Matrices(2, R); 0 <= n <= 3",
    "rank(Matrix(i + j, (i, 1, n), (j, 1, n))) = «2‖3»  for n >= 3",
    "exists a, b in Z: abs(a) + abs(b) = n and a*b «>= 0‖> 0»  for n in Z; 1 <= n <= 9",
    "exists k >= 1: k! + binomial(k + 1, 2) = «34‖35»",
    "exists x >= 1, y >= 1: x*(x + 1)/2 + y = n  for n in Z; «2‖1» <= n <= 9",
    "isprime(n) = 0  for n in Z; 10^9 + «10‖0» <= n <= 10^9 + 20",
    # LaTeX.
    r"(x+1)^2 \overset{(1)}{=} x^2 + «2‖3»x + 1",
    r"\sin'(x) = \cos(«x‖2x»)",
    r"f(3) = «9‖8» \cdot 1  with f(x) = x \cdot x",
    r"\frac{df}{dx} = «2‖3»x  with f(x) = x \cdot x",
    r"\begin{vmatrix} a & b \\ c & d \end{vmatrix} = ad «-‖+» bc",
    r"{}_6W_5(\frac13; 2, 3, 2; \frac12, \frac19) = «1‖2» \cdot {}_6W_5(\frac13; 3, 2, 2; \frac12, \frac19)",
    r"2 \frac{3}{2} = «3‖4»",
]


def checked(line):
    line, _, define = line.partition("  with ")
    statement, _, where = line.partition("  for ")
    lists = {key: text.split("; ") for key, text in (("where", where), ("define", define)) if text}
    return check(statement, **lists, seed=1, profile="quick")


@pytest.mark.parametrize("line", CLAIMS)
def test_it_holds_and_its_twin_is_refuted(line):
    true, false = (re.sub("«(.*?)‖(.*?)»", rf"\{k}", line) for k in (1, 2))
    assert checked(true).verdict in ("passed", "proved"), checked(true)
    assert checked(false).verdict == "refuted", checked(false)


def test_a_scan_sieves_a_stretch_far_from_zero():
    """The gap of 282 after 436,273,009 is the longest below 10^9."""
    line = "isprime(n) = 0  for n in Z; 436273010 <= n <= 436280000"
    assert checked(line).witness["inputs"] == {"n": "436273291"}
