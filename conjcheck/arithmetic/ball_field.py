"""The field of exact values and Arb balls, in which every refutation is made certain."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from math import ceil, inf, log2
from typing import Any, TypeVar

from flint import acb, arb, ctx, fmpq

from conjcheck.arithmetic import values
from conjcheck.arithmetic.field import Field
from conjcheck.arithmetic.function import Function
from conjcheck.arithmetic.gaussian import Gaussian, parts
from conjcheck.arithmetic.values import (
    UNIT,
    ZERO,
    Imprecise,
    Infinity,
    Meaningless,
    OutOfEffort,
    Tie,
    Undefined,
    Unresolved,
    Value,
    ball,
    finite,
    is_exact,
    whole,
)

Result = TypeVar("Result")

DIGITS = 50
#: Sums and integrals that are only estimated get more costly with every digit.
ESTIMATED_DIGITS = 40
EXACT_BITS = 2**20
#: The limit inside series and integrals, whose exact terms would grow without end.
FEW_BITS = 64
_BITS_PER_DIGIT = log2(10)
_FIRST_PRECISION = 256
MOST_PRECISION = 8192
#: Where a tie has no size to be relative to, it must last to this precision.
_TIE_PRECISION = 1024


_ENDLESS = 1e15
_MOST_MARGINS = 1000


class Effort:
    """A budget of work, in rough microseconds. Unlike time, it gives every run the same result."""

    def __init__(self, allowed: float) -> None:
        self.left = allowed

    def spend(self, amount: float) -> None:
        self.left -= amount
        if self.left < 0:
            raise OutOfEffort("it takes more work than the profile allows")


class BallField(Field):
    def __init__(self, precision: int, effort: Effort, digits: int | None = None) -> None:
        super().__init__()
        operations = (values.add, values.subtract, values.multiply)
        self.add, self.subtract, self.multiply = (
            operations if effort.left == inf else map(self._charged, operations)
        )
        self.negate = values.negate
        self.precision, self.effort, self._asked_digits = precision, effort, digits
        #: The most digits in any constant: a term of 10^-100 must not pass unseen.
        self.constant_digits = 0
        #: Powers and integer functions past this size become balls.
        self.exact_bits = EXACT_BITS
        #: The fewest digits to which two balls agreed. None while every decision has been certain.
        self.agreed_digits: int | None = None
        #: Set once a value is an estimate and no enclosure, or a tiny ball was taken for zero.
        self.estimated = False
        #: Set once a value is a multiple integral, of which only a few digits can be had.
        self.coarse = False
        #: Why a witness is no proof, where that is not the usual doubt of an estimate.
        self.doubt: str | None = None
        #: On the evidence. A # in one stands for its number, which is how far that evidence goes.
        self.remarks: dict[str, int] = {}
        #: How many values the last `exists` tried, and the example that it found.
        self.example: tuple[int, str] | None = None
        #: By how much each asserted inequality holds.
        self.margins: list[Value] = []

    @property
    def digits(self) -> int:
        usual = 0 if self.coarse else ESTIMATED_DIGITS if self.estimated else DIGITS
        return self._asked_digits or max(usual, self.constant_digits + 10)

    @contextmanager
    def working_at(self, precision: int, exact_bits: int | None = None) -> Iterator[None]:
        before = ctx.prec, self.exact_bits
        ctx.prec, self.exact_bits = precision, self.exact_bits if exact_bits is None else exact_bits
        try:
            yield
        finally:
            ctx.prec, self.exact_bits = before

    @contextmanager
    def probing(self, allowed: float) -> Iterator[None]:
        """Work that is given up at a limit of its own, and that changes nothing but the effort."""
        before = self.effort, self.estimated, self.coarse, self.constant_digits
        allowed = min(allowed, _ENDLESS)  # what is left of infinity does not tell what was spent
        self.effort = Effort(allowed)
        try:
            yield
        finally:
            before[0].left -= allowed - max(0, self.effort.left)
            self.effort, self.estimated, self.coarse, self.constant_digits = before

    def charge(self, cost: float) -> None:
        self.effort.spend(cost * max(1.0, ctx.prec / 400) ** 1.5)

    def _charged(self, operation: Callable[[Value, Value], Value]) -> Callable[..., Value]:
        def charged(left: Value, right: Value) -> Value:
            result = operation(left, right)
            self.effort.spend(3 + (values.height(result) / 150 if is_exact(result) else 0))
            return result

        return charged

    def constant(self, value: Value) -> Value:
        if is_exact(value):
            digits = int(values.height(value) / _BITS_PER_DIGIT)
            self.constant_digits = max(self.constant_digits, min(digits, 2000))
        return value

    image = constant

    def invert(self, value: Value) -> Value:
        return values.invert(value)

    def divide(self, left: Value, right: Value) -> Value:
        both_pi = type(left) is type(right) is values.Pi
        return values.divide(left, right) if both_pi else super().divide(left, right)

    def text(self, value: Value) -> str:
        return values.text(value)

    def is_zero(self, value: Value) -> bool:
        if type(value) is not acb:
            return is_exact(value) and not value
        if value.is_zero() or not value.contains(0):
            return bool(value.is_zero())
        self._accept_tie(value, ZERO, ZERO)
        self.estimated = True
        return True

    def agree(self, left: Value, right: Value) -> bool:
        return self.relate("=", left, right)

    def sign(self, value: Value) -> int:
        self.branched = True
        return values.sign(value)

    def relate(self, relation: str, left: Value, right: Value, *, sure: bool = False) -> bool:
        """One of = != < <= > >=. Narrow balls that overlap count as equal, unless `sure`."""
        if relation in (">", ">="):
            relation, left, right = relation.replace(">", "<"), right, left
        ordering = relation in ("<", "<=")
        if ordering:
            left, right = self._real(left, sure), self._real(right, sure)
        if type(left) is Infinity and type(right) is Infinity and left == right:
            return relation in ("=", "<=")
        difference = values.subtract(left, right)
        if ordering and not sure and len(self.margins) < _MOST_MARGINS:
            self.margins.append(values.negate(difference))
        if type(difference) is acb and difference.contains(0) and not difference.is_zero():
            if sure or relation in ("!=", "<"):
                raise Tie("the sides cannot be told apart")
            if ordering and self.precision < _TIE_PRECISION and not self.estimated:
                raise Imprecise("the sides are too close to order")
            self._accept_tie(difference, left, right)
            return True
        if not ordering:
            return self.is_zero(difference) == (relation == "=")
        return values.sign(difference) < (0 if relation == "<" else 1)

    def power(self, base: Value, exponent: Value) -> Value:
        """The principal value, with 0^0 = 1."""
        if type(base) is Infinity or type(exponent) is Infinity:
            return _infinite_power(base, exponent)
        n = whole(exponent)
        if n == 0 or (type(base) is fmpq and base == 1):
            return UNIT
        if is_exact(base) and not base:
            if values.sign(values.real_part(exponent)) > 0:
                return ZERO
            kind = Meaningless if ball(exponent).real < 0 else Undefined
            raise kind("0 to a power whose real part is not positive")
        if n == 1:
            return base
        if type(base) is fmpq and type(exponent) is fmpq and n is None:
            if (root := _exact_root(base, exponent.q)) is not None:
                return self.power(root, fmpq(exponent.p))
        elif n is not None and is_exact(base):
            if base in (-UNIT, values.IMAGINARY, -values.IMAGINARY):
                return _exact_power(base, n % 4)
            if (bits := abs(n) * values.height(base)) <= self.exact_bits:
                self.charge(1 + (bits / (2000 if type(base) is fmpq else 150)) ** 1.4)
                return _exact_power(base, n)
        self.charge(2 if n is not None else 12)
        z = ball(base)
        if type(exponent) is fmpq and exponent.q == 2:
            return finite(z.sqrt() ** exponent.p)
        return finite(z ** (ball(exponent) if n is None else n))

    def apply(self, function: Function, arguments: Sequence[Value]) -> Value:
        self.charge(2)
        if function.undefined is not None and function.undefined(*arguments):
            raise Undefined(f"{function.name} is undefined there")
        if function.exact is not None and (value := function.exact(self, *arguments)) is not None:
            return value
        if any(type(argument) is Infinity for argument in arguments):
            return _at_infinity(function, arguments)
        if (value := function.expanded(self, arguments)) is not None:
            return value
        if function.ball is None:
            raise Unresolved(f"{function.name} cannot be computed for these arguments")
        balls = [[*map(ball, a)] if isinstance(a, list) else ball(a) for a in arguments]
        for each in balls:
            for z in each if isinstance(each, list) else [each]:
                if (size := values.magnitude(z)) > function.largest:
                    raise Unresolved(f"an argument of {function.name} is too large")
                if size > 6 and function.cost > 50:
                    self.charge(function.cost * 2.0 ** (size - 7))
        self.charge(function.cost)
        result = finite(acb(function.ball(*balls)))
        return values.tidy(result) if self.exact_bits > FEW_BITS else result

    def _real(self, value: Value, sure: bool) -> Value:
        imaginary = values.imaginary_part(value)
        if type(imaginary) is acb and imaginary.contains(0) and not sure:
            self._accept_tie(imaginary, value, value)
            self.estimated = True
            return values.real_part(value)
        if not values.is_real(value):
            raise Meaningless("a side of an inequality is not real")
        return value

    def _accept_tie(self, difference: Any, left: Value, right: Value) -> None:
        size = max(ball(left).abs_lower(), ball(right).abs_lower())
        if not size > 0:
            if self.precision < _TIE_PRECISION and not self.estimated:
                raise Imprecise("both sides may be zero")
            size = arb(1)
        bits = values.magnitude(size) - 1 - values.magnitude(difference)
        digits = int(min(bits, self.precision) / _BITS_PER_DIGIT)
        if digits < self.digits:
            raise Imprecise(f"fewer than {self.digits} digits are known")
        self.agreed_digits = min(digits, self.agreed_digits or digits)


def with_enough_precision(
    compute: Callable[[BallField], Result],
    effort: Effort,
    digits: int | None = None,
    least: int = 0,
    kind: type[BallField] = BallField,
) -> Result:
    """Evaluate at rising precision, until nothing is `Imprecise`."""
    precision = first = max(least, _precision_for(digits) if digits else _FIRST_PRECISION)
    while True:
        field = kind(precision, effort, digits)
        try:
            with field.working_at(precision):
                return compute(field)
        except Imprecise:
            wanted = _precision_for(field.digits)
            most = max(first, wanted) * 2 if field.estimated else max(MOST_PRECISION, 2 * wanted)
            if precision >= most:
                raise
            precision = min(
                most, max(wanted, precision * 3 // 2 if field.estimated else precision * 4)
            )


def _precision_for(digits: int) -> int:
    return ceil(digits * _BITS_PER_DIGIT) + 104


def _exact_power(base: Value, n: int) -> Value:
    if type(base) is fmpq:
        return base**n
    base, result = values.invert(base) if n < 0 else base, UNIT
    for bit in f"{abs(n):b}":
        result = result * result * base if bit == "1" else result * result
    return result


def _exact_root(base: fmpq, degree: Any) -> Value | None:
    if degree > 64 or (base < 0 and degree != 2):
        return None
    root = fmpq(abs(base.p).root(int(degree)), base.q.root(int(degree)))
    if root ** int(degree) != abs(base):
        return None
    return root if base > 0 else Gaussian(ZERO, root)


def _infinite_power(base: Value, exponent: Value) -> Value:
    if base == values.INFINITY and type(exponent) is fmpq and exponent:
        return base if exponent > 0 else ZERO
    if type(exponent) is Infinity and type(base) is not Infinity and values.sign(base) > 0:
        growth = values.sign(exponent) * values.sign(values.subtract(base, UNIT))
        if growth:
            return values.INFINITY if growth > 0 else ZERO
    raise Undefined("this power with oo is undefined")


def _at_infinity(function: Function, arguments: Sequence[Value]) -> Value:
    *others, last = arguments
    if type(last) is Infinity and not any(type(other) is Infinity for other in others):
        real, _ = parts(last.direction)
        if real and (limit := function.limits[real < 0]) is not None:
            return limit
    raise Undefined(f"{function.name} has no known limit there")
