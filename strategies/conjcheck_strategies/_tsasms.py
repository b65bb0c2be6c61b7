"""Totally-symmetric alternating sign matrices, built without rejection."""

from functools import cache

from hypothesis import strategies as st

from conjcheck_strategies._arguments import Count, counts

Matrix = tuple[tuple[int, ...], ...]
Sums = tuple[int, ...]


def tsasms(N: Count) -> st.SearchStrategy[Matrix]:
    """TSASMs of order 2N+1, as tuples of rows. Every one of them can be drawn.

    >>> from hypothesis import find
    >>> find(tsasms(1), lambda matrix: True)
    ((0, 1, 0), (1, -1, 1), (0, 1, 0))
    """
    return counts("N", N).flatmap(_tsasms)


@st.composite
def _tsasms(draw: st.DrawFn, N: int) -> Matrix:
    # The upper left quadrant is symmetric, and the medians fix the sums of its lines to 0, 1, 0, …
    # Its lines are drawn from the median outwards, each from those that can be completed.
    quarter = [[0] * (N + 1) for _ in range(N + 1)]
    for i in range(N + 1):
        quarter[i][N] = quarter[N][i] = (-1) ** i
    sums = tuple(i % 2 for i in range(N))
    while sums:
        line, sums = draw(st.sampled_from(_last_lines(sums)))
        for j, entry in enumerate(line):
            quarter[len(sums)][j] = quarter[j][len(sums)] = entry
    upper = [(*row, *row[-2::-1]) for row in quarter]
    return (*upper, *upper[-2::-1])


@cache
def _last_lines(sums: Sums) -> list[tuple[Sums, Sums]]:
    """The choices for the last line of a symmetric block with these line sums, and what is left."""
    *others, own = sums
    partial: list[tuple[Sums, int]] = [((0,), own), ((2 * own - 1,), 1 - own)]
    for other in reversed(others):
        partial = [((0, *line), left) for line, left in partial] + [
            ((2 * left - 1, *line), 1 - left) for line, left in partial if left == other
        ]
    choices = [
        (line, tuple(total - entry for total, entry in zip(others, line, strict=False)))
        for line, left in partial
        if left == 0
    ]
    return [(line, rest) for line, rest in choices if not rest or _last_lines(rest)]
