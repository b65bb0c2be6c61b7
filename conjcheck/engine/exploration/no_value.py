"""What follows from the points at which a side has no value."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import Effort
from conjcheck.engine.exploration.record import NOT_EVALUATED, Objection, Outcome, Refuted
from conjcheck.engine.exploration.search import Search
from conjcheck.engine.instance import Instance, LeftOut
from conjcheck.engine.judge import judge
from conjcheck.engine.witnesses import witness_of_no_value
from conjcheck.formula.tree import SideUndefined
from conjcheck.search import gaps
from conjcheck.search.gaps import Gap
from conjcheck.search.space import Point

#: Finding that there is no value is quick, and the value itself is not wanted.
_FOR_A_PROBE = 0.05e6
_POLES_NAMED = 3


def divergence(search: Search) -> None:
    """A side that diverges where the other has a value is no pole, but a counterexample."""
    for gap in gaps.simplest_first(search.record.gaps):
        if gap.diverges_against_a_value:
            _object_to(search, gap)


def examine_gaps(search: Search) -> None:
    """Refute or object where a side has no value, unless that is at isolated poles."""
    divergence(search)
    if search.options.excuses_gaps:
        return
    if not (ordered := gaps.simplest_first(search.record.gaps)):
        return
    is_case = search.record.is_exhausted
    if wide := ordered[0] if is_case else surveyor(search).first_in_a_region(ordered):
        _object_to(search, wide)
    name_poles(search)


def name_poles(search: Search) -> None:
    simplest = gaps.simplest_first(search.record.gaps)[:_POLES_NAMED]
    search.tally.poles = [search.instance.space.text(gap.point) for gap in simplest]


def surveyor(search: Search) -> gaps.Surveyor:
    far = gaps.FAR if search.is_text else min(gaps.FAR, search.record.largest_integer // 2)
    is_undefined = partial(_is_undefined, search.instance)
    return gaps.Surveyor(search.instance.space, search.points, is_undefined, far)


def _is_undefined(instance: Instance, point: Point) -> bool:
    try:
        judge(instance, point, special=True, effort=Effort(_FOR_A_PROBE))
    except (ZeroDivisionError, v.Unresolved) as error:
        return isinstance(error, ZeroDivisionError) and not isinstance(error, LeftOut)
    return False


def _object_to(search: Search, gap: Gap) -> None:
    instance, record = search.instance, search.record
    defined = record.points(Outcome.AGREED)
    defined += [x.point for x in record.having(*NOT_EVALUATED) if not x.is_extreme]
    condition = gaps.mending_condition(instance.space, defined, [x.point for x in record.gaps])
    # Where the author named no set, the fault may as well lie in what was inferred.
    is_shown = gap.has(v.Divergent) or (gap.has(v.Meaningless) and not instance.claim.unstated)
    if is_shown and isinstance(gap.error, SideUndefined):
        witness = witness_of_no_value(instance, gap.point, gap.error)
        hint = condition and f"holds at the points tried where {condition}"
        raise Refuted(replace(witness, hint=hint))
    where = f" at {instance.space.text(gap.point)}" if gap.point else ""
    if not record.held:
        raise Objection(f"no valid point, since a side is always undefined: {gap.error}{where}")
    is_case = search.points.is_finite or record.is_exhausted
    extent = "a case of a finite range" if is_case else "no isolated pole"
    mend = f"the condition {condition}" if condition else "a condition that leaves such points out"
    raise Objection(f"a side has no value{where} ({gap.error}), which is {extent}: add {mend}")
