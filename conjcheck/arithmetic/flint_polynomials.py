"""`flint`: indeterminates, as in `sympy`, on FLINT's much faster polynomials."""

from __future__ import annotations

from collections.abc import Sequence
from math import inf
from typing import Any

from flint import fmpq, fmpz_mpoly_ctx
from flint.utils.flint_exceptions import DomainError

from conjcheck.arithmetic.product_field import Monomial, Polynomial, Product, ProductField
from conjcheck.arithmetic.symbolic import SymbolicArithmetic


class _Factor:
    """FLINT's polynomials cannot be hashed."""

    __slots__ = ("_hash", "polynomial")

    def __init__(self, polynomial: Polynomial) -> None:
        self.polynomial = polynomial
        middle = len(polynomial) // 2
        self._hash = hash((middle, polynomial.monomial(0), polynomial.monomial(middle)))

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Factor) and self.polynomial == other.polynomial

    def __len__(self) -> int:
        return len(self.polynomial)

    def __str__(self) -> str:
        return str(self.polynomial)


class FlintField(ProductField):
    def __init__(self, names: Sequence[str], most_work: float = inf) -> None:
        super().__init__(names, 50 * most_work)
        self._ring: Any = fmpz_mpoly_ctx.get(("x", len(names) + 1), "lex")
        self._i_squared_plus_one = self._ring.gens()[-1] ** 2 + 1

    def _term(self, monomial: Monomial, coefficient: int) -> Polynomial:
        return self._ring.term(coeff=coefficient, exp_vec=monomial)

    def _polynomial(self, factor: Any) -> Polynomial:
        return factor.polynomial

    def _reduced(self, polynomial: Polynomial) -> Polynomial:
        return polynomial % self._i_squared_plus_one if polynomial.degrees()[-1] > 1 else polynomial

    def _quotient(self, dividend: Polynomial, divisor: Polynomial) -> Polynomial | None:
        try:
            return dividend / divisor
        except DomainError:
            return None

    def _split(self, polynomial: Polynomial) -> Product:
        common = polynomial.term_content()
        common = -common if polynomial.leading_coefficient() < 0 else common
        primitive = polynomial / common
        factors = {_Factor(primitive): 1} if len(primitive) > 1 else {}
        return Product(fmpq(common.coefficient(0)), tuple(map(int, common.monomial(0))), factors)


class FlintArithmetic(SymbolicArithmetic):
    field = FlintField
