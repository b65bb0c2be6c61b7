"""Intervals of real numbers, which may be unbounded. Each result contains all the exact ones."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from math import inf
from typing import Any

from flint import arb, ctx, fmpq

_BITS = 100
#: An end is a fraction, or the float inf or -inf.
End = Any


@dataclass(frozen=True)
class Interval:
    low: End
    high: End

    @classmethod
    def at(cls, number: fmpq) -> Interval:
        point = Fraction(int(number.p), int(number.q))
        return cls(point, point)

    @classmethod
    def around(cls, ball: arb) -> Interval:
        if not ball.is_finite() or ball.abs_upper() > 2**1000:
            return cls(Fraction(2**900), inf) if ball > 2**900 else LINE
        # Rounded outwards, so that a tiny value does not bring a huge denominator.
        scaled = ball * 2**_BITS
        low, high = scaled.lower().floor(), scaled.upper().ceil()
        ends = (low.lower().unique_fmpz(), high.upper().unique_fmpz())
        return cls(*(Fraction(int(end), 2**_BITS) for end in ends))

    @property
    def is_bounded(self) -> bool:
        return bool(-inf < self.low and self.high < inf)

    @property
    def sign(self) -> int:
        """0 if it has none."""
        return int(self.low > 0) - int(self.high < 0)

    def __add__(self, other: Interval) -> Interval:
        low = -inf if -inf in (self.low, other.low) else self.low + other.low
        return Interval(low, inf if inf in (self.high, other.high) else self.high + other.high)

    def __neg__(self) -> Interval:
        return Interval(-self.high, -self.low)

    def __mul__(self, other: Interval) -> Interval:
        products = [_product(a, b) for a in (self.low, self.high) for b in (other.low, other.high)]
        return Interval(min(products), max(products))

    def __pow__(self, exponent: int) -> Interval:
        ends = [self.low**exponent, self.high**exponent]
        is_lowest_inside = exponent % 2 == 0 and self.low < 0 < self.high
        return Interval(Fraction(0) if is_lowest_inside else min(ends), max(ends))

    def __and__(self, other: Interval) -> Interval:
        return Interval(max(self.low, other.low), min(self.high, other.high))

    def reciprocal(self) -> Interval:
        """Of its members other than 0."""
        if self.low < 0 < self.high or self.low == self.high == 0:
            return LINE
        if self.high <= 0:
            return -(-self).reciprocal()
        low = Fraction(0) if self.high == inf else 1 / self.high
        return Interval(low, 1 / self.low if self.low else inf)

    def under_rising(
        self, function: Callable[[arb], arb], domain: Interval, image: Interval
    ) -> Interval:
        """Of its members in the domain."""
        inside = self & domain
        low = image.low if inside.low <= domain.low else _apply(function, inside.low).low
        high = image.high if inside.high >= domain.high else _apply(function, inside.high).high
        return Interval(low, high) & image

    def under_wave(self, function: Callable[[arb], arb]) -> Interval:
        """For sin and cos."""
        if not self.is_bounded:
            return UNIT
        with ctx.workprec(_BITS):
            return Interval.around(function(_ball(self.low).union(_ball(self.high)))) & UNIT


LINE, RAY = Interval(-inf, inf), Interval(Fraction(0), inf)
UNIT = Interval(Fraction(-1), Fraction(1))


def _product(a: End, b: End) -> End:
    if a == 0 or b == 0:
        return Fraction(0)
    if inf in (abs(a), abs(b)):
        return inf if (a > 0) == (b > 0) else -inf
    return a * b


def _ball(end: Fraction) -> arb:
    return arb(fmpq(end.numerator, end.denominator))


def _apply(function: Callable[[arb], arb], end: Fraction) -> Interval:
    with ctx.workprec(_BITS):
        return Interval.around(function(_ball(end)))


PI = _apply(lambda one: one * arb.pi(), Fraction(1))
