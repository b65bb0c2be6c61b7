"""Exact values: rationals and Gaussian rationals, and their text form."""

from __future__ import annotations

import re
from typing import TypeAlias

from flint import fmpq, fmpz


class Gaussian:
    """a + b·i with b ≠ 0. Real values stay `fmpq`, which is several times faster."""

    __slots__ = ("imag", "real")

    def __init__(self, real: fmpq, imag: fmpq) -> None:
        self.real, self.imag = real, imag

    def __add__(self, other: Exact) -> Exact:
        if isinstance(other, Gaussian):
            return gaussian(self.real + other.real, self.imag + other.imag)
        return Gaussian(self.real + other, self.imag)

    def __mul__(self, other: Exact) -> Exact:
        if isinstance(other, Gaussian):
            real, imag = other.real, other.imag
            return gaussian(
                self.real * real - self.imag * imag, self.real * imag + self.imag * real
            )
        return gaussian(self.real * other, self.imag * other)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Gaussian:
        return Gaussian(-self.real, -self.imag)

    def __sub__(self, other: Exact) -> Exact:
        return self + -other

    def __rsub__(self, other: Exact) -> Exact:
        return -self + other

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Gaussian) and parts(self) == parts(other)

    def __hash__(self) -> int:
        return hash((self.real.p, self.real.q, self.imag.p, self.imag.q))


Exact: TypeAlias = fmpq | Gaussian

_ZERO = fmpq(0)
_RATIONAL = r"[0-9]+(?:/0*[1-9][0-9]*)?"
_EXACT = re.compile(
    rf"(?:(?P<real>-?{_RATIONAL})(?=$|[+-]))?(?:(?P<sign>[+-]?)(?:(?P<imag>{_RATIONAL})\*)?I)?"
)


def gaussian(real: fmpq, imag: fmpq) -> Exact:
    return Gaussian(real, imag) if imag else real


def parts(value: Exact) -> tuple[fmpq, fmpq]:
    return (value.real, value.imag) if isinstance(value, Gaussian) else (value, _ZERO)


def reciprocal(value: Exact) -> Exact:
    if isinstance(value, Gaussian):
        norm = value.real**2 + value.imag**2
        return Gaussian(value.real / norm, -value.imag / norm)
    return fmpq(1) / value


def as_fraction(value: Exact) -> tuple[int, int, int]:
    """Integers (a, b, d) with value = (a + b·i)/d."""
    if isinstance(value, fmpq):
        return int(value.p), 0, int(value.q)
    real, imag = parts(value)
    denominator = real.q.lcm(imag.q)
    return int((real * denominator).p), int((imag * denominator).p), int(denominator)


def exact_text(value: Exact) -> str:
    """`3/2`, `-I` or `1/2+3*I`. FLINT prints the digits, so Python's limit on them is no bar."""
    real, imag = parts(value)
    if not imag:
        return str(real)
    size = "I" if abs(imag) == 1 else f"{abs(imag)}*I"
    sign = "-" if imag < 0 else "+"
    return f"{real}{sign}{size}" if real else f"{sign}{size}".lstrip("+")


def parse_exact(text: object) -> Exact:
    """The inverse of `exact_text`."""
    match = _EXACT.fullmatch(text) if isinstance(text, str) and text else None
    if match is None:
        raise ValueError(f"{text!r} is not an exact number, such as '3/2' or '1-2*I'")
    real = _parse_rational(match["real"] or "0")
    if match["sign"] is None:
        return real
    imag = _parse_rational(match["imag"] or "1")
    return gaussian(real, -imag if match["sign"] == "-" else imag)


def _parse_rational(text: str) -> fmpq:
    numerator, _, denominator = text.partition("/")
    return fmpq(fmpz(numerator), fmpz(denominator or "1"))
