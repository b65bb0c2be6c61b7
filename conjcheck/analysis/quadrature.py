"""Integrals that Arb cannot enclose: over infinite ranges, or up to a singularity.

The result is an estimate. Gauss-Legendre panels and a double-exponential trapezoidal rule must
agree on it; for an integrand that oscillates for ever, two trapezoidal rules with unrelated steps.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, partial
from itertools import count, pairwise
from operator import truediv
from typing import Any

from flint import acb, arb, ctx, fmpq

from conjcheck.analysis.convergence import Behaviour
from conjcheck.analysis.series import GUARD_BITS, series_sum, widened
from conjcheck.arithmetic.ball_field import BallField
from conjcheck.arithmetic.values import (
    FAR,
    NOTHING,
    Imprecise,
    OutOfEffort,
    Undefined,
    Unresolved,
    ball,
    magnitude,
)

#: An end of the range, computed at the present precision.
End = Callable[[], Any]
Integrand = Callable[[Any], Any]

#: In u = log x. An integrand that has not died away by e^6000 falls too slowly for this method.
_FURTHEST = 6000
#: How many units of u past a quiet stretch are probed, and up to where in eighths of one.
_LOOK_AHEAD, _CLOSE_LOOK_UP_TO = 48, 12
#: Panels are 2 wide up to this u, and then double.
_NARROW_UP_TO = 7
#: A Gauss rule gains four bits for each node, on panels like these.
_BITS_FOR_A_NODE = 4
#: The two rules may differ by this many bits above the goal, and each value is this much finer.
_AGREEMENT_SLACK, _VALUE_MARGIN = 12, 16
#: The trapezoidal rule's steps, as powers of 1/2.
_LEVELS = range(3, 11)
_MOST_PANELS = 240
_MOST_PANELS_TO_INFINITY = 130
#: For a sine of frequency 1, in ratios that no harmonic of it fits twice.
_STEPS = (fmpq(19, 10), fmpq(13, 10), fmpq(7, 10), fmpq(11, 37), fmpq(5, 41))
_STEPS_IN_A_TURN = (3, 5, 7, 11, 23, 47)
_MOST_TURNS = 6
#: The orders of the rule that is used on every period of an integrand, of which the least will do.
_ORDERS = (12, 16, 24, 32, 48, 64, 96)


class NoAgreement(Unresolved):
    def __init__(self) -> None:
        super().__init__("no two methods agree on the value of an integral")


def over_segment(field: BallField, f: Integrand, start: End, stop: End) -> Any:
    """Along a straight line, whose ends may be singular."""
    field.estimated = True

    def on_segment(u: Any) -> Any:
        near, far = (ball(each()) for each in ((start, stop) if u < 0 else (stop, start)))
        t = 1 / (1 + abs(u).exp())
        return f(near + (far - near) * t) * (t * (1 - t)) * (far - near) * (1 if u < 0 else -1)

    return _Line(field, on_segment, _MOST_PANELS).integral()


def over_smooth_segment(field: BallField, f: Integrand, a: Any, b: Any) -> Any | None:
    """None unless two rules show that it is smooth up to the ends, as between two steps."""
    field.estimated = True
    goal, previous = ctx.prec - GUARD_BITS, None
    with suppress(Imprecise):
        for order in (4, 5, goal // 8, goal // 6, goal // 4, goal // 3):
            total, size = gauss_sum(field, f, a, b, gauss_rule(order, ctx.prec))
            if previous is not None and _agree(total, previous, size - goal):
                return widened(total, (total - previous).mid())
            previous = total
    return None


def to_infinity(
    field: BallField, f: Integrand, behaviour: Behaviour, frequency: fmpq | None, period: End | None
) -> Any:
    """From 0. `frequency` is that of the fastest sine in f, and `period` that of them all."""
    field.estimated = True
    if behaviour.is_fast or not behaviour.oscillates:
        with suppress(NoAgreement):
            return _dying_away(field, f)
        if not behaviour.converges:
            raise Unresolved("it cannot be told whether an integral converges")
        if frequency is None:
            raise NoAgreement
    elif not behaviour.converges:
        raise Unresolved("it cannot be told whether an oscillating integral converges")
    frequency = frequency or fmpq(1)
    turns = round(float(ball(period()).real * frequency / (2 * arb.pi()))) if period else 0
    if period is None or not 0 < turns <= _MOST_TURNS:
        return _oscillating(field, f, [(partial(truediv, x, frequency), 1) for x in _STEPS])
    # Whole periods make a smooth series, also where f has a mean that falls only slowly.
    counts = [turns * count for count in _STEPS_IN_A_TURN]
    return _oscillating(
        field, f, [(partial(lambda n: ball(period()).real / n, n), n) for n in counts]
    )


def _dying_away(field: BallField, f: Integrand) -> Any:
    return _Line(field, lambda u: f(acb(u.exp())) * u.exp(), _MOST_PANELS_TO_INFINITY).integral()


def over_periods(field: BallField, f: Integrand, period: End, steps: list[Any], origin: int) -> Any:
    """From 0 to oo, where f has steps or kinks at the same shares of every period.

    One fixed rule makes the periods' integrals a smooth series. Its error falls as they go on.
    """
    goal, precision = ctx.prec - GUARD_BITS, ctx.prec
    cells = list(pairwise([arb(0), *steps, arb(1)]))

    def over(k: Any, order: int) -> tuple[Any, int]:
        length, rule = ball(period()), gauss_rule(order, precision)
        sums = [gauss_sum(field, f, (k + a) * length, (k + b) * length, rule) for a, b in cells]
        return sum(total for total, _ in sums), max(size for _, size in sums)

    previous, _ = over(0, _ORDERS[0])
    for order, finer in pairwise(_ORDERS):
        total, size = over(0, finer)
        if _agree(total, previous, size - goal):
            tail = series_sum(
                field, lambda: (over(k, order)[0] for k in count()), Behaviour(True), origin=origin
            )
            return widened(tail, acb(arb(2) ** (size - goal)))
        previous = total
    raise NoAgreement


def sums_by_integral(field: BallField, term: Integrand, reach: int) -> Iterator[Any]:
    """The sum of a smooth function over 0, 1, 2, …, whose far terms are left to an integral.

    A smooth step splits it in two. By Poisson's formula the far part's sum is its integral.
    """
    goal = ctx.prec - GUARD_BITS
    width = (arb(goal + 16) * arb(2).log()).sqrt() / 3
    half = int(float(3 * width**2)) + 1
    for start in (reach + goal // 2, reach * 5 // 4 + goal):

        def share(x: Any) -> Any:
            return ((half - x) / width).erfc() / 2 if abs(x) < 3 * half else 1

        with suppress(Undefined, NoAgreement, Imprecise):
            field.charge(2 * start)
            near = sum(term(fmpq(k)) for k in range(start))
            near += sum(term(fmpq(start + k)) * (1 - share(arb(k))) for k in range(2 * half))
            yield (near + _dying_away(field, lambda x: term(start + x) * share(x))).mid()
            continue
        return


def gauss_sum(
    field: BallField, f: Integrand, a: Any, b: Any, rule: list[tuple[Any, Any]]
) -> tuple[Any, int]:
    """The value of a rule, and log2 of the same for |f|."""
    field.charge(4 * len(rule))
    middle, half = (a + b) / 2, (b - a) / 2
    terms = [ball(f(acb(middle + half * x))) * (w * half) for x, w in rule]
    return sum(terms), magnitude(acb(sum(term.abs_upper() for term in terms)))


def _agree(one: Any, other: Any, bits: int) -> bool:
    return magnitude((one - other).mid()) <= max(bits, magnitude(acb(one.rad())) + 1, NOTHING)


@cache
def gauss_rule(order: int, precision: int) -> list[tuple[Any, Any]]:
    roots = [arb.legendre_p_root(order, k, weight=True) for k in range(order)]
    return [(root.mid(), weight.mid()) for root, weight in roots]


class _Line:
    """The integral over the real line of a function that dies away at both ends."""

    def __init__(self, field: BallField, g: Integrand, panels: int) -> None:
        self._field, self._g, self._panels_left = field, g, panels
        self._precision = ctx.prec
        self._goal = ctx.prec - GUARD_BITS
        self._rule = gauss_rule(self._goal // _BITS_FOR_A_NODE, ctx.prec)
        #: log2 of the largest contribution so far, against which errors are measured.
        self._scale = NOTHING
        #: The most that a value which was taken for zero may have been.
        self._noise = arb(0)

    @property
    def _negligible(self) -> int:
        return max(NOTHING, self._scale - self._goal)

    def integral(self) -> Any:
        (left, low), (right, high) = self._outwards(-1), self._outwards(1)
        total = left + right
        for other in self._trapezoids(low, high):
            if magnitude((total - other).mid()) <= self._negligible + _AGREEMENT_SLACK:
                floor = arb(2) ** (self._scale - self._goal) if self._scale > NOTHING else 0
                return widened(total, acb(abs((total - other).mid()) + floor + self._noise))
        raise NoAgreement

    def _value(self, u: Any) -> Any:
        """Close to an end, digits cancel; so each node gets the precision that it needs."""
        precision = self._precision
        while True:
            with suppress(Imprecise):
                with self._field.working_at(precision):
                    self._field.charge(12)
                    value = ball(self._g(u))
                error = magnitude(acb(value.rad()))
                if error <= max(
                    NOTHING, max(self._scale, magnitude(value)) - self._goal - _VALUE_MARGIN
                ):
                    return value
                cancels = precision > 2 * self._precision + 3 * abs(float(u)) and value.contains(0)
                if cancels and error < -self._precision:  # the integrand may be zero here
                    self._noise = max(self._noise, value.abs_upper())
                    return acb(0)
            if precision > 4 * self._precision + 6 * abs(float(u)):
                raise NoAgreement
            precision = 2 * precision + int(abs(float(u)))

    def _panel(self, a: Any, b: Any) -> tuple[Any, int]:
        self._panels_left -= 1
        if self._panels_left < 0:
            raise NoAgreement
        middle, half = (a + b) / 2, (b - a) / 2
        terms = [self._value((middle + half * x).mid()) * (w * abs(half)) for x, w in self._rule]
        size = magnitude(acb(sum(term.abs_upper() for term in terms)))
        self._scale = max(self._scale, size)
        return sum(terms), size

    def _refined(self, a: Any, b: Any, whole: Any) -> Any:
        middle = (a + b) / 2
        (left, _), (right, _) = self._panel(a, middle), self._panel(middle, b)
        # Halving a panel gains far more than the quarter of the digits that this test leaves out.
        if magnitude((whole - left - right).mid()) <= self._negligible + self._goal // 4:
            return left + right
        return self._refined(a, middle, left) + self._refined(middle, b, right)

    def _outwards(self, direction: int) -> tuple[Any, Any]:
        total, a, width = acb(0), arb(0), 2
        while abs(a) < _FURTHEST:
            b = a + direction * width
            whole, size = self._panel(a, b)
            total += whole if size <= self._negligible else self._refined(a, b, whole)
            a, width = b, int(abs(float(b))) if abs(b) > _NARROW_UP_TO or direction < 0 else 2
            edge = magnitude(self._value(b)) + 8
            if self._scale == NOTHING and abs(b) >= 2 * _LOOK_AHEAD:
                return total, b
            if self._scale == -FAR:
                break  # too small to tell whether it is rising or falling
            if abs(b) >= 4 and edge <= self._scale - self._goal and self._stays_small(b, direction):
                return total, b
        raise NoAgreement

    def _stays_small(self, u: Any, direction: int) -> bool:
        """Past a quiet stretch there may be a peak, on quite another scale."""
        for k in [
            *(fmpq(j, 8) for j in range(1, 8 * (_CLOSE_LOOK_UP_TO - int(abs(float(u)))))),
            *range(1, _LOOK_AHEAD),
        ]:
            try:
                size = magnitude(ball(self._g(u + direction * k)).abs_lower())
            except Unresolved:
                break
            if size > self._negligible:
                return False
        return True

    def _trapezoids(self, low: Any, high: Any) -> Iterator[Any]:
        first, last = float(low.asinh()), float(high.asinh())
        total = acb(0)
        for level in _LEVELS:
            steps = 2**level
            for k in range(int(first * steps), int(last * steps) + 1):
                if k % 2 or level == _LEVELS[0]:
                    t = arb(k) / steps
                    total += self._value(t.sinh().mid()) * t.cosh()
            yield total / steps


def _oscillating(field: BallField, f: Integrand, steps: list[tuple[End, int]]) -> Any:
    """The integral of f from 0 to oo, given ever finer steps and how many of each make a term.

    A smooth step splits f in two. The far part has no end, so the trapezoidal rule is exact for
    it once the step resolves the highest frequency, and leaves a series.
    """
    goal = ctx.prec - GUARD_BITS
    previous = None
    rise = goal // 2 + 8
    for step, together in steps:
        centre = (arb(step()) * rise).mid()
        width = (centre / arb(goal + 8).sqrt() * fmpq(6, 5)).mid()

        def near(u: Any) -> Any:
            x = 2 * centre / (1 + (-u).exp())
            return f(acb(x)) * ((x - centre) / width).erfc() / 2 * x * (1 - x / (2 * centre))

        def far(k: int) -> Any:
            x = arb(step()) * k
            share = ((centre - x) / width).erfc() / 2 if k < 2 * rise else 1
            return ball(f(acb(x))) * share * step()

        def term(k: int) -> Any:
            return sum(map(far, range(1 + k * together, 1 + (k + 1) * together)))

        try:
            total = series_sum(
                field,
                lambda: map(term, count()),
                Behaviour(True),
                term_at=term,
                reach=2 * rise // together,
            )
        except OutOfEffort:
            raise
        except Unresolved:
            raise NoAgreement from None
        total += _Line(field, near, 3 * _MOST_PANELS).integral()
        if previous is not None and total.overlaps(previous):
            return total.union(previous)
        previous = total
    raise NoAgreement
