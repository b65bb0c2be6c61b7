"""Formulas as rational functions of one variable, over ℚ."""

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
from conjcheck.formula.tree import FieldCalculator, Node, Scope

#: A numerator and a denominator with no common factor.
Quotient = tuple[Any, Any]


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


def rational_functions(nodes: Sequence[Node], variable: str, scope: Scope) -> list[Quotient]:
    """With the scope's values for their other variables. Raises `Unresolved` if they are none."""
    field = _RationalFunctions(scope.field)
    others = [x for node in nodes for x in node.free if x != variable]
    if scope.key(others) is None:
        raise v.Unresolved(f"a rational function of {variable} needs exact coefficients")
    # A degree is at least as large as the integers in it.
    scope.field.effort.spend(sum(abs(v.whole(scope.values[x]) or 0) for x in {*others}))
    values: dict[str, Any] = {x: Number(CONSTANTS, scope.values[x]) for x in others}
    values[variable] = Number(field, (fmpq_poly([0, 1]), fmpq_poly([1])))
    inner = replace(scope, calculator=FieldCalculator(), values=values, steady=None, recent={})
    try:
        found = [exact(node.at(inner)) for node in nodes]
        if any(x.field not in (field, CONSTANTS) for x in found):
            raise v.Unsupported("its coefficients must be fractions")
        return [x.raw if x.field is field else field.constant(x.raw) for x in found]
    except (v.Unsupported, ClaimError) as error:
        raise v.Unresolved(f"a side is no rational function of {variable}: {error}") from None
