"""The arithmetic under a formula. One evaluation of the tree serves every calculator."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import reduce
from operator import add, mul
from typing import Any, ClassVar

from flint import fmpq

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import BallField
from conjcheck.arithmetic.field import CONSTANTS
from conjcheck.arithmetic.function import Function
from conjcheck.arithmetic.number import Number, Scalar, applied, exact_value
from conjcheck.arithmetic.values import Value

#: Exact values up to this many bits cost no more than any others.
_SMALL_BITS = 128
#: Past this, a sum of indeterminates is left to the arithmetics that sample.
_MOST_SYMBOLIC_TERMS = 2000


class Calculator(ABC):
    has_series: ClassVar[bool] = False
    #: Whether a root was taken of a series that vanishes, as in sqrt(x^2), which holds for x > 0.
    has_turned = False

    def expanded(self, node: Any, scope: Any) -> Any:
        """An infinite sum, an integral or the like, whose value is a power series."""
        raise v.Unsupported("it has no power series")

    @property
    def field(self) -> BallField:
        """For what only balls can do, such as an integral."""
        raise v.Unsupported("it has no limits, integrals or infinite sums")

    @abstractmethod
    def number(self, value: Value) -> Any: ...

    @abstractmethod
    def concrete(self, value: Any) -> Value:
        """For a limit of a sum, an index or a test, which cannot stay unknown."""

    @abstractmethod
    def total(self, terms: Sequence[Any]) -> Any: ...

    @abstractmethod
    def product(self, factors: Sequence[Any]) -> Any: ...

    @abstractmethod
    def negative(self, value: Any) -> Any: ...

    @abstractmethod
    def quotient(self, top: Any, bottom: Any) -> Any: ...

    @abstractmethod
    def power(self, base: Any, exponent: Any) -> Any: ...

    @abstractmethod
    def apply(self, function: Function, arguments: Sequence[Any]) -> Any: ...

    @abstractmethod
    def allow_terms(self, count: int) -> None:
        """Raise unless a sum or product of this length is worth beginning."""


class BallCalculator(Calculator):
    """Values stay exact while they can, and all work is counted."""

    def __init__(self, field: BallField) -> None:
        self._field = field

    @property
    def field(self) -> BallField:
        return self._field

    def number(self, value: Value) -> Value:
        return value

    def concrete(self, value: Value) -> Value:
        return value

    def total(self, terms: Sequence[Value]) -> Value:
        self._field.charge(2 * len(terms))
        return self._bounded(reduce(v.add, terms))

    def product(self, factors: Sequence[Value]) -> Value:
        self._field.charge(2 * len(factors))
        return self._bounded(reduce(v.multiply, factors))

    def negative(self, value: Value) -> Value:
        return v.negate(value)

    def quotient(self, top: Value, bottom: Value) -> Value:
        self._field.charge(4)
        return self._bounded(v.divide(top, bottom))

    def power(self, base: Value, exponent: Value) -> Value:
        return self._field.power(base, exponent)

    def apply(self, function: Function, arguments: Sequence[Value]) -> Value:
        return self._field.apply(function, arguments)

    def allow_terms(self, count: int) -> None:
        if count > self._field.effort.left:
            raise v.OutOfEffort("a sum or product has more terms than the profile allows")

    def _bounded(self, value: Value) -> Value:
        """An exact value, at the price of its size, or its ball if it has grown too large."""
        if not v.is_exact(value) or (bits := v.height(value)) < _SMALL_BITS:
            return value
        # Fractions cost a gcd, which integers do not.
        bits_per_unit = 300 if type(value) is fmpq and value.q == 1 else 60
        self._field.effort.spend((bits / bits_per_unit) ** 1.2 / 10)
        return value if bits <= self._field.exact_bits else v.ball(value)


class FieldCalculator(Calculator):
    """On a claim's own numbers, so in any arithmetic."""

    def number(self, value: Value) -> Scalar:
        if not v.is_exact(value):
            raise v.Unsupported(f"it has no {v.text(value)}")
        return Number(CONSTANTS, value)

    def concrete(self, value: Scalar) -> Value:
        if (found := exact_value(value)) is None:
            raise v.Unsupported("a range, an index or a test depends on a variable")
        return found

    def total(self, terms: Sequence[Scalar]) -> Scalar:
        return reduce(add, terms)

    def product(self, factors: Sequence[Scalar]) -> Scalar:
        return reduce(mul, factors)

    def negative(self, value: Scalar) -> Scalar:
        return -value

    def quotient(self, top: Scalar, bottom: Scalar) -> Scalar:
        return top / bottom

    def power(self, base: Scalar, exponent: Scalar) -> Scalar:
        return base**exponent

    def apply(self, function: Function, arguments: Sequence[Any]) -> Scalar:
        return applied(function, arguments)

    def allow_terms(self, count: int) -> None:
        if count > _MOST_SYMBOLIC_TERMS:
            raise v.Unsupported("a sum or product is too long")
