"""What a stage works with: the claim, the record, and the means to try points."""

from __future__ import annotations

import time
from collections.abc import Iterable
from dataclasses import dataclass
from random import Random

from conjcheck.arithmetic import load_arithmetic
from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import Effort
from conjcheck.arithmetic.protocol import Arithmetic
from conjcheck.engine.exploration.opinions import careful_judgement
from conjcheck.engine.exploration.record import NOT_EVALUATED, Attempt, Outcome, Record, Refuted
from conjcheck.engine.instance import Instance, LeftOut
from conjcheck.engine.judge import Judgement
from conjcheck.engine.options import Options
from conjcheck.engine.tally import Tally
from conjcheck.formula.objects.quantifiers import Quantified
from conjcheck.search import candidates
from conjcheck.search.gaps import Gap
from conjcheck.search.points import Points
from conjcheck.search.space import Point

# Work in the default profile, in rough microseconds.
FOR_A_REQUIRED_POINT = 24e6
FOR_AN_ORDINARY_POINT = 3.5e6
FOR_ORDINARY_POINTS = 10e6
FOR_SPECIAL_POINTS = 0.5e6
#: A single point gets this share of its stage's work.
SHARE_OF_A_POINT = 1 / 5
#: An identity with sizes is searched at each of them, and so less at each.
SHARE_OF_A_SIZE = 1 / 8

#: A point gets this much of its own work even in `quick`.
_LEAST_SCALE = 0.6
# The work of Python itself, which no field counts.
_COST_OF_A_POINT, _COST_OF_A_COMPARISON = 60, 8
#: The points that a pass needs may take this many times the most work of a search.
_OVERDRAFT = 2.5
#: The share of the time limit after which the aimed stages stop.
_SHARE_OF_TIME = 1 / 3
#: The most special kind of error comes first.
_OUTCOMES = (
    (LeftOut, Outcome.LEFT_OUT),
    (ZeroDivisionError, Outcome.UNDEFINED),
    (v.Tie, Outcome.TIE),
    (v.Ambiguous, Outcome.AMBIGUOUS),
    (v.OutOfEffort, Outcome.COSTLY),
    (v.Unresolved, Outcome.UNRESOLVED),
)


@dataclass(frozen=True)
class Search:
    """Each stage gets a copy with its own name. Only the record and the tally change."""

    instance: Instance
    options: Options
    random: Random
    points: Points
    record: Record
    tally: Tally
    #: The arithmetic that was asked for, if that is not `ball`.
    other: Arithmetic | None
    #: Plain Python in a body is work that cannot be counted, so time is the last resort.
    deadline: float
    stage: str = ""
    is_aimed: bool = False

    @classmethod
    def of(
        cls, instance: Instance, arithmetic: str, options: Options, random: Random, tally: Tally
    ) -> Search:
        other = None if arithmetic == "ball" else load_arithmetic(arithmetic)(instance, random)
        deadline = time.process_time() + options.time_limit * _SHARE_OF_TIME
        points = Points(instance.space, random)
        return cls(instance, options, random, points, Record(), tally, other, deadline)

    @property
    def is_text(self) -> bool:
        """Whether the claim is a formula, and no Python body."""
        return self.instance.claim.read_as is not None

    @property
    def scale(self) -> float:
        """The factor by which the profile changes every allowance of work."""
        instance, scale = self.instance, self.options.profile.effort * self.options.boost
        if instance.sizes and self.is_text and instance.is_equation and instance.unknowns:
            return scale * SHARE_OF_A_SIZE
        return scale

    @property
    def used(self) -> float:
        return self.record.spent + self.points.spent

    @property
    def is_late(self) -> bool:
        return time.process_time() > self.deadline

    def outcome_at(self, point: Point) -> Outcome | None:
        attempt = self.record.attempts.get(self.instance.space.text(point))
        return None if attempt is None else attempt.outcome

    def go_through(
        self,
        points: Iterable[Point | None],
        budget: float,
        *,
        enough: int | None = None,
        each: float | None = None,
    ) -> None:
        """Try points until the budget is spent, or until the claim has held at `enough` of them."""
        limit, agreed = self.used + budget * self.scale, 0
        if each is None:
            typical = self.record.spent / max(1, self.record.counts.total())
            each = max(budget * SHARE_OF_A_POINT, min(2 * typical, FOR_AN_ORDINARY_POINT))
        for point in points:
            if self.used > self.options.most_work * (_OVERDRAFT if enough else 1):
                break
            if point is not None and self._is_surely_too_costly(point, each):
                continue
            agreed += self.try_point(point, each) is Outcome.AGREED
            if self.used > limit or agreed == enough or (self.is_aimed and self.is_late):
                break

    def try_point(self, point: Point | None, allowed: float) -> Outcome:
        """Judge the claim at a point, and record what came of it. Raises `Refuted`."""
        if point is None or not self._is_safe(point):
            return Outcome.SKIPPED
        instance, record, tally = self.instance, self.record, self.tally
        text = instance.space.text(point)
        if (earlier := record.attempts.get(text)) is not None:
            # A point that ran out of work gets another try where more is allowed.
            may_succeed = earlier.outcome in NOT_EVALUATED and allowed >= FOR_AN_ORDINARY_POINT
            if not may_succeed:
                return Outcome.SKIPPED
        effort = Effort(min(allowed * max(self.scale, _LEAST_SCALE), self.options.most_work))
        before = effort.left
        try:
            judgement = careful_judgement(
                instance,
                point,
                effort,
                self.points,
                other=self.other,
                held=record.counts[Outcome.AGREED],
                is_aimed=self.is_aimed,
            )
        except (ZeroDivisionError, v.Unresolved) as error:
            attempt = self._failed_attempt(point, error)._replace(allowed=allowed)
            tally.rejected += attempt.outcome is Outcome.UNDEFINED
            if attempt.outcome not in (Outcome.UNDEFINED, Outcome.LEFT_OUT):
                tally.unresolved += 1
                record.is_certain = False
        else:
            tally.note(judgement)
            if judgement.witness is not None:
                raise Refuted(judgement.witness)
            record.is_certain &= judgement.certain
            self._note_an_example(judgement, text)
            outcome = Outcome.AGREED if judgement.comparisons else Outcome.EMPTY
            attempt = Attempt(point, outcome, self.stage, self.is_aimed)
        tally.excluded += instance.excluded
        record.spent += _COST_OF_A_POINT + _COST_OF_A_COMPARISON * instance.comparisons
        record.spent += before - effort.left
        record.add(text, attempt)
        return attempt.outcome

    def _note_an_example(self, judgement: Judgement, point: str) -> None:
        """Only where integers are gone through in order, as a far one is bound to be harder."""
        statement = self.instance.space.statement
        is_existential = isinstance(statement, Quantified) and statement.is_existential
        if (
            is_existential
            and judgement.example
            and self.stage in ("finite_domain", "small_integers")
        ):
            tries, example = judgement.example
            if point and tries > self.tally.hardest[0]:
                self.tally.hardest = tries, f"{point}, where the first example is {example}"

    def _failed_attempt(self, point: Point, error: Exception) -> Attempt:
        outcome = next(outcome for kind, outcome in _OUTCOMES if isinstance(error, kind))
        cause = f"{error} (at {self.instance.space.text(point)})" if point else str(error)
        if outcome is Outcome.COSTLY and self.options.profile_name != "thorough":
            cause += "; --profile thorough allows more"
        gap = None
        if isinstance(error, ZeroDivisionError) and outcome is Outcome.UNDEFINED:
            gap = Gap(point, error)
            is_extreme = self.is_aimed and not all(map(candidates.is_moderate, point))
            if is_extreme and gap.has(v.Divergent):
                outcome, gap = Outcome.UNRESOLVED, None
        return Attempt(point, outcome, self.stage, self.is_aimed, cause, gap)

    def _is_surely_too_costly(self, point: Point, allowed: float) -> bool:
        """Whether as much work was not enough at integers that are all no larger than these."""
        if not self.record.counts[Outcome.COSTLY] or {*self.instance.sets.values()} != {"Z"}:
            return False
        return any(
            all(abs(small) <= abs(large) for small, large in zip(attempt.point, point, strict=True))
            for attempt in self.record.having(Outcome.COSTLY)
            if attempt.allowed >= allowed
        )

    def _is_safe(self, point: Point) -> bool:
        """Whether the arithmetic can take the point, and a Python body can be trusted with it.

        A body may loop up to an integer, so none goes far past those that it has coped with.
        """
        if self.other is not None and not all(map(v.is_exact, point)):
            return False
        if self.is_text:
            return True
        record, pairs = self.record, zip(point, self.instance.sets.values(), strict=True)
        size = max((abs(int(x.p)) for x, letter in pairs if letter == "Z"), default=0)
        if size == record.largest_integer + 1 or not self.is_aimed:
            record.largest_integer = max(record.largest_integer, size)
        return size <= 2 * record.largest_integer
