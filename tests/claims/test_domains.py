import pytest


def source(domains, arguments, *body):
    lines = "\n    ".join(body)
    return f"from conjcheck.functions import *\n@claim('c', {domains})\ndef c({arguments}):\n    {lines}\n"


@pytest.mark.parametrize(
    ("domains", "arguments", "body", "verdict"),
    [
        ("n=Integer(least=0), k=Integer(least=0, most='n')", "n, k", "yield holds(isinstance(k, int) and 0 <= k <= n)", "passed"),
        ("n=Integer(least=1, most=30), k=Integer(least=1, most=lambda n: n)", "n, k", "yield equal(k * binomial(n, k), n * binomial(n - 1, k - 1))", "proved"),
        ("x=Real(above=0, most=pi / 2)", "x", "yield at_most(2 * x / pi, sin(x), x)", "passed"),
        ("x=Real(above=0, most=pi / 2)", "x", "yield less_than(2 * x / pi, sin(x))", "refuted"),
        ("x=Rational(above=0), y=Rational(above='x')", "x, y", "yield less_than(1 / y, 1 / x)", "passed"),
        ("z=Complex(within=1)", "z", "yield less_than(0, re((1 + z) / (1 - z)))", "passed"),
        ("N=Size(1, reach=3), x=Real(above=0, count='N')", "N, x", "yield at_most(prod(x), (sum(x) / N) ** N)", "passed"),
        ("x=Real(), y=Real(), where='x + y = 1'", "x, y", "yield equal(x * x - y * y, x - y)", "passed"),
        ("x=Real(), where=lambda x: x * x > 2", "x", "yield holds(abs(x) > 1)", "passed"),
        ("x=Real()", "x", "assume(x > 1); yield less_than(x, x * x)", "passed"),
        ("x=Real()", "x", "assume(x * x < 0); yield equal(1, 1)", "undecided"),
        ("x=Real(), y=Complex()", "x, y", "yield equal((x + y) ** 2, x * x + 2 * x * y + y * y)", "proved"),
        ("k=Each(range(5))", "k", "assume(k); yield equal(Fraction(k, k), 1)", "proved"),
        ("z=Generic()", "z", "yield equal(gamma(z + 1), z * gamma(z))", "passed"),
        ("z=Generic()", "z", "yield equal(sqrt(conjugate(z)), conjugate(sqrt(z)))", "refuted"),
        ("N=Size(0)", "N", "yield equal(gamma(N + Fraction(1, 2)), factorial2(2 * N - 1) / 2**N * sqrt(pi))", "passed"),
        ("n=Integer(least=54, most=60)", "n", "yield holds(1 + 2**-n == 1)", "refuted"),
        ("n=Integer(least=1, most=100)", "n", "yield holds(1 / n * n == 1)", "proved"),
        ("n=Integer(least=0)", "n", "yield equal(sum(range(n + 1)), n * (n + 1) / 2); yield less_than(n, 2**n)", "passed"),
        ("n=Integer(least=1)", "n", "yield less_than(0, determinant([[Fraction(1, i + j + 1) for i in range(n)] for j in range(n)]))", "passed"),
        ("x=Real()", "x", "yield equal(1 if x in {0, 1} else x, x)", "refuted"),
        ("", "", "yield equal(sqrt(2) ** 2, 2)", "passed"),
        ("x=Real()", "x", "yield equal(x * 0.5, x / 2)", "error"),
    ],
)  # fmt: skip
def test_verdicts(check, domains, arguments, body, verdict):
    result = check(source(domains, arguments, body), profile_name="quick")
    assert result.verdict == verdict, result.reason


def test_a_witness_with_a_root_replays(conjcheck, write):
    domains = "x=Real(), y=Real(), where='x^2 + y^2 = 3'"
    assert conjcheck("run", write(source(domains, "x, y", "yield at_most(x, y)"))).status == 1
    replayed = conjcheck("replay")
    assert "stands" in replayed.out and "sqrt" in replayed.out
