"""Several numbers that go through a computation together, so that it runs only once."""

from __future__ import annotations

from itertools import repeat
from typing import Any

from conjcheck.algebra.extension import Extension
from conjcheck.arithmetic.field import Field
from conjcheck.arithmetic.number import Number, Scalar, align


class Batch(Extension):
    __slots__ = ("field", "raws")

    def __init__(self, field: Field, raws: list[Any]) -> None:
        self.field, self.raws = field, raws

    def _beside(self, other: Scalar) -> Any:
        if type(other) is Batch:
            return other.raws
        if type(other) is Number and other.field is self.field:
            return repeat(other.raw)
        aligned = align(Number(self.field, None), other)
        return None if aligned is None else repeat(aligned[2])

    def __add__(self, other: Scalar) -> Any:
        if (raws := self._beside(other)) is None:
            return NotImplemented
        return Batch(self.field, [*map(self.field.add, self.raws, raws)])

    def __sub__(self, other: Scalar) -> Any:
        if (raws := self._beside(other)) is None:
            return NotImplemented
        return Batch(self.field, [*map(self.field.subtract, self.raws, raws)])

    def __mul__(self, other: Scalar) -> Any:
        if type(other) is int and other == 1:
            return self
        if (raws := self._beside(other)) is None:
            return NotImplemented
        return Batch(self.field, [*map(self.field.multiply, self.raws, raws)])

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Batch:
        return Batch(self.field, [*map(self.field.negate, self.raws)])

    def inverse(self) -> Batch:
        return Batch(self.field, [*map(self.field.invert, self.raws)])


def entry(value: Scalar, index: int) -> Scalar:
    """Of a batch, or of a number that is the same for all."""
    return Number(value.field, value.raws[index]) if type(value) is Batch else value
