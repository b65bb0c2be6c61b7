"""Truncated Laurent series on FLINT's polynomials: exact where the coefficients are fractions."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from math import inf
from typing import Any

from flint import acb, acb_poly, acb_series, ctx, fmpq, fmpq_poly, fmpq_series

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import BallField
from conjcheck.arithmetic.number import Number, exact_value, power
from conjcheck.arithmetic.values import Value


class NoSeries(v.Unresolved):
    """A formula has no expansion in powers, or none that is known."""


class TooFewTerms(Exception):
    """All the terms that were kept have cancelled."""


class Ring:
    """How many terms each series keeps, and who pays for the work."""

    def __init__(self, field: BallField, terms: int) -> None:
        self.field, self.terms = field, terms

    def variable(self, exponent: int = 1) -> PowerSeries:
        return PowerSeries(self, exponent, fmpq_poly([1]), inf)

    def remainder(self, order: int) -> PowerSeries:
        """O(t^order)."""
        return PowerSeries(self, order, fmpq_poly(), order)

    def made(self, start: int, polynomial: Any, order: float) -> Any:
        """With a first coefficient that is not zero. An exact constant is no series."""
        zeros, length = 0, polynomial.length()
        while zeros < min(length, order - start) and self._is_zero(polynomial[zeros]):
            zeros += 1
        if zeros >= min(length, order - start):
            return v.ZERO if order == inf else PowerSeries(self, int(order), fmpq_poly(), order)
        start, polynomial = start + zeros, polynomial.right_shift(zeros) if zeros else polynomial
        if length - zeros > self.terms or order != inf:
            order = min(order, start + self.terms)
            polynomial = polynomial.truncate(int(order - start))
        if order == inf and not start and polynomial.length() == 1:
            return polynomial[0]
        return PowerSeries(self, start, polynomial, order)

    def _is_zero(self, coefficient: Any) -> bool:
        if type(coefficient) is fmpq or not coefficient.contains(0) or coefficient.is_zero():
            return bool(coefficient == 0)
        if v.magnitude(coefficient) > -ctx.prec * 2 // 3:
            raise v.Imprecise("a coefficient cannot be told from zero")
        self.field.estimated = True
        return True

    def charge(self, polynomial: Any, times: float = 1) -> None:
        length = polynomial.length()
        is_exact = type(polynomial) is fmpq_poly
        last = polynomial[length - 1] if is_exact and length else v.UNIT
        bits = v.height(last) + polynomial.denom().bit_length() if is_exact else 4 * ctx.prec
        self.field.effort.spend(12 + times * length * (30 + bits) / 700)


class PowerSeries:
    """t^start · polynomial(t) + O(t^order). The order of an exact polynomial is infinite."""

    __slots__ = ("order", "polynomial", "ring", "start")

    def __init__(self, ring: Ring, start: int, polynomial: Any, order: float) -> None:
        self.ring, self.start, self.polynomial, self.order = ring, start, polynomial, order

    def coefficient(self, degree: int) -> Value:
        if degree >= self.order:
            raise TooFewTerms
        known = 0 <= degree - self.start < self.polynomial.length()
        found = self.polynomial[degree - self.start] if known else v.ZERO
        return v.tidy(found) if type(found) is acb else found

    @property
    def lead(self) -> Value:
        return self.coefficient(self.start)

    def shifted(self, by: int) -> Any:
        return self.ring.made(self.start + by, self.polynomial, self.order + by)

    def _alike(self, other: Any) -> tuple[Any, Any, PowerSeries] | None:
        """Both polynomials in one type, and the other as a series. None if that is an exact 0."""
        if type(other) is not PowerSeries:
            value = other.raw if isinstance(other, Number) else exact_value(other)
            value = other if value is None else value
            if type(value) is fmpq and not value:
                return None
            constant = fmpq_poly([value]) if type(value) is fmpq else acb_poly([v.ball(value)])
            other = PowerSeries(self.ring, 0, constant, inf)
        a, b = self.polynomial, other.polynomial
        return (a, b, other) if type(a) is type(b) else (acb_poly(a), acb_poly(b), other)

    def __add__(self, other: Any) -> Any:
        if (found := self._alike(other)) is None:
            return self
        a, b, other = found
        start, order = min(self.start, other.start), min(self.order, other.order)
        if max(self.start, other.start) - start >= self.ring.terms:
            order = min(order, start + self.ring.terms)
            total = a if self.start == start else b
        else:
            total = a.left_shift(self.start - start) + b.left_shift(other.start - start)
        self.ring.charge(total, 0.2)
        return self.ring.made(start, total, order)

    def __mul__(self, other: Any) -> Any:
        if (found := self._alike(other)) is None:
            return v.ZERO
        a, b, other = found
        start = self.start + other.start
        order = min(self.order + other.start, other.order + self.start)
        if type(a) is fmpq_poly and a.length() + b.length() > self.ring.terms + 1:
            order = min(order, start + self.ring.terms)
            product = a.mul_low(b, int(order - start))
        else:
            product = a * b
        self.ring.charge(product, 1 if min(a.length(), b.length()) > 1 else 0.2)
        return self.ring.made(start, product, order)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> PowerSeries:
        return PowerSeries(self.ring, self.start, -self.polynomial, self.order)

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __truediv__(self, other: Any) -> Any:
        if type(other) is PowerSeries:
            return self * other.inverse()
        return self * v.invert(other.raw if isinstance(other, Number) else exact_value(other))

    def __rtruediv__(self, other: Any) -> Any:
        return self.inverse() * other

    def __pow__(self, exponent: Any) -> Any:
        return power(self, exponent, v.UNIT)

    def inverse(self) -> Any:
        lead = self.lead
        if self.polynomial.length() == 1 and self.order == inf:
            return self.ring.variable(-self.start) * v.invert(lead)
        found = self.shifted(-self.start).through("inv")
        return found.shifted(-self.start)

    def through(self, method: str, *arguments: Any, exactly: bool = True) -> Any:
        """One of FLINT's functions of a series with no negative power."""
        length = int(min(self.order, self.start + self.ring.terms, 2 * self.ring.terms))
        polynomial = self.polynomial.left_shift(self.start) if self.start < length else fmpq_poly()
        if not length:
            raise TooFewTerms
        is_exact = exactly and type(polynomial) is fmpq_poly
        series: Any
        with _keeping(length):
            if is_exact:
                series = fmpq_series(polynomial.numer(), polynomial.denom(), length)
            else:
                series = acb_series(acb_poly(polynomial).coeffs(), length)
            found = getattr(series, method)(*arguments)
            result = (
                fmpq_poly(found.numer().coeffs()) / found.denom()
                if is_exact
                else acb_poly([*map(v.finite, found.coeffs())])
            )
        self.ring.charge(result, 3 if method == "inv" else 12)
        return self.ring.made(0, result, length)

    def derivative(self) -> Any:
        terms = [c * (self.start + k) for k, c in enumerate(self.polynomial.coeffs())]
        return self.ring.made(self.start - 1, type(self.polynomial)(terms), self.order - 1)

    def integral(self) -> Any:
        """From 0."""
        if self.start < 0:
            raise NoSeries("an integral of a negative power has no series")
        terms = [c / (self.start + k + 1) for k, c in enumerate(self.polynomial.coeffs())]
        return self.ring.made(self.start + 1, type(self.polynomial)(terms), self.order + 1)


@contextmanager
def _keeping(terms: int) -> Iterator[None]:
    before, ctx.cap = ctx.cap, terms
    try:
        yield
    finally:
        ctx.cap = before


def coefficient_of(value: Any, degree: int) -> Value:
    """Of a series, or of a constant."""
    if type(value) is PowerSeries:
        return value.coefficient(degree)
    return v.ZERO if degree else value
