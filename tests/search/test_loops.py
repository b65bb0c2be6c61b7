"""A compiled loop gives the values of the plain recurrence, and a scan gets far with it."""

from fractions import Fraction
from functools import cache
from math import factorial, floor, gcd, inf

import pytest

from conjcheck import check
from conjcheck.arithmetic.ball_field import Effort
from conjcheck.formula.loops import Loops, Stepwise
from conjcheck.formula.plain.reader import read


@cache
def rowland(n):
    return 7 if n == 1 else rowland(n - 1) + gcd(n, rowland(n - 1))


@cache
def pisot(n):
    return (8, 55)[n] if n < 2 else floor(Fraction(pisot(n - 1) ** 2, pisot(n - 2)) + 1)


@cache
def hofstadter(n):
    return 1 if n < 3 else hofstadter(n - hofstadter(n - 1)) + hofstadter(n - hofstadter(n - 2))


@cache
def convolution(n):
    return 1 if n == 1 else sum(convolution(k) * convolution(n - k) for k in range(1, n))


def prime_sum(n):
    return sum(2**k for k in range(2, n + 1) if all(k % d for d in range(2, k)))


def parities(n):
    return sum((-1) ** floor(Fraction(3, 2) ** k) for k in range(1, n + 1))


def alternating_factorials(n):
    return sum((-1) ** k * factorial(k) for k in range(1, n + 1))


@pytest.mark.parametrize(
    ("term", "define", "naive"),
    [
        ("a(n)", ["a(1) = 7", "a(n) = a(n-1) + gcd(n, a(n-1))"], rowland),
        ("a(n)", ["a(0) = 8", "a(1) = 55", "a(n) = floor(a(n-1)^2/a(n-2) + 1)"], pisot),
        ("a(n)", ["a(1) = 1", "a(2) = 1", "a(n) = a(n - a(n-1)) + a(n - a(n-2))"], hofstadter),
        ("a(n)", ["a(1) = 1", "a(n) = Sum(a(k)*a(n - k), (k, 1, n - 1))"], convolution),
        ("Sum(2^k, (k, 1, n), k prime)", [], prime_sum),
        ("Sum((-1)^floor((3/2)^k), (k, 1, n))", [], parities),
        ("Sum((-1)^k*k!, (k, 1, n))", [], alternating_factorials),
    ],
)
def test_a_loop_agrees_with_the_naive_sequence(term, define, naive):
    node = next(read(f"{term} = 0", ["n >= 1"], define).statement.find(Stepwise))
    loops, expected = Loops(), [naive(n) for n in range(1, 301)]
    for low, high in [(1, 40), (41, 41), (200, 300), (5, 9)]:
        assert loops.values(node, low, high, Effort(inf)) == expected[low - 1 : high]


def test_a_late_failure_among_large_numbers_is_found():
    define = ["a(0) = 8", "a(1) = 55", "a(n) = floor(a(n-1)^2/a(n-2) + 1)"]
    statement = "a(n) = 6a(n-1) + 7a(n-2) - 5a(n-3) - 6a(n-4)"
    assert check(statement, where="n >= 4", define=define, seed=1).witness["inputs"]["n"] == "11056"


def test_large_terms_do_not_fill_the_memory_that_a_scan_may_use():
    result = check("Mod(Sum(k!, (k, 0, n-1)), n) != 0", where="3 <= n <= 17000", seed=1)
    assert result.verdict == "proved"


def test_a_required_point_is_confirmed_or_its_cost_is_given():
    claim = {"where": "n > 2", "define": ["a(n) = -Sum((-1)^floor((3/2)^k), (k,1,n))"], "seed": 1}
    assert check("a(n) > 0", at=[{"n": 331523}], **claim).verdict == "refuted"
    assert " s at least" in str(check("a(n) > 0", at=[{"n": 10**9}], **claim))


def test_a_failure_is_confirmed_though_its_condition_is_costly():
    perrin = ["P(0) = 3", "P(1) = 0", "P(2) = 2", "P(n) = P(n-2) + P(n-3)"]
    result = check("n | P(n) => isprime(n)", where="n >= 2", define=perrin, seed=1)
    assert result.witness["inputs"] == {"n": "271441"}
