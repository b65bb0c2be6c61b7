"""`sympy`: indeterminates, on SymPy's sparse polynomials."""

from __future__ import annotations

from collections.abc import Sequence
from heapq import heapify, heappop, heappush
from math import gcd, inf
from operator import add, sub
from typing import Any

from flint import fmpq
from sympy import ZZ, Symbol
from sympy.polys.rings import PolyRing

from conjcheck.arithmetic.product_field import Monomial, Polynomial, Product, ProductField
from conjcheck.arithmetic.symbolic import SymbolicArithmetic


class SymbolicField(ProductField):
    def __init__(self, names: Sequence[str], most_work: float = inf) -> None:
        super().__init__(names, most_work)
        self._ring = PolyRing([Symbol(f"x{k}") for k in range(len(names) + 1)], ZZ)

    def laurent_terms(self, value: Product) -> dict[Monomial, fmpq] | None:
        """Coefficients by the unknowns' exponents, or None if it is no real Laurent polynomial."""
        if any(exponent < 0 for exponent in value.factors.values()):
            return None
        *shift, turns = value.monomial
        outside = Product(fmpq(1, value.coefficient.q), (*shift, turns - turns % 4), {})
        polynomial = self._expanded(value, outside)
        if any(monomial[-1] for monomial in polynomial):
            return None
        return {
            tuple(map(add, monomial, shift)): outside.coefficient * int(coefficient)
            for monomial, coefficient in polynomial.items()
        }

    def _term(self, monomial: Monomial, coefficient: int) -> Polynomial:
        return self._ring.term_new(monomial, coefficient)

    def _polynomial(self, factor: Any) -> Polynomial:
        return factor

    def _quotient(self, dividend: Polynomial, divisor: Polynomial) -> Polynomial | None:
        return _exact_quotient(dividend, divisor)

    def _reduced(self, polynomial: Polynomial) -> Polynomial:
        if all(monomial[-1] < 2 for monomial in polynomial):
            return polynomial
        terms: dict[Monomial, Any] = {}
        for monomial, coefficient in polynomial.items():
            low = (*monomial[:-1], monomial[-1] % 2)
            terms[low] = terms.get(low, 0) + (-coefficient if monomial[-1] & 2 else coefficient)
        return polynomial.new({monomial: c for monomial, c in terms.items() if c})

    def _split(self, polynomial: Polynomial) -> Product:
        lowest = tuple(map(min, zip(*polynomial, strict=True)))
        content = gcd(*map(int, polynomial.values()))
        if polynomial[max(polynomial)] < 0:
            content = -content
        primitive = polynomial.new(
            {tuple(map(sub, m, lowest)): c // content for m, c in polynomial.items()}
        )
        factors = {primitive: 1} if len(primitive) > 1 else {}
        return Product(fmpq(content), lowest, factors)


class SympyArithmetic(SymbolicArithmetic):
    field = SymbolicField


def _exact_quotient(dividend: Polynomial, divisor: Polynomial) -> Polynomial | None:
    """The quotient, or None at the first sign of a remainder.

    SymPy's `div` always runs to the end, and searches for the leading term at every step.
    """
    lowest = min(divisor)
    others = [(monomial, c) for monomial, c in divisor.items() if monomial != lowest]
    room = [
        max(above) - max(below)
        for above, below in zip(
            zip(*dividend, strict=True), zip(*divisor, strict=True), strict=True
        )
    ]
    remainder, quotient = dict(dividend), {}
    queue = list(remainder)
    heapify(queue)
    while queue:
        monomial = heappop(queue)
        if not (coefficient := remainder.pop(monomial)):
            continue
        shift = tuple(map(sub, monomial, lowest))
        scale, left_over = divmod(coefficient, divisor[lowest])
        if left_over or min(shift) < 0 or min(map(sub, room, shift)) < 0:
            return None
        quotient[shift] = scale
        for other, c in others:
            target = tuple(map(add, shift, other))
            if target not in remainder:
                heappush(queue, target)
            remainder[target] = remainder.get(target, 0) - scale * c
    return dividend.new(quotient)
