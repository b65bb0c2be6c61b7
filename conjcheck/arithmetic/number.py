"""The one number type that a claim's body sees, whatever the arithmetic."""

from __future__ import annotations

import numbers
from fractions import Fraction
from typing import Any, NoReturn, TypeAlias

from flint import fmpq, fmpz

from conjcheck.arithmetic.field import CONSTANTS, Field
from conjcheck.arithmetic.gaussian import Exact, Gaussian
from conjcheck.errors import ClaimError

#: An int, a Fraction, a `Number`, or a series or root built from them.
Scalar: TypeAlias = Any


def inexact(value: object) -> ClaimError:
    if isinstance(value, complex):
        return ClaimError(
            f"the Python complex number {value!r} is not exact: write I (from conjcheck) for 1j, "
            "and Fraction(1, 2) for 1/2"
        )
    return ClaimError(
        f"the float {value} is not exact: write Fraction(1, 2) for 1/2 or 0.5, a // b for a whole "
        "quotient, and Fraction(-1)**k for (-1)**k where k can be negative"
    )


def exact_value(value: object) -> Exact | None:
    """The exact value of a constant, or None for anything else. Floats are refused."""
    if isinstance(value, int | fmpz):
        return fmpq(value)
    if isinstance(value, Number):
        return value.raw if value.field is CONSTANTS else None
    if isinstance(value, fmpq):
        return value
    if isinstance(value, numbers.Rational):
        return fmpq(int(value.numerator), int(value.denominator))
    if isinstance(value, numbers.Number):
        raise inexact(value)
    return None


def as_number(value: object) -> Number | None:
    if isinstance(value, Number):
        return value
    constant = exact_value(value)
    return None if constant is None else Number(CONSTANTS, constant)


def align(left: Number, other: object) -> tuple[Field, Any, Any] | None:
    """Both operands as raw values of one field, or None if `other` is no number."""
    right = as_number(other)
    if right is None:
        return None
    if left.field is right.field:
        return left.field, left.raw, right.raw
    if right.field is CONSTANTS:
        return left.field, left.raw, left.field.constant(right.raw)
    if left.field is CONSTANTS:
        return right.field, right.field.constant(left.raw), right.raw
    raise ClaimError(
        "a number from an earlier evaluation was used again: do not keep a claim's numbers in a "
        "global variable, or cache them under a key that leaves out the parameters"
    )


def is_zero(value: Scalar) -> bool:
    """A zero test for our own tools, which give the same answer on either branch."""
    return value.field.is_zero(value.raw) if isinstance(value, Number) else bool(value == 0)


def power(base: Scalar, exponent: object, one: Scalar) -> Scalar:
    """base**exponent by repeated squaring, for any type with * and /."""
    whole = exact_value(exponent)
    if not isinstance(whole, fmpq) or whole.q != 1:
        raise ClaimError(
            "an exponent must be an integer: for a root such as q^(1/2), make s the parameter "
            "and set q = s**2"
        )
    remaining = abs(int(whole.p))
    if whole < 0:
        base = one / base
    result = None
    while remaining:
        if remaining & 1:
            result = base if result is None else result * base
        remaining >>= 1
        if remaining:
            base = base * base
    return one if result is None else result


class Number:
    """A value that supports + - * /, integer powers and ==, and that refuses floats."""

    __slots__ = ("field", "raw")

    def __init__(self, field: Field, raw: Any) -> None:
        self.field, self.raw = field, raw

    def __add__(self, other: Scalar) -> Scalar:
        field = self.field
        if type(other) is Number and other.field is field:
            return Number(field, field.add(self.raw, other.raw))
        if type(other) is int and other == 0:  # as every sum() starts
            return self
        if (aligned := align(self, other)) is None:
            return NotImplemented
        field, left, right = aligned
        return Number(field, field.add(left, right))

    def __mul__(self, other: Scalar) -> Scalar:
        field = self.field
        if type(other) is Number and other.field is field:
            return Number(field, field.multiply(self.raw, other.raw))
        if type(other) is int and other == 1:  # as every prod() starts
            return self
        if (aligned := align(self, other)) is None:
            return NotImplemented
        field, left, right = aligned
        return Number(field, field.multiply(left, right))

    __radd__ = __add__
    __rmul__ = __mul__

    def __sub__(self, other: Scalar) -> Scalar:
        field = self.field
        if type(other) is Number and other.field is field:
            return Number(field, field.subtract(self.raw, other.raw))
        if (aligned := align(self, other)) is None:
            return NotImplemented
        field, left, right = aligned
        return Number(field, field.subtract(left, right))

    def __rsub__(self, other: Scalar) -> Scalar:
        return (-self).__add__(other)

    def __truediv__(self, other: Scalar) -> Scalar:
        if (aligned := align(self, other)) is None:
            return NotImplemented
        field, left, right = aligned
        return Number(field, field.multiply(left, field.invert(right)))

    def __rtruediv__(self, other: Scalar) -> Scalar:
        inverse = Number(self.field, self.field.invert(self.raw))
        return inverse if type(other) is int and other == 1 else inverse.__mul__(other)

    def __neg__(self) -> Number:
        return Number(self.field, self.field.negate(self.raw))

    def __pos__(self) -> Number:
        return self

    def __pow__(self, exponent: object) -> Scalar:
        return power(self, exponent, ONE)

    def __rpow__(self, base: object) -> Scalar:
        return power(as_number(base), self, ONE)

    def __eq__(self, other: object) -> bool:
        if (aligned := align(self, other)) is None:
            return NotImplemented
        field, left, right = aligned
        field.branched = True
        return field.is_zero(field.subtract(left, right))

    def __bool__(self) -> bool:
        return self != 0

    def __hash__(self) -> int:
        # Equal numbers can be stored differently, so only == can tell those of one field apart.
        return hash(self.raw) if self.field is CONSTANTS else id(self.field)

    def __lt__(self, other: object) -> bool:
        return bool(ordered(self) < ordered(other))

    def __le__(self, other: object) -> bool:
        return bool(ordered(self) <= ordered(other))

    def __gt__(self, other: object) -> bool:
        return bool(ordered(self) > ordered(other))

    def __ge__(self, other: object) -> bool:
        return bool(ordered(self) >= ordered(other))

    def __abs__(self) -> Number:
        return Number(CONSTANTS, abs(ordered(self)))

    def __copy__(self, *_: object) -> Number:
        return self

    __deepcopy__ = __copy__

    def __repr__(self) -> str:
        return self.field.text(self.raw)

    def _refuse_conversion(self, *_: object) -> NoReturn:
        raise ClaimError(
            "a claim's numbers cannot be passed to math, cmath, mpmath or SymPy, or made floats: "
            "they may be residues or indeterminates. Use + - * / and integer powers"
        )

    __float__ = __complex__ = __int__ = _mpmath_ = _sympy_ = _refuse_conversion


def ordered(value: object) -> fmpq:
    """A value as a rational, for an inequality."""
    constant = exact_value(value)
    if not isinstance(constant, fmpq):
        raise ClaimError(
            "only integers and fractions can be ordered or given to abs(): a Generic parameter "
            "stands for a complex number"
        )
    return constant


def exact(value: int | Fraction) -> Scalar:
    """An integer as an exact number, whose quotients and negative powers are never floats.

    >>> exact(1) / 2 + exact(-1) ** -1
    -1/2
    """
    number = as_number(value)
    if number is None:
        raise ClaimError(f"exact() takes an integer or a Fraction, not {type(value).__name__}")
    return number


ONE = Number(CONSTANTS, fmpq(1))

#: The imaginary unit.
I: Scalar = Number(CONSTANTS, Gaussian(fmpq(0), fmpq(1)))
