"""The stages for inequalities: where the sides come closest, and where they are equal."""

from __future__ import annotations

from itertools import chain, islice

from conjcheck.arithmetic.values import ZERO
from conjcheck.engine.equalities import exact_tie, strict_parts, vanishing_part
from conjcheck.engine.exploration.evidence import FEWEST_FOR_A_SEARCH
from conjcheck.engine.exploration.record import Outcome, Refuted
from conjcheck.engine.exploration.search import (
    FOR_SPECIAL_POINTS,
    SHARE_OF_A_POINT,
    SHARE_OF_A_SIZE,
    Search,
)
from conjcheck.formula.tree import Compare, Numeral
from conjcheck.search.points import Points

#: How many values of the other variables are tried.
_SIMPLE_ROOTS, _DRAWN_ROOTS = 40, 8


def screen(search: Search) -> None:
    """Floats find the tightest points of an inequality in reals, and the judge looks there."""
    instance = search.instance
    if search.other is not None or instance.is_equation or {*instance.sets.values()} <= {"Z"}:
        return
    from conjcheck.engine.exploration.screening import Screening  # NumPy is slow to load
    from conjcheck.search.cheap.floats import NoFloats

    share = 2 * SHARE_OF_A_SIZE if instance.sizes else 1
    try:
        screening = Screening(instance, search.points, search.random, search.scale * share)
    except NoFloats:
        return
    screening.run()
    for point in screening.proposals():
        search.try_point(point, FOR_SPECIAL_POINTS * SHARE_OF_A_POINT)
    if search.record.counts[Outcome.AGREED] < FEWEST_FOR_A_SEARCH:
        search.go_through(screening.some_points(), FOR_SPECIAL_POINTS, enough=FEWEST_FOR_A_SEARCH)
    if witness := screening.equality():
        raise Refuted(witness)
    screening.report(search.tally)


def roots(search: Search) -> None:
    """Sides that must differ are tried at the roots of their difference, complex ones included."""
    instance = search.instance
    if search.other is not None or {*instance.sets.values()} <= {"Z"}:
        return
    for relation in strict_parts(instance):
        if relation.relation != "!=" and not any(side.calls("Abs") for side in relation.parts):
            continue  # where an ordering turns equal, the screen finds it
        equation = Compare(vanishing_part(relation), Numeral(ZERO), label="=")
        points = Points(instance.space.where(equation), search.random)
        drawn = (points.drawn(aimed=False) for _ in range(_DRAWN_ROOTS))
        for point in chain(islice(points.simple(), _SIMPLE_ROOTS), drawn):
            if search.try_point(point, FOR_SPECIAL_POINTS) is Outcome.TIE and point is not None:
                if witness := exact_tie(instance, point):
                    raise Refuted(witness)
                return  # the tie leaves the claim undecided
            if points.spent > FOR_SPECIAL_POINTS * search.scale:
                break
