"""Complex floating-point numbers that know how far they can be trusted."""

from __future__ import annotations

from collections.abc import Sequence
from math import ceil, inf, log2
from typing import Any, TypeAlias

from flint import acb, arb
from mpmath import libmp

from conjcheck.arithmetic import values
from conjcheck.arithmetic.ball_field import BallField, Effort
from conjcheck.arithmetic.field import Field
from conjcheck.arithmetic.function import Function
from conjcheck.arithmetic.gaussian import Exact, as_fraction

#: mpmath's raw complex number, and three base-2 logarithms: of its absolute value, of a bound on
#: its error, and of its grain. The grain is the smallest term that went into it. A term far below
#: the value, as in (1 + 10^-200·x) - 1, is rounded away without a trace at two precisions alike.
Floating: TypeAlias = tuple[Any, float, float, float]

DIGITS = 50
_BITS_PER_DIGIT = log2(10)
_WANTED_BITS = DIGITS * _BITS_PER_DIGIT
#: A value counts as non-zero once it is this many bits above its error bound.
_CLEARANCE = 4


class FloatingField(Field):
    """Works at its own precision through `mpmath.libmp`, and leaves `mpmath.mp` alone."""

    def __init__(self, precision: int) -> None:
        super().__init__()
        self.precision = precision
        self.add, self.subtract = self._add, self._subtract
        self.multiply, self.negate = self._multiply, _negate
        #: The bits still lacking before every value taken for zero is resolved below its grain.
        self.lacking = 0.0
        #: The same, except that non-zero sides need only agree relative to their own size.
        self.lacking_essential = 0.0
        self.agreed_bits = inf

    @property
    def digits(self) -> int:
        return int(min(self.agreed_bits, self.precision) / _BITS_PER_DIGIT)

    def constant(self, value: Exact) -> Floating:
        real, imag, denominator = as_fraction(value)
        number = tuple(
            libmp.from_rational(part, denominator, self.precision, "n") for part in (real, imag)
        )
        size = _log2_abs(number)
        grain = inf if size == -inf else -log2(denominator)
        return number, size, size + 1 - self.precision, grain

    def unknown(self, value: Exact) -> Floating:
        number, size, error, _ = self.constant(value)
        return number, size, error, inf if size == -inf else size

    def invert(self, value: Floating) -> Floating:
        if self.is_zero(value):
            raise ZeroDivisionError("division by zero")
        number, size, error, grain = value
        error = _log2_sum(error - 2 * size + 0.1, 2 - size - self.precision)
        inverse = libmp.mpc_reciprocal(number, self.precision, "n")
        return inverse, -size, error, min(grain, size) - 2 * size

    def is_zero(self, value: Floating) -> bool:
        if _is_clear_of_zero(value):
            return False
        self._require(value, scale=value[3])
        return True

    def agree(self, left: Floating, right: Floating) -> bool:
        difference = self._subtract(left, right)
        if _is_clear_of_zero(difference):
            return False
        scale = max(left[1], right[1]) if _is_clear_of_zero(left) else difference[3]
        self._require(difference, scale)
        self.agreed_bits = min(self.agreed_bits, scale - difference[2] - _CLEARANCE)
        return True

    def apply(self, function: Function, arguments: Sequence[Any]) -> Floating:
        """Through Arb, since mpmath's special functions come with no bound on their error."""
        enclosing = BallField(self.precision, Effort(inf))
        with enclosing.working_at(self.precision):
            balls = [[*map(_as_ball, a)] if isinstance(a, list) else _as_ball(a) for a in arguments]
            value = values.ball(enclosing.apply(function, balls))
        middle = (part.mid().man_exp() for part in (value.real, value.imag))
        number = tuple(libmp.from_man_exp(int(m), int(e)) for m, e in middle)
        size = _log2_abs(number)
        error = max(
            size + 1 - self.precision,
            -inf if value.is_exact() else values.magnitude(acb(value.rad())),
        )
        return number, size, error, inf if error == -inf else size if size > error else 0

    def text(self, value: Floating) -> str:
        return str(libmp.mpc_to_str(value[0], 30))

    def _require(self, value: Floating, scale: float) -> None:
        reached = value[2] + _CLEARANCE + _WANTED_BITS
        self.lacking_essential = max(self.lacking_essential, reached - scale)
        self.lacking = max(self.lacking, reached - min(scale, value[3]))

    def _add(self, left: Floating, right: Floating) -> Floating:
        return self._summed(libmp.mpc_add(left[0], right[0], self.precision, "n"), left, right)

    def _subtract(self, left: Floating, right: Floating) -> Floating:
        return self._summed(libmp.mpc_sub(left[0], right[0], self.precision, "n"), left, right)

    def _summed(self, number: Any, left: Floating, right: Floating) -> Floating:
        size = _log2_abs(number)
        error = _log2_sum(_log2_sum(left[2], right[2]), size + 1 - self.precision)
        return number, size, error, min(left[3], right[3])

    def _multiply(self, left: Floating, right: Floating) -> Floating:
        x, x_size, x_error, x_grain = left
        y, y_size, y_error, y_grain = right
        size = x_size + y_size
        error = _log2_sum(x_error + y_size, y_error + x_size)
        error = _log2_sum(error, max(size + 1 - self.precision, x_error + y_error) + 1)
        return libmp.mpc_mul(x, y, self.precision, "n"), size, error, x_grain + y_grain


def _as_ball(value: Floating) -> Any:
    radius = 0 if value[2] == -inf else arb(2) ** ceil(value[2])
    real, imag = (arb(((-1) ** sign * int(m), int(e))) for sign, m, e, _ in value[0])
    return acb(real + arb(0, radius), imag + arb(0, radius) if imag != 0 else 0)


def _negate(value: Floating) -> Floating:
    return libmp.mpc_neg(value[0]), *value[1:]


def _is_clear_of_zero(value: Floating) -> bool:
    return value[1] > value[2] + _CLEARANCE


def _log2_sum(a: float, b: float) -> float:
    """log2(2^a + 2^b). Logarithms, because the values themselves overflow a float."""
    if a < b:
        a, b = b, a
    return a + log2(1 + 2.0 ** (b - a)) if b > a - 40 else a


def _log2_abs(number: Any) -> float:
    (_, real, real_exponent, _), (_, imag, imag_exponent, _) = number
    a = log2(int(real)) + real_exponent if real else -inf
    b = log2(int(imag)) + imag_exponent if imag else -inf
    return _log2_sum(2 * a, 2 * b) / 2
