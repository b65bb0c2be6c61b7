"""The limit of a sequence that has an expansion in powers of 1/n, from its first terms."""

from __future__ import annotations

from typing import Any

from flint import acb, arb, ctx, fmpq

from conjcheck.analysis.series import GUARD_BITS, widened
from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import FEW_BITS
from conjcheck.formula.tree import Binder, Scope

#: Richardson's method gains about four bits for each term, and cancels many more on the way.
_BITS_FOR_A_TERM, _PRECISION_FACTOR = 4, 7
_WORK = 6e6


def extrapolated(node: Binder, scope: Scope) -> Any | None:
    """An estimate, if those from two separate stretches of the sequence agree."""
    goal, term = ctx.prec - GUARD_BITS, node.body.as_function(scope.binding(node.label))
    order = goal // _BITS_FOR_A_TERM

    def from_stretch(start: int) -> Any:
        """The value at 1/n = 0 of the polynomial in 1/n through the terms of a stretch."""
        total = acb(0)
        for k in range(order + 1):
            weight = (-1) ** (order - k) * arb.bin_uiui(order, k) * arb(start + k) ** order
            total += weight * v.ball(term(fmpq(start + k)))
        return total / arb.fac_ui(order)

    try:
        with scope.field.probing(_WORK), scope.field.working_at(_PRECISION_FACTOR * goal, FEW_BITS):
            one, other = from_stretch(goal), from_stretch(goal + order + 1)
    except (v.Undefined, v.Unresolved):
        return None
    if v.magnitude(one - other) > max(0, v.magnitude(other)) - goal:
        return None
    return widened(other.mid(), one - other)
