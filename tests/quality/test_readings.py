"""What the author meant is checked, or the author is asked."""

from pathlib import Path

import pytest

from conjcheck import check
from conjcheck.errors import ClaimError
from conjcheck.formula.plain.reader import read


def reading(line):
    statement, _, where = line.partition("  for ")
    return read(statement, where.split("; ") if where else [])


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("diff(x^n, x, n) = 1", "diff(f, (x, n))"),
        ("F_n = n", "whatever n is"),
        ("Sum(xi, (i, 1, n)) = 1", "x*i"),
        ("Sum(ak, (k, 1, n)) = 1", "a*k"),
        ("ab = ba", "a*b"),
        ("n2^(n-1) = n", "n*2 or n^2"),
        ("sqrt2 > 1", "sqrt(2)"),
        ("sin2x = 2sin(x)cos(x)", "sin(2*x)"),
        ("pi(n) >= n", "primepi(n)"),
        ("pi(100) = 25", "primepi(100)"),
        ("pi(n + 1) <= n  for n in Z", "primepi(n + 1)"),
        ("E(m) > 1", "elliptic_e(m)"),
        ("e(x) = e^x", "exp(x)"),
        ("Catalan(n) = 1", "Catalan*(n)"),
        ("[n/2] = n/2  for n in Z", "floor(n/2)"),
        ("[sqrt(n)]^2 <= n  for n in Z", "floor(sqrt(n))"),
        ("2*[x + 1/2] >= x", "floor(x + 1/2)"),
        ("[(n + 1)/2] = 1  for n in Z", "floor("),
        ("a = b mod m", "a ≡ b (mod m)"),
        ("a mod m = b", "a ≡ b (mod m)"),
        ("a ≡ b", "needs its modulus"),
    ],
)
def test_two_readings_are_refused_with_both(line, advice):
    with pytest.raises(ClaimError) as error:
        reading(line)
    assert advice in str(error.value)


@pytest.mark.parametrize(
    ("line", "text"),
    [
        ("diff(exp(2x), x, n) = 1", "Derivative(exp(2*x), (x, n)) = 1"),
        ("diff(x^p, x, p) = 1  for p in Z", "Derivative(x^p, (x, p)) = 1"),
        ("diff(x*y, x, y) = 1", "Derivative(Derivative(x*y, (x, 1)), (y, 1)) = 1"),
        ("diff(x*y, x, 2, y, 3) = 1", "Derivative(Derivative(x*y, (x, 2)), (y, 3)) = 1"),
        ("sin(pi(n + 1)) = exp(I(x - y))  for n in Z", "sin(pi*(n + 1)) = exp(I*(x - y))"),
        ("2pi(r + h) = A", "2*pi*(r + h) = A"),
        ("[n(n+1)/2]^2 = 2*[z + 1]  for n in Z", "(n*(n + 1)/2)^2 = 2*(z + 1)"),
        ("(x - x1)(x - x2) = x0", "(x - x1)*(x - x2) = x0"),
        ("a = b (mod m)", "a ≡ b (mod m)"),
        ("a = b ≡ c mod p^2", "a = b and b ≡ c (mod p^2)"),
        ("x = 2(mod(x, 3))", "x = 2*Mod(x, 3)"),
    ],
)
def test_one_reading_is_taken(line, text):
    assert reading(line).statement.text() == text


@pytest.mark.parametrize(
    ("line", "sets", "remark"),
    [
        ("a^2 > 0  for a > 0", {"a": "R"}, "a is real, as it is ordered"),
        ("p^2 > 3  for isprime(p)", {"p": "Z"}, "p is an integer"),
        ("Sum(x^k, (k, 1, 2m)) = 0", {"x": "C", "m": "Z"}, "2*m >= 1 is assumed"),
        ("Sum(k, (k, 1, floor(t))) = 0", {"t": "R"}, "t is real"),
        ("totient(a) = 0", {"a": "Z"}, "a >= 1 is assumed"),
        ("|z| <= 1 + |z|^2", {"z": "C"}, "z has no stated set"),
        ("z*conj(z) >= 0", {"z": "C"}, "z has no stated set"),
        ("e^2 > e  for e > 0", {"e": "R"}, "e is real"),
        ("x > 1  for x > e", {"x": "R"}, "e is read as the constant"),
    ],
)
def test_what_is_inferred_is_said(line, sets, remark):
    found = reading(line)
    assert found.sets == sets
    assert any(remark in each for each in found.remarks)


def test_a_stated_bound_is_left_alone():
    assert [c.text() for c in reading("Sum(k, (k, 2, n)) = 0  for n >= 0").conditions] == ["n >= 0"]


@pytest.mark.parametrize(
    ("statement", "where", "advice"),
    [
        ("harmonic(p-1) % p^2 = 0", ["isprime(p)", "p > 3"], "a ≡ b (mod m)"),
        ("Mod(harmonic(p-1), p^2) != 0", ["isprime(p)", "p > 3"], "a ≡ b (mod m)"),
        ("Sum(binomial(n+1, k)*bernoulli(k), (k, 0, n)) = 0", ["n >= 1"], "needs -1/2"),
        ("cbrt(x^3) = x", ["x in R"], "the real one"),
        ("harmonic(n) - log(n) > gamma", ["n in Z", "n >= 1"], "where gamma = EulerGamma"),
        ("phi^2 = phi + 1", [], "where phi = GoldenRatio"),
        ("n^2 >= n", [], 'where n in Z, n >= 1: state that, or "n in R"'),
        ("fibonacci(n) < 2^n", [], "n >= 1"),
    ],
)
def test_a_claim_that_hangs_on_a_convention_is_undecided(statement, where, advice):
    result = check(statement, where=where, seed=1, profile="quick")
    assert result.verdict == "undecided"
    assert advice in result.evidence


def test_a_claim_that_is_false_under_both_conventions_is_refuted():
    assert check("Mod(7/2, 3) = 1/2").verdict == "proved"
    assert check("harmonic(p-1) % p^3 = 0", where=["isprime(p)", "p > 3"]).verdict == "refuted"
    assert check("fibonacci(n) != n^2", where="n > 1").witness["inputs"] == {"n": "12"}


def test_a_saved_counterexample_does_not_choose_a_reading(conjcheck):
    claim = '[[claim]]\nid = "c"\nstatement = "n^2 >= n"\n'
    Path("c.toml").write_text(claim + 'where = ["n in R"]')
    assert conjcheck("run", "c.toml", "--profile", "quick").claims()["c"]["verdict"] == "refuted"
    Path("d.toml").write_text(claim)
    assert conjcheck("run", "d.toml", "--profile", "quick").claims()["c"]["verdict"] == "undecided"


@pytest.mark.parametrize(
    ("statement", "where", "verdict"),
    [
        ("Sum(x[i+1] - x[i], (i, 0, n-1)) = x[0]", ["n >= 1", "x[n] = 0"], "refuted"),
        ("Sum(x[i+1] - x[i], (i, 0, n-1)) = -x[0]", ["n >= 1", "x[n] = 0"], "passed"),
        ("Product(x[i], (i, 1, n)) >= 0", ["x[n] > 0"], "error"),
        ("Product(x - x_i, (i, 1, n)) = (-1)^n*Product(x_i - x, (i, 1, n))", [], "passed"),
        ("Limit(conj(z)/z, z, 0) = 1", ["z in C"], "error"),
        ("x*(x+1)/2 ≡ 0 (mod x+1)", [], "undecided"),
        ("x^2*(x+1) ≡ 0 (mod 2x)", [], "undecided"),
        ("x^5 ≡ 1 (mod x^2+x+1)", [], "refuted"),
        ("Integral(sin(a*x)/x, (x, 0, oo)) = pi/2", ["a >= 0"], "refuted"),
    ],
)
def test_a_condition_or_a_modulus_means_what_it_says(statement, where, verdict):
    assert check(statement, where=where, seed=1, profile="quick").verdict == verdict
