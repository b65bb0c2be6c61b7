"""The last stages, which ask whether what was tried is enough for a pass."""

from __future__ import annotations

from collections import Counter
from itertools import chain, islice

from conjcheck.arithmetic import values as v
from conjcheck.engine.equalities import exact_tie
from conjcheck.engine.exploration import sampling
from conjcheck.engine.exploration.record import NOT_EVALUATED, Objection, Outcome, Refuted
from conjcheck.engine.exploration.search import FOR_AN_ORDINARY_POINT, FOR_ORDINARY_POINTS, Search

#: The fewest points for a pass. Two functions that agree to many digits at three are the same.
_FEWEST_FOR_AN_EQUATION, FEWEST_FOR_A_SEARCH = 3, 8
#: SymPy is slow, so it is asked about no more ties than this.
MOST_TIES = 3
_NO_POINT = "no valid point: none was found that meets the conditions; `at` can give one"
_WHY_NO_POINT = (
    ((Outcome.TIE,), "precision"),
    (NOT_EVALUATED, "no value"),
    ((Outcome.UNDEFINED,), "no valid point, since a side is always undefined"),
    ((Outcome.LEFT_OUT,), "no valid point"),
)


def ties(search: Search) -> None:
    """A tie at a plain point refutes a strict relation if it is exact, or else leaves it open."""
    plain = [attempt for attempt in search.record.having(Outcome.TIE) if not attempt.is_aimed]
    for attempt in plain[:MOST_TIES]:
        if witness := exact_tie(search.instance, attempt.point):
            raise Refuted(witness)
    if plain:
        raise v.Unresolved(f"precision: {plain[0].cause}")


def most_points_decided(search: Search) -> None:
    """Costly points do not count against a claim whose extent says where it stopped."""
    record, stage = search.record, sampling.ordinary_points.__name__
    counts = Counter(x.outcome for x in record.attempts.values() if x.stage == stage)
    against = (Outcome.UNRESOLVED,) if search.tally.extent else NOT_EVALUATED
    if sum(counts[outcome] for outcome in against) > counts[Outcome.AGREED]:
        raise v.Unresolved(f"at most points, {record.cause(*against)}")


def enough_points(search: Search) -> None:
    """A handful of points is no evidence, unless the conditions leave no more."""
    points, record = search.points, search.record
    if points.is_finite and not points.integers:
        return
    varies = len(points.integers) < len(points.drawn_variables) or search.tally.digits
    is_sharp = search.instance.is_equation and varies
    fewest = _FEWEST_FOR_AN_EQUATION if is_sharp else FEWEST_FOR_A_SEARCH
    fewest = min(fewest, search.options.points or fewest)
    if 0 < record.held < fewest:
        count = sampling.LATER_SIMPLE // 2
        more = chain(islice(points.simple(), count), sampling.ordinary(search, count))
        lacking = fewest - record.held
        search.go_through(more, 2 * FOR_ORDINARY_POINTS, enough=lacking, each=FOR_AN_ORDINARY_POINT)
    if 0 < record.held < fewest and not points.is_finite:
        cause = record.cause(*NOT_EVALUATED) or "no more were found that meet the conditions"
        if points.has_unsolved_equation:
            cause = "an equation in the conditions cannot be solved"
        raise v.Unresolved(
            f"too few points: it holds at {record.held}, but {cause}; `at` can give more"
        )


def refuse_a_pass(search: Search, limit: v.Unresolved | None) -> None:
    """Raise the most telling reason why the claim cannot pass, if there is one."""
    record = search.record
    if cause := record.cause(Outcome.AMBIGUOUS):
        raise Objection(f"ambiguous: {cause}")
    if not (record.held or record.counts[Outcome.EMPTY] or search.options.block):
        for outcomes, opening in _WHY_NO_POINT:
            if cause := record.cause(*outcomes):
                raise v.Unresolved(f"{opening}: {cause}")
        raise v.Unresolved(limit or _NO_POINT)
    if limit is not None:
        raise limit
