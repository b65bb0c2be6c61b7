"""Rational functions kept as products, over any library's polynomials.

Cancelling a fraction by a multivariate gcd is what makes symbolic work slow, and a zero test does
not need it. A value here is a product of powers of non-zero polynomials. Only a sum is expanded,
and only after its terms' common factors are taken out.

i is the last generator, kept below its square by `_reduced`: the libraries' own Z[i] is far slower.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from math import inf
from operator import add, neg, sub
from typing import Any, NamedTuple, TypeAlias

from flint import fmpq

from conjcheck.arithmetic.field import Field
from conjcheck.arithmetic.gaussian import Exact, as_fraction
from conjcheck.arithmetic.protocol import Terms
from conjcheck.arithmetic.values import Unsupported

Polynomial: TypeAlias = Any
Monomial: TypeAlias = tuple[int, ...]
_LONG_SUM = 100


class Product(NamedTuple):
    """Zero exactly when its coefficient is. Exponents may be negative."""

    coefficient: fmpq
    #: Exponents of the unknowns and, last, of i.
    monomial: Monomial
    #: By whatever hashable form the library's polynomials are given.
    factors: dict[Any, int]


class ProductField(Field):
    def __init__(self, names: Sequence[str], most_work: float = inf) -> None:
        super().__init__()
        self._names, self._work, self._most_work = [*names, "I"], 0, most_work
        #: The factors and the unknowns that steered a computation, and those at poles of the claim.
        self.steering: set[Any] = set()
        self.poles: set[Any] = set()
        #: Those that the claim's own code tested for zero.
        self.tested: set[Any] = set()
        self._unit: Monomial = (0,) * len(self._names)
        self.add, self.multiply, self.negate = self._add, _multiply, _negate
        self.subtract = lambda left, right: self._add(left, _negate(right))

    @abstractmethod
    def _term(self, monomial: Monomial, coefficient: int) -> Polynomial: ...

    @abstractmethod
    def _polynomial(self, factor: Any) -> Polynomial: ...

    @abstractmethod
    def _reduced(self, polynomial: Polynomial) -> Polynomial:
        """Apply i² = -1."""

    @abstractmethod
    def _quotient(self, dividend: Polynomial, divisor: Polynomial) -> Polynomial | None:
        """None unless the division is exact."""

    @abstractmethod
    def _split(self, polynomial: Polynomial) -> Product:
        """A non-zero polynomial, scaled so that equal factors look alike."""

    def _terms(self, polynomial: Polynomial) -> Terms:
        return [(tuple(map(int, m)), int(c)) for m, c in polynomial.terms()]

    def unknowns(self) -> list[Product]:
        count = len(self._names)
        return [
            Product(fmpq(1), tuple(int(j == k) for j in range(count)), {}) for k in range(count - 1)
        ]

    def constant(self, value: Exact) -> Product:
        real, imag, denominator = as_fraction(value)
        if not imag:
            return Product(fmpq(real, denominator), self._unit, {})
        polynomial = self._term((*self._unit[1:], 1), imag) + real
        return self._normalised(polynomial, Product(fmpq(1, denominator), self._unit, {}))

    def invert(self, value: Product) -> Product:
        self.poles.update(self._zeros(value))
        return _inverse(value)

    def steer_by(self, value: Product) -> Product:
        self.steering.update(self._zeros(value))
        return _inverse(value)

    def test_zero(self, value: Product) -> bool:
        self.tested.update(self._zeros(value) if value.coefficient else ())
        return super().test_zero(value)

    def branch_points(self) -> list[Terms]:
        """The polynomials at whose zeros the computation goes another way, shortest first."""
        factors = (x for x in (self.steering | self.tested) - self.poles if not isinstance(x, int))
        found = (sorted(self._terms(self._polynomial(x)), reverse=True) for x in factors)
        return sorted(found, key=lambda terms: (len(terms), terms))

    def agree(self, left: Product, right: Product) -> bool:
        if self.steering:
            self.poles.update(
                x for side in (left, right) if side.coefficient for x in self._zeros(_inverse(side))
            )
        return super().agree(left, right)

    def _zeros(self, value: Product) -> list[Any]:
        unknowns = [k for k, exponent in enumerate(value.monomial[:-1]) if exponent > 0]
        return [*unknowns, *(factor for factor, exponent in value.factors.items() if exponent > 0)]

    def is_zero(self, value: Product) -> bool:
        return not value.coefficient

    def text(self, value: Product) -> str:
        factors = [(self._written(self._polynomial(x)), k) for x, k in value.factors.items()]
        powers = [*zip(self._names, value.monomial, strict=True), *factors]
        written = [f"({base})**{exponent}" for base, exponent in powers if exponent]
        return "*".join([f"({value.coefficient})", *written])

    def _written(self, polynomial: Polynomial) -> str:
        return " + ".join(
            "*".join([str(c), *(f"{x}**{k}" for x, k in zip(self._names, m, strict=True) if k)])
            for m, c in self._terms(polynomial)
        )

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
        total = self._sum(self._cofactors(left, common), self._cofactors(right, common))
        for factor, exponent in list(shared.items()):
            # A pole can go away only if both terms have it to the same order.
            may_cancel = exponent < 0 and left.factors.get(factor) == right.factors.get(factor)
            if total and may_cancel and self._is_worth_cancelling(factor, total):
                while (
                    exponent
                    and (quotient := self._quotient(total, self._polynomial(factor))) is not None
                ):
                    total, exponent = quotient, exponent + 1
                shared[factor] = exponent
        return self._normalised(total, common)

    def _is_worth_cancelling(self, factor: Any, total: Polynomial) -> bool:
        """A factor in one unknown adds few terms to a long sum, and dividing by it costs more."""
        if len(total) < _LONG_SUM or factor in self.steering:
            return True
        terms = self._terms(self._polynomial(factor))
        unknowns = {k for monomial, _ in terms for k, exponent in enumerate(monomial) if exponent}
        return len(unknowns) > 1

    def _cofactors(self, value: Product, divisor: Product) -> list[Polynomial]:
        """Return the factors of value/divisor, which is a polynomial, from the shortest up."""
        monomial = tuple(map(sub, value.monomial, divisor.monomial))
        whole = int((value.coefficient / divisor.coefficient).p)
        factors = [
            self._polynomial(factor)
            for factor in sorted(value.factors | divisor.factors, key=len)
            for _ in range(value.factors.get(factor, 0) - divisor.factors.get(factor, 0))
        ]
        return [self._term(monomial, whole), *factors]

    def _sum(self, *products: Sequence[Polynomial]) -> Polynomial:
        """Multiply out each list of factors, and add the results."""
        total = 0
        for result, *factors in products:
            for factor in factors:
                self._spend(len(result) * len(factor))
                result *= factor
            total += result
        return self._reduced(total)

    def _spend(self, products: int) -> None:
        self._work += products
        if self._work > self._most_work:
            raise Unsupported("its polynomials would be too large")

    def _normalised(self, polynomial: Polynomial, cofactor: Product) -> Product:
        if not polynomial:
            return Product(fmpq(0), self._unit, {})
        return _multiply(cofactor, self._split(polynomial))


def _inverse(value: Product) -> Product:
    factors = {factor: -exponent for factor, exponent in value.factors.items()}
    return Product(fmpq(1) / value.coefficient, tuple(map(neg, value.monomial)), factors)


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
