"""Integrals that Arb cannot enclose: over infinite ranges, or up to a singularity.

The result is an estimate. Gauss-Legendre panels and a double-exponential trapezoidal rule must
agree on it; for an integrand that oscillates for ever, two trapezoidal rules with unrelated steps.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache
from itertools import count, pairwise
from typing import Any

from flint import acb, arb, ctx, fmpq

from conjcheck.arithmetic.ball_field import BallField
from conjcheck.arithmetic.values import (
    FAR,
    NOTHING,
    Imprecise,
    Infinity,
    Unresolved,
    ball,
    magnitude,
)
from conjcheck.formula.series import GUARD_BITS, series_sum, widened

#: An end of the range, computed at the present precision.
End = Callable[[], Any]
Integrand = Callable[[Any], Any]

_FURTHEST = 6000
_LOOK_AHEAD = 48
_MOST_PANELS = 240
_MOST_PANELS_TO_INFINITY = 130
_STEPS = (fmpq(19, 10), fmpq(13, 10), fmpq(7, 10), fmpq(11, 37), fmpq(5, 41))


def estimated_integral(field: BallField, f: Integrand, start: End, stop: End) -> Any:
    """Along a straight line from a finite start."""
    field.estimated = True
    end = stop()
    if type(end) is not Infinity:

        def on_segment(u: Any) -> Any:
            near, far = (ball(each()) for each in ((start, stop) if u < 0 else (stop, start)))
            t = 1 / (1 + abs(u).exp())
            return f(near + (far - near) * t) * (t * (1 - t)) * (far - near) * (1 if u < 0 else -1)

        return _Line(field, on_segment, _MOST_PANELS).integral()

    def along(x: Any) -> Any:
        direction = ball(end.direction)
        return f(ball(start()) + direction * x) * direction

    try:
        return _Line(field, lambda u: along(u.exp()) * u.exp(), _MOST_PANELS_TO_INFINITY).integral()
    except _NotConverging:
        if not _oscillates(along):
            raise
        return _oscillating(field, along)


class _NotConverging(Unresolved):
    def __init__(self) -> None:
        super().__init__("an integral diverges, or no two methods agree on it")


@cache
def _gauss_rule(order: int, precision: int) -> list[tuple[Any, Any]]:
    roots = [arb.legendre_p_root(order, k, weight=True) for k in range(order)]
    return [(root.mid(), weight.mid()) for root, weight in roots]


class _Line:
    """The integral over the real line of a function that dies away at both ends."""

    def __init__(self, field: BallField, g: Integrand, panels: int) -> None:
        self._field, self._g, self._panels_left = field, g, panels
        self._precision = ctx.prec
        self._goal = ctx.prec - GUARD_BITS
        self._rule = _gauss_rule(self._goal // 4, ctx.prec)
        #: log2 of the largest contribution so far, against which errors are measured.
        self._scale = NOTHING

    def integral(self) -> Any:
        (left, low), (right, high) = self._outwards(-1), self._outwards(1)
        total = left + right
        for other in self._trapezoids(low, high):
            if magnitude((total - other).mid()) <= self._scale - self._goal + 12:
                floor = arb(2) ** (self._scale - self._goal) if self._scale > NOTHING else 0
                return widened(total, acb(abs((total - other).mid()) + floor))
        raise _NotConverging

    def _value(self, u: Any) -> Any:
        """Close to an end, digits cancel; so each node gets the precision that it needs."""
        precision = self._precision
        while True:
            try:
                with self._field.working_at(precision):
                    self._field.charge(12)
                    value = ball(self._g(u))
                error = magnitude(acb(value.rad()))
                if error <= max(self._scale, magnitude(value)) - self._goal - 16:
                    return value
            except Imprecise:
                pass
            if precision > 4 * self._precision + 6 * abs(float(u)):
                raise _NotConverging
            precision = 2 * precision + int(abs(float(u)))

    def _panel(self, a: Any, b: Any) -> tuple[Any, int]:
        self._panels_left -= 1
        if self._panels_left < 0:
            raise _NotConverging
        middle, half = (a + b) / 2, (b - a) / 2
        terms = [self._value((middle + half * x).mid()) * (w * abs(half)) for x, w in self._rule]
        size = magnitude(acb(sum(term.abs_upper() for term in terms)))
        self._scale = max(self._scale, size)
        return sum(terms), size

    def _refined(self, a: Any, b: Any, whole: Any) -> Any:
        middle = (a + b) / 2
        (left, _), (right, _) = self._panel(a, middle), self._panel(middle, b)
        # Halving a panel gains far more than the quarter of the digits that this test leaves out.
        if magnitude((whole - left - right).mid()) <= self._scale - self._goal * 3 // 4:
            return left + right
        return self._refined(a, middle, left) + self._refined(middle, b, right)

    def _outwards(self, direction: int) -> tuple[Any, Any]:
        total, a, width = acb(0), arb(0), 2
        while abs(a) < _FURTHEST:
            b = a + direction * width
            whole, size = self._panel(a, b)
            total += whole if size <= self._scale - self._goal else self._refined(a, b, whole)
            a, width = b, int(abs(float(b))) if abs(b) > 7 or direction < 0 else 2
            edge = magnitude(self._value(b)) + 8
            if self._scale == NOTHING and abs(b) >= 2 * _LOOK_AHEAD:
                return total, b
            if self._scale == -FAR:
                break  # too small to tell whether it is rising or falling
            if abs(b) >= 4 and edge <= self._scale - self._goal and self._stays_small(b, direction):
                return total, b
        raise _NotConverging

    def _stays_small(self, u: Any, direction: int) -> bool:
        """Past a quiet stretch there may be a peak, on quite another scale."""
        for k in [
            *(fmpq(j, 8) for j in range(1, 8 * (12 - int(abs(float(u)))))),
            *range(1, _LOOK_AHEAD),
        ]:
            try:
                size = magnitude(ball(self._g(u + direction * k)).abs_lower())
            except Unresolved:
                break
            if size > self._scale - self._goal:
                return False
        return True

    def _trapezoids(self, low: Any, high: Any) -> Iterator[Any]:
        first, last = float(low.asinh()), float(high.asinh())
        total = acb(0)
        for level in range(3, 11):
            steps = 2**level
            for k in range(int(first * steps), int(last * steps) + 1):
                if k % 2 or level == 3:
                    t = arb(k) / steps
                    total += self._value(t.sinh().mid()) * t.cosh()
            yield total / steps


def _oscillates(f: Integrand) -> bool:
    """Whether it still rises and falls, far out."""
    values = [ball(f(acb(fmpq(1500 + 13 * k, 7)))).mid() for k in range(200)]
    rising = [(b - a).real + (b - a).imag > 0 for a, b in pairwise(values)]
    return sum(a != b for a, b in pairwise(rising)) >= 4


def _oscillating(field: BallField, f: Integrand) -> Any:
    """The integral of f from 0 to oo.

    A smooth step splits f in two. The far part has no end, so the trapezoidal rule is exact for
    it once the step resolves the highest frequency, and leaves a series.
    """
    goal = ctx.prec - GUARD_BITS
    previous = None
    for step in _STEPS:
        rise = goal // 2 + 8
        centre, width = arb(step) * rise, arb(step) * rise / arb(goal + 8).sqrt() * fmpq(6, 5)

        def near(u: Any) -> Any:
            x = 2 * centre / (1 + (-u).exp())
            return f(acb(x)) * ((x - centre) / width).erfc() / 2 * x * (1 - x / (2 * centre))

        def far() -> Iterator[Any]:
            for k in count(1):
                x = arb(step * k)
                share = ((centre - x) / width).erfc() / 2 if k < 2 * rise else 1
                yield ball(f(acb(x))) * share * step

        total = (
            series_sum(field, far, reach=2 * rise) + _Line(field, near, 3 * _MOST_PANELS).integral()
        )
        if previous is not None and total.overlaps(previous):
            return total.union(previous)
        previous = total
    raise _NotConverging
