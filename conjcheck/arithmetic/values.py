"""Complex values that stay exact while they can, and are Arb balls after that.

Balls are computed at python-flint's global precision, which `BallField` sets.
"""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

from flint import acb, arb, fmpq

from conjcheck.arithmetic.gaussian import Exact, Gaussian, exact_text, gaussian, parts, reciprocal


class Undefined(ZeroDivisionError):
    """An expression has no value here, though some convention may give it one, as to 0/0."""


class Meaningless(Undefined):
    """No convention gives it a value, so a claim that needs one is false."""


class Divergent(Meaningless):
    """A sum, product or integral does not converge."""

    def __init__(self, message: str, limit: Infinity | None = None) -> None:
        super().__init__(message)
        #: Where it goes, if it goes straight there.
        self.limit = limit


class TwoLimits(Divergent):
    """A function tends to one value from above and another from below."""


class Unresolved(Exception):
    """There may be a value, but it was not found."""


class OutOfEffort(Unresolved):
    """A profile that allows more work may find it."""


class Ambiguous(Unresolved):
    """The outcome depends on which of two usual conventions is meant."""


class Imprecise(Unresolved):
    """More precision may find it."""


class Tie(Imprecise):
    """Two sides that must differ cannot be told apart."""


class Unsupported(Exception):
    """This arithmetic cannot do what the claim asks of it."""


@dataclass(frozen=True)
class Pi:
    """A non-zero multiple of π, so that sin(π) is 0 and tan(π/2) is a pole."""

    times: Exact


@dataclass(frozen=True)
class Infinity:
    #: 1, -1, i or -i.
    direction: Exact


#: `Exact`, `Pi`, `Infinity` or a finite `acb`.
Value: TypeAlias = Any

ZERO, UNIT, IMAGINARY = fmpq(0), fmpq(1), Gaussian(fmpq(0), fmpq(1))
PI, INFINITY, MINUS_INFINITY = Pi(UNIT), Infinity(UNIT), Infinity(-UNIT)
_EXACT = (fmpq, Gaussian)
_LARGEST_EXPONENT = 4096
_SMALL_DENOMINATOR = 10**9
FAR, NOTHING = 2**60, -(2**62)


def is_exact(value: Value) -> bool:
    return type(value) in _EXACT


def whole(value: Value) -> int | None:
    return int(value.p) if type(value) is fmpq and value.q == 1 else None


def is_nonpositive_integer(value: Value) -> bool:
    return type(value) is fmpq and value.q == 1 and value <= 0


def times_pi(value: Exact) -> Value:
    return Pi(value) if value else ZERO


def ball(value: Value) -> Any:
    kind = type(value)
    if kind is acb:
        return value
    if kind is fmpq:
        return acb(value)
    if kind is Gaussian:
        return acb(arb(value.real), arb(value.imag))
    if kind is Pi:
        return ball(value.times) * arb.pi()
    raise Undefined("infinity is not a number here")


def finite(value: Any) -> Any:
    """A ball that is not finite overlaps everything, so none may go further."""
    if not value.is_finite():
        raise Imprecise("a value could not be bounded; it may be a pole")
    return value


def tidy(value: Any) -> Value:
    """A ball of radius zero as the exact number that it is."""
    if not value.is_exact():
        return value
    pairs = value.real.man_exp(), value.imag.man_exp()
    if any(abs(exponent) > _LARGEST_EXPONENT for _, exponent in pairs):
        return value
    return gaussian(*(fmpq(2) ** int(exponent) * mantissa for mantissa, exponent in pairs))


def nearby_fraction(value: Any) -> fmpq | None:
    """The fraction of a small denominator that a real ball may be."""
    if not value.imag.contains(0) or abs(magnitude(value)) > _LARGEST_EXPONENT:
        return ZERO if value.contains(0) else None
    mantissa, exponent = value.real.mid().man_exp()
    guess = (int(mantissa) * Fraction(2) ** int(exponent)).limit_denominator(_SMALL_DENOMINATOR)
    return found if value.real.overlaps(arb(found := fmpq(*guess.as_integer_ratio()))) else None


def height(value: Exact) -> int:
    return max(part.height_bits() for part in parts(value))


def magnitude(value: Any) -> int:
    """About log2 of a ball's largest absolute value, kept within ±`FAR`. Zero has `NOTHING`."""
    if not value.is_finite():
        return FAR
    mantissa, exponent = value.abs_upper().man_exp()
    return max(-FAR, min(FAR, int(mantissa.bit_length() + exponent))) if mantissa else NOTHING


def add(a: Value, b: Value) -> Value:
    left, right = type(a), type(b)
    if left in _EXACT and right in _EXACT:
        return a + b
    if left is Infinity or right is Infinity:
        if left is right and a != b:
            raise Undefined("oo - oo is undefined")
        return a if left is Infinity else b
    if left is Pi and right is Pi:
        return times_pi(a.times + b.times)
    if (left is fmpq and not a) or (right is fmpq and not b):
        return b if left is fmpq else a
    return ball(a) + ball(b)


def negate(a: Value) -> Value:
    if type(a) is Pi:
        return Pi(-a.times)
    return Infinity(-a.direction) if type(a) is Infinity else -a


def subtract(a: Value, b: Value) -> Value:
    return add(a, negate(b))


def multiply(a: Value, b: Value) -> Value:
    left, right = type(a), type(b)
    if left is right is acb or (left in _EXACT and right in _EXACT):
        return a * b
    if left is Infinity or right is Infinity:
        return Infinity(_direction(a) * _direction(b))
    if left in _EXACT:
        a, b, left, right = b, a, right, left
    if right in _EXACT:
        if left is Pi:
            return times_pi(a.times * b)
        if not b:
            return ZERO
    return ball(a) * ball(b)


def invert(a: Value) -> Value:
    if type(a) in _EXACT:
        if not a:
            raise Undefined("division by zero")
        return reciprocal(a)
    if type(a) is Infinity:
        return ZERO
    if type(a) is acb and a.is_zero():
        raise Undefined("division by zero")
    return finite(1 / ball(a))


def divide(a: Value, b: Value) -> Value:
    if type(a) is Pi and type(b) is Pi:
        return a.times * reciprocal(b.times)
    if type(b) is fmpq and not b and type(a) is not Infinity and not ball(a).contains(0):
        raise Meaningless("division by zero")
    return multiply(a, invert(b))


def real_part(a: Value) -> Value:
    return _part(a, 0)


def imaginary_part(a: Value) -> Value:
    return _part(a, 1)


def conjugate(a: Value) -> Value:
    if type(a) is acb:
        return a.conjugate()
    return subtract(real_part(a), multiply(IMAGINARY, imaginary_part(a)))


def is_real(a: Value) -> bool:
    imaginary = imaginary_part(a)
    if type(imaginary) is acb and imaginary.contains(0):
        raise Imprecise("cannot tell whether a value is real")
    return type(imaginary) is fmpq and not imaginary


def sign(a: Value) -> int:
    """Of a real value."""
    if not is_real(a):
        raise Meaningless("a value that is not real cannot be ordered")
    a = a.times if type(a) is Pi else a.direction if type(a) is Infinity else a
    x = a.real if type(a) is acb else a
    if x > 0 or x < 0:
        return 1 if x > 0 else -1
    if type(a) is acb and not a.is_zero():
        raise Tie("two values cannot be told apart")
    return 0


def text(value: Value, digits: int = 40) -> str:
    """Exact values in the notation of formulas, and balls with their radius."""
    if is_exact(value):
        return exact_text(value)
    if type(value) is acb:
        real, imag = (str(x.str(digits)) for x in (value.real, value.imag))
        return real if value.imag.is_zero() else f"{real} + {imag}*I"
    factor, name = (value.times, "pi") if type(value) is Pi else (value.direction, "oo")
    if type(factor) is Gaussian:
        return f"({exact_text(factor)})*{name}"
    assert isinstance(factor, fmpq)
    top = {"1": "", "-1": "-"}.get(str(factor.p), f"{factor.p}*")
    return f"{top}{name}" + (f"/{factor.q}" if factor.q != 1 else "")


def _part(a: Value, index: int) -> Value:
    if type(a) is acb:
        part = a.imag if index else a.real
        return ZERO if part.is_zero() else acb(part)
    if type(a) is Pi:
        return times_pi(parts(a.times)[index])
    if type(a) is Infinity:
        direction = parts(a.direction)[index]
        return Infinity(direction) if direction else ZERO
    return parts(a)[index]


def _direction(a: Value) -> Exact:
    if type(a) is Infinity:
        direction: Exact = a.direction
        return direction
    unit, along = (UNIT, a) if is_real(a) else (IMAGINARY, multiply(a, -IMAGINARY))
    if not is_real(along) or not sign(along):
        raise Undefined("this multiple of oo is undefined")
    return unit * fmpq(sign(along))
