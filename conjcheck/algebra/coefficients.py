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
    orders = {u.degrees().index(1): order for u, order in poles}
    pending = [one * factor for factor in factors]
    pending += [_reciprocal(one * divisor, poles) for divisor in divisors]
    product = _Dense(len(one.degrees()), orders)
    # Each variable goes as soon as its factors are in, which keeps the product small.
    for axis in reversed(orders):
        own = [factor for factor in pending if factor.degrees()[axis] > 0]
        pending = [factor for factor in pending if factor.degrees()[axis] <= 0]
        *others, last = own or [one]
        # Factors in this variable alone come late, since they bring in the parameters.
        for factor in sorted(others, key=lambda f: sum(f.degrees()[k] > 0 for k in orders) == 1):
            product.multiply(factor)
        product.multiply(last, extracting=axis)
    return prod(pending, start=one.context().from_dict(product.terms()))


class _Dense:
    """A truncated polynomial as an array, in the narrowest integers that cannot overflow."""

    def __init__(self, variables: int, orders: Mapping[int, int]) -> None:
        import numpy as np

        self._array, self._orders = np.ones((1,) * variables, np.int32), orders
        self._largest = 1

    def multiply(self, factor: Polynomial, extracting: int | None = None) -> None:
        """With `extracting`, keep only the coefficient that the pole in that variable picks."""
        import numpy as np

        terms = [([*map(int, exponents)], int(c)) for exponents, c in factor.terms()]
        old, norm = self._array, sum(abs(c) for _, c in terms)
        if old.dtype != object and self._largest * norm > np.iinfo(old.dtype).max:
            self._largest = max(1, int(old.max()), -int(old.min()))
        self._largest *= norm
        kind: Any = (
            np.int32 if self._largest < 2**31 else np.int64 if self._largest < 2**63 else object
        )
        old = old.astype(kind, copy=False)
        grown = (size + max(0, int(d)) for size, d in zip(old.shape, factor.degrees(), strict=True))
        shape = [
            1 if k == extracting else min(size, self._orders.get(k, size))
            for k, size in enumerate(grown)
        ]
        self._array = np.zeros(shape, kind)
        for shifts, c in terms:
            if extracting is not None:
                shifts[extracting] -= self._orders[extracting] - 1
            spans = [
                (max(0, d), min(new, size + d), d)
                for d, new, size in zip(shifts, shape, old.shape, strict=True)
            ]
            if all(start < stop for start, stop, _ in spans):
                source = old[tuple(slice(start - d, stop - d) for start, stop, d in spans)]
                target = self._array[tuple(slice(start, stop) for start, stop, _ in spans)]
                (np.subtract if c < 0 else np.add)(
                    target, source if abs(c) == 1 else abs(c) * source, out=target
                )

    def terms(self) -> dict[tuple[int, ...], int]:
        places = zip(*self._array.nonzero(), strict=True)
        return {tuple(map(int, place)): int(self._array[place]) for place in places}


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
