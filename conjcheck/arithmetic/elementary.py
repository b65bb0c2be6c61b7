"""The functions that a number has as operators: its parts, its size, and its rounding."""

from __future__ import annotations

from flint import acb, fmpq

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import BallField
from conjcheck.arithmetic.function import Function
from conjcheck.arithmetic.values import IMAGINARY, Pi, Value, ball

#: The floor of a larger ball would not be worth writing down.
_MOST_BITS = 2**16


def absolute(field: BallField, z: Value) -> Value:
    if type(z) is acb:
        return acb(abs(z))
    if type(z) is v.Infinity:
        return v.INFINITY
    if type(z) is Pi:
        return v.multiply(v.PI, absolute(field, z.times))
    return abs(z) if type(z) is fmpq else field.power(z.real**2 + z.imag**2, fmpq(1, 2))


def floor(field: BallField, z: Value) -> Value:
    def part(x: Value) -> Value:
        if type(x) is fmpq:
            return fmpq(x.floor())
        if v.magnitude(ball(x)) > _MOST_BITS or (n := ball(x).real.floor().unique_fmpz()) is None:
            raise v.Imprecise("cannot tell on which side of an integer a value lies")
        return fmpq(n)

    return part(v.real_part(z)) + IMAGINARY * part(v.imaginary_part(z))


def ceiling(field: BallField, z: Value) -> Value:
    return -floor(field, v.negate(z))


def modulo(field: BallField, a: Value, b: Value) -> Value:
    if not v.is_real(a) or not v.is_real(b):
        raise v.Undefined("Mod takes real arguments")
    return v.subtract(a, v.multiply(b, floor(field, v.divide(a, b))))


ABS = Function("Abs(z)", exact=absolute, stepped=True, aliases=("abs",), latex=r"\left|#1\right|")
RE = Function("re(z)", exact=lambda field, z: v.real_part(z), aliases=("Re",))
IM = Function("im(z)", exact=lambda field, z: v.imaginary_part(z), aliases=("Im",))
CONJUGATE = Function(
    "conjugate(z)", exact=lambda field, z: v.conjugate(z), aliases=("conj",), latex=r"\overline{#1}"
)
FLOOR = Function(
    "floor(z)", exact=floor, sets="R", stepped=True, latex=r"\left\lfloor #1\right\rfloor"
)
CEILING = Function(
    "ceiling(z)",
    exact=ceiling,
    sets="R",
    stepped=True,
    aliases=("ceil",),
    latex=r"\left\lceil #1\right\rceil",
)
MOD = Function("Mod(a, b)", exact=modulo, sets="R", counts=True, stepped=True, aliases=("mod",))
POWER = Function("non-integer power(z, w)", exact=lambda field, z, w: field.power(z, w))
