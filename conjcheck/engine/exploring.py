"""Attacking a claim at points built from its conditions."""

from __future__ import annotations

import time
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, islice, repeat
from random import Random

from conjcheck.arithmetic import load_arithmetic
from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import Effort, with_enough_precision
from conjcheck.engine import candidates
from conjcheck.engine.instance import Case, Instance
from conjcheck.engine.options import Options
from conjcheck.engine.points import Points
from conjcheck.engine.witnesses import Judgement, Point, admits, coordinate, judge, resolved
from conjcheck.errors import ClaimError
from conjcheck.formula.printing import as_text
from conjcheck.formula.syntax import Node
from conjcheck.report.model import Witness

# Work in the default profile, in rough microseconds.
_FOR_A_REQUIRED_POINT = 24e6
_FOR_AN_ORDINARY_POINT = 2.5e6
_FOR_ORDINARY_POINTS = 10e6
_FOR_A_FINITE_DOMAIN = 12e6
_FOR_SMALL_INTEGERS = 1.2e6
_FOR_SPECIAL_POINTS = 0.5e6
_FOR_SHRINKING = 1.5e6

_ORDINARY_POINTS = 4
#: The first points are evaluated again at this precision, to see terms far below the values.
_CLOSER_LOOK = 4096
_SECOND_LOOK = 320
_LIFT = "--profile thorough allows more"


@dataclass
class Tally:
    points: int = 0
    rejected: int = 0
    unresolved: int = 0
    comparisons: int = 0
    digits: int | None = None

    def count(self, comparisons: int, digits: int | None) -> None:
        self.points += bool(comparisons)
        self.comparisons += comparisons
        if digits is not None:
            self.digits = min(digits, self.digits or digits)


class _Refuted(Exception):
    def __init__(self, witness: Witness) -> None:
        self.witness = witness


class Explorer:
    def __init__(
        self, instance: Instance, arithmetic: str, options: Options, random: Random, tally: Tally
    ) -> None:
        self._instance, self._tally = instance, tally
        self._other = (
            None if arithmetic == "ball" else load_arithmetic(arithmetic)(instance, random)
        )
        self._scale = options.profile.effort * options.boost
        self._wanted = options.points or _ORDINARY_POINTS
        self._points = Points(instance, random)
        self._seen: set[str] = set()
        self._outcomes: Counter[str] = Counter()
        self._causes: dict[str, str] = {}
        self._spent = 0.0
        self._certain = True
        self._aiming = False
        # Plain Python in a body is work that cannot be counted, so time is the last resort.
        self._deadline = time.monotonic() + options.time_limit / 3
        self._largest_integer = 10
        self._is_text = instance.claim.read_as is not None
        #: Whether every point of a finite domain was decided beyond doubt.
        self.proved = False

    def run(self, enough: int | None = None) -> Witness | None:
        """Raises `Unresolved` unless there is a counterexample or real evidence."""
        try:
            self._try_required()
            if enough is None:
                self.proved = self._exhaust()
            if not self.proved:
                self._sample(enough)
        except _Refuted as refuted:
            return refuted.witness
        if not self._outcomes["agreed"] and not self._outcomes["empty"]:
            raise v.Unresolved(self._why_no_point())
        return None

    def _try_required(self) -> None:
        instance = self._instance
        for given in instance.claim.at:
            values = {name: coordinate(formula) for name, formula in given.items()}
            complete = [values[x] for x in instance.unknowns if x in values]
            point = (
                complete if len(complete) == len(instance.unknowns) else self._points.given(values)
            )
            shown = ", ".join(f"{name} = {as_text(formula)}" for name, formula in given.items())
            if point is None or not admits(instance, point):
                raise ClaimError(f"the required point {shown} does not meet the conditions")
            if (outcome := self._try(point, _FOR_A_REQUIRED_POINT)) in (
                "undefined",
                "unresolved",
                "tie",
            ):
                raise v.Unresolved(f"at the required point {shown}: {self._causes[outcome]}")

    def _exhaust(self) -> bool:
        """Go through a finite domain, and say whether that gave a proof."""
        if not self._instance.unknowns and not admits(self._instance, []):
            raise v.Unresolved("no valid point: the conditions are false")
        domain = self._points.finite_domain()
        limit = self._used() + _FOR_A_FINITE_DOMAIN * self._scale
        complete = domain is not None
        for values in domain or ():
            try:
                point = self._points.admitted(values)
            except v.Unresolved as error:
                shown = ", ".join(f"{x} = {value}" for x, value in values.items())
                raise v.Unresolved(f"precision: is {shown} within the conditions?") from error
            outcome = self._try(point, _FOR_AN_ORDINARY_POINT if values else _FOR_A_REQUIRED_POINT)
            if outcome == "tie":
                raise v.Unresolved(f"precision: {self._causes[outcome]}")
            if values and (self._used() > limit or time.monotonic() > self._deadline):
                return False
        return (
            complete and self._certain and not self._outcomes["unresolved"] and self._other is None
        )

    def _sample(self, enough: int | None) -> None:
        points, scale = self._points, self._scale
        if not self._instance.unknowns:
            return
        # A few simple points come first, since they make the best counterexamples.
        simple = points.simple()
        outcomes = self._go_through(islice(simple, 12), _FOR_SPECIAL_POINTS / 4, enough)
        ordinary = (points.drawn(aimed=False) for _ in range(60 + 15 * self._wanted))
        usual = self._go_through(
            ordinary,
            _FOR_ORDINARY_POINTS * self._wanted / _ORDINARY_POINTS,
            enough or self._wanted,
            _FOR_AN_ORDINARY_POINT,
        )
        if enough is not None and self._outcomes["agreed"]:
            return
        outcomes += usual + self._go_through(
            islice(simple, int(400 * scale)), _FOR_SPECIAL_POINTS / 2
        )
        ends = [point for point in points.ends((0,)) if point is not None]
        moderate = (point for point in ends if all(map(candidates.is_moderate, point)))
        outcomes += self._go_through(moderate, _FOR_SPECIAL_POINTS)
        self._aiming = True
        self._go_through(chain(ends, points.ends((1, -1))), _FOR_SPECIAL_POINTS / 2)
        self._go_through(
            points.small_integers(int(2001 * max(1, scale)), int(2001 * max(1, 4 * scale))),
            _FOR_SMALL_INTEGERS,
        )
        self._go_through(points.round_integers(), _FOR_SPECIAL_POINTS / 4)
        kinds = islice(repeat((True, True, True, False)), int(100 * scale))
        self._go_through(
            (points.drawn(aimed=aimed) for four in kinds for aimed in four), _FOR_SPECIAL_POINTS
        )
        if points.has_unsolved_equation and 0 < self._outcomes["agreed"] < _ORDINARY_POINTS:
            raise v.Unresolved(
                "too few points: an equation in the conditions cannot be solved; "
                "`at` can give points"
            )
        if outcomes["tie"]:
            raise v.Unresolved(f"precision: {self._causes['tie']}")
        if usual["unresolved"] > usual["agreed"]:
            raise v.Unresolved(f"at most points, {self._causes['unresolved']}; {_LIFT}")

    def _go_through(
        self,
        points: Iterator[Point | None],
        budget: float,
        enough: int | None = None,
        each: float = 0,
    ) -> Counter[str]:
        outcomes: Counter[str] = Counter()
        limit = self._used() + budget * self._scale
        typical = self._spent / max(1, self._outcomes.total())
        for point in points:
            outcomes[
                self._try(point, each or max(budget / 5, min(2 * typical, _FOR_AN_ORDINARY_POINT)))
            ] += 1
            late = self._aiming and time.monotonic() > self._deadline
            if self._used() > limit or outcomes["agreed"] == enough or late:
                break
        return outcomes

    def _used(self) -> float:
        return self._spent + self._points.spent

    def _try(self, point: Point | None, allowed: float) -> str:
        if point is None or (self._other is not None and not all(map(v.is_exact, point))):
            return "invalid"
        if not self._is_text and self._has_large_integer(point) and self._aiming:
            return "invalid"
        shown = ", ".join(
            f"{x} = {as_text(value) if isinstance(value, Node) else v.text(value)}"
            for x, value in zip(self._instance.unknowns, point, strict=True)
        )
        if shown in self._seen:
            return "repeated"
        self._seen.add(shown)
        effort = Effort(allowed * max(self._scale, 0.6))
        before = effort.left
        try:
            judgement = self._judge(point, effort)
        except (ZeroDivisionError, v.Unresolved) as error:
            outcome = (
                "tie"
                if isinstance(error, v.Tie)
                else "unresolved"
                if isinstance(error, v.Unresolved)
                else "undefined"
            )
            if not (self._aiming and outcome in self._causes):
                self._causes[outcome] = f"{error} (at {shown})" if shown else str(error)
            self._tally.rejected += outcome == "undefined"
            self._tally.unresolved += outcome != "undefined"
            self._certain &= outcome == "undefined"
        else:
            self._tally.count(judgement.comparisons, judgement.digits)
            if judgement.witness is not None:
                raise _Refuted(judgement.witness)
            self._certain &= judgement.certain
            outcome = "agreed" if judgement.comparisons else "empty"
        self._spent += 60 + 8 * self._instance.comparisons + before - effort.left
        self._outcomes[outcome] += 1
        return outcome

    def _has_large_integer(self, point: Point) -> bool:
        """A body may loop up to an integer, so none goes far past those that it has coped with."""
        pairs = zip(point, self._instance.sets.values(), strict=True)
        size = max((abs(int(x.p)) for x, letter in pairs if letter == "Z"), default=0)
        if size == self._largest_integer + 1 or (size > self._largest_integer and not self._aiming):
            self._largest_integer = size
        return size > 2 * self._largest_integer

    def _judge(self, point: Point, effort: Effort) -> Judgement:
        instance = self._instance
        if self._other is not None:
            instance.point = point
            trial = self._other.trial(point)
            effort.spend(1000)
            if trial.holds:
                return Judgement(None, instance.comparisons, trial.digits, certain=False)
        before = effort.left
        judgement = judge(instance, point, effort=effort)
        if judgement.witness is not None and judgement.estimated:
            return self._second_opinion(point, judgement, before)
        early = self._outcomes["agreed"] < 3 or self._outcomes["agreed"] % 16 == 0
        if (
            judgement.digits is not None
            and not judgement.witness
            and early
            and before - effort.left < 2000
        ):
            with suppress(v.Unresolved):
                return judge(instance, point, effort=Effort(200_000), precision=_CLOSER_LOOK)
        return judgement

    def _second_opinion(self, point: Point, judgement: Judgement, allowed: float) -> Judgement:
        """Numerical methods can share a blind spot, most of all at extreme values."""
        if self._aiming and not all(map(candidates.is_moderate, point)):
            raise v.Unresolved("estimates differ at a point too extreme to trust them")
        try:
            again = judge(self._instance, point, effort=Effort(allowed / 4), precision=_SECOND_LOOK)
        except (ZeroDivisionError, v.Unresolved):
            return judgement
        if again.witness is None:
            raise v.Unresolved("an estimate changes with the precision")
        return judgement

    def _why_no_point(self) -> str:
        for outcome, opening, closing in (
            ("tie", "precision", ""),
            ("unresolved", "no value", f"; {_LIFT}"),
            ("undefined", "no valid point, since a side is always undefined", ""),
        ):
            if outcome in self._causes:
                return f"{opening}: {self._causes[outcome]}{closing}"
        return "no valid point: none was found that meets the conditions; `at` can give one"


def simplified(
    instance: Instance, point: Point, case: Case, witness: Witness, options: Options
) -> Witness:
    """Make each value in turn simpler, for as long as the claim still fails."""
    points = Points(instance, options.random(instance.claim.id, "shrinking"))
    effort = Effort(_FOR_SHRINKING * options.profile.effort)
    improved = True
    while improved and effort.left > 0:
        improved = False
        for k, (x, letter) in enumerate(instance.sets.items()):
            near = with_enough_precision(
                lambda field: v.ball(resolved(point, field)[k]), Effort(1e6)
            )
            for value in candidates.simpler(point[k], near, letter):
                other = points.given(dict(zip(instance.unknowns, point, strict=True)) | {x: value})
                effort.left -= 200
                if other is None or _rank(other) >= _rank(point):
                    continue
                with suppress(ZeroDivisionError, v.Unresolved):
                    found = judge(instance, other, [case], special=True, effort=effort).witness
                    if found is not None and found.certified >= witness.certified:
                        point, witness, improved = other, found, True
                        break
    return witness


def _rank(point: Point) -> list[tuple[int, ...]]:
    return sorted(map(candidates.complexity, point), reverse=True)
