"""Square roots without a choice of branch."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from conjcheck.algebra.extension import Extension
from conjcheck.arithmetic.number import Number, Scalar, as_number, is_zero
from conjcheck.errors import ClaimError


class Surd(Extension):
    """a + b·r, where r is a symbol with r² = radicand."""

    __slots__ = ("a", "b", "radicand")

    def __init__(self, a: Scalar, b: Scalar, radicand: Number) -> None:
        self.a, self.b, self.radicand = a, b, radicand

    def __add__(self, other: Scalar) -> Any:
        if (parts := self._parts_of(other)) is None:
            return NotImplemented
        return Surd(self.a + parts[0], self.b + parts[1], self.radicand)

    def __mul__(self, other: Scalar) -> Any:
        if (parts := self._parts_of(other)) is None:
            return NotImplemented
        a, b = parts
        if not isinstance(other, Surd):
            return Surd(self.a * a, self.b * a, self.radicand)
        return Surd(self.a * a + self.b * b * self.radicand, self.a * b + self.b * a, self.radicand)

    def inverse(self) -> Surd:
        norm = self.a * self.a - self.b * self.b * self.radicand
        return Surd(self.a / norm, -self.b / norm, self.radicand)

    def __repr__(self) -> str:
        return f"{self.a} + {self.b}*sqrt({self.radicand})"

    def _paired_with(self, other: Any) -> Iterator[tuple[str, Scalar, Scalar]]:
        if (parts := self._parts_of(other)) is None:
            raise ClaimError(f"cannot compare a number with {type(other).__name__}")
        yield "part without the root", self.a, parts[0]
        if not is_zero(self.radicand):
            yield "coefficient of the root", self.b, parts[1]

    def _parts_of(self, other: Any) -> tuple[Scalar, Scalar] | None:
        if not isinstance(other, Surd):
            return None if as_number(other) is None else (other, 0)
        if other.radicand is not self.radicand:
            raise ClaimError("two roots cannot be mixed: call either_root() once, and reuse it")
        return other.a, other.b


def either_root(radicand: Scalar) -> Scalar:
    """A square root, for a relation that is to hold whichever of the two it is.

    >>> r = either_root(2)
    >>> (1 + r) * (1 - r)
    -1 + 0*sqrt(2)
    """
    number = as_number(radicand)
    if number is None:
        raise ClaimError(f"either_root() takes a number, not {type(radicand).__name__}")
    # A copy, whose identity marks what was made from this root.
    return Surd(0, 1, Number(number.field, number.raw))
