"""A verdict is about the claim as it was written, and its extent is true."""

import pytest
import sympy

from conjcheck import check
from conjcheck.claims import claim as claims
from conjcheck.formula import ranges, unrolling
from conjcheck.formula.tree import Add, Negate, Numeral

HOLDS = ("passed", "proved")


def result_of(line):
    """A line is `statement  for condition; condition  with definition; definition`."""
    line, _, define = line.partition("  with ")
    statement, _, where = line.partition("  for ")
    parts = {"where": where, "define": define}
    options = {key: text.split("; ") for key, text in parts.items() if text}
    return check(statement, **options, seed=1, profile="quick", sizes=range(4))


@pytest.mark.parametrize(
    "line",
    [
        "Sum(x[i]*s(x[i]), (i,1,n)) = Sum(sin(x[i]), (i,1,n))  with s(0) = 1; s(t) = sin(t)/t",
        "Sum(d[i], (i,1,n)) >= 0  for d[i] = a[i+1] - a[i]; a[i+1] >= a[i]; n >= 1",
        "a[n] >= 2  for a[i+1] = a[i] + 1/a[i]; a[i] > 0; n >= 2",
        "Sum(x[i], (i,1,n)) >= n*y[1]  for x[i] >= y[i]; y[i+1] >= y[i]; n >= 1",
        "Sum(x[i], (i,1,n)) >= 0  for Sum(x[j], (j,1,i)) >= 0; n >= 1",
        "Product(1 - 1/p, p | n) = totient(n)/n  for 1 <= n <= 500; p prime",
        "f(30) = 10  for p prime  with f(n) = Sum(p, p | n)",
        "Sum(k, n >= k, k >= 1) = n(n+1)/2  for 1 <= n <= 50",
        "Limit(tan(x), x, pi/2) = oo  for x < pi/2",
        "Limit(floor(x), x, n) = n - 1  for n in Z; x < n; |n| < 3",
        "Limit(sin(x)/x, x, oo) = 0",
        "Limit(sin(pi*n), n, oo) = 0",
        "Limit(Sum(k/n^2, (k,1,n)), n, oo) = 1/2",
        "hyp1f1(1, x - 12, x) = hyp1f1(1, x - 12, x) + O(x^3)",
        "exp(z) != 0",
        r"2^{p-1} \equiv 1 \pmod{p}, \quad 2 < p \text{ prime}",
        r"\binom{p}{k} \equiv 0 \pmod{p}, \quad 0 < k < p \text{ prime}, p < 50",
        r"x^2 \ge x \quad \text{for integers } 0 \le x \le 100",
        r"n^2 \equiv 1 \pmod{8} \quad \text{as long as } n \text{ is odd}",
        r"2^n > n^2 \quad \text{from } n = 5 \text{ on}",
        r"2^n > n^2 \tag{$n \ge 5$}",
        r"1 + 2 + \cdots + n + 1 = \frac{(n+1)(n+2)}{2}, \quad 3 \le n \le 30",
        r"(n+1) \cdots 2n = \frac{(2n)!}{n!}, \quad 2 \le n \le 30",
        r"1 \cdot 3 \cdot 5 \cdots 2n - 1 = \frac{(2n)!}{2^n n!}, \quad 3 \le n \le 30",
        r"1 + \frac12 + \frac13 + \cdots + \frac{1}{2^n} \ge 1 + \frac{n}{2}, \quad 2 \le n \le 9",
        r"\frac{1}{n+1} + \cdots + \frac{1}{2n} < 1, \quad 1 \le n \le 30",
        r"\frac{1}{1-x-x^2} = 1 + x + 2x^2 + 3x^3 + \cdots, \quad |x| < \frac12",
        r"x_1 + \cdots + x_n \ge n \sqrt[n]{x_1 \cdots x_n}, \quad x_1, \ldots, x_n > 0, n \ge 1",
        r"x_1 + \cdots + x_n \le n x_n, \quad 0 < x_1 \le \cdots \le x_n, n \ge 1",
        r"(x+1)^2 = x^2 + O(x) \quad \text{as } x \to \infty",
        r"\sum_k \binom{-2}{k} x^k = \frac{1}{(1+x)^2}, \quad |x| < \frac12",
        r"\sum_{n \ge k, k \ge 1} k = \frac{n(n+1)}{2}, \quad 1 \le n \le 50",
        r"n x^2 > n, \quad n \ge 1, x > 1 \text{ or } x < -1",
        r"xy > 0, \quad x > 0, y > 0 \text{ or } x < 0, y < 0",
        r"|z + i| > 0 \quad \text{for } 0 < |z - i| < 2",
        "|z[1]| + |z[2]| < 6  for |z[1] - i| < 2; |z[2] - i| < 2",
        r"a > b \text{ and } c > 0 \implies ac > bc",
        r"a \le b, b \le c \implies a \le c",
        r"a_1 b_1 + \dots + a_n b_n > 0 \quad \text{for } a_1, \dots, a_n, b_1, \dots, b_n > 0, n \ge 1",
        r"|xy| < 1 \quad \text{for } 0 < |x|, |y| < 1",
        r"xy \le 1 \quad \text{for } 1 \ge x, y \ge 0",
        r"a^2 (x + y + z) > 0 \quad \text{for } a \ne 0, x, y, z > 0, a \in \mathbb{R}",
        r"a_1 + \dots + a_n \ge 0, \quad n \ge 2, a_i \ge 0 \text{ for } i \text{ odd}, a_i = 1 \text{ for } i \text{ even}",
        r"a^2 + b^2 = 1 - 2ab \quad \text{using } a + b = 1",
        r"\sum_{i + 2j = n} 1 = \lfloor n/2 \rfloor + 1, \quad 0 \le n \le 30",
        r"\sum_{0 < p < n} p = \frac{n(n-1)}{2}, \quad 1 \le n \le 30",
        "Sum(f(i), (i,1,n)) = 0  for 2 <= n <= 8  with f(k) = exp(2*pi*i*k/n)",
        r"-7 \bmod 3 = 2",
        r"0.999\ldots = 1",
        r"0.\overline{7} + 0.1\overline{6} = \frac{17}{18}",
        r"\lfloor a \rfloor = a, \quad a \in [5]",
    ],
)
def test_it_holds(line):
    assert result_of(line).verdict in HOLDS


@pytest.mark.parametrize(
    "line",
    [
        "G(m[1]+m[2]) = G(m[1]) + G(m[2])  for m[i] in Z; m[i] >= 0  with G(0)=0; G(1)=1; G(n)=G(n-1)+G(n-2)",
        "Sum(r(x[i]), (i,1,n)) = 0  for n >= 1  with r(0) = 0; r(t) = 1/t",
        "x[1] = x[2]  for x[i] in Z; x[i] >= 1; gcd(x[i], x[j]) = 1",
        "Limit(Sum(sin(k*pi*x)/k, (k,1,3)), x, oo) = 0",
        "Limit(x - floor(x), x, oo) = 0",
        "Limit(sin(1/x), x, 0) = 0",
        "Limit(sin(pi*n), n, oo) = 0  for n in R",
        "Limit((-1)^n, n, oo) = 1",
        "Limit(tan(x)/exp(x), x, oo) = 0",
        "Limit(exp(-1/x^2)/sin(1/x), x, 0) = 0",
        "floor(log(n)/log(2)) < 13  for n in Z; 1 <= n <= 8192",
        "frac(2*log(n)/log(100)) > 0  for n in Z; n >= 2",
        "mobius(10^60*169 + 169*7) != 0",
        "z^2 + z + 1 != 0",
        "|z^4 + z + 3| > 0",
        "exp(z) != z",
        "f(n,z) = 0 => im(z) = 0  for n >= 1; n in Z; z in C  with f(n,z) = z*(z^2 + z + n)",
        "Sum(z^k/k!, (k,0,n)) = 0 => re(z) < 0  for n >= 1; z in C",
        r"1 + 2 + \cdots + n - 1 = \frac{(n+2)(n-1)}{2}, \quad n \ge 3",
        r"\frac{1}{1-x-x^2} = 1 + x + 2x^2 + 4x^3 + \cdots",
        r"6 \mid n \implies 2 \mid n \text{ and } 4 \mid n",
        r"\binom{n}{k} = 1 \quad \text{for } k = n, \ldots, 0, \quad 0 \le n \le 10, n \in \mathbb{Z}",
        r"2 \mid abc \quad \text{if } a, b \text{ even or } c \text{ odd}",
        r"\sum_{i=1}^n |z_i|^2 = \sum_{i=1}^n z_i^2 \quad \text{for } z_1 \in \mathbb{R}, n \ge 2",
        r"-a \bmod n \le 0, \quad a, n \in \mathbb{N}",
    ],
)
def test_it_is_refuted(line):
    assert result_of(line).verdict == "refuted"


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("(x^2)^(1/4) = sqrt(x) + O(x)", "one side of 0"),
        ("Limit(x + tan(x)^2, x, oo) = oo", "cannot be told"),
        ("Limit((-1)^n, n, oo) = 1  for n even", "only an inequality"),
        ("a[2] >= 0  for a[i] in R; a[i] = a[i+1]^2", "say nothing of a[3]"),
        ("floor(sqrt(n)*sqrt(2)) < sqrt(2n)  for n in Z; n >= 3", "a family of points"),
        ("floor(sqrt(n)*sqrt(5000)) > 9  for n in Z; 4999 <= n <= 9000", "a finite range"),
        ("x^2 >= x  for x in R; X > 1", "X > 1 restricts no variable"),
        (r"x^2 + y^2 \ge \frac12, \quad x + y = 1", "may be a condition"),
        (r"\frac{1+x}{1-x-x^2} = 1 + 2x + 3x^2 + \cdots, \quad |x| < \frac12", "was guessed"),
        (r"1 + \frac12 + \cdots + \frac{1}{2^n} \ge 1 + \frac{n}{2}", "dots are ambiguous"),
        (r"1 \cdot 2 \cdots n + 1 > n!", "part of the last factor"),
        (r"x_1 x_2 + \dots + x_n x_1 = x_1 (x_2 + \dots + x_n)", "no simple general term"),
        (r"1 + 2 + \dots + n - k = \binom{n-k+1}{2}", "may be n or n - k"),
        (r"|x - y| \le b - a \quad \text{for } a \le x, y \le b", "may be a condition"),
        (r"\sum_k \binom{n}{k} = 2^n, \quad -5 \le n \le 5", "write its range"),
        ("Sum(a[i] - b[i], (i,1,n)) = 0  for a[n] = b[n]", "every entry or of that one"),
        ("Limit(gcd(n, 7), n, oo) = 1", "finds no limit"),
        (r"(a + b \bmod 5) < 5", "what this mod applies to"),
        (r"k \ne 2, \quad 1 \le k \le n \text{ odd}", "may speak of k or of n"),
        (r"2^n > n^2 \quad \text{since } n \text{ is large}", '"large" cannot be read'),
    ],
)
def test_it_says_why_there_is_no_verdict(line, said):
    result = result_of(line)
    assert result.verdict in ("undecided", "error")
    assert said in result.evidence


@pytest.mark.parametrize(
    ("line", "extent"),
    [
        ("n odd  for 1 <= n <= 9000; Mod(n,4) > 2", "for every n from 1 to 9,000 that the claim covers"),
        ("n^2 >= 100  for n in Z; |n| > 9; -5000 <= n <= 5000", "for every n from -5,000 to 5,000 that the claim covers"),
        ("n^2 >= n  for n in Z; 1 <= n <= 9000", "for every n from 1 to 9,000"),
        ("floor(sqrt(n)*sqrt(150001)) >= 0  for n in Z; n >= 149990", "for every n from 149,990 to 150,000"),
    ],
)  # fmt: skip
def test_the_extent_is_true(line, extent):
    assert result_of(line).as_dict()["evidence"]["extent"] == extent


def test_dots_with_no_general_term_are_never_proved():
    assert result_of(r"\frac{1}{1-2x} = 1 + 2x + 4x^2 + \cdots").verdict == "passed"


def test_sympys_namesakes_stay_apart():
    index, n = sympy.Symbol("k", integer=True), sympy.Symbol("n", integer=True, positive=True)
    factor = sympy.Symbol("k", positive=True)
    total = sympy.Sum(factor * index, (index, 1, n))
    relation = sympy.Eq(total, factor * n * (n + 1) / 2, evaluate=False)
    assert check(relation, seed=1, profile="quick").verdict in HOLDS


@pytest.mark.parametrize("line", ["z^4 + z + 3 != 0", "exp(z) != z", "z^3 = z + 7 => z in R"])
def test_a_root_as_a_witness_is_replayed(conjcheck, line):
    assert conjcheck("check", line, "--where", "z in C", "--seed", 1, "--out", "out").status == 1
    replayed = conjcheck("replay", "out/report.json")
    assert "RootOf(" in replayed.out
    assert "The witness stands" in replayed.out


# Each of these plants a fault in a rewriting. It must cost the verdict, and not turn it.


def test_a_wrong_unrolling_refutes_nothing(monkeypatch):
    monkeypatch.setattr(unrolling, "Add", lambda *terms: Add(*terms[1:]))
    result = result_of("Sum(x[i], (i,1,2)) = x[1] + x[2]")
    assert (result.verdict, "as written" in result.evidence) == ("undecided", True)


def test_a_wrong_unrolling_proves_nothing(monkeypatch):
    monkeypatch.setattr(unrolling, "Add", lambda *terms: Add(*terms[1:]))
    result = result_of("x[1] + Sum(x[i], (i,1,2)) = x[1] + x[2]")
    assert (result.verdict, "as written" in result.evidence) == ("undecided", True)


def test_a_lost_hypothesis_refutes_nothing(monkeypatch):
    real = claims.instances_of
    monkeypatch.setattr(claims, "instances_of", lambda *given: real(*given)._replace(held=[]))
    result = result_of("x[1] + x[2] > 0  for x[i] > 0")
    assert (result.verdict, "in the condition x[i] > 0" in result.evidence) == ("undecided", True)


def test_a_wrongly_solved_range_refutes_nothing(monkeypatch):
    real = ranges._end
    one_less = Negate(Numeral(ranges.UNIT))
    monkeypatch.setattr(ranges, "_end", lambda *given: Add(real(*given), one_less))
    result = result_of("Sum(k, 1 <= k <= n) = n(n+1)/2  for 1 <= n <= 9")
    assert (result.verdict, "as written" in result.evidence) == ("undecided", True)
