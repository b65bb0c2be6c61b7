"""The one number type that a claim's body sees, whatever the arithmetic."""

from __future__ import annotations

import numbers
import operator
from collections.abc import Callable, Sequence
from math import inf
from typing import Any, NoReturn, TypeAlias

from flint import acb, fmpq, fmpz

from conjcheck.arithmetic import elementary, values
from conjcheck.arithmetic.ball_field import BallField, Effort, with_enough_precision
from conjcheck.arithmetic.field import ACTIVE, CONSTANTS, Field, Foreign
from conjcheck.arithmetic.function import Function
from conjcheck.arithmetic.gaussian import Exact, Gaussian, gaussian
from conjcheck.errors import ClaimError

#: An int, a Fraction, a `Number`, or a series or root built from them.
Scalar: TypeAlias = Any


def inexact(value: object) -> ClaimError:
    if isinstance(value, complex):
        return ClaimError(
            f"the Python complex number {value!r} is not exact: write I (from conjcheck) for 1j, "
            "and Fraction(1, 2) for 1/2"
        )
    if isinstance(value, float) and value.is_integer():
        return ClaimError(
            f"the float {value} is not exact: write a // b for a whole quotient, Fraction(-1)**k "
            "where k can be negative, and int(...) around what a library counts in floats"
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
        if hasattr(value, "dtype") and (field := ACTIVE.get()) is not None:
            field.note(Foreign(f"NumPy's {type(value).__name__}, which can overflow, takes part"))
        return fmpq(int(value.numerator), int(value.denominator))
    if isinstance(value, numbers.Number):
        raise inexact(value)
    if getattr(value, "is_number", None) is True and hasattr(value, "as_real_imag"):  # SymPy's
        real, imaginary = value.as_real_imag()
        if not (real.is_Rational and imaginary.is_Rational):
            raise ClaimError(f"SymPy's {value} is no fraction: write conjcheck.evaluate({value})")
        return gaussian(*(fmpq(int(x.p), int(x.q)) for x in (real, imaginary)))
    return None


def as_number(value: object) -> Number | None:
    if isinstance(value, Number):
        return value
    if type(value) is int and value in _SMALL:
        return _SMALL[value]
    if isinstance(value, Constant):
        return None if (field := ACTIVE.get()) is None else value.within(field)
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
        return left.field, left.raw, left.field.image(right.raw)
    if left.field is CONSTANTS:
        return right.field, right.field.image(left.raw), right.raw
    raise stale()


def stale() -> ClaimError:
    return ClaimError(
        "a number from an earlier evaluation was used again: do not keep a claim's numbers in a "
        "global variable, or cache them under a key that leaves out the parameters"
    )


def refuse_stale_ball(field: Field) -> None:
    """Its precision cannot rise, and what it decides would be counted nowhere."""
    if isinstance(field, BallField) and field is not ACTIVE.get() is not None:
        raise stale()


def is_zero(value: Scalar) -> bool:
    """A zero test for our own tools, which give the same answer on either branch."""
    return value.field.is_zero(value.raw) if isinstance(value, Number) else bool(value == 0)


def power(base: Scalar, exponent: object, one: Scalar) -> Scalar:
    """base**exponent by repeated squaring, for any type with * and /."""
    whole = exact_value(exponent)
    if not isinstance(whole, fmpq) or whole.q != 1:
        raise ClaimError("a series or a square root can be raised only to an integer")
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


#: Sums and products are most of a run, and calling `__init__` would be a quarter of their cost.
_blank = object.__new__


class Number:
    """A value that supports + - * /, integer powers and ==, and that refuses floats."""

    __slots__ = ("field", "raw")

    def __init__(self, field: Field, raw: Any) -> None:
        self.field, self.raw = field, raw

    def __add__(self, other: Scalar) -> Scalar:
        field = self.field
        if type(other) is Number and other.field is field:
            result = _blank(Number)
            result.field = field
            result.raw = field.add(self.raw, other.raw)
            return result
        if type(other) is int and other == 0:  # as every sum() starts
            return self
        if (aligned := align(self, other)) is None:
            return NotImplemented
        field, left, right = aligned
        return Number(field, field.add(left, right))

    def __mul__(self, other: Scalar) -> Scalar:
        field = self.field
        if type(other) is Number and other.field is field:
            result = _blank(Number)
            result.field = field
            result.raw = field.multiply(self.raw, other.raw)
            return result
        if type(other) is int and other in (1, -1):  # as every prod() starts, and signs go
            return self if other == 1 else Number(field, field.negate(self.raw))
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
        return Number(field, field.divide(left, right))

    def __rtruediv__(self, other: Scalar) -> Scalar:
        inverse = Number(self.field, self.field.invert(self.raw))
        return inverse if type(other) is int and other == 1 else inverse.__mul__(other)

    def __neg__(self) -> Number:
        return Number(self.field, self.field.negate(self.raw))

    def __pos__(self) -> Number:
        return self

    def __pow__(self, exponent: object) -> Scalar:
        if type(exponent) is int and exponent == 2 and not isinstance(self.field, BallField):
            return self * self
        if (other := as_number(exponent)) is None:
            return NotImplemented
        if isinstance(self.field, BallField) or values.whole(exact_value(other)) is None:
            return applied(elementary.POWER, [self, other])
        if self.field is CONSTANTS and abs(other.raw) > _LARGEST_PLAIN_EXPONENT:
            return applied(elementary.POWER, [self, other])
        return power(self, other, ONE)

    def __rpow__(self, base: object) -> Scalar:
        return NotImplemented if (number := as_number(base)) is None else number**self

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Number) and len({self.field, other.field} - {CONSTANTS}) > 1:
            if acb in (type(self.raw), type(other.raw)):
                raise stale()
            return False  # as when a cache holds a key from an earlier point
        if (aligned := align(self, other)) is None:
            return NotImplemented
        field, left, right = aligned
        refuse_stale_ball(field)
        return field.test_zero(field.subtract(left, right))

    def __bool__(self) -> bool:
        return self != 0

    def __hash__(self) -> int:
        # A look-up, as in `x in {0, 1}`, is a branch that never calls ==.
        self._look("hash")
        # Equal numbers that are not exact can be stored differently, and only == tells them apart.
        fraction = values.nearby_fraction(self.raw) if type(self.raw) is acb else self.raw
        return hash(fraction) if values.is_exact(fraction) else id(self.field)

    def __lt__(self, other: object) -> bool:
        return self._sign_against(other) < 0

    def __le__(self, other: object) -> bool:
        return self._sign_against(other) <= 0

    def __gt__(self, other: object) -> bool:
        return self._sign_against(other) > 0

    def __ge__(self, other: object) -> bool:
        return self._sign_against(other) >= 0

    def _sign_against(self, other: object) -> int:
        difference = self - exact(other)
        if isinstance(difference, Constant):
            return int(exact(difference) > 0) - int(exact(difference) < 0)
        raw, field = difference.raw, difference.field
        refuse_stale_ball(field)
        return values.sign(raw) if field is CONSTANTS else int(field.sign(raw))

    def __abs__(self) -> Scalar:
        return applied(elementary.ABS, [self])

    def __floor__(self) -> Scalar:
        return applied(elementary.FLOOR, [self])

    def __ceil__(self) -> Scalar:
        return applied(elementary.CEILING, [self])

    def __mod__(self, other: Scalar) -> Scalar:
        return applied(elementary.MOD, [self, other])

    @property
    def real(self) -> Scalar:
        return applied(elementary.RE, [self])

    @property
    def imag(self) -> Scalar:
        return applied(elementary.IM, [self])

    def conjugate(self) -> Scalar:
        return applied(elementary.CONJUGATE, [self])

    def __floordiv__(self, other: Scalar) -> Scalar:
        return applied(elementary.FLOOR, [self / other])

    def __rmod__(self, other: Scalar) -> Scalar:
        return NotImplemented if as_number(other) is None else exact(other) % self

    def __rfloordiv__(self, other: Scalar) -> Scalar:
        return NotImplemented if as_number(other) is None else exact(other) // self

    def __divmod__(self, other: Scalar) -> tuple[Scalar, Scalar]:
        return self // other, self % other

    def __rdivmod__(self, other: Scalar) -> tuple[Scalar, Scalar]:
        return other // self, other % self

    def as_integer_ratio(self) -> tuple[int, int]:
        if self.field is not CONSTANTS and not isinstance(self.field, BallField):
            raise values.Unsupported("it cannot take a number apart")
        self.field.branched = True
        if type(self.raw) is acb:
            raise values.Unresolved("a number that is not exact has no numerator")
        if type(self.raw) is not fmpq:
            raise values.Undefined("only a fraction has a numerator")
        return int(self.raw.p), int(self.raw.q)

    @property
    def numerator(self) -> int:
        return self.as_integer_ratio()[0]

    @property
    def denominator(self) -> int:
        return self.as_integer_ratio()[1]

    def __index__(self) -> int:
        is_plain = self.field is CONSTANTS or isinstance(self.field, BallField)
        if not is_plain or (whole := values.whole(self.raw)) is None:
            self._refuse_conversion()
        return whole

    def __copy__(self, *_: object) -> Number:
        return self

    __deepcopy__ = __copy__

    def __repr__(self) -> str:
        self._look("text")
        return self.field.text(self.raw)

    def __reduce_ex__(self, protocol: Any) -> Any:
        self._look("state")
        return super().__reduce_ex__(protocol)

    def _look(self, what: str) -> None:
        """Whatever leads from a value to anything but another value is a branch."""
        self.field.branched = True
        if type(self.raw) is acb:
            self.field.note(Foreign(f"the {what} of a number that is not exact is used"))

    def _refuse_conversion(self, *_: object) -> NoReturn:
        self.field.branched = True  # the error may be caught
        raise ClaimError(
            "a claim's numbers cannot be passed to math, cmath or mpmath, or made floats: "
            "take special functions from conjcheck.functions"
        )

    __float__ = __complex__ = _mpmath_ = _refuse_conversion

    def _sympy_(self) -> NoReturn:
        """With SymPy's own error, its operators give way to ours."""
        from sympy import SympifyError

        class NotForSympy(SympifyError, ClaimError):  # type: ignore[misc]
            def __str__(self) -> str:
                return "a claim's numbers cannot be passed to SymPy: use conjcheck.evaluate"

        raise NotForSympy(None)


class Constant:
    """A number such as π or sqrt(5) that is made outside a claim, and computed anew in each."""

    def __init__(self, operation: Callable[..., Any], operands: Sequence[Any], value: Any) -> None:
        self._operation, self._operands = operation, operands
        #: At a fixed precision, for use outside claims.
        self.value = value
        #: Its row of the table, if it has one.
        self.function: Function | None = None
        self._latest: tuple[Field | None, Any] = (None, None)

    def within(self, field: Field) -> Number:
        """Without recursion, since a loop can make a long chain."""
        pending = [self]
        while pending:
            top = pending[-1]
            waiting = [
                x for x in top._operands if type(x) is Constant and x._latest[0] is not field
            ]
            if top._latest[0] is not field and waiting:
                pending += waiting
            elif pending.pop()._latest[0] is not field:
                top._latest = (field, exact(top._operation(*map(exact, top._operands))))
        number: Number = self._latest[1]
        return number

    def __repr__(self) -> str:
        return values.text(self.value) if self.function is None else self.function.name

    __float__ = __complex__ = _mpmath_ = lambda self, *_: ONE._refuse_conversion()
    _sympy_ = Number._sympy_


def named_constant(function: Function) -> Constant:
    constant: Constant = _closed(lambda: applied(function, []))
    constant.function = function
    return constant


def _in_field(field: BallField, compute: Callable[[], Any]) -> Any:
    token = ACTIVE.set(field)
    try:
        with field.working_at(field.precision):
            return compute()
    finally:
        ACTIVE.reset(token)


def _closed(operation: Callable[..., Any], *operands: Any) -> Any:
    """An operation outside any claim: an exact number if it gives one, and else a `Constant`."""
    field = BallField(256, Effort(inf))
    numbers = [Number(field, x.value) if type(x) is Constant else x for x in operands]
    value = _in_field(field, lambda: exact(operation(*numbers)).raw)
    return (
        Number(CONSTANTS, value) if values.is_exact(value) else Constant(operation, operands, value)
    )


def _forward(name: str, operation: Callable[..., Any], *, gives_number: bool = True) -> None:
    def method(*operands: Any) -> Any:
        if not all(isinstance(x, Constant) or as_number(x) is not None for x in operands):
            return NotImplemented

        def compute() -> Any:
            return operation(*map(exact, operands))

        if ACTIVE.get() is not None:
            return compute()
        if gives_number:
            return _closed(operation, *map(exact, operands))
        return with_enough_precision(lambda field: _in_field(field, compute), Effort(inf))

    setattr(Constant, f"__{name}__", method)


for _name in ("add", "sub", "mul", "truediv", "floordiv", "mod", "pow"):
    _forward(_name, getattr(operator, _name))
    _forward(f"r{_name}", lambda a, b, name=_name: getattr(operator, name)(b, a))
for _name in ("neg", "pos", "abs", "floor", "ceil"):
    _forward(_name, getattr(Number, f"__{_name}__"))
for _name in ("lt", "le", "gt", "ge", "eq"):
    _forward(_name, getattr(operator, _name), gives_number=False)
_forward("bool", bool, gives_number=False)


def applied(function: Function, arguments: Sequence[Any]) -> Scalar:
    """A special function of numbers, or of lists of them, in their field."""
    if any(map(_is_extension, arguments)):
        value = polynomial_value(function, arguments, [*map(exact_value, arguments)])
        if value is None:
            raise ClaimError(f"{function.name} takes a series only where it is a polynomial in it")
        return value
    given = [[*map(exact, a)] if isinstance(a, list | tuple) else exact(a) for a in arguments]
    flat = [x for each in given for x in (each if isinstance(each, list) else [each])]
    if ACTIVE.get() is None and all(type(x) is Constant or x.field is CONSTANTS for x in flat):

        def regrouped(*parts: Scalar) -> Scalar:
            rest = iter(parts)
            return applied(
                function,
                [[next(rest) for _ in x] if isinstance(x, list) else next(rest) for x in given],
            )

        return _closed(regrouped, *flat)
    home = next((x for x in flat if x.field is not CONSTANTS), None)
    field = ACTIVE.get() if home is None else home.field

    def raws(within: Field) -> list[Any]:
        def raw(x: Number) -> Any:
            if x.field is CONSTANTS:
                return x.raw if isinstance(within, BallField) else within.constant(x.raw)
            if x.field is not within:
                align(Number(within, None), x)  # to explain the mistake
            return x.raw

        return [[*map(raw, each)] if isinstance(each, list) else raw(each) for each in given]

    if not isinstance(field, BallField):
        if home is not None:
            value = polynomial_value(function, given, [exact_value(x) for x in given])
            if value is not None:
                return value
        else:
            scratch = BallField(256, Effort(inf))
            with scratch.working_at(256):
                raw = scratch.apply(function, raws(scratch))
            if values.is_exact(raw):
                return Number(CONSTANTS, raw)
    assert field is not None
    raw = field.apply(function, raws(field))
    return Number(CONSTANTS if home is None and values.is_exact(raw) else field, raw)


def _is_extension(value: object) -> bool:
    """A series or a square root, built on numbers."""
    return hasattr(value, "inverse")


def polynomial_value(function: Function, numbers: Sequence[Any], exacts: Sequence[Any]) -> Any:
    """The function in ordinary arithmetic, if its degree is a fixed integer."""
    arguments = list(numbers)
    for name in function.integers.split():
        arguments[function.names[name]] = values.whole(exacts[function.names[name]])
    if function.polynomial is None or any(argument is None for argument in arguments):
        return None
    value = function.polynomial(*arguments)
    return value if value is None or _is_extension(value) else as_number(value)


def exact(value: Any) -> Scalar:
    """An integer as an exact number, whose quotients and negative powers are never floats.

    >>> exact(1) / 2 + exact(-1) ** -1
    -1/2
    """
    number = as_number(value)
    if number is None and isinstance(value, Constant):
        return value
    if number is None:
        raise ClaimError(f"expected an exact number, not {type(value).__name__}")
    return number


_LARGEST_PLAIN_EXPONENT = 10**5

_SMALL = {k: Number(CONSTANTS, fmpq(k)) for k in range(-16, 17)}

ONE: Number = Number(CONSTANTS, fmpq(1))

#: The imaginary unit.
I: Scalar = Number(CONSTANTS, Gaussian(fmpq(0), fmpq(1)))
