"""Alternating sign matrices, built without rejection."""

from itertools import pairwise

from hypothesis import strategies as st

from conjcheck_strategies._arguments import Count, counts

Matrix = tuple[tuple[int, ...], ...]


def asms(order: Count) -> st.SearchStrategy[Matrix]:
    """Alternating sign matrices, as tuples of rows. Every one of them can be drawn.

    >>> from hypothesis import find
    >>> find(asms(3), lambda matrix: -1 in matrix[1])
    ((0, 1, 0), (1, -1, 1), (0, 1, 0))
    """
    return counts("order", order).flatmap(_asms)


@st.composite
def _asms(draw: st.DrawFn, order: int) -> Matrix:
    # The columns that sum to 1 so far make a monotone triangle. It is drawn from its longest row.
    rows, below = [], list(range(order))
    while below:
        above: list[int] = []
        for left, right in pairwise(below):
            above.append(draw(st.integers(max([left, *(x + 1 for x in above[-1:])]), right)))
        rows.append(tuple((j in below) - (j in above) for j in range(order)))
        below = above
    return tuple(reversed(rows))
