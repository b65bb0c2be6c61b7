"""Judging one point with care: a second look where the first may mislead."""

from __future__ import annotations

from contextlib import suppress

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import Effort
from conjcheck.arithmetic.protocol import Arithmetic
from conjcheck.engine.generic import fails_everywhere
from conjcheck.engine.instance import Instance
from conjcheck.engine.judge import Judgement, judge
from conjcheck.search import candidates
from conjcheck.search.points import Points
from conjcheck.search.space import Point

#: To see terms far below the values, some points are judged again at the first affordable of these.
_CLOSER_LOOKS = (4096, 1024)
#: A closer look is taken at the first few points and at every so many, if they cost less than this.
_FIRST_LOOKS, _LOOK_EVERY, _CHEAP, _FOR_A_CLOSER_LOOK = 3, 16, 2000, 200_000
#: The precision at which an estimate that refutes is made again.
_SECOND_LOOK = 320
_COST_IN_ANOTHER_FIELD = 1000


def careful_judgement(
    instance: Instance,
    point: Point,
    effort: Effort,
    points: Points,
    *,
    other: Arithmetic | None,
    held: int,
    is_aimed: bool,
) -> Judgement:
    """Judge a point, where the claim has `held` at so many before. It raises as `judge` does."""
    if other is not None:
        instance.point = point
        with suppress(ZeroDivisionError):  # balls can say why
            trial = other.trial(point)
            effort.spend(_COST_IN_ANOTHER_FIELD)
            if trial.holds:
                return Judgement(None, instance.comparisons, trial.digits, certain=False)
    before, special = effort.left, False
    judgement = judge(instance, point, effort=effort, as_written=held < _FIRST_LOOKS)
    if (mismatch := instance.mismatch) is not None and mismatch.is_generic:
        if fails_everywhere(instance, points, point, mismatch):
            return judgement
        special = True
        judgement = judge(instance, point, effort=effort, special=True)
    if judgement.witness is not None:
        if judgement.estimated and is_aimed and not all(map(candidates.is_moderate, point)):
            raise v.Unresolved("estimates differ at a point too extreme to trust them")
        if judgement.estimated:
            _refuse_an_unsteady_estimate(instance, point, Effort(before / 4))
        return judgement
    is_due = held < _FIRST_LOOKS or held % _LOOK_EVERY == 0
    is_cheap = before - effort.left < _CHEAP and not judgement.estimated
    if judgement.digits is not None and is_due and is_cheap:
        for bits in _CLOSER_LOOKS:
            with suppress(v.Unresolved):
                closer = Effort(_FOR_A_CLOSER_LOOK)
                return judge(instance, point, effort=closer, precision=bits, special=special)
    return judgement


def _refuse_an_unsteady_estimate(instance: Instance, point: Point, effort: Effort) -> None:
    try:
        again = judge(instance, point, effort=effort, precision=_SECOND_LOOK)
    except (ZeroDivisionError, v.Unresolved):
        return
    if again.witness is None:
        raise v.Unresolved("an estimate changes with the precision")
