"""Going through integers in order, in batches, for the points that the judge must see.

Each variable runs outwards from 0, or from its nearest bound. Its rank is its place in that order,
and a scan has reached m when every point whose ranks are all below m is done.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import ceil, inf, prod
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import Effort
from conjcheck.formula.calculus.sums import Repeated
from conjcheck.formula.tree import Add, And, Node, Numeral, difference, rational_value
from conjcheck.search.cheap.columns import Columns, Workshop
from conjcheck.search.cheap.floats import Array
from conjcheck.search.conditions import Box
from conjcheck.search.space import Point, Space

#: The first is a single point, since even the second may be too costly.
_FIRST_BATCH, _LARGEST_BATCH = 1, 2**16
#: A batch grows while it costs less than this, so that little is lost with the last one.
_WORK_FOR_A_BATCH = 60_000
#: Large numbers come in batches that fit into the processor's cache.
_BITS_OF_A_BATCH = 2**24
_FURTHEST = 2**60
#: With more variables, not even the values 0 and 1 could be gone through.
_MOST_AXES = 24
_COST_OF_A_PLACE = 0.01


@dataclass(frozen=True)
class Axis:
    low: int | None
    high: int | None

    @property
    def start(self) -> int:
        return max(self.low or 0, 0) if self.high is None or self.high >= 0 else self.high

    @property
    def length(self) -> float:
        return inf if self.low is None or self.high is None else max(0, self.high - self.low + 1)

    def values(self, ranks: Array) -> Array:
        """The positive one first, of two that are as far out."""
        below, above = (
            _FURTHEST if end is None else min(_FURTHEST, abs(end - self.start))
            for end in (self.low, self.high)
        )
        both, way = min(below, above), 1 if above > below else -1
        if not both:
            return self.start + way * ranks
        return self.start + np.where(
            ranks <= 2 * both, (ranks + 1) // 2 * (ranks % 2 * 2 - 1), way * (ranks - both)
        )

    def ranks(self, values: Array) -> Array:
        """The inverse of `values`."""
        both = min(
            _FURTHEST if end is None else abs(end - self.start) for end in (self.low, self.high)
        )
        distance = np.abs(values - self.start)
        alternating = 2 * distance - (values > self.start)
        return np.where(distance <= both, alternating, distance + min(both, _FURTHEST))

    def span(self, reached: int) -> tuple[int, int]:
        last = int(min(reached, self.length)) - 1
        turn = 2 * min(
            _FURTHEST if x is None else abs(x - self.start) for x in (self.low, self.high)
        )
        ranks = [max(min(x, last) - back, 0) for x in (last, turn) for back in (0, 1)]
        ends = [self.start, *self.values(np.array(ranks)).tolist()]
        return min(ends), max(ends)


class Solved(NamedTuple):
    """A variable that an equation gives: slope·name^degree + rest = 0."""

    name: str
    degree: int
    slope: float
    rest: Node


class Doubtful(NamedTuple):
    """A point that may meet the conditions, and is not certain to hold."""

    point: Point
    seems_to_fail: bool
    #: How far the scan has reached once the doubtful points before this one are decided.
    reached: int


class Stretch(NamedTuple):
    reached: int
    #: How many of its points are certain to hold.
    held: int
    #: The least first.
    doubtful: Iterator[Doubtful]
    #: Whether the conditions are certain to leave out any of its points.
    is_thinned: bool


class Scan:
    def __init__(self, space: Space, box: Box, effort: Effort) -> None:
        self._space, self._conditions = space, And(*space.conditions)
        trees = [self._conditions, *filter(None, [space.statement])]
        indices = {x.label for tree in trees for x in tree.find(Repeated)}
        self.shop = Workshop(effort, {*space.sets, *indices})
        self.solved = _solvable(space, box)
        self.axes = {
            x: Axis(*box[x]) for x in space.sets if not self.solved or x != self.solved.name
        }
        self._batch = _FIRST_BATCH
        #: For each variable, the least and the greatest value that the conditions have admitted.
        self.admitted: dict[str, tuple[int, int]] = {}

    @property
    def is_usable(self) -> bool:
        is_near = all(abs(axis.start) < _FURTHEST for axis in self.axes.values())
        return is_near and len(self.axes) <= _MOST_AXES

    def volume(self, reached: float = inf) -> float:
        return prod(min(reached, axis.length) for axis in self.axes.values())

    def reach_of(self, volume: float) -> int:
        """The least reach that holds so many points, or all that there are."""
        low, high = 0, int(min(volume, _FURTHEST, max(axis.length for axis in self.axes.values())))
        while low < high:
            middle = (low + high) // 2
            low, high = (low, middle) if self.volume(middle) >= volume else (middle + 1, high)
        return high

    def stretches(self, start: int, stop: int) -> Iterator[Stretch]:
        """Raises `OutOfEffort` when the work is spent."""
        while start < stop and self.volume(start) < self.volume():
            end = min(stop, max(start + 1, self.reach_of(self.volume(start) + self._batch)))
            held, doubtful, before = 0, [], self.shop.effort.left
            for ranks in self._between(start, end):
                with np.errstate(all="ignore"):
                    count, points = self._sifted(ranks)
                held += count
                doubtful.append(points)
            # The judge sees the doubtful points before this goes on, and pays from the same effort.
            marked = np.concatenate(doubtful, axis=1)
            is_thinned = held + marked.shape[1] < self.volume(end) - self.volume(start)
            yield Stretch(end, held, self._in_order(marked), is_thinned)
            is_cheap = before - self.shop.effort.left < _WORK_FOR_A_BATCH
            is_small = self._batch * self.shop.largest_bits < _BITS_OF_A_BATCH
            grown = 2 * self._batch if is_cheap and is_small else ceil(self._batch * 0.7)
            start, self._batch = end, min(_LARGEST_BATCH, grown)

    def _between(self, start: int, end: int) -> Iterator[Array]:
        """The ranks that a reach of `end` adds, by the first variable that is past `start`."""
        lengths = [axis.length for axis in self.axes.values()]
        for first, length in enumerate(lengths):
            shape = [int(min(x, start if k < first else end)) for k, x in enumerate(lengths)]
            shape[first] = max(0, int(min(length, end)) - start)
            for offset in range(0, prod(shape), _LARGEST_BATCH):
                places = np.arange(offset, min(prod(shape), offset + _LARGEST_BATCH))
                self.shop.effort.spend(len(places) * len(shape) * _COST_OF_A_PLACE)
                ranks = (
                    np.array(np.unravel_index(places, shape)) if len(shape) > 1 else places[None]
                )
                ranks[first] += start
                yield ranks

    def _sifted(self, ranks: Array) -> tuple[int, Array]:
        values = {
            x: axis.values(row) for (x, axis), row in zip(self.axes.items(), ranks, strict=True)
        }
        at = Columns(values, ranks.shape[1], self.shop)
        at = at if self.solved is None else self._with_roots(at, self.solved)
        admitted = at.truth(self._conditions)
        holds = np.zeros(at.size, bool)
        if (statement := self._space.statement) is not None:
            holds[admitted] = at.among(admitted, lambda some: some.truth(statement))
        if len(self.axes) > 1:
            self._note_admitted(at, admitted | at.unsure)
        doubtful = at.unsure | (admitted & ~holds)
        rows = [*(at.values[x] for x in self._space.sets), ~at.unsure & (statement is not None)]
        return int((holds & ~at.unsure).sum()), np.array([row[doubtful] for row in rows])

    def _note_admitted(self, at: Columns, chosen: Array) -> None:
        places = np.flatnonzero(chosen)
        for x in self.axes if len(places) else ():
            values = at.values[x][places]
            ends = [int(values.min()), int(values.max()), *self.admitted.get(x, ())]
            self.admitted[x] = min(ends), max(ends)

    def _with_roots(self, at: Columns, solved: Solved) -> Columns:
        """Only the integer nearest to a root can be one."""
        middle, radius = at.enclosure(solved.rest)
        low, high = (
            (np.maximum(np.abs(middle) + k * radius, 0) / abs(solved.slope)) ** (1 / solved.degree)
            for k in (-1, 1)
        )
        if not ((high - low < 0.25) & (high < 2**48)).all():
            raise v.OutOfEffort("the roots of an equation can no longer be told from floats")
        roots = (np.rint(high) * np.sign(-middle * solved.slope)).astype(np.int64)
        values = at.values | {solved.name: roots}
        if solved.degree % 2 == 0:
            mirrored = {
                x: column[roots != 0] for x, column in (values | {solved.name: -roots}).items()
            }
            values = {x: np.concatenate([column, mirrored[x]]) for x, column in values.items()}
        return at.of(values, len(values[solved.name]))

    def _in_order(self, marked: Array) -> Iterator[Doubtful]:
        columns = marked[:-1]
        sizes = np.abs(columns)
        order = np.lexsort([*(columns < 0)[::-1], *np.sort(sizes, axis=0)])
        values = self._space.named(columns[:, order])
        ranks = np.max([axis.ranks(values[x]) for x, axis in self.axes.items()], axis=0)
        least_to_come = np.minimum.accumulate(ranks[::-1])[::-1]
        for k, reached in zip(order, least_to_come, strict=True):
            yield Doubtful([*map(fmpq, columns[:, k].tolist())], bool(marked[-1, k]), int(reached))


def _solvable(space: Space, box: Box) -> Solved | None:
    """From an equation among the conditions, or from the one that a statement says never holds."""
    equations: list[Any] = [x for x in space.conditions if x.relation == "="]
    if space.statement is not None and space.statement.relation == "!=":
        equations.append(space.statement)
    is_finite = all(None not in box[x] for x in space.sets)
    for equation in equations if len(space.sets) > 1 else ():
        gap = difference(*equation.parts)
        if (is_finite and equation is space.statement) or gap.degree(*gap.free) is None:
            continue
        for x in reversed(gap.free):
            terms = [y for side in equation.parts for y in _terms(side) if x in y.free]
            if len(terms) == 1 and terms[0].free == (x,) and (degree := gap.degree(x)):
                values = [
                    rational_value(gap, dict.fromkeys(gap.free, v.ZERO) | {x: fmpq(k)})
                    for k in range(degree + 1)
                ]
                rest, slope = values[0], (values[1] or v.ZERO) - (values[0] or v.ZERO)
                if slope and all(
                    y == (rest or 0) + slope * k**degree for k, y in enumerate(values)
                ):
                    return Solved(x, degree, float(slope), gap.replaced({x: Numeral(v.ZERO)}))
    return None


def _terms(side: Node) -> Sequence[Node]:
    return side.parts if isinstance(side, Add) else [side]
