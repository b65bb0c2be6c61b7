"""`sympy`: indeterminates, on SymPy's sparse polynomials."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import reduce
from heapq import heappop, heappush
from math import gcd, inf
from operator import add, itemgetter, lshift, or_
from typing import Any

from flint import fmpq
from sympy import Symbol
from sympy.polys.domains.pythonintegerring import PythonIntegerRing
from sympy.polys.rings import PolyRing

from conjcheck.arithmetic.product_field import Monomial, Polynomial, Product, ProductField
from conjcheck.arithmetic.protocol import Terms
from conjcheck.arithmetic.symbolic import SymbolicArithmetic
from conjcheck.arithmetic.values import Unsupported

#: Each exponent takes this many bits of one packed exponent, the highest of them kept free.
#: Python hashes an integer modulo 2^61 − 1, and this width spreads the exponents well there.
_WIDTH = 28
_MASK = 2**_WIDTH - 1
#: Far enough below that for no product to reach it.
_LARGEST_EXPONENT = 2**18
_RING = PolyRing([Symbol("x")], PythonIntegerRing())


class SymbolicField(ProductField):
    """All exponents are packed into that of one variable, and compare as one integer."""

    def __init__(self, names: Sequence[str], most_work: float = inf) -> None:
        super().__init__(names, most_work)
        #: The exponent of i comes lowest.
        self._shifts = range(_WIDTH * len(names), -1, -_WIDTH)
        self._guards = sum(1 << shift + _WIDTH - 1 for shift in self._shifts)

    def laurent_terms(self, value: Product) -> dict[Monomial, fmpq] | None:
        """Coefficients by the unknowns' exponents, or None if it is no real Laurent polynomial."""
        poles = {factor: exponent for factor, exponent in value.factors.items() if exponent < 0}
        *shift, turns = value.monomial
        outside = Product(fmpq(1, value.coefficient.q), (*shift, turns - turns % 4), poles)
        polynomial = self._sum(self._cofactors(value, outside))
        for factor, exponent in poles.items():  # a sum does not cancel all that it could
            for _ in range(-exponent):
                if (polynomial := self._quotient(polynomial, factor)) is None:
                    return None
        terms = self._terms(polynomial)
        if any(monomial[-1] for monomial, _ in terms):
            return None
        return {tuple(map(add, monomial, shift)): outside.coefficient * c for monomial, c in terms}

    def _packed(self, monomial: Iterable[int]) -> int:
        return sum(map(lshift, monomial, self._shifts))

    def _terms(self, polynomial: Polynomial) -> Terms:
        return [
            (tuple(m >> k & _MASK for k in self._shifts), int(c)) for (m,), c in polynomial.items()
        ]

    def _lowest(self, polynomial: Polynomial) -> Monomial:
        """The least exponent of each variable, which is mostly 0 and then soon found."""

        def exponents(shift: int) -> Iterable[int]:
            return (m >> shift & _MASK for (m,) in polynomial)

        return tuple(min(exponents(k)) if all(exponents(k)) else 0 for k in self._shifts)

    def _term(self, monomial: Monomial, coefficient: int) -> Polynomial:
        if max(monomial) >= _LARGEST_EXPONENT:
            raise Unsupported("its polynomials would be too large")
        return _RING.term_new((self._packed(monomial),), coefficient)

    def _polynomial(self, factor: Any) -> Polynomial:
        return factor

    def _sum(self, *products: Sequence[Polynomial]) -> Polynomial:
        """SymPy's own product makes a tuple for every pair of terms, which is most of its time."""
        total: dict[int, int] = {}
        for *shorter, longest in products:
            terms = {0: 1}
            for factor in shorter:
                terms = self._added_product({}, terms, factor)
            self._added_product(total, terms, longest)
        return self._reduced(_RING.zero.new({(m,): c for m, c in total.items() if c}))

    def _added_product(
        self, total: dict[int, int], terms: dict[int, int], factor: Polynomial
    ) -> dict[int, int]:
        """Add the product of the terms and the factor to the total, and return that."""
        self._spend(len(terms) * len(factor))
        short, long = sorted(([*terms.items()], [(m, c) for (m,), c in factor.items()]), key=len)
        so_far = total.get
        for shift, scale in short:
            for m, c in long:
                m += shift
                total[m] = so_far(m, 0) + c * scale
        return total

    def _reduced(self, polynomial: Polynomial) -> Polynomial:
        if not reduce(or_, map(itemgetter(0), polynomial), 0) & _MASK - 1:
            return polynomial
        terms: dict[Monomial, Any] = {}
        for (m,), coefficient in polynomial.items():
            low = (m - (m & _MASK - 1),)
            terms[low] = terms.get(low, 0) + (-coefficient if m & 2 else coefficient)
        return polynomial.new({monomial: c for monomial, c in terms.items() if c})

    def _split(self, polynomial: Polynomial) -> Product:
        lowest = self._lowest(polynomial)
        shift, content = self._packed(lowest), gcd(*polynomial.values())
        if polynomial[max(polynomial)] < 0:
            content = -content
        if shift or content != 1:
            polynomial = polynomial.new(
                {(m - shift,): c // content for (m,), c in polynomial.items()}
            )
        return Product(fmpq(content), lowest, {polynomial: 1} if len(polynomial) > 1 else {})

    def _quotient(self, dividend: Polynomial, divisor: Polynomial) -> Polynomial | None:
        """None at the first sign of a remainder.

        SymPy's `div` always runs to the end, and searches for the leading term at every step.
        """
        remainder, quotient = {m: c for (m,), c in dividend.items()}, {}
        # No exponent of the quotient is above that of the dividend, nor so above `most`.
        guards, (lowest,), most = self._guards, min(divisor), reduce(or_, remainder, self._guards)
        lead, others = divisor[(lowest,)], [(m, c) for (m,), c in divisor.items() if m != lowest]
        queue = sorted(remainder)
        while queue:
            monomial = heappop(queue)
            if not (coefficient := remainder.pop(monomial)):
                continue
            shift = monomial - lowest
            scale, left_over = divmod(coefficient, lead)
            # An exponent below 0 borrows from its guard bit.
            if left_over or ((monomial | guards) - lowest) & (most - shift) & guards != guards:
                return None
            quotient[(shift,)] = scale
            for other, c in others:
                if (target := shift + other) not in remainder:
                    heappush(queue, target)
                remainder[target] = remainder.get(target, 0) - scale * c
        return dividend.new(quotient)


class SympyArithmetic(SymbolicArithmetic):
    field = SymbolicField
