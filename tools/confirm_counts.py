"""Print TSASM counts, each confirmed by a second computation. Arguments: the values of N.

By the paper's Proposition 4.4, the count at N is also that at N - 1 with a weight of 2 for each
non-zero diagonal entry. That is computed here modulo a prime, with no code in common.
"""

import sys

import numpy as np

from conjcheck.xxz import tsasm_count

#: Small enough that a line's sums fit in 64 bits before they are reduced.
_PRIME = 1_000_000_007


def weighted_count(N: int) -> int:
    """A_TS(2N+1; 2, 1) modulo the prime. Bit k of an index is the partial sum of line k."""
    counts = np.zeros(2**N, np.uint64)
    counts[sum(2**line for line in range(1, N, 2))] = 1
    for line in reversed(range(N)):
        zero, one = counts.reshape(2, -1)
        zero[:], one[:] = zero + 2 * one, one + 2 * zero
        for other in reversed(range(line)):
            states = counts.reshape(2, -1, 2, 2**other)
            states[0, :, 0] += states[1, :, 1]
            states[1, :, 1] = states[0, :, 0]
        counts = zero % _PRIME
    return int(counts[0])


def main(sizes: list[int]) -> int:
    for N in sizes:
        count = tsasm_count(N)
        if count % _PRIME != weighted_count(N - 1):
            print(f"N = {N}: the two computations disagree")
            return 1
        print(f"| {N} | {count} |", flush=True)
    return 0


if __name__ == "__main__":
    sys.exit(main([int(word) for word in sys.argv[1:]]))
