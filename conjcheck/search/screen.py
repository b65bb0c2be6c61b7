"""Real points by the thousand, and how near an inequality comes to failing at each.

A point is given by one number t for each free variable: its distance from its one bound, its share
of the way between two, or just its value. So the bounds hold by themselves.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import reduce
from math import inf, nan
from typing import NamedTuple

import numpy as np
from flint import fmpq

from conjcheck.formula.tree import (
    ORDERINGS,
    Add,
    And,
    Divide,
    Implies,
    Node,
    Not,
    Numeral,
    Or,
    Power,
    difference,
    slope,
)
from conjcheck.search.cheap.floats import Array, Formula, NoFloats, plain
from conjcheck.search.conditions import assign_equations
from conjcheck.search.space import Space

Values = dict[str, Array]

#: The sizes of boxes, which are taken in turn.
_SCALES = (1, 3, 1, 10, 0.3, 2, 100, 0.03, 1e4, 1e-3)
#: How a batch is spread within its box. Each is given uniform numbers from 0 to 1.
_SPREADS: tuple[Callable[[Array], Array], ...] = (
    lambda u: u,
    lambda u: u,
    lambda u: u * u * u,
    lambda u: u,
    lambda u: np.exp(-12 * u),
    lambda u: np.where(u < 0.25, u * 1e-7, u),
    lambda u: 1 - u * u * u,
)


def margin_of(node: Node, *, negated: bool = False) -> Formula:
    """Negative where it fails, and relative to the size of the terms. Raises `NoFloats`."""
    if isinstance(node, Not):
        return margin_of(node.parts[0], negated=not negated)
    if isinstance(node, Implies):
        return margin_of(Or(Not(node.parts[0]), node.parts[1]), negated=negated)
    if isinstance(node, And | Or) and node.parts:
        parts = [margin_of(part, negated=negated) for part in node.parts]
        join = np.minimum if isinstance(node, And) != negated else np.maximum
        return lambda values: reduce(join, [part(values) for part in parts])
    if node.relation not in (*ORDERINGS, "=" if negated else "!="):
        raise NoFloats
    sides = [[*map(plain, side.parts if isinstance(side, Add) else [side])] for side in node.parts]
    terms = [
        x
        for side in node.parts
        for x in (side.parts if isinstance(side, Add) else [side])
        if x.label != 0
    ]
    # Terms that cannot cancel always make up their own size.
    is_alone = any(side.label == 0 for side in node.parts) and (
        len(terms) <= 1 or all(map(_is_never_negative, terms))
    )
    way = -1 if node.label.startswith("<") != negated else 1

    def margin(values: Mapping[str, Array]) -> Array:
        left, right = ([term(values) for term in side] for side in sides)
        gap = reduce(np.add, left) - reduce(np.add, right)
        size = 1 + np.abs(gap) if is_alone else reduce(np.add, map(np.abs, (*left, *right)))
        if node.relation not in ORDERINGS:
            return np.abs(gap) / size
        if np.iscomplexobj(gap):
            gap = np.where(np.abs(gap.imag) <= 1e-9 * size, gap.real, nan)
        return gap / size * way

    return margin


def _is_never_negative(term: Node) -> bool:
    return term.calls("Abs") or (isinstance(term, Power) and (term.natural_exponent or 1) % 2 == 0)


class _Line(NamedTuple):
    """The range of one variable, which those before it may move."""

    name: str
    lows: Sequence[Formula]
    highs: Sequence[Formula]
    is_whole: bool


class Screen:
    def __init__(self, space: Space) -> None:
        sets = self._sets = space.sets
        self._solved = {
            x: (plain(gap), gap.degree(x), gap.degree(*gap.free))
            for x, equation in assign_equations(space.conditions, sets).items()
            if (gap := difference(*equation.parts)).degree(x) in (1, 2)
        }
        self.drawn = [x for x in sets if x not in self._solved]
        orderings = [x for x in space.conditions if x.relation in ORDERINGS]
        self._lines: list[_Line] = []
        spent: list[Node] = []
        for k, x in enumerate(self.drawn):
            own = [c for c in orderings if x in c.free and {*c.free} <= {*self.drawn[: k + 1]}]
            bounds = {c: found for c in own if sets[x] != "C" and (found := _bound(c, x))}
            lows, highs = (
                [end for end, is_upper in bounds.values() if is_upper == side]
                for side in (False, True)
            )
            self._lines += [_Line(x, lows, highs, sets[x] == "Z")] * (2 if sets[x] == "C" else 1)
            spent += bounds if sets[x] != "Z" else ()
        # The sign of one more coordinate chooses between the two roots of a quadratic.
        self._lines += [
            _Line(f"±{x}", [], [], False)
            for x, (_, degree, _) in self._solved.items()
            if degree == 2
        ]
        self._tests: list[Formula] = []
        for condition in (x for x in space.conditions if x not in spent):
            with suppress(NoFloats):  # the judge applies every condition in any case
                self._tests.append(margin_of(condition))

    @property
    def dimension(self) -> int:
        return len(self._lines)

    def sample(self, random: np.random.Generator, turn: int, count: int) -> Array:
        """Each turn has another size and another spread."""
        scale, spread = _SCALES[turn % len(_SCALES)], _SPREADS[turn % len(_SPREADS)]
        t = spread(random.random((self.dimension, count)))
        is_mixed = turn % 3 == 2
        for row, line in zip(t, self._lines, strict=True):
            if not (line.lows and line.highs):
                row *= max(
                    10 * line.is_whole,
                    _SCALES[random.integers(len(_SCALES))] if is_mixed else scale,
                )
            if not (line.lows or line.highs):
                row *= random.integers(0, 2, count, np.int8) * 2 - 1
        return self._towards_equations(t) if self._solved and turn % 2 else t

    def _towards_equations(self, t: Array) -> Array:
        """Scaled so that a homogeneous equation nearly holds, or few points would be inside."""
        values = self.placed(t, solve=False)
        for x, (gap, _, degree) in self._solved.items():
            values[x] = np.roll(values[self.drawn[-1]], 1)
            with suppress(KeyError):
                start = gap({y: 0 * column for y, column in values.items()})
                ratio = np.abs(start / (gap(values) - start)) ** (1 / (degree or 1))
                return t * np.where(ratio > 0, ratio, 1)
        return t

    def placed(self, t: Array, *, solve: bool = True) -> Values:
        values: Values = {}
        for row, (x, lows, highs, is_whole) in zip(t, self._lines, strict=True):
            low, high = (
                reduce(join, [end(values) for end in ends]) if ends else None
                for ends, join in ((lows, np.maximum), (highs, np.minimum))
            )
            if low is not None and high is not None:
                row = np.where((high >= low) & (row <= 1), low + (high - low) * row, nan)
            elif lows or highs:
                row = low + row if lows else high - row
            values[x] = values[x] + 1j * row if x in values else np.rint(row) if is_whole else row
        for x, (gap, degree, _) in self._solved.items() if solve else ():
            below, c, above = (gap(values | {x: np.full(t.shape[1], k)}) for k in (-1.0, 0.0, 1.0))
            a, b = (above + below) / 2 - c, (above - below) / 2
            if degree == 1:
                values[x] = -c / b
            else:
                values[x] = (np.sign(values.pop(f"±{x}")) * np.sqrt(b * b - 4 * a * c) - b) / (
                    2 * a
                )
        return values

    def admitted(self, values: Values, margins: Array) -> Array:
        """The margins, with infinity outside the conditions and where there is no value."""
        for test in self._tests:
            margins = np.where(test(values) > 0, margins, inf)
        return np.where(np.isfinite(margins), margins, inf)

    def unbounded(self, t: Array) -> Array:
        """In coordinates u that may take any value, so that a minimiser can reach a bound."""
        rows = zip(t, self._lines, strict=True)
        return np.array(
            [
                np.arcsin(np.sqrt(x))
                if y.lows and y.highs
                else np.sqrt(x)
                if y.lows or y.highs
                else x
                for x, y in rows
            ]
        )

    def bounded(self, u: Array) -> Array:
        rows = zip(u, self._lines, strict=True)
        return np.array(
            [
                np.sin(x) ** 2 if y.lows and y.highs else x * x if y.lows or y.highs else x
                for x, y in rows
            ]
        )


def _bound(condition: Node, x: str) -> tuple[Formula, bool] | None:
    """The end that a linear condition sets, and whether it is the upper one."""
    gap = difference(*condition.parts)
    rates = {
        slope(gap.replaced({y: Numeral(fmpq(k)) for y in gap.free if y != x}), x) for k in (2, -3)
    }
    rate = rates.pop()
    if (
        rate is None
        and gap.degree(x) == 1
        and (side := next((y for y in condition.parts if y.label == x), None))
    ):
        is_once = sum(x in y.free for y in condition.parts) == 1
        rate = fmpq(1 if side is condition.parts[0] else -1) * is_once
    if rates or not rate:
        return None
    try:
        end = plain(Divide(gap.replaced({x: Numeral(fmpq(0))}), Numeral(-rate)))
    except NoFloats:
        return None
    return end, (rate > 0) == condition.label.startswith("<")
