"""From a counterexample to one in simpler numbers."""

from __future__ import annotations

from collections.abc import Callable
from random import Random

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import Effort, with_enough_precision
from conjcheck.search import candidates
from conjcheck.search.points import Points
from conjcheck.search.space import Point, Space, resolved

_EFFORT_TO_LOCATE = 1e6
_EFFORT_TO_BUILD = 200


def shrink(
    space: Space, point: Point, fails: Callable[[Point], bool], effort: Effort, random: Random
) -> None:
    """Make each value in turn simpler, for as long as the claim still fails.

    The last point at which `fails` was true is the simplest.
    """
    points, improved = Points(space, random), True
    while improved and effort.left > 0:
        improved = False
        for k, (x, letter) in enumerate(space.sets.items()):
            near = with_enough_precision(
                lambda field: v.ball(resolved(point, field)[k]), Effort(_EFFORT_TO_LOCATE)
            )
            for value in candidates.simpler(point[k], near, letter):
                other = points.given(space.named(point) | {x: value})
                effort.left -= _EFFORT_TO_BUILD
                if (
                    other is not None
                    and candidates.rank(other) < candidates.rank(point)
                    and fails(other)
                ):
                    point, improved = other, True
                    break
