"""Polynomial families in ordinary arithmetic, so that they work in every field.

Each takes its degree as an int, and gives None where it is no polynomial.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from math import comb, factorial, prod

from flint import fmpq, fmpz, fmpz_poly

from conjcheck.arithmetic.number import ONE, Scalar
from conjcheck.arithmetic.values import Undefined


def rising(x: Scalar, n: int) -> Scalar:
    return prod(x + k for k in range(n)) if n >= 0 else ONE / rising(x + n, -n)


def falling(x: Scalar, n: int) -> Scalar:
    return rising(x - n + 1, n)


def binomial(x: Scalar, k: int) -> Scalar:
    return ONE * falling(x, k) / factorial(k) if k >= 0 else 0


def _recurrence(n: int, first: Scalar, step: Callable[[int, Scalar, Scalar], Scalar]) -> Scalar:
    """p_n, from p_0 = 1, p_1 = first and p_{k+1} = step(k, p_k, p_{k-1})."""
    if n < 0:
        return None
    previous, current = ONE, first
    for k in range(1, n):
        previous, current = current, step(k, current, previous)
    return current if n else ONE


def chebyshev_t(n: int, x: Scalar) -> Scalar:
    return _recurrence(abs(n), x, lambda k, p, q: 2 * x * p - q)


def chebyshev_u(n: int, x: Scalar) -> Scalar:
    if n < 0:
        return 0 if n == -1 else -chebyshev_u(-n - 2, x)
    return _recurrence(n, 2 * x, lambda k, p, q: 2 * x * p - q)


def legendre(n: int, x: Scalar) -> Scalar:
    return gegenbauer(max(n, -n - 1), Fraction(1, 2), x)


def gegenbauer(n: int, a: Scalar, x: Scalar) -> Scalar:
    return _recurrence(
        n, 2 * a * x, lambda k, p, q: (2 * (k + a) * x * p - (k + 2 * a - 1) * q) / (k + 1)
    )


def hermite(n: int, x: Scalar) -> Scalar:
    return _recurrence(n, 2 * x, lambda k, p, q: 2 * x * p - 2 * k * q)


def hermite_probabilists(n: int, x: Scalar) -> Scalar:
    return _recurrence(n, x, lambda k, p, q: x * p - k * q)


def laguerre(n: int, a: Scalar, x: Scalar) -> Scalar:
    return _recurrence(
        n, 1 + a - x, lambda k, p, q: ((2 * k + 1 + a - x) * p - (k + a) * q) / (k + 1)
    )


def jacobi(n: int, a: Scalar, b: Scalar, x: Scalar) -> Scalar:
    """By a sum, since the recurrence divides by zero at some parameters."""
    if n < 0:
        return None
    half, total, tail = (x - 1) / 2, ONE, ONE
    for k in reversed(range(n)):
        tail = tail * (a + k + 1)
        total = comb(n, k) * tail + (a + b + n + 1 + k) * half * total
    return total / factorial(n)


def fibonacci(n: int, x: Scalar) -> Scalar:
    return 0 if n == 0 else _recurrence(n - 1, x, lambda k, p, q: x * p + q)


def bernoulli(n: int, x: Scalar) -> Scalar:
    total = None if n < 0 else ONE
    for k in range(1, n + 1):
        total = total * x + comb(n, k) * fmpq.bernoulli(k)
    return total


def euler(n: int, x: Scalar) -> Scalar:
    return (
        None
        if n < 0
        else 2 * (bernoulli(n + 1, x) - 2 ** (n + 1) * bernoulli(n + 1, x / 2)) / (n + 1)
    )


def touchard(n: int, x: Scalar) -> Scalar:
    return None if n < 0 else sum(fmpz.stirling_s2(n, k) * x**k for k in range(n + 1))


def q_pochhammer(a: Scalar, q: Scalar, n: int) -> Scalar:
    if n < 0:
        return ONE / q_pochhammer(a * q**n, q, -n)
    result = ONE
    for _ in range(n):
        result, a = result * (1 - a), a * q
    return result


def q_binomial(n: int, k: int, q: Scalar) -> Scalar:
    if n < 0 or not 0 <= k <= n:
        return None if n < 0 else 0
    row = [1] + [0] * min(k, n - k)
    powers = [q**j for j in range(len(row))]
    for _ in range(n):
        row = [1] + [row[j - 1] + powers[j] * row[j] for j in range(1, len(row))]
    return row[-1]


def cyclotomic(n: int, x: Scalar) -> Scalar:
    if n < 1:
        raise Undefined("cyclotomic_poly needs an index of 1 or more")
    total: Scalar = 0
    for c in reversed(fmpz_poly.cyclotomic(n).coeffs()):
        total = total * x + c
    return total
