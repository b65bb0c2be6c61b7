"""Sums and products over a range of integers, as nodes."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any, ClassVar

from flint import fmpq

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.elementary import ceiling, floor
from conjcheck.arithmetic.values import INFINITY, MINUS_INFINITY, UNIT, ZERO, Infinity, Value
from conjcheck.formula.calculus.infinite import infinite_half, or_infinite
from conjcheck.formula.calculus.separation import separated
from conjcheck.formula.tree import (
    EMPTY_RANGE,
    WHOLE_LIMITS,
    Binder,
    Calculator,
    Demand,
    Node,
    Scope,
    symbol_latex,
)
from conjcheck.formula.tree.operations import last_factor_latex
from conjcheck.special.exact_values import integer


class Repeated(Binder):
    """The body, and the first and the last value of the index."""

    index_set = "Z"
    neutral: ClassVar[Value]
    symbol: ClassVar[str]

    @abstractmethod
    def joined(self, calculator: Calculator, values: Sequence[Any]) -> Any: ...

    @abstractmethod
    def undone(self, calculator: Calculator, value: Any) -> Any:
        """The value of the same range run backwards."""

    @property
    def _word(self) -> str:
        return type(self).__name__.lower()

    def demand(self, index: int) -> Demand | None:
        return Demand("Z", f"in a limit of a {self._word}") if index else None

    def least_values(self) -> Iterator[tuple[Node, Node, str]]:
        yield self.parts[1], self.parts[2], f"so that the {self._word} has a term"

    def compute(self, scope: Scope) -> Any:
        calculator = scope.calculator
        low, high = (calculator.concrete(limit.at(scope)) for limit in self.parts[1:])
        if Infinity in (type(low), type(high)):
            return self._infinite(scope, low, high)
        first, last = _limit(low, -1, scope), _limit(high, 1, scope)
        backwards = last < first - 1
        if backwards:
            if scope.conventions.follows(EMPTY_RANGE):
                return calculator.number(self.neutral)
            first, last = last + 1, first - 1
        calculator.allow_terms(last - first)
        at, total = (
            self.body.as_function(scope.binding(self.label)),
            calculator.number(self.neutral),
        )
        for k in range(first, last + 1):
            total = self.joined(calculator, (total, at(calculator.number(fmpq(k)))))
        return self.undone(calculator, total) if backwards else total

    def _infinite(self, scope: Scope, low: Value, high: Value) -> Value:
        up, down, is_sum = type(high) is Infinity, type(low) is Infinity, self.neutral == 0
        if (up and high != INFINITY) or (down and low != MINUS_INFINITY):
            raise v.Undefined("a sum or product must run upwards, from -oo or to oo")
        if is_sum and (simpler := separated(self)) is not self:
            return simpler.at(scope)
        at = self.body.as_function(scope.binding(self.label))
        first = 0 if up and down else _limit(low, -1, scope) if up else _limit(high, 1, scope)
        halves = [
            or_infinite(partial(infinite_half, self, is_sum, scope, at, start, step), scope)
            for start, step in [(first, 1)] * up + [(first - up, -1)] * down
        ]
        if is_sum and {INFINITY, MINUS_INFINITY} <= {x for x in halves if type(x) is Infinity}:
            raise v.Divergent("the series diverges: one half tends to oo, and the other to -oo")
        return self.joined(scope.calculator, halves)

    def as_text(self) -> str:
        body, low, high = (part.text() for part in self.parts)
        return f"{type(self).__name__}({body}, ({self.label}, {low}, {high}))"

    def as_latex(self) -> str:
        low, high = (part.latex() for part in self.parts[1:])
        limits = f"_{{{symbol_latex(self.label)}={low}}}^{{{high}}}"
        return f"{self.symbol}{limits} {last_factor_latex(self.body)}"


class Sum(Repeated):
    neutral, symbol = ZERO, r"\sum"

    def joined(self, calculator: Calculator, values: Sequence[Any]) -> Any:
        return calculator.total(values)

    def undone(self, calculator: Calculator, value: Any) -> Any:
        return calculator.negative(value)


class Product(Repeated):
    neutral, symbol = UNIT, r"\prod"

    def joined(self, calculator: Calculator, values: Sequence[Any]) -> Any:
        return calculator.product(values)

    def undone(self, calculator: Calculator, value: Any) -> Any:
        return calculator.quotient(calculator.number(UNIT), value)


def _limit(value: Value, side: int, scope: Scope) -> int:
    """A sum up to n/2 stops at its floor. A claim that fails so may be meant for even n alone."""
    try:
        return integer(value)
    except v.Undefined:
        if scope.has_balls and v.is_real(value) and not scope.conventions.follows(WHOLE_LIMITS):
            return integer((floor if side > 0 else ceiling)(scope.field, value))
        shown = v.text(value, 6)
        raise v.Undefined(
            f"a sum or product runs to {shown}, and it fails with the floor"
        ) from None
