"""The int that an `Integer` parameter is, from which no float can arise."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from conjcheck.arithmetic.number import exact
from conjcheck.arithmetic.values import Unresolved

_MOST_BITS = 2**22


class Whole(int):
    """A plain int would let `holds(1/n*n == 1)` be decided in floating point, unseen."""

    def __truediv__(self, other: Any) -> Any:
        return Fraction(int(self), other) if isinstance(other, int) else NotImplemented

    def __rtruediv__(self, other: Any) -> Any:
        return Fraction(other, int(self)) if isinstance(other, int) else NotImplemented

    def __pow__(self, other: Any, modulus: Any = None) -> Any:
        if isinstance(other, Fraction):
            return self ** int(other) if other.denominator == 1 else exact(int(self)) ** other
        return _power(int(self), other, modulus) if isinstance(other, int) else NotImplemented

    def __rpow__(self, other: Any, modulus: Any = None) -> Any:
        return _power(other, int(self), modulus) if isinstance(other, int) else NotImplemented


def _power(base: int, exponent: int, modulus: int | None) -> Any:
    base, exponent = int(base), int(exponent)
    if modulus is not None:
        return Whole(pow(base, exponent, modulus))
    if abs(exponent) * (abs(base).bit_length() - 1) > _MOST_BITS:
        raise Unresolved("a power is too large to compute exactly")
    return Whole(base**exponent) if exponent >= 0 else Fraction(base) ** exponent


def _keep_whole(name: str) -> None:
    plain = getattr(int, name)

    def method(*operands: Any) -> Any:
        result = plain(*operands)
        return Whole(result) if type(result) is int else result

    setattr(Whole, name, method)


for _operation in ("add", "sub", "mul", "floordiv", "mod"):
    _keep_whole(f"__{_operation}__")
    _keep_whole(f"__r{_operation}__")
for _operation in ("neg", "pos", "abs"):
    _keep_whole(f"__{_operation}__")
