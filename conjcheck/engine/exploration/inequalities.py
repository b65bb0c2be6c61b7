"""The stages for inequalities: where the sides come closest, and where they are equal."""

from __future__ import annotations

from conjcheck.engine.exploration.evidence import FEWEST_FOR_A_SEARCH
from conjcheck.engine.exploration.record import Outcome, Refuted
from conjcheck.engine.exploration.search import (
    FOR_SPECIAL_POINTS,
    SHARE_OF_A_POINT,
    SHARE_OF_A_SIZE,
    Search,
)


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
