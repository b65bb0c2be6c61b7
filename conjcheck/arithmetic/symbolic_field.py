"""Rational functions kept as products, on SymPy's sparse polynomials.

Cancelling a fraction by a multivariate gcd is what makes symbolic work slow, and a zero test does
not need it. A value here is a product of powers of non-zero polynomials. Only a sum is expanded,
and only after its terms' common factors are taken out.
"""

from __future__ import annotations

from collections.abc import Sequence
from heapq import heapify, heappop, heappush
from math import gcd, inf
from operator import add, neg, sub
from typing import Any, NamedTuple, TypeAlias

from flint import fmpq
from sympy import ZZ, Symbol
from sympy.polys.rings import PolyRing

from conjcheck.arithmetic.field import Field
from conjcheck.arithmetic.gaussian import Exact, as_fraction
from conjcheck.arithmetic.values import Unsupported

Polynomial: TypeAlias = Any
Monomial: TypeAlias = tuple[int, ...]


class Product(NamedTuple):
    """Zero exactly when its coefficient is. Exponents may be negative."""

    coefficient: fmpq
    #: Exponents of the unknowns and, last, of i.
    monomial: Monomial
    factors: dict[Polynomial, int]


class SymbolicField(Field):
    def __init__(self, names: Sequence[str], most_work: float = inf) -> None:
        super().__init__()
        self._work, self._most_work = 0, most_work
        # i is a generator that `_reduced` keeps below its square: SymPy's own Z[i] is far slower.
        self._ring = PolyRing([*(Symbol(name) for name in names), Symbol("I", real=False)], ZZ)
        self._unit: Monomial = (0,) * (len(names) + 1)
        self.add, self.multiply, self.negate = self._add, _multiply, _negate
        self.subtract = lambda left, right: self._add(left, _negate(right))

    def unknowns(self) -> list[Product]:
        return [Product(fmpq(1), generator.LM, {}) for generator in self._ring.gens[:-1]]

    def constant(self, value: Exact) -> Product:
        real, imag, denominator = as_fraction(value)
        if not imag:
            return Product(fmpq(real, denominator), self._unit, {})
        polynomial = self._ring.gens[-1] * imag + real
        return self._normalised(polynomial, Product(fmpq(1, denominator), self._unit, {}))

    def invert(self, value: Product) -> Product:
        factors = {factor: -exponent for factor, exponent in value.factors.items()}
        return Product(fmpq(1) / value.coefficient, tuple(map(neg, value.monomial)), factors)

    def is_zero(self, value: Product) -> bool:
        return not value.coefficient

    def text(self, value: Product) -> str:
        powers = [*zip(self._ring.gens, value.monomial, strict=True), *value.factors.items()]
        written = [f"({base})**{exponent}" for base, exponent in powers if exponent]
        return "*".join([f"({value.coefficient})", *written])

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

    def _add(self, left: Product, right: Product) -> Product:
        if not left.coefficient or not right.coefficient:
            return left if left.coefficient else right
        shared = {}
        for factor in left.factors | right.factors:
            if exponent := min(left.factors.get(factor, 0), right.factors.get(factor, 0)):
                shared[factor] = exponent
        a, b = left.coefficient, right.coefficient
        common = Product(
            fmpq(a.p.gcd(b.p), a.q.lcm(b.q)), tuple(map(min, left.monomial, right.monomial)), shared
        )
        total = self._expanded(left, common) + self._expanded(right, common)
        for factor, exponent in list(shared.items()):
            # A pole can go away only if both terms have it to the same order.
            if total and exponent < 0 and left.factors.get(factor) == right.factors.get(factor):
                while exponent and (quotient := _exact_quotient(total, factor)) is not None:
                    total, exponent = quotient, exponent + 1
                shared[factor] = exponent
        return self._normalised(total, common)

    def _expanded(self, value: Product, divisor: Product) -> Polynomial:
        monomial = tuple(map(sub, value.monomial, divisor.monomial))
        whole = int((value.coefficient / divisor.coefficient).p)
        result = self._ring.term_new(monomial, whole)
        for factor in sorted(value.factors | divisor.factors, key=len):
            for _ in range(value.factors.get(factor, 0) - divisor.factors.get(factor, 0)):
                self._work += len(result) * len(factor)
                if self._work > self._most_work:
                    raise Unsupported("its polynomials would be too large")
                result *= factor
        return self._reduced(result)

    def _reduced(self, polynomial: Polynomial) -> Polynomial:
        """Apply i² = -1."""
        if all(monomial[-1] < 2 for monomial in polynomial):
            return polynomial
        terms: dict[Monomial, Any] = {}
        for monomial, coefficient in polynomial.items():
            low = (*monomial[:-1], monomial[-1] % 2)
            terms[low] = terms.get(low, 0) + (-coefficient if monomial[-1] & 2 else coefficient)
        return polynomial.new({monomial: c for monomial, c in terms.items() if c})

    def _normalised(self, polynomial: Polynomial, cofactor: Product) -> Product:
        """polynomial · cofactor, with the polynomial scaled so that equal factors look alike."""
        if not polynomial:
            return Product(fmpq(0), self._unit, {})
        lowest = tuple(map(min, zip(*polynomial, strict=True)))
        content = gcd(*map(int, polynomial.values()))
        if polynomial[max(polynomial)] < 0:
            content = -content
        primitive = polynomial.new(
            {tuple(map(sub, m, lowest)): c // content for m, c in polynomial.items()}
        )
        factors = {primitive: 1} if len(primitive) > 1 else {}
        return _multiply(cofactor, Product(fmpq(content), lowest, factors))


def _multiply(left: Product, right: Product) -> Product:
    factors = dict(left.factors)
    for factor, exponent in right.factors.items():
        factors[factor] = factors.get(factor, 0) + exponent
    return Product(
        left.coefficient * right.coefficient,
        tuple(map(add, left.monomial, right.monomial)),
        {factor: exponent for factor, exponent in factors.items() if exponent},
    )


def _negate(value: Product) -> Product:
    return value._replace(coefficient=-value.coefficient)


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
