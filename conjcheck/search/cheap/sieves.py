"""Primes and multiplicative functions of many integers at once, from a table of least factors."""

from __future__ import annotations

from collections.abc import Callable
from math import isqrt

import numpy as np

from conjcheck.search.cheap.floats import Array

#: The table takes two bytes for each integer up to here.
LARGEST = 2**26

#: From a prime, its exponent and its power: what each function takes from it, and how they join.
_RULES: dict[str, tuple[Callable[[Array, Array, Array], Array], Callable[..., Array]]] = {
    "totient": (lambda p, k, power: power - power // p, np.multiply),
    "divisor_sigma": (lambda p, k, power: (power * p - 1) // (p - 1), np.multiply),
    "divisor_count": (lambda p, k, power: k + 1, np.multiply),
    "mobius": (lambda p, k, power: np.where(k == 1, -1, 0), np.multiply),
    "primenu": (lambda p, k, power: 1, np.add),
    "primeomega": (lambda p, k, power: k, np.add),
}
FUNCTIONS = (*_RULES, "isprime", "primepi")


class Sieve:
    def __init__(self) -> None:
        #: 0 for a prime.
        self._least: Array = np.zeros(0, np.uint16)
        self._primes: Array = None

    def growth_for(self, top: int) -> int:
        """The length of the table that must be made first, or 0."""
        return 0 if top < len(self._least) else min(LARGEST, max(2 * top, 1024)) + 1

    def values(self, name: str, n: Array) -> Array:
        """For integers from 1 to `LARGEST`."""
        if length := self.growth_for(int(n.max(initial=1))):
            self._build(length)
        if name == "isprime":
            return (self._least[n] == 0).astype(np.int64)
        if name == "primepi":
            self._primes = (
                np.flatnonzero(self._least == 0) if self._primes is None else self._primes
            )
            return np.searchsorted(self._primes, n, side="right")
        rule, join = _RULES[name]
        result = np.full(len(n), join is np.multiply, np.int64)
        places = np.flatnonzero(n > 1)
        rest = n[places].astype(np.int32)
        while len(places):
            least = self._least[rest]
            p = np.where(least == 0, rest, least)
            rest, power, exponent = rest // p, p.astype(np.int64), np.ones(len(p), np.int64)
            again = np.flatnonzero(rest % p == 0)
            while len(again):
                rest[again] //= p[again]
                power[again] *= p[again]
                exponent[again] += 1
                again = again[rest[again] % p[again] == 0]
            result[places] = join(result[places], rule(p.astype(np.int64), exponent, power))
            places, rest = places[rest > 1], rest[rest > 1]
        return result

    def _build(self, length: int) -> None:
        root = isqrt(length)
        is_prime = np.ones(root + 1, bool)
        for p in range(2, isqrt(root) + 1):
            is_prime[p * p :: p] = False
        self._least, self._primes = np.zeros(length, np.uint16), None
        for p in np.flatnonzero(is_prime)[:1:-1].tolist():
            self._least[p * p :: p * (1 + p % 2)] = p
        self._least[:2] = 1


def primes_among(n: Array) -> Array:
    """By a sieve of just the stretch that they span, which may lie far past the table."""
    low, high = int(n.min()), int(n.max())
    is_prime = np.ones(high - low + 1, bool)
    small = np.arange(2, isqrt(high) + 1)
    for p in small[Sieve().values("isprime", small) == 1].tolist():
        is_prime[max(p * p, -(-low // p) * p) - low :: p] = False
    return is_prime[n - low].astype(np.int64)
