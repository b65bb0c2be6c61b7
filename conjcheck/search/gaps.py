"""Where a claim has no value: at isolated poles, which are excused, or on whole regions."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import combinations, product
from math import inf
from typing import Any, NamedTuple

from flint import fmpq

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import BallField, Effort
from conjcheck.arithmetic.gaussian import gaussian
from conjcheck.formula.plain.reader import read_part
from conjcheck.formula.tree import (
    Logical,
    Node,
    SideUndefined,
    conjuncts,
)
from conjcheck.search import candidates
from conjcheck.search.points import Points
from conjcheck.search.space import Point, Space

#: Far smaller than the regions of a formula that a person wrote, and off every simple fraction.
_NUDGE = fmpq(1, 1_000_003)
#: Integers that are undefined as far as this from each other are a family, and no list of poles.
FAR = 48
_MOST_STARTS = 10
_MOST_COMPARED = 200
_BOUNDS = ("1", "0", "-1", "1/2", "-1/2", "2", "-2", "1/4", "3", "4", "pi/2")
_RELATIONS = ("<", ">", "<=", ">=")


class Gap(NamedTuple):
    """A point at which the claim has no value."""

    point: Point
    error: ZeroDivisionError

    def has(self, kind: type[v.Undefined]) -> bool:
        """Whether a side of a formula is undefined for a cause of this kind."""
        sides = self.error.sides if isinstance(self.error, SideUndefined) else ()
        return any(isinstance(side, kind) for side in sides)

    @property
    def diverges_against_a_value(self) -> bool:
        """That is no pole, but a counterexample."""
        sides = getattr(self.error, "sides", ())
        return self.has(v.Divergent) and not all(isinstance(x, v.Undefined) for x in sides)


def simplest_first(gaps: Iterable[Gap]) -> list[Gap]:
    return sorted(gaps, key=lambda gap: candidates.rank(gap.point))


class Surveyor:
    """A pole is left by moving some one variable. A region or a family is left by moving none."""

    def __init__(
        self, space: Space, points: Points, is_undefined: Callable[[Point], bool], far: int
    ) -> None:
        self._space, self._points, self._is_undefined = space, points, is_undefined
        self._distances = range(far, far // 2, -1)

    def first_in_a_region(self, gaps: Sequence[Gap]) -> Gap | None:
        """One that refutes, if there is such a one."""
        starts = []
        for refutes in (True, False):
            ordered = simplest_first(gap for gap in gaps if gap.has(v.Meaningless) == refutes)
            starts += ordered[:3] + ordered[3 :: max(1, len(ordered) // (_MOST_STARTS - 3))]
        return next((gap for gap in starts if not self.is_isolated(gap.point)), None)

    def is_isolated(self, point: Point) -> bool:
        values = self._space.named(point)
        is_finite = self._points.has_finitely_many
        for x in (x for x in self._points.drawn_variables if x not in self._points.integers):
            if not is_finite(x) and not self._moves(values, x, self._nudges(x, values[x])):
                return True
        integers = [x for x in self._points.integers if not is_finite(x)]
        # Small values leave no room to move where one bounds another, as in 0 <= k <= n.
        larger = values | {x: 5 * values[x] + k for k, x in enumerate(integers)}
        is_small = all(abs(larger[x]) <= 2 * self._distances[0] for x in integers)
        if len(integers) > 1 and is_small and self._is_gap(larger):
            values = larger
        while integers:
            steps = {
                x: [values[x] + sign * k for k in self._distances for sign in (1, -1)]
                for x in integers
            }
            if (
                moved := next((x for x in integers if self._moves(values, x, steps[x])), None)
            ) is None:
                return True
            integers.remove(moved)
        return False

    def _nudges(self, x: str, value: Any) -> list[Any]:
        if isinstance(value, Node):
            return []
        step = gaussian(_NUDGE, _NUDGE * fmpq(5, 7) * (self._space.sets[x] == "C"))
        step *= 1 + fmpq(list(self._space.sets).index(x), 37)  # or x + y would stay 0
        turns = (v.UNIT, -v.UNIT, v.IMAGINARY, -v.IMAGINARY)[: 4 if type(step) is not fmpq else 2]
        return [candidates.near(value) + step * turn for turn in turns]

    def _moves(self, values: dict[str, Any], x: str, places: Iterable[Any]) -> bool:
        """Put x at one of these places where the claim is still undefined, if there is one."""
        for place in places:
            if self._is_gap(values | {x: place}):
                values[x] = place
                return True
        return False

    def _is_gap(self, values: dict[str, Any]) -> bool:
        point = self._points.given(values)
        return point is not None and self._is_undefined(point)


def mending_condition(
    space: Space, defined: Sequence[Point], undefined: Sequence[Point]
) -> str | None:
    """A simple condition that keeps most of the points with a value, and none without."""
    field = BallField(64, Effort(inf))

    def meets(condition: Logical, point: Point) -> bool:
        scope = space.scope_at(point, field)
        with suppress(v.Undefined, v.Unresolved):
            return not condition.failure(scope, sure=True)
        return False

    kept, best = defined[:: 1 + len(defined) // _MOST_COMPARED], (0, "")
    for text in _simple_conditions({x: s for x, s in space.sets.items() if "[" not in x}):
        (condition,) = conjuncts(read_part(text, space.sets.keys(), logical=True))
        if not any(meets(condition, point) for point in undefined):
            best = max(best, (sum(meets(condition, x) for x in kept), text), key=lambda x: x[0])
    return best[1] if best[0] and 4 * best[0] >= 3 * len(kept) else None


def _simple_conditions(sets: Mapping[str, str]) -> Iterator[str]:
    """The likelier ones first."""
    for x, letter in sets.items():
        real, relations = (
            f"re({x})" if letter == "C" else x,
            (">=", "<=") if letter == "Z" else _RELATIONS,
        )
        for bound, relation in product(_BOUNDS, relations):
            yield from (
                f"{part} {relation} {bound}"
                for part in (f"|{x}|", real)
                if "/" not in bound or letter != "Z"
            )
        yield from (f"{x} % 2 = {rest}" for rest in (1, 0) if letter == "Z")
    for x, y in combinations(sets, 2):
        for relation in (*_RELATIONS, "!="):
            yield from (f"{x} {relation} {y}", f"|{x}| {relation} |{y}|")
