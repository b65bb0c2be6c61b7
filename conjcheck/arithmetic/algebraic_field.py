"""Balls that remember being algebraic, so that a tie between them is settled.

By Liouville's inequality, an algebraic number of degree d and Weil height h is 0 or at least
2^(-d*h) in size. Each operation bounds both for its result.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from math import prod
from typing import Any, NamedTuple

from flint import acb, fmpq

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import MOST_PRECISION, BallField, Effort
from conjcheck.arithmetic.function import Function
from conjcheck.arithmetic.values import Value


class _Bounds(NamedTuple):
    #: In bits.
    height: float
    #: The roots from which it is made, each with its degree.
    roots: frozenset[tuple[Hashable, int]] = frozenset()


class AlgebraicField(BallField):
    def __init__(self, precision: int, effort: Effort, digits: int | None = None) -> None:
        super().__init__(precision, effort, digits)
        #: By the id of a ball. The ball is kept too, so that its id is not used again.
        self._known: dict[int, tuple[Value, _Bounds]] = {}
        self.add = self._tracked(self.add, extra_height=1)
        self.subtract = self._tracked(self.subtract, extra_height=1)
        self.multiply = self._tracked(self.multiply)
        self.negate = self._tracked(self.negate)

    def note_root(self, root: Value, polynomial: Any) -> None:
        """Of an irreducible polynomial with integer coefficients."""
        degree, length = polynomial.degree(), sum(map(abs, polynomial.coeffs()))
        bounds = _Bounds(length.bit_length() / degree, frozenset({(id(root), degree)}))
        self._known[id(root)] = root, bounds

    def _bounds(self, value: Value) -> _Bounds | None:
        if type(value) is fmpq:
            return _Bounds(max(value.p.bit_length(), value.q.bit_length()))
        return self._known[id(value)][1] if id(value) in self._known else None

    def _tracked(self, operation: Callable[..., Value], extra_height: int = 0) -> Any:
        def tracked(*operands: Value) -> Value:
            result = operation(*operands)
            known = [x for x in map(self._bounds, operands) if x is not None]
            if type(result) is not acb or len(known) < len(operands):
                return result
            roots = frozenset(root for each in known for root in each.roots)
            return self._settled(result, sum(x.height for x in known) + extra_height, roots)

        return tracked

    def _settled(self, ball: acb, height: float, roots: frozenset[tuple[Hashable, int]]) -> Value:
        bits = height * min(prod(degree for _, degree in roots), MOST_PRECISION)
        if ball.contains(0) and bits < MOST_PRECISION / 2:
            if v.magnitude(ball) < -bits - 1:
                return v.ZERO
            if self.precision < MOST_PRECISION:
                raise v.Imprecise("an algebraic number may be 0")
        self._known[id(ball)] = ball, _Bounds(height, roots)
        return ball

    def invert(self, value: Value) -> Value:
        return self._tracked(super().invert)(value)

    def power(self, base: Value, exponent: Value) -> Value:
        result, bounds = super().power(base, exponent), self._bounds(base)
        if type(result) is not acb or type(exponent) is not fmpq or bounds is None:
            return result
        if result is base or max(abs(exponent.p), exponent.q) > MOST_PRECISION:
            return result
        radical = (base if type(base) is fmpq else id(base), exponent.q), int(exponent.q)
        return self._settled(result, bounds.height * abs(float(exponent)), bounds.roots | {radical})

    def apply(self, function: Function, arguments: Sequence[Value]) -> Value:
        if function.name == "sqrt":
            return self.power(arguments[0], fmpq(1, 2))
        if function.name == "Abs" and id(x := arguments[0]) in self._known and x.imag.is_zero():
            return self.negate(x) if x.real < 0 else x if x.real > 0 else v.ball(abs(x))
        return super().apply(function, arguments)

    def relate(self, relation: str, left: Value, right: Value, *, sure: bool = False) -> bool:
        is_known = self._bounds(left) is not None and self._bounds(right) is not None
        if is_known and self.subtract(left, right) is v.ZERO and v.is_real(left):
            left = right = v.ZERO
        return super().relate(relation, left, right, sure=sure)
