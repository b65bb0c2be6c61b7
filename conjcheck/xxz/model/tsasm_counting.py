"""Counting TSASMs without listing them."""

from conjcheck.xxz.model.notation import halves


def tsasm_count(N: int) -> int:
    """The number of TSASMs of order 2N+1.

    The upper left N×N block is symmetric, and the medians fix the sums of its lines to 0, 1, 0, ….
    Its entries are taken off one at a time, from the median outwards. A state has a bit for each
    line: the sum of what is left of it, which in an ASM is always 0 or 1.

    >>> [tsasm_count(N) for N in range(7)]
    [1, 1, 1, 2, 4, 13, 46]
    """
    halves(N)
    counts = {sum(1 << line for line in range(1, N, 2)): 1}
    for line in reversed(range(N)):
        own = 1 << line
        # An entry ±1 changes the sums of both its lines, which must agree beforehand.
        for other in reversed(range(line + 1)):
            both = own | 1 << other
            for state, count in list(counts.items()):
                if state & both in (0, both):
                    counts[state ^ both] = counts.get(state ^ both, 0) + count
        counts = {state: count for state, count in counts.items() if not state & own}
    return sum(counts.values())
