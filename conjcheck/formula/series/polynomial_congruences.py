"""Congruences modulo a polynomial, such as those of q-analogues modulo a cyclotomic polynomial."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from flint import fmpq_poly

from conjcheck.arithmetic import values as v
from conjcheck.formula.series.rational_functions import Quotient, rational_functions
from conjcheck.formula.tree import Congruent, Failure, Logical, Not, Scope

_INTEGERS = range(2, 30)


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
        left, right, (modulus, _) = rational_functions(self.parts, self.label, scope)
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
