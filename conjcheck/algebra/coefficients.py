"""Contour integrals around zero, as coefficients of products of integer polynomials."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from math import prod
from typing import Any, TypeAlias

from flint import fmpz_mpoly_ctx

from conjcheck.arithmetic.number import Scalar
from conjcheck.errors import ClaimError

#: python-flint's `fmpz_mpoly`.
Polynomial: TypeAlias = Any


def integer_polynomials(*names: str) -> tuple[Polynomial, ...]:
    """The generators of the ring of polynomials with integer coefficients in these variables."""
    return tuple(fmpz_mpoly_ctx.get(names, "lex").gens())


def residue_at_zero(
    factors: Iterable[Polynomial],
    poles: Sequence[tuple[Polynomial, int]],
    *,
    divisors: Iterable[Polynomial] = (),
) -> Polynomial:
    """∮…∮ ∏ factors / ∏ divisors · ∏ du/(2πi·u^order) around 0, for each (u, order) of `poles`.

    A divisor must be 1 where all the u vanish. The result is a polynomial in the other variables.

    >>> u, x = integer_polynomials("u", "x")
    >>> residue_at_zero([(u + x) ** 2], [(u, 2)], divisors=[1 - u])
    x^2 + 2*x
    """
    if not poles:
        return prod(factors)
    one = poles[0][0] ** 0
    if any(order < 1 for _, order in poles):
        return one - one
    bounds = [u**order for u, order in poles]
    pending = [one * factor for factor in factors]
    pending += [_reciprocal(one * divisor, poles) for divisor in divisors]
    product = one
    # Each variable goes as soon as its factors are in, which keeps the product small.
    for u, order in reversed(poles):
        index = u.degrees().index(1)
        for factor in pending:
            if factor.degrees()[index] > 0:
                product = _truncated(product * factor, bounds)
        pending = [factor for factor in pending if factor.degrees()[index] <= 0]
        product //= u ** (order - 1)
    return prod(pending, start=product)


def substitute(polynomial: Polynomial | int, values: Mapping[str, Scalar]) -> Scalar:
    """The value of an integer polynomial, in any arithmetic, given its variables by name."""
    if isinstance(polynomial, int):
        return polynomial
    names = polynomial.context().names()

    @cache
    def power(name: str, exponent: int) -> Scalar:
        if name not in values:
            raise ClaimError(f"substitute() has no value for the variable {name}")
        return values[name] ** exponent

    return sum(
        prod((power(x, int(k)) for x, k in zip(names, exponents, strict=True) if k), start=int(c))
        for exponents, c in polynomial.terms()
    )


def _truncated(polynomial: Polynomial, bounds: Sequence[Polynomial]) -> Polynomial:
    for bound in bounds:
        polynomial %= bound
    return polynomial


def _reciprocal(divisor: Polynomial, poles: Sequence[tuple[Polynomial, int]]) -> Polynomial:
    ratio = 1 - divisor
    if _truncated(ratio, [u for u, _ in poles]) != 0:
        raise ClaimError(f"the divisor {divisor} is not 1 where the integration variables vanish")
    bounds = [u**order for u, order in poles]
    total, term = 0, divisor**0
    while term != 0:
        total, term = total + term, _truncated(term * ratio, bounds)
    return total
