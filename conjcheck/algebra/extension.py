"""What series and square roots have in common: they extend the numbers of any arithmetic."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any, NoReturn

from conjcheck.arithmetic.number import ONE, Scalar, power
from conjcheck.errors import ClaimError


class Extension(ABC):
    """Derives the other operators from +, * and the inverse."""

    __slots__ = ()

    @abstractmethod
    def __add__(self, other: Scalar) -> Any: ...

    @abstractmethod
    def __mul__(self, other: Scalar) -> Any: ...

    @abstractmethod
    def inverse(self) -> Any: ...

    def __radd__(self, other: Scalar) -> Any:
        return self + other

    def __rmul__(self, other: Scalar) -> Any:
        return self * other

    def __neg__(self) -> Any:
        return self * -1

    def __sub__(self, other: Scalar) -> Any:
        return self + -other

    def __rsub__(self, other: Scalar) -> Any:
        return -self + other

    def __truediv__(self, other: Scalar) -> Any:
        return self * (ONE / other)

    def __rtruediv__(self, other: Scalar) -> Any:
        inverse = self.inverse()
        return inverse if other is ONE or (type(other) is int and other == 1) else inverse * other

    def __pow__(self, exponent: int) -> Any:
        return power(self, exponent, ONE)

    def __eq__(self, other: object) -> NoReturn:
        raise ClaimError("a series or a square root cannot be tested with == or in an `if`")

    def __bool__(self) -> bool:
        return self != 0
