"""The first integers that meet some conditions, or the certainty that there are none."""

from __future__ import annotations

import heapq
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from math import inf

from flint import fmpq

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.intervals import LINE, Interval
from conjcheck.formula.objects.bounds import Box, polynomial_in
from conjcheck.formula.tree import ORDERINGS, Name, Node, Power, Scope, difference, rational_value

#: A range of fewer integers than this is gone through without a look at its bounds.
_SHORT = 12
#: A variable with no bound goes this far at first, and so many times further in each round.
_FIRST_REACH = 8
_MOST_TRIES_WITH_NO_BOUND, _COST_OF_A_TRY = 30_000, 12
#: Past all the numbers in sight, and then this many bits further, a range is taken to have no end.
_BEYOND = 64

#: Whether a condition is met, at the values in a scope.
Test = Callable[[Node, Scope], bool]


class Examples:
    def __init__(self, names: Sequence[str], conditions: Sequence[Node], test: Test, scope: Scope):
        values = {x: value for x, value in scope.values.items() if x not in names}
        self.scope = replace(scope, values=values, steady=None, integers={*scope.integers, *names})
        self._conditions, self._test = conditions, test
        self._names = _with_the_easiest_last(names, conditions)
        sizes = [v.height(x) for x in values.values() if v.is_exact(x)]
        constants = (x for each in conditions for x in each.walk() if x.parts and not x.free)
        numbers = (rational_value(x, {}) for x in constants if isinstance(x, Power))
        sizes += (v.height(number) for number in numbers if number is not None)
        self._far = 2 ** (4 * max(sizes, default=0) + _BEYOND)
        self._reach, self._endless = _FIRST_REACH, ""
        self._undecided: v.Unresolved | None = None
        #: How many values were tried.
        self.tries = 0

    def exist(self) -> bool:
        """If so, the scope has their values. Raises `Unresolved` if a range has no known end."""
        while not self._search(0):
            if self._undecided is not None:
                raise self._undecided
            if not self._endless:
                return False
            if self.tries > _MOST_TRIES_WITH_NO_BOUND or self._reach > self._far:
                raise v.Unresolved(
                    f"{self._endless} was tried up to {self._reach:,} in size, and no end of its "
                    "range could be found: give it one"
                )
            self._reach, self._endless = self._reach * _FIRST_REACH, ""
        return True

    def _search(self, depth: int) -> bool:
        known, unknown = self._names[:depth], self._names[depth:]
        for condition in self._conditions:
            is_due = {*unknown}.isdisjoint(condition.free) and (
                not known or known[-1] in condition.free
            )
            if is_due and not self._is_met(condition):
                return False
        if not unknown:
            return True
        for value in (
            self._solutions(unknown[0]) if len(unknown) == 1 else self._candidates(unknown)
        ):
            self.scope.field.effort.spend(_COST_OF_A_TRY)
            self.tries += 1
            self.scope.values[unknown[0]] = fmpq(value)
            if self._search(depth + 1):
                return True
        return False

    def _is_met(self, condition: Node) -> bool:
        try:
            return self._test(condition, self.scope)
        except v.OutOfEffort:
            raise
        except v.Unresolved as error:  # a later value may still be an example
            self._undecided = self._undecided or error
            return False

    def _solutions(self, x: str) -> Iterator[int]:
        for equation in (c for c in self._conditions if c.relation == "=" and x in c.free):
            polynomial = polynomial_in(difference(*equation.parts), x, self.scope)
            if polynomial is not None and not polynomial.is_zero():
                roots = [int(root.p) for root, _ in polynomial.roots() if root.q == 1]
                return iter(sorted(roots, key=lambda root: (abs(root), -root)))
        return self._candidates([x])

    def _candidates(self, unknown: Sequence[str]) -> Iterator[int]:
        """For the first of them, from 0 outwards."""
        return heapq.merge(*(self._on_one_side(unknown, way) for way in (1, -1)), key=abs)

    def _on_one_side(self, unknown: Sequence[str], way: int) -> Iterator[int]:
        x, others = unknown[0], self._later_ranges(unknown)

        def is_possible(low: int, high: float) -> bool:
            span = Interval(Fraction(low), high if high == inf else Fraction(high))
            box = Box({**others, x: span if way > 0 else -span}, self.scope)
            return all(box.may_be(condition, True) for condition in self._conditions)

        pending: list[tuple[int, float]] = [(int(way < 0), inf)]
        while pending:
            low, high = pending.pop()
            if not is_possible(low, high):
                continue
            if high - low < _SHORT:
                yield from range(way * low, way * (int(high) + 1), way)
            elif high < inf:
                middle = (low + int(high)) // 2
                pending += [(middle + 1, high), (low, middle)]
            elif (
                low > self._reach and is_possible(self._far, inf) and is_possible(0, self._reach)
            ) or low > self._far:
                self._endless = x
            else:
                pending += [(2 * low + 4, inf), (low, 2 * low + 3)]

    def _later_ranges(self, unknown: Sequence[str]) -> dict[str, Interval]:
        """Return bounds on all but the first. Those of i < j <= n are passed from j on to i."""
        ranges = {name: self._range_of(name, unknown) for name in unknown[1:]}
        orderings = [x for x in self._conditions if x.relation in ORDERINGS]
        for condition in orderings * len(ranges):
            low, high = condition.parts[:: 1 if condition.label[0] == "<" else -1]
            box = Box({unknown[0]: LINE, **ranges}, self.scope)
            if isinstance(low, Name) and (own := ranges.get(low.label)):
                ranges[low.label] = Interval(
                    own.low, max(own.low, min(own.high, box.range(high).high))
                )
            if isinstance(high, Name) and (own := ranges.get(high.label)):
                ranges[high.label] = Interval(
                    min(own.high, max(own.low, box.range(low).low)), own.high
                )
        return ranges

    def _range_of(self, x: str, unknown: Sequence[str]) -> Interval:
        """Of a variable whose turn comes later: its sign, if the conditions give that."""
        for way in (1, -1):
            half = Interval(Fraction(1), inf) if way > 0 else Interval(-inf, Fraction(-1))
            box = Box({**dict.fromkeys(unknown, LINE), x: half}, self.scope)
            own = (c for c in self._conditions if x in c.free)
            if not all(box.may_be(condition, True) for condition in own):
                return Interval(-inf, Fraction(0)) if way > 0 else Interval(Fraction(0), inf)
        return LINE


def _with_the_easiest_last(names: Sequence[str], conditions: Sequence[Node]) -> list[str]:
    """The last one is solved for. One of low degree has the longest range, so that saves most."""
    gaps = [difference(*x.parts) for x in conditions if x.relation == "="]
    degrees = {x: min((d for gap in gaps if (d := gap.degree(x))), default=inf) for x in names}
    last = min(reversed(names), key=degrees.__getitem__)
    return [*(x for x in names if x != last), last]
