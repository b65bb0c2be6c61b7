"""Congruences modulo a polynomial, such as those of q-analogues modulo a cyclotomic polynomial."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from flint import fmpq, fmpq_poly

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import BallField
from conjcheck.arithmetic.field import CONSTANTS, Field
from conjcheck.arithmetic.gaussian import Exact
from conjcheck.arithmetic.number import Number, exact
from conjcheck.errors import ClaimError
from conjcheck.formula.tree import Congruent, Failure, FieldCalculator, Logical, Not, Scope

#: A numerator and a denominator with no common factor.
Quotient = tuple[Any, Any]
_INTEGERS = range(2, 30)


class _RationalFunctions(Field):
    def __init__(self, payer: BallField) -> None:
        super().__init__()
        self._payer = payer
        self.add = lambda a, b: self._reduced(a[0] * b[1] + b[0] * a[1], a[1] * b[1])
        self.subtract = lambda a, b: self.add(a, self.negate(b))
        self.multiply = lambda a, b: self._reduced(a[0] * b[0], a[1] * b[1])
        self.negate = lambda a: (-a[0], a[1])

    def _reduced(self, top: Any, bottom: Any) -> Quotient:
        size = top.length() * (1 + top.numer().height_bits() / 64)
        self._payer.effort.spend(10 + size / (10 if bottom.degree() < 1 else 1))
        common = top.gcd(bottom) * bottom.leading_coefficient() if bottom != 1 else bottom
        return (top, bottom) if common == 1 else (top // common, bottom // common)

    def constant(self, value: Exact) -> Quotient:
        if type(value) is not fmpq:
            raise v.Unsupported("its coefficients must be fractions")
        return fmpq_poly([value]), fmpq_poly([1])

    def invert(self, value: Quotient) -> Quotient:
        if value[0].is_zero():
            raise v.Undefined("division by zero")
        return self._reduced(value[1], value[0])

    def is_zero(self, value: Quotient) -> bool:
        return bool(value[0].is_zero())

    def text(self, value: Quotient) -> str:
        return f"({value[0]})/({value[1]})"


def _holds_at_integers(top: Any, bottom: Any, modulus: fmpq_poly, otherwise: bool) -> bool:
    found = [
        (top(k) / bottom(k)).p % size.p == 0
        for k in _INTEGERS
        if (size := modulus(k)) and size.q == 1 and bottom(k) and size.p.gcd(bottom(k).p) == 1
    ]
    return all(found) if found else otherwise


class PolynomialCongruent(Logical):
    """Two sides and the modulus, as rational functions over ℚ. Its label is their variable."""

    def binds(self, index: int) -> Sequence[str]:
        return (self.label,)

    def failure(self, scope: Scope, *, sure: bool, negated: bool = False) -> Failure | None:
        left, right, (modulus, _) = self._sides(scope)
        if modulus.is_zero():
            raise v.Undefined("the modulus is 0")
        top, bottom = left[0] * right[1] - right[0] * left[1], left[1] * right[1]
        common = top.gcd(bottom)
        quotient, rest = divmod(top // common, modulus)
        # An integer factor of the modulus would be a unit over ℚ, and must divide as well.
        scaled = quotient * (bottom // common).denom() / (bottom // common).numer().content()
        is_whole = scaled.denom().gcd(modulus.numer().content()) == 1
        holds = rest.is_zero() and is_whole
        if self.label == "x" and holds != _holds_at_integers(top, bottom, modulus, holds):
            raise v.Ambiguous(
                'the congruence differs for polynomials and for integers: state "x in Z", or write '
                "q for the variable of a polynomial"
            )
        if holds != negated:
            return None
        one, other = (self._residue(side, modulus) for side in (left, right))
        return Failure(Not(self) if negated else self, one, other)

    def _sides(self, scope: Scope) -> list[Quotient]:
        field = _RationalFunctions(scope.field)
        if scope.key(self.free) is None:
            raise v.Unresolved("a congruence needs exact values")
        # A degree is at least as large as the integers in it.
        scope.field.effort.spend(sum(abs(v.whole(scope.values[x]) or 0) for x in self.free))
        values: dict[str, Any] = {x: Number(CONSTANTS, scope.values[x]) for x in self.free}
        values[self.label] = Number(field, (fmpq_poly([0, 1]), fmpq_poly([1])))
        inner = replace(scope, calculator=FieldCalculator(), values=values, steady=None, recent={})
        try:
            sides = [exact(part.at(inner)) for part in self.parts]
            if any(x.field not in (field, CONSTANTS) for x in sides):
                raise v.Unsupported("its coefficients must be fractions")
            return [x.raw if x.field is field else field.constant(x.raw) for x in sides]
        except (v.Unsupported, ClaimError) as error:
            raise v.Unresolved(f"a side is no rational function of {self.label}: {error}") from None

    def _residue(self, side: Quotient, modulus: fmpq_poly) -> str:
        common, inverse, _ = side[1].xgcd(modulus)
        if common != 1:
            return (
                f"its denominator shares the factor {common.str(var=self.label)} with the modulus"
            )
        return str((side[0] * inverse % modulus).str(var=self.label))

    def as_text(self) -> str:
        return Congruent(*self.parts).text()

    def as_latex(self) -> str:
        return Congruent(*self.parts).latex()
