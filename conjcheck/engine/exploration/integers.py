"""The stages that go through integers in order, and so can say how far a claim holds."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import takewhile
from typing import TYPE_CHECKING

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import EXACT_BITS, Effort
from conjcheck.engine.equalities import exact_tie
from conjcheck.engine.exploration import evidence
from conjcheck.engine.exploration.record import DECIDED, NOT_EVALUATED, Objection, Outcome, Refuted
from conjcheck.engine.exploration.search import (
    FOR_A_REQUIRED_POINT,
    FOR_AN_ORDINARY_POINT,
    SHARE_OF_A_POINT,
    Search,
)
from conjcheck.engine.extent import extent_of_domain, extent_of_scan
from conjcheck.engine.judge import judge
from conjcheck.search.space import Point

if TYPE_CHECKING:
    from conjcheck.engine.exploration.scanning import Scanner

# Work in the default profile, in rough microseconds.
_FOR_A_FINITE_DOMAIN, _FOR_SMALL_INTEGERS = 12e6, 1.2e6
_FOR_A_SCANNED_POINT = _FOR_SMALL_INTEGERS * SHARE_OF_A_POINT
#: How many combinations of integers are tried beside variables of other sets.
_COMBINATIONS = 3000
#: A finite domain is judged case by case if it is small, or if a scan of it could prove nothing.
_FEW_CASES, _MOST_TO_JUDGE = 2000, 200_000
#: Past this size, the fractions of a long sum give way to balls, which are far quicker.
_BITS_OF_A_LONG_SUM = 512
#: So many holes in a scan are a family. They are looked for among the first undecided points.
_HOLES_OF_A_FAMILY, _MOST_EXAMINED = 2, 12
#: How far beyond an undecided point the next one that meets the conditions is looked for.
_FURTHEST_NEIGHBOUR = 48


def finite_domain(search: Search) -> None:
    """Go through all of a finite domain, as far as the work allows."""
    instance, record = search.instance, search.record
    if not instance.unknowns and not instance.space.admits([]):
        raise v.Unresolved("no valid point: the conditions are false")
    scanner = _scanner(search) if search.points.is_finite else None
    if scanner is not None and scanner.size > _FEW_CASES:
        _scan(search, scanner)
        record.is_exhausted = scanner.is_complete
        record.is_proved = scanner.is_complete and scanner.is_exact and record.is_certain
        if record.is_proved or not scanner.is_complete or scanner.size > _MOST_TO_JUDGE:
            return
        search.tally.points = record.counts[Outcome.AGREED]  # balls go through it again
    if not _judge_every_case(search):
        return
    record.is_exhausted = True
    if cause := record.cause(*NOT_EVALUATED):
        raise v.Unresolved(f"no value: {cause}")
    record.is_proved = record.is_certain and search.other is None
    search.tally.extent = extent_of_domain(instance, record.points(Outcome.AGREED))


def _judge_every_case(search: Search) -> bool:
    """Whether the domain is finite, and the work sufficed to reach its end."""
    if (domain := search.points.finite_domain()) is None:
        return False
    limit = search.used + _FOR_A_FINITE_DOMAIN * search.scale
    for values in domain:
        try:
            point = search.points.admitted(values)
        except v.Unresolved as error:
            named = ", ".join(f"{x} = {value}" for x, value in values.items())
            raise v.Unresolved(f"precision: is {named} within the conditions?") from error
        allowed = FOR_AN_ORDINARY_POINT if values else FOR_A_REQUIRED_POINT
        if search.try_point(point, allowed) is Outcome.TIE:
            evidence.ties(search)
        if values and (search.used > limit or search.is_late):
            _refuse_an_undecided_case(search)
            return False
    return True


def small_integers(search: Search) -> None:
    """The integers from the least upwards, unless a finite domain was gone through already."""
    if search.record.is_scanned:
        return
    if (scanner := _scanner(search)) is not None:
        _scan(search, scanner)
        return
    points, tried = search.points, []
    limit = search.used + _FOR_SMALL_INTEGERS * search.scale
    for point in points.small_integers(int(_COMBINATIONS * max(1, search.scale))):
        search.try_point(point, _FOR_A_SCANNED_POINT)
        tried.append(point)
        if search.used > limit or search.is_late:
            break
    unbroken = takewhile(lambda x: search.outcome_at(x) in DECIDED, filter(None, tried))
    search.tally.extent = extent_of_scan(search.instance, points.integers, list(unbroken))


def next_block(search: Search) -> None:
    """Under a budget, a scan goes on from where an earlier check left it."""
    if (scanner := _scanner(search)) is not None:
        _scan(search, scanner)


def _scanner(search: Search) -> Scanner | None:
    """There is one for a claim in integers alone."""
    instance, points = search.instance, search.points
    if search.other is not None or {*instance.sets.values()} != {"Z"} or points.has_lists:
        return None
    from conjcheck.engine.exploration.scanning import Scanner  # NumPy is slow to load

    scanner = Scanner(instance, points.box_of_all(), search.tally, search.deadline)
    return scanner if scanner.is_usable else None


def _scan(search: Search, scanner: Scanner) -> None:
    record, judge_one = search.record, partial(_judge_scanned, search)
    earlier = record.points(Outcome.AGREED)
    if search.options.block is None:
        scanner.run(judge_one, search.scale)
    else:
        scanner.run_block(judge_one, *search.options.block)
    if scanner.held:  # the points that were judged before are among the scanned
        search.tally.points -= sum(map(scanner.covers, earlier))
    record.scanned, record.is_scanned = scanner.held, bool(scanner.reached)
    search.tally.extent = scanner.extent()
    if search.points.is_finite:
        _refuse_an_undecided_case(search)
    _refuse_a_family(search, scanner.undecided)


def _judge_scanned(search: Search, point: Point, fails: bool) -> tuple[Outcome, float]:
    """What comes of a point that the scan could not settle, and the work that it took."""
    record, before = search.record, search.used
    record.largest_integer = max(record.largest_integer, *(abs(int(x.p)) for x in point))
    try:
        if search.points.admitted(search.instance.space.named(point)) is None:
            return Outcome.SKIPPED, search.used - before
    except v.Unresolved:
        if fails and _may_meet_costly_conditions(search, point):
            _confirm(search, point)
        return Outcome.UNRESOLVED, search.used - before
    search.try_point(point, _FOR_A_SCANNED_POINT)
    outcome = search.outcome_at(point) or Outcome.COSTLY
    if fails and outcome in NOT_EVALUATED:
        _confirm(search, point)
    is_early_tie = outcome is Outcome.TIE and record.counts[Outcome.TIE] <= 2 * evidence.MOST_TIES
    if is_early_tie and (witness := exact_tie(search.instance, point)):
        raise Refuted(witness)
    return outcome, search.used - before


def _may_meet_costly_conditions(search: Search, point: Point) -> bool:
    """A condition, such as that of n | P(n) => …, may need as much work as the statement."""
    effort = Effort(FOR_A_REQUIRED_POINT * max(1, search.scale))
    try:
        return search.instance.space.meets_conditions(point, effort)
    except v.Unresolved:
        raise _too_costly(search, point) from None


def _too_costly(search: Search, point: Point) -> Objection:
    place = search.instance.space.text(point)
    return Objection(f"it seems to fail at {place}, where confirming that takes too much work")


def _confirm(search: Search, point: Point) -> None:
    """A failure that the scan has seen is worth much work, and is never passed over."""
    for bits in (_BITS_OF_A_LONG_SUM, EXACT_BITS):
        with suppress(ZeroDivisionError, v.Unresolved):
            effort = Effort(FOR_A_REQUIRED_POINT * max(1, search.scale))
            if witness := judge(search.instance, point, effort=effort, exact_bits=bits).witness:
                raise Refuted(witness)
    raise _too_costly(search, point)


def _refuse_an_undecided_case(search: Search) -> None:
    """A costly case only ends the extent. One that no work would decide leaves the claim open."""
    if cause := search.record.cause(Outcome.UNRESOLVED, Outcome.TIE):
        raise Objection(f"a case of a finite range cannot be decided: {cause}")


def _refuse_a_family(search: Search, undecided: list[Point]) -> None:
    """Undecided points among decided ones are where a claim is tight, and most likely to fail.

    Those with no decided point beyond them only show that the numbers have grown too large.
    """
    looking_beyond = replace(search, stage="neighbours")
    holes = [point for point in undecided[:_MOST_EXAMINED] if _is_a_hole(looking_beyond, point)]
    if len(holes) >= _HOLES_OF_A_FAMILY:
        places = "; ".join(map(search.instance.space.text, holes[:3]))
        cause = search.record.cause(Outcome.UNRESOLVED, Outcome.TIE) or "a condition is too close"
        raise Objection(f"a family of points cannot be decided ({places}): {cause}")


def _is_a_hole(search: Search, point: Point) -> bool:
    """Whether the next point outwards, in some one variable, is decided."""
    values = search.instance.space.named(point)
    for x in search.points.integers:
        way = -1 if values[x] < 0 else 1
        steps = range(1, _FURTHEST_NEIGHBOUR)
        beyond = (search.points.given(values | {x: values[x] + way * step}) for step in steps)
        if (neighbour := next(filter(None, beyond), None)) is not None:
            search.try_point(neighbour, _FOR_A_SCANNED_POINT)
            if search.outcome_at(neighbour) is Outcome.AGREED:
                return True
    return False
