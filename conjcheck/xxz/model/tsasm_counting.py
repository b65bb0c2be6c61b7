"""Counting TSASMs without listing them.

The upper left N×N block is symmetric, and the medians fix the sums of its lines to 0, 1, 0, ….
Its entries are taken off one at a time, from the median outwards. A state has a bit for each line:
the sum of what is left of it, which in an ASM is always 0 or 1. An entry ±1 changes the sums of
both its lines, which must agree beforehand.
"""

from functools import cache
from typing import Any

from conjcheck import Scalar
from conjcheck.algebra import integer_polynomials, substitute
from conjcheck.xxz.model.notation import halves

#: Each step up doubles the time and the memory, which is about 1 GB at N = 28.
LARGEST_COUNTED = 31
_LIMB_BITS = 32
_NEAR_BITS = 6
_ROWS_AT_ONCE = 1024


def A_TS(N: int, t: Scalar, tau: Scalar) -> Scalar:
    """A_TS(2N+1; t, τ)."""
    return substitute(generating_polynomial(N), {"t": t, "tau": tau})


@cache
def generating_polynomial(N: int) -> Any:
    """By symmetry, μ and ν count the block's non-zero entries on and above its diagonal."""
    t, tau = integer_polynomials("t", "tau")
    weights = {_medians(N): t**0}
    for line in reversed(range(N)):
        own = 1 << line
        for other in reversed(range(line + 1)):
            both, factor = own | 1 << other, t if other == line else tau
            for state, weight in list(weights.items()):
                if state & both in (0, both):
                    weights[state ^ both] = weights.get(state ^ both, 0) + factor * weight
        weights = {state: weight for state, weight in weights.items() if not state & own}
    return weights[0]


def tsasm_count(N: int) -> int:
    """The number of TSASMs of order 2N+1.

    >>> [tsasm_count(N) for N in range(7)]
    [1, 1, 1, 2, 4, 13, 46]
    """
    import numpy as np

    start = _medians(N)
    if N > LARGEST_COUNTED:
        raise ValueError(f"TSASMs are counted up to N = {LARGEST_COUNTED}, and {N} is past that")
    # The counts of all states, as digits in base 2^32 that are carried once for each line.
    limbs = [np.zeros(1 << N, np.uint8)]
    limbs[0][start] = 1
    for _ in range(N):
        limbs = [_without_last_line(limb) for limb in _carried(limbs)]
    return sum(int(limb[0]) << _LIMB_BITS * k for k, limb in enumerate(limbs))


def _medians(N: int) -> int:
    halves(N)
    return sum(1 << line for line in range(1, N, 2))


def _carried(limbs: list[Any]) -> list[Any]:
    """In the narrowest integers that are safe: no count can come to exceed the sum of all."""
    import numpy as np

    for k in range(len(limbs) + 1):
        total = float(limbs[k].sum(dtype=np.float64)) * (1 + 1e-6)
        if k == len(limbs) - 1 and total < 2**63:
            limbs[k] = limbs[k].astype(np.min_scalar_type(int(total)), copy=False)
            break
        limbs[k] = limbs[k].astype(np.uint64, copy=False)
        carry = limbs[k] >> _LIMB_BITS
        limbs[k] &= (1 << _LIMB_BITS) - 1
        limbs[k + 1 : k + 2] = [sum(limbs[k + 1 : k + 2], start=carry)]
    return limbs


def _without_last_line(counts: Any) -> Any:
    """The highest bit is the line's own."""
    zero, one = counts.reshape(2, -1)
    zero += one
    one[:] = zero
    line = len(zero).bit_length() - 1
    near = min(_NEAR_BITS, line)
    for other in reversed(range(near, line)):
        _mix(zero, one, 1 << other)
    # NumPy is slow on short runs, so the lowest bits are made the highest, a piece at a time.
    zero, one = zero.reshape(-1, 1 << near), one.reshape(-1, 1 << near)
    for start in range(0, len(zero), _ROWS_AT_ONCE):
        rows = slice(start, start + _ROWS_AT_ONCE)
        pieces = zero[rows].T.copy(), one[rows].T.copy()
        for other in reversed(range(near)):
            _mix(pieces[0], pieces[1], len(zero[rows]) << other)
        zero[rows] = pieces[0].T
    return zero.reshape(-1).copy()


def _mix(zero: Any, one: Any, stride: int) -> None:
    """Two states whose own and other bits are 00 and 11 each gain the count of the other."""
    low, high = zero.reshape(-1, 2, stride)[:, 0], one.reshape(-1, 2, stride)[:, 1]
    low += high
    high[:] = low
