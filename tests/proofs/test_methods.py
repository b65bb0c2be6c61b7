"""Each method proves the claims that it is meant for, and its proof can be printed."""

import json

import pytest

from conjcheck.proofs import checker, writing
from conjcheck.report.mathml import typeset

N = "  for n in Z; n >= 0"
POSITIVE = "  for a > 0; b > 0; c > 0"
CLAIMS = {
    "a normal form": [
        "cos(4*z) = 8*cos(z)^4 - 8*cos(z)^2 + 1",
        "cos(x + pi/3) + cos(x - pi/3) = cos(x)",
        "gamma(z)*gamma(1 - z) = pi/sin(pi*z)",
        "gamma(z)*gamma(z + 1/2) = 2^(1 - 2*z)*sqrt(pi)*gamma(2*z)  for z > 0",
        "binomial(n + 1, k + 1) = binomial(n, k) + binomial(n, k + 1)" + N + "; k in Z",
    ],
    "induction": [
        "Sum(k*factorial(k), (k, 1, n)) = factorial(n + 1) - 1" + N,
        "Product(1 - 1/k^2, (k, 2, n)) = (n + 1)/(2*n)  for n in Z; n >= 2",
        "(1 + x)^n >= 1 + n*x" + N + "; x >= -1",
        "Sum(1/k^2, (k, 1, n)) <= 2 - 1/n  for n in Z; n >= 1",
    ],
    "Gosper's method": [
        "Sum((-1)^k*binomial(n, k)*harmonic(k), (k, 0, n)) = -1/n  for n in Z; n >= 1"
    ],
    "Zeilberger's method": [
        "Sum(binomial(a, k)*binomial(b, n - k), (k, 0, n)) = binomial(a + b, n)" + N,
        "Sum(binomial(n - k, k), (k, 0, n)) = fibonacci(n + 1)" + N,
        "Sum(binomial(n, 2*k), (k, 0, floor(n/2))) = 2^(n - 1)  for n in Z; n >= 1",
        "Sum(binomial(n, k)*lucas(k), (k, 0, n)) = lucas(2*n)" + N,
        "Sum((-1)^(k + 1)*binomial(n, k)/k, (k, 1, n)) = harmonic(n)" + N,
        "Sum((-1)^k*qbinomial(2*n, k, q), (k, 0, 2*n)) = qpochhammer(q, q^2, n)" + N,
        "(n + 1)*u(n + 1) = (4*n + 2)*u(n)" + N + "  with u(m) = Sum(binomial(m, k)^2, (k, 0, m))",
    ],
    "a recurrence and its first values": [
        "fibonacci(m + n) = fibonacci(m)*fibonacci(n + 1) + fibonacci(m - 1)*fibonacci(n)"
        "  for m, n in Z",
        "u(n) = 3^n - 2^n" + N + "  with u(0) = 0; u(1) = 1; u(n) = 5*u(n - 1) - 6*u(n - 2)",
        "9 | 4^n + 15*n - 1" + N,
        "a - b | a^n - b^n" + N + "; a, b in Z",
        "n^2 ≡ 1 (mod 8)  for n odd",
    ],
    "a bound for algebraic numbers": [
        "sqrt(5 + 2*sqrt(6)) = sqrt(2) + sqrt(3)",
        "cos(pi/7) - cos(2*pi/7) + cos(3*pi/7) = 1/2",
    ],
    "exponentiating to an algebraic number": [
        "atan(1/2) + atan(1/3) = pi/4",
        "log(3 + 2*sqrt(2)) = 2*log(1 + sqrt(2))",
    ],
    "differentiation": [
        "atan(x) + atan(1/x) = pi/2  for x > 0",
        "Integral(t*exp(t), (t, 0, x)) = (x - 1)*exp(x) + 1  for x in R",
    ],
    "Sturm's theorem": ["x^6 - 3*x + 3 > 0  for x in R"],
    "monotonicity": ["exp(x) >= 1 + x  for x in R", "log(1 + x) > x - x^2/2  for x > 0"],
    "interval arithmetic": ["cos(x) + x^2 > 1/2  for x >= -3; x <= 3"],
    "difference substitution": [
        "a/(b + c) + b/(c + a) + c/(a + b) >= 3/2" + POSITIVE,
        "a*b*c <= 1/27" + POSITIVE + "; a + b + c = 1",
        "(x^2 + y^2 + 1)^3 >= 27*x^2*y^2  for x, y in R",
    ],
    "a sum of squares": [
        "a^2 + b^2 + 1 >= a*b + a + b  for a, b in R",
        "a^4 + b^4 + c^4 >= a*b*c*(a + b + c)  for a, b, c in R",
    ],
    "the signs of its factors": ["a + b >= 2*sqrt(a*b)  for a >= 0; b >= 0"],
}


@pytest.mark.parametrize(
    ("method", "line"), [(method, line) for method, lines in CLAIMS.items() for line in lines]
)
def test_it_is_proved(problem, found, method, line):
    certificate = found(line).certificate
    assert certificate is not None
    checker.check(problem(line), json.loads(json.dumps(certificate)))
    proof = writing.written(problem(line), certificate)
    assert method in proof.method
    pieces = [
        x for step in proof.steps for x in (step.formula, "$" in step.text and step.text) if x
    ]
    assert [x for x in pieces if "<code" in typeset(x)] == []


def test_each_relation_of_a_chain_has_its_part(found):
    line = "x/(1 + x) < log(1 + x) < x  for x > 0"
    assert len(found(line).certificate["parts"]) == 2
    assert found(line.replace("< x ", "< x/2 ")).certificate is None


def test_a_quadratic_needs_no_solver(found, monkeypatch):
    monkeypatch.setattr("conjcheck.proofs.finders.squares.find_spec", lambda name: None)
    assert found("a^2 + b^2 + 1 >= a*b + a + b  for a, b in R").certificate is not None


def test_where_a_proof_breaks_down_is_handed_on(found):
    line = "Sum((-1)^k*binomial(n, k)*binomial(k, 700), (k, 0, n)) = 0" + N
    assert "700" in [point["n"].text() for point in found(line).points]


def test_a_denominator_whose_terms_have_one_sign_cannot_vanish(found):
    line = "Sum(1/((k + m)*(k + m + 1)), (k, 1, n))*(m*n + 1) = n*(m*n + 1)^2/((m + 1)*(n + m + 1)*(m*n + 1))"
    assert found(f"{line}  for n in Z; m in Z; n >= 0; m >= 0").certificate is not None
