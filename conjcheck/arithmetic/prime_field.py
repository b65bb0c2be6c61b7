"""Residues modulo a random prime, with or without bounds on the polynomials behind them."""

from __future__ import annotations

from math import log2
from random import Random
from typing import Any, TypeAlias

from flint import fmpz, fmpz_mod, fmpz_mod_ctx

from conjcheck.arithmetic.field import Field
from conjcheck.arithmetic.gaussian import Exact, as_fraction


def random_modulus(bits: int, random: Random) -> tuple[int, int]:
    """A prime drawn uniformly from those ≡ 1 (mod 4) of this length, and a root of -1."""
    while True:
        prime = random.getrandbits(bits - 3) << 2 | 1 << (bits - 1) | 1
        if fmpz(prime).is_probable_prime():
            return prime, int(fmpz(prime - 1).sqrtmod(prime))


class PrimeField(Field):
    """The modulus may also be a product of large primes, whose zero divisors are very rare."""

    def __init__(self, prime: int, root_of_minus_one: int) -> None:
        super().__init__()
        self._residue = fmpz_mod_ctx(prime)
        self._root = root_of_minus_one

    def constant(self, value: Exact) -> fmpz_mod:
        real, imag, denominator = as_fraction(value)
        residue = self._residue(real + imag * self._root)
        return residue if denominator == 1 else residue * self.invert(self._residue(denominator))

    def invert(self, value: fmpz_mod) -> fmpz_mod:
        if value == 0:
            raise ZeroDivisionError("division by zero")
        return value.inverse()

    def is_zero(self, value: fmpz_mod) -> bool:
        return bool(value == 0)

    def text(self, value: fmpz_mod) -> str:
        return str(int(value))


#: A residue of P/Q, where P and Q are polynomials in the unknowns over Z[i], with bounds on
#: deg P, deg Q, log2 |P| and log2 |Q|. Here |P| is the sum of the coefficients' absolute values.
Measured: TypeAlias = tuple[Any, int, int, int, int]


class MeasuringField(Field):
    """A prime field that also derives what the Schwartz-Zippel bound needs.

    No cancellation is assumed, so the bounds are safe and often far from sharp.
    """

    def __init__(self, prime: int, root_of_minus_one: int) -> None:
        super().__init__()
        self._plain = PrimeField(prime, root_of_minus_one)
        self.add, self.multiply, self.negate = _add, _multiply, _negate
        self.subtract = lambda left, right: _add(left, _negate(right))
        # A false claim slips through only if a difference vanishes by accident, or a value that
        # steered the computation does. One false difference is enough, hence max and not sum.
        self._compared = (0, 0)
        self._steered = (0, 0)

    @property
    def degree(self) -> int:
        return self._compared[0] + self._steered[0]

    @property
    def height(self) -> int:
        return self._compared[1] + self._steered[1]

    def unknown(self, value: Exact) -> Measured:
        return self._plain.constant(value), 1, 0, 0, 0

    def constant(self, value: Exact) -> Measured:
        real, imag, denominator = as_fraction(value)
        above, below = _log2_ceiling(abs(real) + abs(imag)), _log2_ceiling(denominator)
        return self._plain.constant(value), 0, 0, above, below

    def invert(self, value: Measured) -> Measured:
        if self.is_zero(value):
            raise ZeroDivisionError("division by zero")
        residue, top, bottom, top_height, bottom_height = value
        return self._plain.invert(residue), bottom, top, bottom_height, top_height

    def steer_by(self, value: Measured) -> Measured:
        self.branched |= value[1] > 0
        return self.invert(value)

    def is_zero(self, value: Measured) -> bool:
        self._steered = (self._steered[0] + value[1], self._steered[1] + value[3])
        return self._plain.is_zero(value[0])

    def agree(self, left: Measured, right: Measured) -> bool:
        residue, degree, _, height, _ = self.subtract(left, right)
        self._compared = (max(self._compared[0], degree), max(self._compared[1], height))
        return self._plain.is_zero(residue)

    def text(self, value: Measured) -> str:
        return self._plain.text(value[0])


def log2_false_pass(degree: int, height: int, bits: int) -> float:
    """log2 of a bound on the chance that a non-zero polynomial looks zero at one point.

    It vanishes at a uniform point with chance at most degree/(p - 1). The prime may also divide
    a coefficient's norm: at most 2·height/(bits - 1) primes of this length do, out of more than
    2^(bits - 2)/bits. The factor 2 allows for the points that are drawn again at a pole.
    """
    return min(0.0, log2(2 * max(1, degree + 5 * height)) - (bits - 1))


def _log2_ceiling(number: int) -> int:
    return max(0, number - 1).bit_length()


def _add(left: Measured, right: Measured) -> Measured:
    x, a, b, c, d = left
    y, e, f, g, h = right
    a, e, c, g = a + f, e + b, c + h, g + d
    return x + y, a if a > e else e, b + f, (c if c > g else g) + 1, d + h


def _multiply(left: Measured, right: Measured) -> Measured:
    x, a, b, c, d = left
    y, e, f, g, h = right
    return x * y, a + e, b + f, c + g, d + h


def _negate(value: Measured) -> Measured:
    return -value[0], *value[1:]
