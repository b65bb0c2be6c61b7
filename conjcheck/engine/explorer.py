"""Attacking a claim at points built from its conditions."""

from __future__ import annotations

import itertools
import time
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from enum import Enum, auto
from functools import cached_property
from itertools import chain, islice, repeat, takewhile
from random import Random
from typing import TYPE_CHECKING

from conjcheck.arithmetic import load_arithmetic
from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import EXACT_BITS, Effort
from conjcheck.engine.equalities import exact_tie
from conjcheck.engine.extent import extent_of_domain, extent_of_scan
from conjcheck.engine.generic import fails_everywhere
from conjcheck.engine.instance import Instance, LeftOut
from conjcheck.engine.judge import Judgement, judge
from conjcheck.engine.options import Options
from conjcheck.engine.tally import Tally
from conjcheck.engine.witnesses import witness_of_no_value
from conjcheck.errors import ClaimError
from conjcheck.formula.tree import (
    SideUndefined,
)
from conjcheck.results import Witness
from conjcheck.search import candidates, gaps
from conjcheck.search.gaps import Gap
from conjcheck.search.points import Points
from conjcheck.search.space import Point, coordinate

if TYPE_CHECKING:
    from conjcheck.engine.scanning import Scanner

# Work in the default profile, in rough microseconds.
_FOR_A_REQUIRED_POINT = 24e6
_FOR_AN_ORDINARY_POINT = 3.5e6
_FOR_ORDINARY_POINTS = 10e6
_FOR_A_FINITE_DOMAIN = 12e6
_FOR_SMALL_INTEGERS = 1.2e6
_FOR_SPECIAL_POINTS = 0.5e6
#: Finding that there is no value is quick, and the value itself is not wanted.
_FOR_A_PROBE = 0.05e6

_ORDINARY_POINTS = 4
_SCANNED = 3000
#: The fewest points for a pass. Two functions that agree to many digits at three are the same.
_FEWEST_FOR_AN_EQUATION, _FEWEST_FOR_A_SEARCH = 3, 8
#: To see terms far below the values, some points are judged again at the first affordable of these.
_CLOSER_LOOKS = (4096, 1024)
_SECOND_LOOK = 320
#: Past this size, the fractions of a long sum give way to balls, which are far quicker.
_BITS_OF_A_LONG_SUM = 512
_POLES_NAMED = 3
#: 0, ±1, ±2, ±1/2 and their like are tried before anything else, and later many more of them.
_FIRST_SIMPLE, _LATER_SIMPLE = 12, 400
#: Draws for ordinary points, in all and for each that is wanted: the conditions reject many.
_DRAWS, _DRAWS_FOR_EACH = 60, 15
#: Each round is three aimed points and an ordinary one.
_AIMED_ROUNDS = 100
#: A finite domain is judged case by case if it is small, or if a scan of it could prove nothing.
_FEW_CASES, _MOST_TO_JUDGE = 2000, 200_000
#: A single point gets this share of its stage's work, and this much of its own even in `quick`.
_SHARE_OF_A_POINT, _LEAST_SCALE = 1 / 5, 0.6
# The work of Python itself, which no field counts.
_COST_OF_A_POINT, _COST_OF_A_COMPARISON, _COST_IN_ANOTHER_FIELD = 60, 8, 1000
#: A closer look is taken at the first few points and at every so many, if they cost less than this.
_FIRST_LOOKS, _LOOK_EVERY, _CHEAP, _FOR_A_CLOSER_LOOK = 3, 16, 2000, 200_000
#: An identity with sizes is searched at each of them, and so less at each.
_SHARE_OF_A_SIZE = 1 / 8
#: The share of the time limit after which no later stage begins.
_SHARE_OF_TIME = 1 / 3
#: Any Python body is taken to cope with integers up to this.
_HARMLESS_INTEGER = 10
_NO_POINT = "no valid point: none was found that meets the conditions; `at` can give one"


class Outcome(Enum):
    """Of trying one point."""

    AGREED = auto()
    #: The claim asserts nothing there.
    EMPTY = auto()
    #: By `assume`.
    LEFT_OUT = auto()
    UNDEFINED = auto()
    UNRESOLVED = auto()
    #: The sides of a strict relation cannot be told apart.
    TIE = auto()
    #: It depends on which of two conventions is meant.
    AMBIGUOUS = auto()
    #: It is outside the conditions, or was tried before.
    SKIPPED = auto()


_OUTCOMES = (
    (LeftOut, Outcome.LEFT_OUT),
    (ZeroDivisionError, Outcome.UNDEFINED),
    (v.Tie, Outcome.TIE),
    (v.Ambiguous, Outcome.AMBIGUOUS),
    (v.Unresolved, Outcome.UNRESOLVED),
)


_DECIDED = (Outcome.AGREED, Outcome.UNDEFINED, Outcome.LEFT_OUT, Outcome.EMPTY)


class Objection(v.Unresolved):
    """The claim cannot pass as it is stated, whatever another arithmetic finds."""


class _Refuted(Exception):
    def __init__(self, witness: Witness) -> None:
        self.witness = witness


class Explorer:
    def __init__(
        self, instance: Instance, arithmetic: str, options: Options, random: Random, tally: Tally
    ) -> None:
        self._instance, self._tally, self._options = instance, tally, options
        self._other = (
            None if arithmetic == "ball" else load_arithmetic(arithmetic)(instance, random)
        )
        self._scale = options.profile.effort * options.boost
        if instance.sizes and instance.claim.read_as and instance.is_equation and instance.unknowns:
            self._scale *= _SHARE_OF_A_SIZE
        self._wanted = options.points or _ORDINARY_POINTS
        self._points = Points(instance.space, random)
        self._seen: dict[str, Outcome] = {}
        self._outcomes: Counter[Outcome] = Counter()
        self._causes: dict[Outcome, str] = {}
        self._agreed: list[Point] = []
        self._gaps: list[Gap] = []
        #: Those that were not found to lack a value, whether or not they were decided.
        self._defined: list[Point] = []
        self._ties: list[Point] = []
        #: The points that a scan found to hold, without the judge.
        self._scanned = 0
        self._spent, self._random = 0.0, random
        self._certain = True
        self._aiming = False
        # Plain Python in a body is work that cannot be counted, so time is the last resort.
        self._deadline = time.process_time() + options.time_limit * _SHARE_OF_TIME
        self._largest_integer = _HARMLESS_INTEGER
        self._is_text = instance.claim.read_as is not None
        #: Whether every point of a finite domain was tried, and whether each was beyond doubt.
        self._exhausted = self.proved = False

    def run(self, enough: int | None = None) -> Witness | None:
        """Raises `Unresolved` unless there is a counterexample or real evidence."""
        limit = None
        try:
            self._try_required()
            try:
                if self._options.block is not None and self._scanner is not None:
                    self._aiming = True
                    self._scan(self._scanner)
                elif enough is None:
                    self._exhaust()
                if not self._exhausted and self._options.block is None:
                    self._sample(enough)
            except v.Unresolved as error:
                limit = error
            self._examine_gaps()
        except _Refuted as refuted:
            return refuted.witness
        if Outcome.AMBIGUOUS in self._causes:
            raise Objection(f"ambiguous: {self._causes[Outcome.AMBIGUOUS]}")
        if not (self._held or self._outcomes[Outcome.EMPTY] or self._options.block):
            raise v.Unresolved(self._why_no_point() or limit or _NO_POINT)
        if limit is not None:
            raise limit
        return None

    @property
    def _held(self) -> int:
        return len(self._agreed) + self._scanned

    def _try_required(self) -> None:
        instance = self._instance
        for given in instance.claim.at:
            values = {name: coordinate(formula) for name, formula in given.items()}
            complete = [values[x] for x in instance.unknowns if x in values]
            point = (
                complete if len(complete) == len(instance.unknowns) else self._points.given(values)
            )
            named = ", ".join(f"{name} = {formula.text()}" for name, formula in given.items())
            if point is None or not instance.space.admits(point):
                raise ClaimError(f"the required point {named} does not meet the conditions")
            outcome = self._try(point, _FOR_A_REQUIRED_POINT)
            if outcome is Outcome.UNDEFINED and self._gaps[-1].diverges_against_a_value:
                self._object_to(self._gaps[-1])
            if outcome in self._causes:
                raise Objection(f"at the required point {named}: {self._causes[outcome]}")

    def _exhaust(self) -> None:
        """Go through a finite domain, as far as the work allows."""
        if not self._instance.unknowns and not self._instance.space.admits([]):
            raise v.Unresolved("no valid point: the conditions are false")
        if self._points.is_finite and (scanner := self._scanner) and scanner.size > _FEW_CASES:
            self._scan(scanner)
            self._exhausted = scanner.is_complete
            self.proved = self._exhausted and scanner.is_exact and self._certain
            if self.proved or not self._exhausted or scanner.size > _MOST_TO_JUDGE:
                return
            self._tally.points = len(self._agreed)  # balls go through it again, to prove it
        domain = self._points.finite_domain()
        limit = self._used() + _FOR_A_FINITE_DOMAIN * self._scale
        for values in domain or ():
            try:
                point = self._points.admitted(values)
            except v.Unresolved as error:
                named = ", ".join(f"{x} = {value}" for x, value in values.items())
                raise v.Unresolved(f"precision: is {named} within the conditions?") from error
            outcome = self._try(point, _FOR_AN_ORDINARY_POINT if values else _FOR_A_REQUIRED_POINT)
            if outcome is Outcome.TIE:
                self._refute_by_a_tie()
                raise v.Unresolved(f"precision: {self._causes[outcome]}")
            if values and (self._used() > limit or time.process_time() > self._deadline):
                return
        if domain is None:
            return
        self._exhausted = True
        if self._outcomes[Outcome.UNRESOLVED]:
            raise v.Unresolved(f"no value: {self._causes[Outcome.UNRESOLVED]}")
        self.proved = self._certain and self._other is None
        self._tally.extent = extent_of_domain(self._instance, self._agreed)

    def _sample(self, enough: int | None) -> None:
        points, scale = self._points, self._scale
        if not self._instance.unknowns:
            return
        # A few simple points come first, since they make the best counterexamples.
        simple = points.simple()
        outcomes = self._go_through(islice(simple, _FIRST_SIMPLE), _FOR_SPECIAL_POINTS / 4, enough)
        usual = self._go_through(
            self._ordinary(_DRAWS + _DRAWS_FOR_EACH * self._wanted),
            _FOR_ORDINARY_POINTS * self._wanted / _ORDINARY_POINTS,
            enough or self._wanted,
            _FOR_AN_ORDINARY_POINT,
        )
        if enough is not None and self._agreed:
            return
        outcomes += usual + self._go_through(
            islice(simple, int(_LATER_SIMPLE * scale)), _FOR_SPECIAL_POINTS / 2
        )
        ends = [point for point in points.ends((0,)) if point is not None]
        moderate = (point for point in ends if all(map(candidates.is_moderate, point)))
        # Formulas often fail at an end of their range, so those get as much work as any point.
        outcomes += self._go_through(moderate, _FOR_SPECIAL_POINTS, each=_FOR_AN_ORDINARY_POINT)
        if any(gap.diverges_against_a_value for gap in self._gaps):
            return
        self._aiming = True
        self._go_through(chain(ends, points.ends((1, -1))), _FOR_SPECIAL_POINTS / 2)
        if self._scanner is None:
            self._scan_integers()
        elif not self._scanner.reached:
            self._scan(self._scanner)
        self._go_through(points.round_integers(), _FOR_SPECIAL_POINTS / 4)
        kinds = islice(repeat((True, True, True, False)), int(_AIMED_ROUNDS * scale))
        self._go_through(
            (points.drawn(aimed=aimed) for four in kinds for aimed in four), _FOR_SPECIAL_POINTS
        )
        self._screen()
        if outcomes[Outcome.TIE]:
            self._refute_by_a_tie()
            raise v.Unresolved(f"precision: {self._causes[Outcome.TIE]}")
        if usual[Outcome.UNRESOLVED] > usual[Outcome.AGREED]:
            raise v.Unresolved(f"at most points, {self._causes[Outcome.UNRESOLVED]}")
        self._refuse_a_handful()

    def _refute_by_a_tie(self) -> None:
        for point in self._ties[:_POLES_NAMED]:
            if witness := exact_tie(self._instance, point):
                raise _Refuted(witness)

    def _ordinary(self, count: int) -> Iterable[Point | None]:
        return (self._points.drawn(aimed=False) for _ in range(count))

    def _scan_integers(self) -> None:
        """Beside other variables, which are drawn."""
        points, tried = self._points, []
        limit = self._used() + _FOR_SMALL_INTEGERS * self._scale
        for point in points.small_integers(int(_SCANNED * max(1, self._scale))):
            self._try(point, _FOR_SMALL_INTEGERS * _SHARE_OF_A_POINT)
            tried.append(point)
            if self._used() > limit or time.process_time() > self._deadline:
                break
        unbroken = takewhile(lambda x: self._outcome_at(x) in _DECIDED, filter(None, tried))
        self._tally.extent = extent_of_scan(self._instance, points.integers, list(unbroken))

    def _outcome_at(self, point: Point) -> Outcome | None:
        return self._seen.get(self._instance.space.text(point))

    @cached_property
    def _scanner(self) -> Scanner | None:
        """For a claim in integers alone."""
        instance = self._instance
        if self._other is not None or {*instance.sets.values()} != {"Z"} or self._points.has_lists:
            return None
        from conjcheck.engine.scanning import Scanner  # NumPy is slow to load

        scanner = Scanner(instance, self._points.box_of_all(), self._tally, self._deadline)
        return scanner if scanner.is_usable else None

    def _scan(self, scanner: Scanner) -> None:
        def judge_one(point: Point, fails: bool) -> tuple[bool, float]:
            before, self._largest_integer = (
                self._used(),
                max(self._largest_integer, *(abs(int(x.p)) for x in point)),
            )
            try:
                admitted = self._points.admitted(self._instance.space.named(point))
            except v.Unresolved:
                return False, self._used() - before
            self._try(admitted, _FOR_SMALL_INTEGERS * _SHARE_OF_A_POINT)
            if fails and admitted and self._outcome_at(point) is Outcome.UNRESOLVED:
                self._confirm(point)
            is_tie = self._outcome_at(point) is Outcome.TIE and next(ties) < _POLES_NAMED
            if is_tie and (witness := exact_tie(self._instance, point)):
                raise _Refuted(witness)
            return admitted is None or self._outcome_at(point) in _DECIDED, self._used() - before

        earlier, ties = len(self._agreed), itertools.count()
        if (block := self._options.block) is None:
            scanner.run(judge_one, self._scale)
        else:
            scanner.run_block(judge_one, *block)
        if scanner.held:  # the points that were judged before are among the scanned
            self._tally.points -= sum(map(scanner.covers, self._agreed[:earlier]))
        self._scanned, self._tally.extent = scanner.held, scanner.extent()

    def _confirm(self, point: Point) -> None:
        """A failure that the scan has seen is worth much work, and is never passed over."""
        for bits in (_BITS_OF_A_LONG_SUM, EXACT_BITS):
            with suppress(ZeroDivisionError, v.Unresolved):
                effort = Effort(_FOR_A_REQUIRED_POINT * max(1, self._scale))
                if witness := judge(self._instance, point, effort=effort, exact_bits=bits).witness:
                    raise _Refuted(witness)
        place = self._instance.space.text(point)
        raise Objection(f"it seems to fail at {place}, where confirming that takes too much work")

    def _screen(self) -> None:
        """For an inequality in reals."""
        instance = self._instance
        if self._other is not None or instance.is_equation or not {*instance.sets.values()} - {"Z"}:
            return
        from conjcheck.engine.screening import Screening  # NumPy is slow to load
        from conjcheck.search.cheap.floats import NoFloats

        try:
            share = _SHARE_OF_A_SIZE * 2 if instance.sizes else 1
            screening = Screening(instance, self._points, self._random, self._scale * share)
        except NoFloats:
            return
        screening.run()
        for point in screening.proposals():
            self._try(point, _FOR_SPECIAL_POINTS * _SHARE_OF_A_POINT)
        if len(self._agreed) < _FEWEST_FOR_A_SEARCH:
            self._go_through(screening.some_points(), _FOR_SPECIAL_POINTS, _FEWEST_FOR_A_SEARCH)
        if witness := screening.equality():
            raise _Refuted(witness)
        screening.report(self._tally)

    def _refuse_a_handful(self) -> None:
        points = self._points
        if points.is_finite and not points.integers:
            return  # the conditions leave no more
        varies = len(points.integers) < len(points.drawn_variables) or self._tally.digits
        is_sharp = self._instance.is_equation and varies
        fewest = _FEWEST_FOR_AN_EQUATION if is_sharp else _FEWEST_FOR_A_SEARCH
        fewest = min(fewest, self._options.points or fewest)
        if 0 < (lacking := fewest - self._held) < fewest:
            self._aiming = False
            more = chain(
                islice(points.simple(), _LATER_SIMPLE // 2), self._ordinary(_LATER_SIMPLE // 2)
            )
            self._go_through(more, 2 * _FOR_ORDINARY_POINTS, lacking, _FOR_AN_ORDINARY_POINT)
        if 0 < self._held < fewest and not points.is_finite:
            cause = (
                "an equation in the conditions cannot be solved"
                if points.has_unsolved_equation
                else self._causes.get(
                    Outcome.UNRESOLVED, "no more were found that meet the conditions"
                )
            )
            raise v.Unresolved(
                f"too few points: it holds at {self._held}, but {cause}; `at` can give more"
            )

    def _examine_gaps(self) -> None:
        """Refute or object where a side has no value, unless that is at isolated poles."""
        ordered = gaps.simplest_first(self._gaps)
        wide = next((gap for gap in ordered if gap.diverges_against_a_value), None)
        if wide is None and ordered:
            wide = ordered[0] if self._exhausted else self.surveyor().first_in_a_region(ordered)
        if wide is not None:
            self._object_to(wide)
        self._tally.poles = [self._instance.space.text(gap.point) for gap in ordered[:_POLES_NAMED]]

    def surveyor(self) -> gaps.Surveyor:
        far = gaps.FAR if self._is_text else min(gaps.FAR, self._largest_integer // 2)
        return gaps.Surveyor(self._instance.space, self._points, self._is_undefined, far)

    def _is_undefined(self, point: Point) -> bool:
        try:
            judge(self._instance, point, special=True, effort=Effort(_FOR_A_PROBE))
        except (ZeroDivisionError, v.Unresolved) as error:
            return isinstance(error, ZeroDivisionError) and not isinstance(error, LeftOut)
        return False

    def _object_to(self, gap: Gap) -> None:
        instance = self._instance
        condition = gaps.mending_condition(
            instance.space, self._defined, [x.point for x in self._gaps]
        )
        # Where the author named no set, the fault may as well lie in what was inferred.
        is_shown = gap.has(v.Divergent) or (gap.has(v.Meaningless) and not instance.claim.unstated)
        if is_shown and isinstance(gap.error, SideUndefined):
            witness = witness_of_no_value(instance, gap.point, gap.error)
            hint = condition and f"holds at the points tried where {condition}"
            raise _Refuted(replace(witness, hint=hint))
        where = f" at {instance.space.text(gap.point)}" if gap.point else ""
        if not self._held:
            raise Objection(f"no valid point, since a side is always undefined: {gap.error}{where}")
        extent = (
            "a case of a finite range"
            if self._points.is_finite or self._exhausted
            else "no isolated pole"
        )
        mend = (
            f"the condition {condition}" if condition else "a condition that leaves such points out"
        )
        raise Objection(f"a side has no value{where} ({gap.error}), which is {extent}: add {mend}")

    def _go_through(
        self,
        points: Iterable[Point | None],
        budget: float,
        enough: int | None = None,
        each: float = 0,
    ) -> Counter[Outcome]:
        outcomes: Counter[Outcome] = Counter()
        limit = self._used() + budget * self._scale
        typical = self._spent / max(1, self._outcomes.total())
        for point in points:
            outcomes[
                self._try(
                    point,
                    each
                    or max(budget * _SHARE_OF_A_POINT, min(2 * typical, _FOR_AN_ORDINARY_POINT)),
                )
            ] += 1
            late = self._aiming and time.process_time() > self._deadline
            if self._used() > limit or outcomes[Outcome.AGREED] == enough or late:
                break
        return outcomes

    def _used(self) -> float:
        return self._spent + self._points.spent

    def _try(self, point: Point | None, allowed: float) -> Outcome:
        if point is None or (self._other is not None and not all(map(v.is_exact, point))):
            return Outcome.SKIPPED
        if not self._is_text and self._has_large_integer(point) and self._aiming:
            return Outcome.SKIPPED
        named = self._instance.space.text(point)
        # A point that ran out of work gets another try where more is allowed.
        if self._seen.get(named) not in (None, Outcome.UNRESOLVED) or (
            named in self._seen and allowed < _FOR_AN_ORDINARY_POINT
        ):
            return Outcome.SKIPPED
        effort = Effort(allowed * max(self._scale, _LEAST_SCALE))
        before = effort.left
        try:
            judgement = self._judge(point, effort)
        except (ZeroDivisionError, v.Unresolved) as error:
            outcome = self._note_failure(point, error)
        else:
            self._tally.note(judgement)
            if judgement.witness is not None:
                raise _Refuted(judgement.witness)
            self._certain &= judgement.certain
            outcome = Outcome.AGREED if judgement.comparisons else Outcome.EMPTY
            self._agreed += [point] * (outcome is Outcome.AGREED)
        self._tally.excluded += self._instance.excluded
        self._spent += (
            _COST_OF_A_POINT
            + _COST_OF_A_COMPARISON * self._instance.comparisons
            + before
            - effort.left
        )
        self._outcomes[outcome] += 1
        self._seen[named] = outcome
        self._defined += [point] * (
            outcome is Outcome.AGREED
            or (outcome is Outcome.UNRESOLVED and not self._is_extreme(point))
        )
        return outcome

    def _note_failure(self, point: Point, error: Exception) -> Outcome:
        outcome = next(outcome for kind, outcome in _OUTCOMES if isinstance(error, kind))
        if isinstance(error, ZeroDivisionError) and outcome is Outcome.UNDEFINED:
            if (gap := Gap(point, error)).has(v.Divergent) and self._is_extreme(point):
                outcome = Outcome.UNRESOLVED
            else:
                self._gaps.append(gap)
        if outcome not in self._causes or (outcome is not Outcome.AMBIGUOUS and not self._aiming):
            place = f" (at {self._instance.space.text(point)})" if point else ""
            can_lift = isinstance(error, v.OutOfEffort) and self._options.profile_name != "thorough"
            self._causes[outcome] = (
                f"{error}{place}" + "; --profile thorough allows more" * can_lift
            )
        self._ties += [point] * (outcome is Outcome.TIE and not self._is_extreme(point))
        is_open = outcome in (Outcome.UNRESOLVED, Outcome.TIE, Outcome.AMBIGUOUS)
        self._tally.rejected += outcome is Outcome.UNDEFINED
        self._tally.unresolved += is_open
        self._certain &= not is_open
        return outcome

    def _is_extreme(self, point: Point) -> bool:
        """Numerical methods can share a blind spot, most of all at extreme values."""
        return self._aiming and not all(map(candidates.is_moderate, point))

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
            with suppress(ZeroDivisionError):  # balls can say why
                trial = self._other.trial(point)
                effort.spend(_COST_IN_ANOTHER_FIELD)
                if trial.holds:
                    return Judgement(None, instance.comparisons, trial.digits, certain=False)
        before, special = effort.left, False
        judgement = judge(instance, point, effort=effort)
        if (mismatch := instance.mismatch) is not None and mismatch.is_generic:
            if fails_everywhere(instance, self._points, point, mismatch):
                return judgement
            special = True
            judgement = judge(instance, point, effort=effort, special=True)
        if judgement.witness is not None and judgement.estimated:
            return self._second_opinion(point, judgement, before)
        early = len(self._agreed) < _FIRST_LOOKS or len(self._agreed) % _LOOK_EVERY == 0
        is_cheap = before - effort.left < _CHEAP and not judgement.estimated
        if judgement.digits is not None and not judgement.witness and early and is_cheap:
            for bits in _CLOSER_LOOKS:
                with suppress(v.Unresolved):
                    closer = Effort(_FOR_A_CLOSER_LOOK)
                    return judge(instance, point, effort=closer, precision=bits, special=special)
        return judgement

    def _second_opinion(self, point: Point, judgement: Judgement, allowed: float) -> Judgement:
        if self._is_extreme(point):
            raise v.Unresolved("estimates differ at a point too extreme to trust them")
        try:
            again = judge(self._instance, point, effort=Effort(allowed / 4), precision=_SECOND_LOOK)
        except (ZeroDivisionError, v.Unresolved):
            return judgement
        if again.witness is None:
            raise v.Unresolved("an estimate changes with the precision")
        return judgement

    def _why_no_point(self) -> str | None:
        openings = {
            Outcome.TIE: "precision",
            Outcome.UNRESOLVED: "no value",
            Outcome.UNDEFINED: "no valid point, since a side is always undefined",
            Outcome.LEFT_OUT: "no valid point",
        }
        found = (f"{text}: {self._causes[x]}" for x, text in openings.items() if x in self._causes)
        return next(found, None)
