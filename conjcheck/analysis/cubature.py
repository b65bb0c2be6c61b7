"""One level of a multiple integral. The work multiplies, so only some 15 digits are sought."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import nullcontext, suppress
from itertools import count
from typing import Any

from flint import acb, arb, ctx

from conjcheck.analysis.quadrature import Integrand, NoAgreement, gauss_rule, gauss_sum
from conjcheck.arithmetic.ball_field import BallField
from conjcheck.arithmetic.values import Imprecise, Infinity, Value, ball, magnitude

#: The bits that are sought, as a share of the precision.
_SHARE = 5
#: The radius is this many times the last change, which itself far exceeds the error that is left.
_SAFETY = 16
_MOST_HALVINGS = 6


def coarse_integral(field: BallField, f: Integrand, start: Value, stop: Value) -> Any:
    """From a finite start. The ball is wide where the rules have not settled."""
    field.estimated = field.coarse = True
    goal, a = ctx.prec // _SHARE, ball(start)
    if type(stop) is Infinity:
        direction = ball(stop.direction)
        return _double_exponential(
            field, lambda u: ball(f(a + direction * u.exp())) * direction * u.exp(), goal
        )
    b, previous = ball(stop), None
    with suppress(Imprecise):
        for order in (goal // 6, goal // 4, goal // 3):
            total, size = gauss_sum(field, f, a, b, gauss_rule(order, ctx.prec))
            if previous is not None and magnitude((total - previous).mid()) <= size - goal:
                return _with_error(total, previous)
            previous = total

    def on_segment(u: Any) -> Any:
        t = 1 / (1 + abs(u).exp())
        return ball(f(a + (b - a) * t if u < 0 else b - (b - a) * t)) * (t * (1 - t)) * (b - a)

    return _double_exponential(field, on_segment, goal)


def _double_exponential(field: BallField, g: Callable[[Any], Any], goal: int) -> Any:
    """Over the real line. That g dies away is what shows convergence."""

    def node(t: Any) -> Any:
        field.charge(10)
        return g(2 * t.sinh()) * 2 * t.cosh()

    total = node(arb(0))
    size, ends = magnitude(total), []
    for direction in (-1, 1):
        quiet = 0
        for k in count(1):
            try:
                value = node(arb(direction * k) / 2)
            except Imprecise:  # too close to the end to tell a point from it
                if not quiet:
                    raise NoAgreement from None
                break
            total, size = total + value, max(size, magnitude(value))
            quiet = quiet + 1 if magnitude(value) <= size - goal or value.is_zero() else 0
            if quiet > 1 or (quiet and k > 6):
                break
            if k > 12:
                raise NoAgreement
        ends.append(k - (quiet > 1 or not value.is_finite()))
    previous = total / 2
    for halvings in range(2, _MOST_HALVINGS + 1):
        steps = 2**halvings
        first, last = (end * steps // 2 for end in ends)
        for k in range(1 - first, last, 2):
            with suppress(Imprecise) if abs(k) > min(first, last) - steps // 2 else nullcontext():
                total += node(arb(k) / steps)
        result = _with_error(total / steps, previous)
        if magnitude((total / steps - previous).mid()) <= size - goal:
            break
        previous = total / steps
    return result


def _with_error(value: Any, coarser: Any) -> Any:
    radius = arb(0, (value - coarser).mid().abs_upper() * _SAFETY)
    return value + acb(radius, 0 if value.imag.is_zero() else radius)
