"""Exact arithmetic on arrays: in 64 bits where nothing can overflow, and otherwise on objects."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from flint import fmpq, fmpz

from conjcheck.search.cheap.floats import Array

LIMIT = 2**62
#: Below this, a quotient in floating point is off by 1 at most, so a product can be reduced by it.
_FLOAT_MODULUS = 2**50


class Wide(Exception):
    """A value needs more than 64 bits, or is no integer."""


def is_small(a: Array) -> bool:
    return bool(a.dtype != object)


def top(a: Array) -> int:
    return max(int(a.max(initial=0)), -int(a.min(initial=0)))


def bits(a: Array) -> int:
    """Of objects, judged from a few."""
    if is_small(a):
        return 64
    some = a[:: max(1, len(a) // 7)].tolist() + a[-1:].tolist()
    return max((x.height_bits() if type(x) is fmpq else x.bit_length() for x in some), default=0)


def objects(values: Iterable[Any], count: int) -> Array:
    return np.fromiter(values, object, count)


def mapped(function: Callable[..., Any], *arrays: Array) -> Array:
    return objects(map(function, *(a.tolist() for a in arrays)), len(arrays[0]))


def has_fractions(a: Array) -> bool:
    return not is_small(a) and fmpq in set(map(type, a))


def narrowed(a: Array) -> Array:
    """In 64 bits if it fits, and with no whole number left as a fraction."""
    if has_fractions(a):
        a = mapped(lambda x: x.p if type(x) is fmpq and x.q == 1 else x, a)
    if is_small(a) or has_fractions(a) or bits(a) > 62:
        return a
    return a.astype(np.int64) if top(a) < LIMIT else a


def product_modulo(a: Array, b: Array, m: Array) -> Array:
    if not is_small(m) or top(m) < 2**31:
        return a * b % m
    quotient = (a.astype(float) * b / m).astype(np.int64)
    return (a * b - quotient * m) % m  # what wraps around cancels


def as_modulus(m: Array) -> Array:
    return m if is_small(m) and top(m) < _FLOAT_MODULUS else m.astype(object)


def power_modulo(base: Array, exponent: Array, m: Array) -> Array:
    if not is_small(m) or not is_small(exponent):
        found = mapped(lambda b, e, modulus: pow(fmpz(b), e, modulus), base, exponent, m)
        return found.astype(np.int64) if is_small(m) else found
    result = 1 % m
    needs_one_division = top(m) ** 2 * top(base) < LIMIT
    for bit in reversed(range(top(exponent).bit_length())):
        factor = 1 + (base - 1) * (exponent >> bit & 1)
        if needs_one_division:
            result = result * result * factor % m
        else:
            result = product_modulo(product_modulo(result, result, m), factor, m)
    return result
