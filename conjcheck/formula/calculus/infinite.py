"""Series and infinite products in a formula, and what becomes of those that diverge."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import count
from typing import Any

from flint import acb, arb, ctx, fmpq

from conjcheck.analysis.convergence import behaviour
from conjcheck.analysis.quadrature import sums_by_integral
from conjcheck.analysis.series import MOST_REACH, series_sum
from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import FEW_BITS, BallField
from conjcheck.arithmetic.values import INFINITY, MINUS_INFINITY, ZERO, Infinity, Value, ball
from conjcheck.formula.calculus.breakpoints import has_periodic_poles
from conjcheck.formula.calculus.landmarks import (
    largest_constant,
    low_degree_parts,
    settling,
    solutions,
)
from conjcheck.formula.tree import Binder, Scope

#: The furthest root of a term's linear part that the terms are followed past.
_FURTHEST_CHANGE = 50_000
#: How many terms are looked at before a series is called divergent.
_FIRST_TERMS = 32


def or_infinite(compute: Callable[[], Value], scope: Scope) -> Value:
    """What grows without bound is oo, and may be said to be."""
    try:
        return compute()
    except v.Divergent as error:
        # Inside a series or an integral, an infinite term would be taken for a pole.
        if error.limit is None or scope.field.exact_bits == FEW_BITS:
            raise
        scope.conventions.divergence = str(error)
        return error.limit


def infinite_half(
    node: Binder, is_sum: bool, scope: Scope, at: Callable[[Value], Value], first: int, step: int
) -> Value:
    field, body = scope.field, node.body

    def term(k: Value) -> Any:
        with field.working_at(ctx.prec, FEW_BITS):
            value = ball(at(v.add(fmpq(first), k if step > 0 else -k)))
        if is_sum:
            return value
        if value.is_zero():
            raise _ZeroFactor
        # Any branch will do, since the sum is exponentiated; this one keeps off the cut.
        return v.finite(value.log() if value.real > 0 else (-value).log() + acb(0, arb.pi()))

    # Where a part such as k - 10000 vanishes, the terms may do anything.
    roots = solutions(low_degree_parts([body], node.label), node.label, scope, (0, 1))
    ahead = [
        float((ball(root).real - first) * step) for root in roots if type(root) is not Infinity
    ]
    if max(ahead, default=0) > _FURTHEST_CHANGE:
        raise v.Unresolved(
            f"a series may change its ways after more than {_FURTHEST_CHANGE:,} terms"
        )
    constants = min(MOST_REACH // 2, largest_constant(body, node.label, scope))
    distance = max([min(MOST_REACH, max(map(abs, ahead), default=0)), *ahead])
    reach, smooth = (
        2 * max(int(distance), constants),
        not body.any(lambda x: x.is_stepped and node.label in x.free),
    )
    field.estimated, bits = True, settling(body, node.label, scope)
    if has_periodic_poles(body, node.label):  # as 1/sin(pi k/500) has, at its 500th term
        reach = max(reach, min(2 ** (bits + 1), MOST_REACH))
    try:
        try:
            found = behaviour(field, term, bits)
        except v.Divergent as error:
            for k in range(
                min(reach, MOST_REACH) + _FIRST_TERMS
            ):  # a pole or a zero factor comes first
                term(fmpq(k))
            if is_sum:
                raise
            return _divergent_product(field, term, bits, reach, error)
        by_integral = smooth and not found.oscillates
        total = series_sum(
            field,
            lambda: (term(fmpq(k)) for k in count()),
            found,
            term_at=lambda k: term(fmpq(k)),
            smooth=smooth,
            reach=reach,
            origin=max(0, first * step),
            alternative=partial(sums_by_integral, field, term) if by_integral else None,
        )
    except _ZeroFactor:
        return ZERO
    return total if is_sum else total.exp()


def _divergent_product(
    field: BallField, logarithm: Callable[[Value], Any], bits: int, reach: int, error: v.Divergent
) -> Value:
    """The limit of the partial products, which may still be 0."""
    try:
        behaviour(field, lambda k: acb(logarithm(k).real), bits)
    except v.Divergent as sizes:
        if sizes.limit == MINUS_INFINITY:
            return ZERO
        if sizes.limit is None:
            raise v.Unresolved("it cannot be told whether a product tends to 0") from None
    # The logarithm of a negative factor has the imaginary part π.
    turns = [
        logarithm(fmpq(k)).imag / arb.pi() for k in range(min(reach, MOST_REACH) + _FIRST_TERMS)
    ]
    signs = [turn.unique_fmpz() if turn.contains_integer() else None for turn in turns]
    is_real = error.limit == INFINITY and None not in signs and not signs[-1]
    limit = Infinity(fmpq(-1) ** int(sum(filter(None, signs)))) if is_real else None
    raise v.Divergent("the product diverges", limit)


class _ZeroFactor(Exception):
    pass
