"""An inequality in reals: floats propose where it is tightest, and the judge looks there."""

from __future__ import annotations

import cmath
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from math import inf, isfinite, log
from random import Random
from typing import Any

import numpy as np
from flint import acb, arb, fmpq

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import BallField, Effort, with_enough_precision
from conjcheck.arithmetic.gaussian import gaussian
from conjcheck.arithmetic.number import exact
from conjcheck.engine.equalities import exact_tie, sign_change, strict_parts, touching_point
from conjcheck.engine.instance import Instance
from conjcheck.engine.judge import judge
from conjcheck.engine.tally import Tally
from conjcheck.formula.tree import ORDERINGS, Logical, conjuncts, difference
from conjcheck.relations.comparisons import Comparison
from conjcheck.results import Witness
from conjcheck.search.cheap import floats
from conjcheck.search.cheap.floats import Array, NoFloats
from conjcheck.search.minimiser import STEPS, descend
from conjcheck.search.points import Points
from conjcheck.search.screen import Screen, Values, margin_of
from conjcheck.search.space import Point, resolved

# In the default profile. The work is in rough microseconds.
_POINTS, _BATCH, _WORK = 10**6, 2**14, 0.6e6
_STARTS, _ROUNDS = 240, 150
#: Where each value is the judge's own.
_SLOW_POINTS, _SLOW_BATCH, _SLOW_STARTS, _SLOW_ROUNDS, _SLOW_WORK = 600, 20, 4, 25, 1.2e6
_COST_OF_A_JUDGEMENT = 200
#: A margin above this is no failure, and may be rounding.
_TRIES_FOR_A_ROOT = 7
_NOISE = 1e-13
#: The most points that are shown to the judge, of those that seem to fail and of the others.
_SUSPECTS, _TIGHTEST = 12, 3
_DENOMINATORS = (1, 4, 12, 100, 1000, 10**5, 10**8, 10**12)


class Screening:
    """Raises `NoFloats` if the claim has nothing to minimise."""

    def __init__(self, instance: Instance, points: Points, random: Random, scale: float) -> None:
        self._instance, self._points, self._scale = instance, points, scale
        self._screen, statement = Screen(instance.space), instance.space.statement
        if not self._screen.dimension:
            raise NoFloats
        self._random = np.random.default_rng(random.getrandbits(64))
        self._effort = Effort(_SLOW_WORK * scale)
        self._formula = None
        if statement is not None:
            with suppress(NoFloats):
                self._formula = margin_of(statement)
        if (
            self._formula is None
            and statement is not None
            and not all(x.relation in ORDERINGS for x in conjuncts(statement))
        ):
            raise NoFloats
        self.screened = 0
        #: The tightest points of each batch, and the ends of the descents: margins and values.
        self._found: list[tuple[float, dict[str, Any]]] = []

    def margins(self, t: Array) -> Array:
        values = self._screen.placed(t)
        if self._formula is not None:
            return self._screen.admitted(values, np.broadcast_to(self._formula(values), t.shape[1]))
        found = self._screen.admitted(values, np.zeros(t.shape[1]))
        for k in np.flatnonzero(found == 0).tolist():
            point = self._rounded(_column(values, k), None) if self._effort.left > 0 else None
            found[k] = inf if point is None else self._judged_margin(point, self._effort)
        return found

    def run(self) -> None:
        with np.errstate(all="ignore"):
            starts, rounds = self.screen()
            if starts.shape[1]:
                screen = self._screen
                ends, margins = descend(
                    lambda u: self.margins(screen.bounded(u)), screen.unbounded(starts), rounds
                )
                self._keep(screen.bounded(ends), margins)

    def screen(self) -> tuple[Array, int]:
        """Where to descend from, and for how many rounds."""
        screen, statement = self._screen, self._instance.space.statement
        total, batch, starts, rounds = (
            int(_SLOW_POINTS * self._scale),
            _SLOW_BATCH,
            _SLOW_STARTS,
            _SLOW_ROUNDS,
        )
        if self._formula is not None and statement is not None:
            each = floats.cost(statement) + screen.dimension * 4 * floats.COST_OF_AN_OPERATION
            total, batch = int(min(_POINTS, _WORK / each) * self._scale), _BATCH
            rounds = int(_ROUNDS * min(1, self._scale) ** 0.5)
            affordable = _WORK * self._scale / (each * rounds * (2 * screen.dimension + len(STEPS)))
            starts = int(max(4, min(affordable, min(_STARTS, 20 * screen.dimension) * self._scale)))
        turns = max(10, -(-total // batch))
        best, others = [], []
        for turn in range(turns):
            t = screen.sample(self._random, turn, -(-total // turns))
            margins = self.margins(t)
            is_valid = margins < inf
            self.screened += int(is_valid.sum())
            if is_valid.any():
                best.append((margins.min(), t[:, margins.argmin()].copy()))
                self._keep(best[-1][1][:, None], [best[-1][0]])
                # The tightest points often lie where the sides are equal, so others start too.
                others += list(t[:, np.flatnonzero(is_valid[:256])[: starts // turns + 1]].T)
            if self._effort.left < _SLOW_WORK * self._scale * 2 / 3:
                break
        tightest = [t for _, t in sorted(best, key=lambda pair: pair[0])][: starts // 2]
        return np.array([*tightest, *others][:starts]).reshape(-1, screen.dimension).T, rounds

    def _keep(self, t: Array, margins: Array) -> None:
        values = self._screen.placed(t)
        self._found += [(x, _column(values, k)) for k, x in enumerate(margins) if isfinite(x)]

    def proposals(self) -> Iterator[Point]:
        """For each point that seems to fail or to tie, the simplest roundings that still do."""
        ordered = sorted(self._found, key=lambda pair: pair[0])
        failing = [pair for pair in ordered if pair[0] < -_NOISE]
        # The worst margins may all be artefacts of rounding at extreme values.
        moderate = sorted(failing, key=lambda pair: _extremity(pair[1]))
        suspects = [*moderate[: _SUSPECTS // 2], *failing[:: len(failing) // (_SUSPECTS // 2) + 1]]
        for margin, values in (*suspects, *self.tightest()):
            for denominator in _DENOMINATORS if margin < _NOISE else ():
                if point := self._rounded(values, denominator):
                    yield point

    def some_points(self) -> Iterator[Point | None]:
        """Within the conditions, where those are too narrow for a draw to meet."""
        return (self._rounded(values, _DENOMINATORS[4]) for _, values in self._found)

    def tightest(self) -> list[tuple[float, dict[str, Any]]]:
        """Of those that do not seem to fail, and of these the most moderate."""
        near = [pair for pair in self._found if pair[0] >= -_NOISE]
        return sorted(near, key=lambda pair: (max(pair[0], _NOISE), _extremity(pair[1])))[
            :_TIGHTEST
        ]

    def equality(self) -> Witness | None:
        """Raises `Tie` where the sides seem to touch, and that cannot be confirmed."""
        instance = self._instance
        moving = [x for x in self._screen.drawn if instance.sets[x] in "RC"]
        for relation in strict_parts(instance) if moving and self._formula is not None else ():
            for _, values in (pair for pair in self.tightest() if pair[0] < _NOISE):
                for x in moving[:_TIGHTEST]:
                    if witness := self._touching(relation, values, x):
                        return witness
            pairs = self._of_opposite_signs(floats.plain(difference(*relation.parts)), moving)
            for values, x, other in pairs if relation.relation == "!=" else ():
                point = self._rounded(values, _DENOMINATORS[4])
                end = simple_fraction(other, _DENOMINATORS[4])
                if point and (
                    witness := sign_change(instance, relation, instance.space.named(point), x, end)
                ):
                    return witness
        return None

    def _touching(self, relation: Logical, values: dict[str, Any], x: str) -> Witness | None:
        instance = self._instance
        simple = self._rounded(values, _DENOMINATORS[3])
        start = (
            instance.space.named(simple) | {x: simple_fraction(values[x].real, None)}
            if simple
            else None
        )
        if start is None or (place := touching_point(instance, relation, start, x)) is None:
            return None
        point = [*(start | {x: place}).values()]
        if type(place) is acb:
            near = [*(start | {x: simple_fraction(float(place.real), None)}).values()]
            if self._is_well_inside(near, x):
                raise v.Tie(
                    f"precision: the sides seem to touch near {x} = {float(place.real):.12g}"
                )
            return None
        return exact_tie(instance, point) if self._is_surely_admitted(point) else None

    def _is_surely_admitted(self, point: Point) -> bool:
        with suppress(v.Undefined, v.Unresolved):
            return self._instance.space.meets_conditions(point, Effort(_SLOW_WORK))
        return False

    def _is_well_inside(self, point: Point, x: str) -> bool:
        """A strict inequality often turns equal just where a condition ends or leaves a hole."""
        named = self._instance.space.named(point)
        blur = acb(arb(named[x], abs(float(named[x])) * 1e-9))
        return self._is_surely_admitted([*(named | {x: blur}).values()])

    def report(self, tally: Tally) -> None:
        for _, values in self.tightest():
            point = self._rounded(values, _DENOMINATORS[5]) or self._rounded(values, None)
            margin = self._judged_margin(point, Effort(_SLOW_WORK / 10)) if point else inf
            if point and 0 <= margin < inf:
                numbers = (complex(v.ball(x)) for x in self._resolved(point))
                shown = (f"{z.real:.4g}" + (f"{z.imag:+.4g}*I" if z.imag else "") for z in numbers)
                at = ", ".join(map("{} = {}".format, self._instance.unknowns, shown))
                how = f"{self.screened:,} points screened" + " in floats" * bool(self._formula)
                tally.remarks.append(f"{how}, least relative margin {margin:.2g} at {at}")
                return

    def _resolved(self, point: Point) -> list[Any]:
        return with_enough_precision(lambda field: resolved(point, field), Effort(inf))

    def _rounded(self, values: dict[str, Any], denominator: int | None) -> Point | None:
        if not all(cmath.isfinite(values[x]) for x in self._screen.drawn):
            return None
        exact = {
            x: gaussian(
                *(simple_fraction(y, denominator) for y in (values[x].real, values[x].imag))
            )
            for x in self._screen.drawn
        }
        point = self._points.given(exact)
        if point is None or len(exact) == len(point):
            return point

        def distance(point: Point) -> float:
            numbers = zip(self._instance.unknowns, self._resolved(point), strict=True)
            return sum(abs(complex(v.ball(y)) - values[x]) for x, y in numbers if x in values)

        # Where an equation has several roots, the point must have the one that was screened.
        others = (self._points.given(exact) for _ in range(_TRIES_FOR_A_ROOT))
        with suppress(v.Undefined, v.Unresolved):
            return min((point, *filter(None, others)), key=distance)
        return point

    def _judged_margin(self, point: Point, effort: Effort) -> float:
        """The least of the claim's inequalities."""
        instance, found = self._instance, [inf]

        def note(left: Any, right: Any) -> None:
            gap, size = v.ball(v.subtract(right, left)), abs(v.ball(left)) + abs(v.ball(right))
            is_alone = v.ball(left).is_zero() or v.ball(right).is_zero()
            relative = float((gap.real / (size + int(is_alone))).mid())
            found.append(relative if isfinite(relative) else inf)

        def record(place: str, comparison: Comparison) -> Comparison:
            if comparison.test in ("<", "<="):
                note(exact(comparison.left).raw, exact(comparison.right).raw)
            return replace(comparison, test=True)

        def compute(field: BallField) -> None:
            scope = instance.space.scope_at(point, field)
            for part in (
                (x for x in conjuncts(statement) if x.relation in ORDERINGS) if statement else ()
            ):
                note(*part.sides(scope)[:: 1 if part.label.startswith("<") else -1])

        statement = instance.space.statement
        instance.adjust = record
        try:
            effort.spend(_COST_OF_A_JUDGEMENT)
            judge(instance, point, effort=effort) if statement is None else with_enough_precision(
                compute, effort
            )
        except (ZeroDivisionError, v.Unresolved):
            return inf
        finally:
            instance.adjust = None
        return min(found)

    def _of_opposite_signs(
        self, gap: floats.Formula, moving: list[str]
    ) -> Iterator[tuple[dict[str, Any], str, float]]:
        """A point, one of its variables, and a value of that where a formula has the other sign."""
        screen = self._screen
        for turn in range(len(_DENOMINATORS) * 2):
            with np.errstate(all="ignore"):
                t = screen.sample(self._random, turn, _BATCH // 4)
                values = {x: np.real(column) for x, column in screen.placed(t).items()}
                x = moving[turn % len(moving)]
                moved = values | {x: np.roll(values[x], 1)}
                signs = [
                    screen.admitted(each, np.sign(gap(each)).real + 0 * t[0])
                    for each in (values, moved)
                ]
            for k in np.flatnonzero(signs[0] * signs[1] == -1)[:2]:
                yield _column(values, k), x, float(moved[x][k])


def simple_fraction(x: float, denominator: int | None) -> fmpq:
    """A small number keeps as many digits as a moderate one would."""
    if denominator is None or (0 < abs(x) * denominator < 1 and denominator > _DENOMINATORS[2]):
        digits = 12 if denominator is None else len(str(denominator)) - 2
        return fmpq(*Fraction(f"{x:.{digits}e}").as_integer_ratio())
    return fmpq(*Fraction(x).limit_denominator(denominator).as_integer_ratio())


def _column(values: Values, k: int) -> dict[str, Any]:
    return {x: column[k].item() for x, column in values.items()}


def _extremity(values: dict[str, Any]) -> float:
    return max(abs(log(abs(x))) for x in (1, *values.values()) if x)
