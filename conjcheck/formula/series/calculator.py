"""A calculator whose values may be power series, and the expansion of a formula with it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import reduce
from itertools import count
from typing import Any, ClassVar, TypeVar

from flint import fmpq

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import BallField
from conjcheck.arithmetic.function import Function
from conjcheck.arithmetic.power_series import (
    NoSeries,
    PowerSeries,
    Ring,
    TooFewTerms,
    coefficient_of,
)
from conjcheck.arithmetic.values import Infinity, Value
from conjcheck.formula.calculus.derivatives import Derivative
from conjcheck.formula.calculus.integrals import Integral
from conjcheck.formula.calculus.landmarks import low_degree_parts, solutions
from conjcheck.formula.calculus.sums import Repeated
from conjcheck.formula.series.functions import Functions, Ramified
from conjcheck.formula.tree import BallCalculator, Scope
from conjcheck.special.exact_values import integer

Result = TypeVar("Result")

#: An infinite sum ends once this many terms in a row are of too high an order, and rising.
_PAST_THE_ORDER = 4
#: It is no formal series if this many in a row reach no higher order than before.
_STALLED = 24
_LARGEST_ROOT, _MOST_DOUBLINGS = 120, 4


class SeriesCalculator(BallCalculator):
    has_series: ClassVar[bool] = True

    def __init__(self, field: BallField, terms: int) -> None:
        super().__init__(field)
        self.ring, self._functions = Ring(field, terms), Functions(self)

    def concrete(self, value: Any) -> Value:
        if type(value) is PowerSeries:
            raise NoSeries("a range, an index or a test depends on the variable of the series")
        return value

    def total(self, terms: Sequence[Any]) -> Any:
        return reduce(self._plus, terms)

    def _plus(self, a: Any, b: Any) -> Any:
        if type(a) is PowerSeries or type(b) is PowerSeries:
            return a + b if type(a) is PowerSeries else b + a
        return super().total((a, b))

    def product(self, factors: Sequence[Any]) -> Any:
        return reduce(self._times, factors)

    def _times(self, a: Any, b: Any) -> Any:
        if type(a) is PowerSeries or type(b) is PowerSeries:
            return a * b if type(a) is PowerSeries else b * a
        return super().product((a, b))

    def negative(self, value: Any) -> Any:
        return -value if type(value) is PowerSeries else super().negative(value)

    def quotient(self, top: Any, bottom: Any) -> Any:
        if type(bottom) is PowerSeries:
            return self._times(top, bottom.inverse())
        return top * v.invert(bottom) if type(top) is PowerSeries else super().quotient(top, bottom)

    def power(self, base: Any, exponent: Any) -> Any:
        if PowerSeries not in (type(base), type(exponent)):
            return super().power(base, exponent)
        if (n := v.whole(exponent)) is None:
            return self._functions.power(base, exponent)
        result, base = v.UNIT, base.inverse() if n < 0 else base
        for bit in f"{abs(n):b}":
            result = self.product([result, result, *[base] * (bit == "1")])
        return result

    def apply(self, function: Function, arguments: Sequence[Any]) -> Any:
        flat = (x for each in arguments for x in (each if isinstance(each, list) else [each]))
        if PowerSeries in map(type, flat):
            return self._functions.apply(function, arguments)
        return super().apply(function, arguments)

    def expanded(self, node: Any, scope: Scope) -> Any:
        if isinstance(node, Repeated):
            return self._infinite(node, scope)
        if isinstance(node, Derivative | Integral):
            # The other parts are limits, or an order and a point. Only the last may be a series.
            inner, (first, last) = scope.binding(node.label), (x.at(scope) for x in node.parts[1:])
            others = (scope.values[x] for x in node.body.free if x != node.label)
            if type(last) is PowerSeries and PowerSeries not in map(type, (first, *others)):
                value, rate = node.body.as_function(inner)(last), last.derivative()
                if isinstance(node, Derivative):
                    for _ in range(integer(first)):
                        is_series = type(value) is PowerSeries
                        value = self.quotient(value.derivative(), rate) if is_series else v.ZERO
                    return value
                if first == 0 and last.start > 0:
                    slope = self.product([value, rate, self.ring.variable()])
                    return _integral_of_shifted(slope, self.ring)
        raise NoSeries(f"no series of {type(node).__name__} is known here")

    def _infinite(self, node: Repeated, scope: Scope) -> Any:
        low, high = (self.concrete(x.at(scope)) for x in node.parts[1:3])
        up, down = high == v.INFINITY, low == v.MINUS_INFINITY
        if (type(high) is Infinity) != up or (type(low) is Infinity) != down:
            raise v.Undefined("a sum or product must run upwards, from -oo or to oo")
        first = 0 if up and down else node.end(low, -1, scope) if up else node.end(high, 1, scope)
        halves = [(first, 1)] * up + [(first - up, -1)] * down
        self.field.estimated = True
        return node.joined(self, [self._half(node, scope, *half) for half in halves])

    def _half(self, node: Repeated, scope: Scope, first: int, step: int) -> Any:
        plain = replace(
            scope, values={x: y for x, y in scope.values.items() if type(y) is not PowerSeries}
        )
        # Where a part such as k - 100 vanishes, the order of the terms may turn.
        roots = solutions(low_degree_parts(node.parts[::3], node.label), node.label, plain)
        turn = max([0, *(float((v.ball(x).real - first) * step) for x in roots)])
        at, terms = node.body.as_function(scope.binding(node.label)), self.ring.terms
        total, highest, past, stalled, idle = node.neutral, None, 0, 0, 0
        for k in count():
            indices = [*node.indices(scope, first + step * k, first + step * k)]
            term = at(indices[0]) if indices else node.neutral
            change = self.total([term, -node.neutral])
            if type(change) is not PowerSeries and v.ball(change).is_zero():
                idle += 1
                if k > turn and idle > terms + _STALLED and highest is not None:
                    return self.total([total, self.ring.remainder(_start(total) + terms)])
                if idle > turn + 4 * (terms + _STALLED):
                    raise NoSeries("the terms of a sum seem all to vanish")
                continue
            total, idle, start = node.joined(self, [total, term]), 0, _start(change)
            is_rising = highest is None or start > highest or k <= turn
            highest, stalled = (start, 0) if is_rising else (highest, stalled + 1)
            is_past = start >= (_start(total) if node.neutral == 0 else 0) + terms
            is_past |= type(total) is PowerSeries and node.neutral == 0 and start >= total.order
            # A factor 1 + O(t^terms) does not show how high its order is.
            is_rising |= is_past and node.neutral == 1
            past = past + is_rising if is_past and k > turn else 0
            if past >= _PAST_THE_ORDER:
                return total
            if stalled > _STALLED:
                raise NoSeries("the terms of an infinite sum or product do not rise in order")
        raise AssertionError


def _start(value: Any) -> int:
    return value.start if type(value) is PowerSeries else 0


def _integral_of_shifted(value: Any, ring: Ring) -> Any:
    """The integral of value / t, which may be a constant and so no series."""
    if type(value) is not PowerSeries:
        return value if value == 0 else ring.variable(-1).integral()
    return PowerSeries(ring, value.start - 1, value.polynomial, value.order - 1).integral()


def expand(
    read: Callable[[Scope, int], Result],
    scope: Scope,
    variable: str,
    terms: int,
    *,
    whole: bool = False,
) -> Result:
    """Call `read` with the variable as t^root, and again if more terms or a root are needed."""
    if scope.calculator.has_series and PowerSeries in map(type, scope.values.values()):
        raise NoSeries("series in two variables cannot be nested")
    root, doublings = 1, 0
    while True:
        calculator = SeriesCalculator(scope.field, terms * root << doublings)
        values = scope.values | {variable: calculator.ring.variable(root)}
        inner = replace(
            scope, calculator=calculator, values=values, steady=None, analytic_in=None, recent={}
        )
        try:
            return read(inner, root)
        except Ramified as ramified:
            if whole or (root := root * ramified.degree) > _LARGEST_ROOT:
                raise
        except TooFewTerms:
            if (doublings := doublings + 1) > _MOST_DOUBLINGS:
                raise NoSeries("too many terms of a series cancel") from None


def first_difference(
    field: BallField, left: Any, right: Any, order: int
) -> tuple[int, Value, Value] | None:
    """The lowest degree below an order at which two series differ, and their coefficients there."""
    sides = [x for x in (left, right) if type(x) is PowerSeries]
    lowest = min([0, *(x.start for x in sides)])
    for degree in range(lowest, order):
        a, b = coefficient_of(left, degree), coefficient_of(right, degree)
        if not (a == b if type(a) is type(b) is fmpq else field.relate("=", a, b)):
            return degree, a, b
    return None
