"""A relation about generic values, as "not identically zero" is, fails only if it always does."""

from __future__ import annotations

from contextlib import suppress

from conjcheck.arithmetic.ball_field import Effort
from conjcheck.arithmetic.values import Unresolved
from conjcheck.engine.instance import Instance, Mismatch
from conjcheck.engine.judge import judge
from conjcheck.search.points import Points
from conjcheck.search.space import Point

#: Half of them are aimed far out, since a function may be zero on a whole region and not beyond.
_POINTS = 24
_EFFORT = 3e6


def fails_everywhere(instance: Instance, points: Points, point: Point, mismatch: Mismatch) -> bool:
    """Integers stay as they are if anything else can move: the claim is made for each of them."""
    values = dict(zip(instance.unknowns, point, strict=True))
    integers = {x: values[x] for x in points.integers}
    fixed = integers if len(integers) < len(values) else {}
    effort = Effort(_EFFORT)
    for turn in range(_POINTS):
        if (
            other := points.given(fixed, aimed=bool(turn % 2 and not integers.keys() - fixed))
        ) is None:
            continue
        with suppress(ZeroDivisionError, Unresolved):
            if judge(instance, other, [mismatch.case], effort=effort).witness is None:
                return False
    return True
