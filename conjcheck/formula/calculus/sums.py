"""Sums and products over a range of integers, as nodes."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import Any, ClassVar

from flint import ctx, fmpq

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.elementary import ceiling, floor
from conjcheck.arithmetic.values import INFINITY, MINUS_INFINITY, UNIT, ZERO, Infinity, Value
from conjcheck.formula.calculus.infinite import infinite_half, or_infinite
from conjcheck.formula.calculus.separation import separated
from conjcheck.formula.calculus.sieved import without_tests
from conjcheck.formula.loops import NoLoop, Recipe, Stepwise
from conjcheck.formula.tree import (
    EMPTY_RANGE,
    WHOLE_LIMITS,
    And,
    Binder,
    Calculator,
    Demand,
    Divides,
    Logical,
    Node,
    Scope,
    conjuncts,
    rational_value,
    symbol_latex,
)
from conjcheck.formula.tree.operations import last_factor_latex
from conjcheck.formula.tree.written import WrittenRange
from conjcheck.special.exact_values import divisors, integer

_COST_OF_A_TEST = 8
_MARGIN = 3


class Repeated(Binder, Stepwise):
    """The body, the first and the last value of the index, and perhaps a condition on it.

    With a condition, even `True`, the range is a set, and never runs backwards.
    If it was made from conditions or from dots, its last part is what was `Written`.
    """

    index_set = "Z"
    neutral: ClassVar[Value]
    symbol: ClassVar[str]

    @abstractmethod
    def joined(self, calculator: Calculator, values: Sequence[Any]) -> Any: ...

    @abstractmethod
    def undone(self, calculator: Calculator, value: Any) -> Any:
        """The value of the same range run backwards."""

    @property
    def index(self) -> Node:
        return self.parts[2]

    @property
    def is_running(self) -> bool:
        """Whether only its upper limit changes, so that each value goes on from an earlier one."""
        others = {x for part in self.parts[::3] for x in part.free} - {self.label}
        return not others and not self.parts[1].free and not self.is_estimated

    def as_a_total(self) -> tuple[str, Sequence[Node]]:
        if self.is_estimated:
            raise NoLoop
        return "+" if self.neutral == 0 else "*", self.tests

    def recipe(self) -> Recipe:
        first = v.whole(rational_value(self.parts[1], {})) if self.is_running else None
        if first is None:
            raise NoLoop
        return Recipe(
            first - 1, [int(self.neutral.p)], self.body, self.label, 0, *self.as_a_total()
        )

    @property
    def _word(self) -> str:
        return type(self).__name__.lower()

    @property
    def condition(self) -> Logical | None:
        return next((part for part in self.parts[3:] if isinstance(part, Logical)), None)

    def restricted(self, tests: Sequence[Node]) -> Repeated:
        """With more conditions on its index."""
        if not tests:
            return self
        written = [part for part in self.parts[3:] if isinstance(part, WrittenRange)]
        return self.rebuilt([*self.parts[:3], And(*self.tests, *tests), *written])

    @property
    def tests(self) -> list[Logical]:
        return [] if self.condition is None else conjuncts(self.condition)

    @property
    def multiple(self) -> Node | None:
        """The n of a sum over d | n."""
        divisions = (test.parts for test in self.tests if isinstance(test, Divides))
        found = (n for d, n in divisions if d.label == self.label and self.label not in n.free)
        return next(found, None)

    @property
    def is_stepped(self) -> bool:
        return bool(self.tests)

    def binds(self, index: int) -> Sequence[str]:
        return (self.label,) if index not in (1, 2) else ()

    def demand(self, index: int) -> Demand | None:
        return Demand("Z", f"in a limit of a {self._word}") if index in (1, 2) else None

    def least_values(self) -> Iterator[tuple[Node, Node, str]]:
        last = self.multiple if self._is_over_all_divisors else self.parts[2]
        yield self.parts[1], last or self.parts[2], f"so that the {self._word} has a term"

    @property
    def _is_over_all_divisors(self) -> bool:
        low, high = self.parts[1:3]
        inside = high.parts[0].text() if high.calls("Abs") else None
        return low.label == 1 and self.multiple is not None and self.multiple.text() == inside

    def indices(self, scope: Scope, first: int, last: int) -> Iterable[Any]:
        """Those of a range that meet the condition."""
        calculator, inner = scope.calculator, scope.binding(self.label)
        candidates: Iterable[int] = range(first, last + 1)
        tests = self.tests
        if self.multiple is not None and first > 0:
            if not (n := integer(calculator.concrete(self.multiple.at(scope)))):
                raise v.Undefined("every integer divides 0")
            candidates = [d for d in divisors(abs(n)) if first <= d <= last]
            calculator.allow_terms(len(candidates))
        else:
            calculator.allow_terms(last - first)
            if scope.is_as_written and isinstance(written := self.parts[-1], WrittenRange):
                # A limit that was solved wrongly shows just beyond it.
                candidates = range(first - _MARGIN, last + _MARGIN + 1)
                tests = [*conjuncts(And(*written.parts)), *tests]
        for k in candidates:
            inner.values[self.label] = index = calculator.number(fmpq(k))
            if tests and scope.has_balls:
                scope.field.effort.spend(_COST_OF_A_TEST * len(tests))
            if all(test.is_true(inner) for test in tests):
                yield index

    def compute(self, scope: Scope) -> Any:
        calculator = scope.calculator
        low, high = (calculator.concrete(limit.at(scope)) for limit in self.parts[1:3])
        if Infinity in (type(low), type(high)):
            if scope.is_formal(self):
                return calculator.expanded(self, scope)
            return self._infinite(scope, low, high)
        first, last = self.end(low, -1, scope), self.end(high, 1, scope)
        backwards = last < first - 1 and self.condition is None
        if backwards:
            if scope.conventions.follows(EMPTY_RANGE):
                return calculator.number(self.neutral)
            first, last = last + 1, first - 1
        elif scope.running is None and (total := self.by_a_loop(fmpq(last), scope)) is not None:
            return total
        at = self.body.as_function(scope.binding(self.label))
        total, key = calculator.number(self.neutral), self._key_of_its_terms(scope, first)
        if key and scope.running and key in scope.running and scope.running[key][0] <= last:
            reached, total = scope.running[key]
            first = reached + 1
        for index in self.indices(scope, first, last):
            total = self.joined(calculator, (total, at(index)))
        if key and scope.running is not None and first <= last:
            scope.running[key] = last, total
        return self.undone(calculator, total) if backwards else total

    def _key_of_its_terms(self, scope: Scope, first: int) -> tuple[Any, ...] | None:
        """What they depend on, if a running total is to be kept."""
        if scope.running is None or scope.is_as_written or not scope.has_balls:
            return None
        others = {x for part in (self.body, *self.tests) for x in part.free} - {self.label}
        values = scope.key(sorted(others))
        return None if values is None else (self, first, ctx.prec, *values)

    def end(self, value: Value, side: int, scope: Scope) -> int:
        """A sum up to n/2 stops at its floor. A claim that fails so may be meant for even n."""
        try:
            return integer(value)
        except v.Undefined:
            is_set = self.condition is not None
            if type(value) is fmpq and is_set:
                return int(value.floor() if side > 0 else value.ceil())
            is_real = scope.has_balls and v.is_real(value)
            if is_real and (is_set or not scope.conventions.follows(WHOLE_LIMITS)):
                return integer((floor if side > 0 else ceiling)(scope.field, value))
            shown = v.text(value, 6)
            raise v.Undefined(
                f"a sum or product runs to {shown}, and it fails with the floor"
            ) from None

    def _infinite(self, scope: Scope, low: Value, high: Value) -> Value:
        up, down, is_sum = type(high) is Infinity, type(low) is Infinity, self.neutral == 0
        if (up and high != INFINITY) or (down and low != MINUS_INFINITY):
            raise v.Undefined("a sum or product must run upwards, from -oo or to oo")
        if self.tests:
            return without_tests(self, scope, low, high).at(scope)
        if is_sum and (simpler := separated(self)) is not self:
            return simpler.at(scope)
        at = self.body.as_function(scope.binding(self.label))
        first = 0 if up and down else self.end(low, -1, scope) if up else self.end(high, 1, scope)
        halves = [
            or_infinite(partial(infinite_half, self, is_sum, scope, at, start, step), scope)
            for start, step in [(first, 1)] * up + [(first - up, -1)] * down
        ]
        if is_sum and {INFINITY, MINUS_INFINITY} <= {x for x in halves if type(x) is Infinity}:
            raise v.Divergent("the series diverges: one half tends to oo, and the other to -oo")
        return self.joined(scope.calculator, halves)

    def as_text(self) -> str:
        body, low, high = (part.text() for part in self.parts[:3])
        span = [f"({self.label}, {low}, {high})"]
        if self.condition is not None and not self.tests:
            span = [f"{low} <= {self.label} <= {high}"]
        ranges = [*span * (not self._is_over_all_divisors), *map(Node.text, self.tests)]
        return f"{type(self).__name__}({body}, {', '.join(ranges)})"

    def as_latex(self) -> str:
        low, high = (part.latex() for part in self.parts[1:3])
        index = symbol_latex(self.label)
        limits = f"_{{{index}={low}}}^{{{high}}}"
        if self.condition is not None:
            span = [rf"{low} \le {index} \le {high}"] * (not self._is_over_all_divisors)
            rows = [*span, *map(Node.latex, self.tests)]
            stacked = r"\substack{" + r" \\ ".join(rows) + "}"
            limits = f"_{{{stacked if len(rows) > 1 else rows[0]}}}"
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
