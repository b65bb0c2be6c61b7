"""Derivatives of a callable: enclosed where it is analytic, and otherwise estimated."""

from __future__ import annotations

from collections.abc import Callable
from math import comb, factorial
from typing import Any

from flint import acb, arb, ctx, fmpq

from conjcheck.analysis.series import widened
from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import FEW_BITS, BallField
from conjcheck.arithmetic.values import Value, ball

#: The discs on which analyticity is tried, in bits below the point's size. Wider is more accurate.
_DISCS = (2, 8, 32)


def derivative(
    field: BallField,
    f: Callable[[Value], Value],
    analytic: Callable[[Value], Value],
    point: Value,
    centre: Value,
    order: int,
) -> Any:
    """`analytic` is f, except that it raises on a ball that may meet a cut. The value is taken
    at `centre`, which is the point or lies within it.
    """
    scale = min(0, v.magnitude(ball(point))) if type(point) is acb or point else 0
    for shrink in _DISCS:
        radius = arb(2) ** (scale - shrink)
        try:
            bound = ball(analytic(ball(point) + acb(arb(0, radius), arb(0, radius)))).abs_upper()
        except v.Unresolved:
            continue
        return _by_cauchy(f, centre, order, radius, bound, field)
    step = fmpq(2) ** (scale - ctx.prec)
    with field.working_at(ctx.prec * (order + 2), FEW_BITS):
        return _by_differences(f, centre, order, step, field)


def _by_cauchy(
    f: Callable[[Value], Value], z: Value, order: int, radius: Any, bound: Any, field: BallField
) -> Any:
    """An enclosure: a mean over a tiny circle, whose error Cauchy's estimates bound."""
    nodes = 2 * order + 2
    shrink = ctx.prec // nodes + 1
    with field.working_at(ctx.prec + order * shrink + 32, FEW_BITS):
        h = radius * arb(2) ** -shrink
        roots = [acb(fmpq(2 * k, nodes)).exp_pi_i() for k in range(nodes)]
        mean = sum(ball(f(ball(z) + h * w)) / w**order for w in roots) / nodes / h**order
        error = arb(0, 2 * bound / radius**order * arb(2) ** (-shrink * nodes))
        result = (mean + acb(error, error)) * factorial(order)
        # Analytic, and real on the real axis around a real point, as far as can be seen.
        real = ball(z).imag.is_zero() and ball(f(ball(z) + arb(0, h))).imag.is_zero()
    return acb(result.real) if real else result


def _by_differences(
    f: Callable[[Value], Value], z: Value, order: int, h: fmpq, field: BallField
) -> Any:
    """An estimate from either side, and off the real axis also from above."""
    field.estimated = True
    steps = [h, -h, 2 * h] if v.is_real(z) else [h, -h, 2 * h, v.IMAGINARY * h]
    first, *others = (
        sum(
            (-1) ** (order - k) * comb(order, k) * ball(f(v.add(z, step * fmpq(k))))
            for k in range(order + 1)
        )
        / ball(step) ** order
        for step in steps
    )
    spread = acb(max((first - other).abs_upper() for other in others))
    if v.magnitude(spread) > max(v.magnitude(first), 0) - h.height_bits() // 2:
        raise v.Undefined("a function has no derivative there")
    return widened(first, spread)
