"""The stages that try given, simple, random and extreme points."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import chain, islice

from conjcheck.engine.exploration import no_value
from conjcheck.engine.exploration.record import Objection, Outcome
from conjcheck.engine.exploration.search import (
    FOR_A_REQUIRED_POINT,
    FOR_AN_ORDINARY_POINT,
    FOR_ORDINARY_POINTS,
    FOR_SPECIAL_POINTS,
    Search,
)
from conjcheck.errors import ClaimError
from conjcheck.formula.tree import Node
from conjcheck.search import candidates
from conjcheck.search.space import Point, coordinate

_ORDINARY_POINTS = 4
#: 0, ±1, ±2, ±1/2 and their like are tried before anything else, and later many more of them.
_FIRST_SIMPLE, LATER_SIMPLE = 12, 400
#: Draws for ordinary points, in all and for each that is wanted: the conditions reject many.
_DRAWS, _DRAWS_FOR_EACH = 60, 15
#: Each round is three aimed points and an ordinary one.
_AIMED_ROUNDS = 100


def required_points(search: Search) -> None:
    """The points of `at`. Each must meet the conditions, and be decided."""
    for given in search.instance.claim.at:
        named = ", ".join(f"{name} = {formula.text()}" for name, formula in given.items())
        if (point := completed(search, given)) is None:
            raise ClaimError(f"the required point {named} does not meet the conditions")
        outcome = search.try_point(point, FOR_A_REQUIRED_POINT)
        no_value.divergence(search)
        if outcome not in (Outcome.AGREED, Outcome.EMPTY, Outcome.SKIPPED):
            raise Objection(f"at the required point {named}: {search.record.cause(outcome)}")


def completed(search: Search, given: Mapping[str, Node]) -> Point | None:
    """A point with these values that meets the conditions."""
    instance = search.instance
    values = {name: coordinate(formula) for name, formula in given.items()}
    point: Point | None = [values[x] for x in instance.unknowns if x in values]
    if any(x not in values for x in instance.unknowns):
        point = search.points.given(values)
    return point if point is not None and instance.space.admits(point) else None


def simplest_points(search: Search, enough: int | None = None) -> None:
    """They come first, since they make the best counterexamples."""
    simplest = islice(search.points.simple(), _FIRST_SIMPLE)
    search.go_through(simplest, FOR_SPECIAL_POINTS / 4, enough=enough)


def ordinary_points(search: Search, enough: int | None = None) -> None:
    """Random points of moderate size, which are in no way special."""
    wanted = search.options.points or _ORDINARY_POINTS
    search.go_through(
        ordinary(search, _DRAWS + _DRAWS_FOR_EACH * wanted),
        FOR_ORDINARY_POINTS * wanted / _ORDINARY_POINTS,
        enough=enough or wanted,
        each=FOR_AN_ORDINARY_POINT,
    )


def ordinary(search: Search, count: int) -> Iterator[Point | None]:
    return (search.points.drawn(aimed=False) for _ in range(count))


def first_points(search: Search) -> None:
    """One simple point and one ordinary point."""
    simplest_points(search, enough=1)
    ordinary_points(search, enough=1)


def more_simple_points(search: Search) -> None:
    count = _FIRST_SIMPLE + int(LATER_SIMPLE * search.scale)
    search.go_through(islice(search.points.simple(), count), FOR_SPECIAL_POINTS / 2)


def moderate_ends(search: Search) -> None:
    """Formulas often fail at an end of their range, so those get as much work as any point."""
    ends = filter(None, search.points.ends((0,)))
    moderate = (point for point in ends if all(map(candidates.is_moderate, point)))
    search.go_through(moderate, FOR_SPECIAL_POINTS, each=FOR_AN_ORDINARY_POINT)


def all_ends(search: Search) -> None:
    """The ends of ranges and the zeros of the formula's parts, and then just beside them."""
    ends = chain(search.points.ends((0,)), search.points.ends((1, -1)))
    search.go_through(ends, FOR_SPECIAL_POINTS / 2)


def round_integers(search: Search) -> None:
    """Factorials, and other numbers with many divisors."""
    search.go_through(search.points.round_integers(), FOR_SPECIAL_POINTS / 4)


def aimed_points(search: Search) -> None:
    """On axes and branch cuts, at multiples of π, and very large or small."""
    aims = (True, True, True, False) * int(_AIMED_ROUNDS * search.scale)
    search.go_through((search.points.drawn(aimed=aimed) for aimed in aims), FOR_SPECIAL_POINTS)
