"""The numerical evidence for a limit, or against it: values ever closer to the point."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, NamedTuple

from flint import ctx, fmpq

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import FEW_BITS
from conjcheck.arithmetic.values import Infinity, Value
from conjcheck.formula.tree import BallCalculator, Binder, Node, Scope

#: The point is approached to within 2^-this. Each is twice the last, so 1/log x halves each time.
CLOSENESS = (2, 3, 6, 12, 24, 48, 96, 192)
SAMPLES = 3
#: What is left to go may be this many times the last step.
_SLOWNESS = 4
#: A growth without bound may slow down by this much, which log log x does not.
_STEADY = 0.9
_PRECISION, _LEAST_PRECISION, _WORK_FOR_A_VALUE = 3072, 512, 150_000
#: Values that are known to this many bits are used.
KNOWN_BITS = 30
#: Shifts of the far values of a real variable, at which no periodic part is special.
_GENERIC_SHIFTS = (fmpq(37, 101), fmpq(223, 131))


class Route(NamedTuple):
    """The far values unit·(multiple·2^bits + shift), for each of `CLOSENESS`."""

    shift: fmpq
    unit: Value = v.UNIT
    multiple: int = 1

    def far(self, bits: int) -> Value:
        return v.multiply(self.unit, self.multiple * 2**bits + self.shift)


@dataclass(frozen=True)
class Approach:
    """A limit from one side. Its variable is ±t, or the point ± 1/t, for ever larger t."""

    node: Binder
    side: int
    point: Value
    scope: Scope
    is_along_integers: bool

    @property
    def is_numerical(self) -> bool:
        """Whether each value is an estimate, and so is costly."""
        return self.node.body.any(lambda x: isinstance(x, Binder) and x.is_estimated)

    def value(self, formula: Node, far: Value, bits: int) -> Any:
        """A formula in the variable, as a ball. It raises where there is none."""
        field = self.scope.field
        precision = max(ctx.prec, _LEAST_PRECISION, _PRECISION * bits // CLOSENESS[-1])
        inner = replace(self.scope.binding(self.node.label), calculator=BallCalculator(field))
        with (
            field.probing(_WORK_FOR_A_VALUE),
            field.working_at(ctx.prec if self.is_numerical else precision, FEW_BITS + 1),
        ):
            if type(self.point) is Infinity:
                place = v.multiply(fmpq(-self.side), far)
            else:
                place = v.add(self.node.parts[1].at(inner), v.divide(fmpq(self.side), far))
            return v.ball(formula.as_function(inner)(place))

    def values_along(self, route: Route) -> Iterator[Any]:
        """Those that can be computed, the closest first."""
        for bits in reversed(CLOSENESS):
            with suppress(v.Undefined, v.Unresolved):
                value = self.value(self.node.body, route.far(bits), bits)
                if value.rad() < 2.0**-KNOWN_BITS * (1 + abs(value)):
                    yield value

    def bears_out(self, limit: Value) -> bool:
        """Whether the values close in on a limit, along each of several routes."""
        # A sequence may have a limit along the odd integers, and another along the even ones.
        shifts = (v.ZERO, v.UNIT) if self.is_along_integers else _GENERIC_SHIFTS
        routes = map(Route, shifts[:1] if self.is_numerical else shifts)
        return all(_close_in([*islice(self.values_along(x), SAMPLES)], limit) for x in routes)


def _close_in(values: list[Any], limit: Value) -> bool:
    if len(values) < SAMPLES:
        raise v.Unresolved("too few values near the point could be computed to confirm a limit")
    if type(limit) is Infinity:
        last, before, first = ((x / v.ball(limit.direction)).real for x in values)
        return bool(before > first and last - before > _STEADY * (before - first))
    last, before, first = (abs(x - v.ball(limit)) for x in values)
    step = abs(values[0] - values[1])
    return bool(last.contains(0) or (last < max(before, first) and last <= _SLOWNESS * step))
