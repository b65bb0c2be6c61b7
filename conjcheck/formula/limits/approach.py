"""The numerical evidence for a limit: values ever closer to the point."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from typing import Any

from flint import ctx, fmpq

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import FEW_BITS
from conjcheck.arithmetic.values import Infinity, Value
from conjcheck.formula.tree import BallCalculator, Binder, Scope

#: The point is approached to within 2^-this. Each is twice the last, so 1/log x halves each time.
_CLOSENESS = (2, 3, 6, 12, 24, 48, 96, 192)
_SAMPLES = 3
#: What is left to go may be this many times the last step.
_SLOWNESS = 4
#: A growth without bound may slow down by this much, which log log x does not.
_STEADY = 0.9
_PRECISION, _WORK_FOR_A_VALUE = 3072, 150_000


def bears_out(node: Binder, side: int, point: Value, limit: Value, scope: Scope) -> bool:
    values = _closest_values(node, side, point, scope)
    if len(values) < _SAMPLES:
        raise v.Unresolved("too few values near the point could be computed to confirm a limit")
    if type(limit) is Infinity:
        last, before, first = ((x / v.ball(limit.direction)).real for x in values)
        return bool(before > first and last - before > _STEADY * (before - first))
    last, before, first = (abs(x - v.ball(limit)) for x in values)
    step = abs(values[0] - values[1])
    return bool(last.contains(0) or (last < max(before, first) and last <= _SLOWNESS * step))


def _closest_values(node: Binder, side: int, point: Value, scope: Scope) -> list[Any]:
    """The closest first."""
    field = scope.field
    found: list[Any] = []
    is_numerical = node.body.any(lambda x: isinstance(x, Binder) and x.is_estimated)
    for bits in reversed(_CLOSENESS):
        if len(found) == _SAMPLES:
            break
        # Odd and even integers in turn, as a sequence may have a limit along either.
        far = fmpq(2**bits + _CLOSENESS.index(bits))
        precision = ctx.prec if is_numerical else max(ctx.prec, _PRECISION * bits // _CLOSENESS[-1])
        inner = replace(scope.binding(node.label), calculator=BallCalculator(field))
        with (
            suppress(v.Undefined, v.Unresolved),
            field.probing(_WORK_FOR_A_VALUE),
            field.working_at(precision, FEW_BITS + 1),
        ):
            is_far = type(point) is Infinity
            place = -side * far if is_far else v.add(node.parts[1].at(inner), side / far)
            value = v.ball(node.body.as_function(inner)(place))
            if value.rad() < 2.0**-30 * (1 + abs(value)):
                found.append(value)
    return found
