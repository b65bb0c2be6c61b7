"""The six-vertex model on the triangular graph, by its configurations.

Local configurations are numbered in the order in which the paper draws them. A horizontal edge
that points right is written ↑, and one that points left ↓.
"""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import accumulate, pairwise
from math import prod
from operator import add
from typing import TypeAlias

from conjcheck import Scalar
from conjcheck.xxz.model.notation import Scalars, bar, brace, bracket
from conjcheck.xxz.model.tsasm import Array

#: The edges to the left of, below, to the right of and above a bulk vertex.
BULK = {"↑↑↑↑": 1, "↓↓↓↓": 2, "↓↑↓↑": 3, "↑↓↑↓": 4, "↑↓↓↑": 5, "↓↑↑↓": 6}
#: The edges below and to the right of a corner vertex.
CORNER = {"↑↑": 1, "↓↓": 2, "↑↓": 3, "↓↑": 4}

#: The local configurations at (i, i), …, (i, 2n): a corner, then bulk vertices.
Row: TypeAlias = tuple[int, ...]
#: The rows i = 1, …, 2n, from the bottom.
Configuration: TypeAlias = tuple[Row, ...]


def alpha_plus(n: int) -> str:
    return "↑↓" * n


def alpha_minus(n: int) -> str:
    return "↓↑" * n


def tsasm_boundary(N: int) -> str:
    """α₊ for odd N, and α₋ for even N."""
    return alpha_plus(N // 2) if N % 2 else alpha_minus(N // 2)


@cache
def rows_over(below: str) -> list[tuple[Row, str]]:
    """The rows that fit on these vertical edges, each with the edges that it leaves above."""
    partial: list[tuple[Row, str, str]] = [((), "↓", "")]  # the right boundary edge points left
    for bottom in reversed(below[1:]):
        partial = [
            ((kind, *row), edges[0], edges[3] + above)
            for row, right, above in partial
            for edges, kind in BULK.items()
            if edges[1:3] == bottom + right
        ]
    return [((CORNER[below[0] + right], *row), above) for row, right, above in partial]


def configurations(alpha: str) -> Iterator[Configuration]:
    """6V^α_n."""
    if not alpha:
        yield ()
        return
    for row, above in rows_over(alpha):
        for upper in configurations(above):
            yield (row, *upper)


def bulk_weight(kind: int, z_i: Scalar, z_j: Scalar, q: Scalar) -> Scalar:
    if kind in (1, 2):
        return bracket(q * bar(z_i) * bar(z_j))
    if kind in (3, 4):
        return bracket(q * z_i * z_j)
    return -bracket(q**2)


def corner_weight(kind: int, z_i: Scalar, s: Scalar, t: Scalar) -> Scalar:
    return t if kind in (1, 2) else brace(s * z_i) / brace(s)


def weights(z: Scalars, s: Scalar, t: Scalar) -> Callable[[Configuration], Scalar]:
    """C ↦ 𝕎(C), for a configuration or for some of its rows."""

    @cache
    def vertex(kind: int, i: int, j: int) -> Scalar:
        return corner_weight(kind, z[i], s, t) if i == j else bulk_weight(kind, z[i], z[j], s**2)

    @cache
    def row_weight(row: Row) -> Scalar:
        i = len(z) - len(row)
        return prod(vertex(kind, i, j) for j, kind in enumerate(row, i))

    return lambda C: prod(map(row_weight, C))


def partition_function(alpha: str, z: Scalars, s: Scalar, t: Scalar) -> Scalar:
    """ℤ^α_n(z_1, …, z_2n). α is written as in "↑↓↑↓"."""
    if len(alpha) != len(z) or alpha.strip("↑↓"):
        raise ValueError(f"alpha must be {len(z)} spins ↑ or ↓, one for each z, not {alpha!r}")
    return partition_functions(z, s, t)(alpha)


def partition_functions(z: Scalars, s: Scalar, t: Scalar) -> Callable[[str], Scalar]:
    """α ↦ ℤ^α_n, the sum of 𝕎(C) over 6V^α_n.

    At n = 4 there are three million configurations, so those with the same bottom row are summed
    before that row's weight is multiplied in.
    """
    row_weight = _row_weights(z, s, t)

    @cache
    def total(below: str) -> Scalar:
        return (
            sum(row_weight(row) * total(above) for row, above in rows_over(below)) if below else 1
        )

    return total


def _row_weights(z: Scalars, s: Scalar, t: Scalar) -> Callable[[Row], Scalar]:
    """Apart from `weights`, so that the two sums can be checked against each other."""
    q = s**2
    bulk = cache(lambda kind, i, j: bulk_weight(kind, z[i], z[j], q))
    corner = cache(lambda kind, i: corner_weight(kind, z[i], s, t))

    def row_weight(row: Row) -> Scalar:
        i = len(z) - len(row)
        factors = (bulk(kind, i, j) for j, kind in enumerate(row[1:], i + 1))
        return prod(factors, start=corner(row[0], i))

    return row_weight


def array_of(C: Configuration) -> Array:
    """The triangular array of the TSASM that corresponds to C."""
    at_corner, in_bulk = {2: 1, 1: -1}, {5: 1, 6: -1}
    return tuple(
        (at_corner.get(row[0], 0), *(in_bulk.get(kind, 0) for kind in row[1:]))
        for row in reversed(C)
    )


def domain_wall_configuration(A: Array) -> Array:
    """The local configurations of an ASM on the square grid, by rows from the top.

    An edge points right where its row's sum so far is 0, and up where its column's is.
    """
    rows, above = [], (0,) * len(A)
    for row in A:
        below = tuple(map(add, above, row))
        sums = pairwise(accumulate(row, initial=0))
        edges = (
            (left, bottom, right, top)
            for (left, right), bottom, top in zip(sums, below, above, strict=True)
        )
        rows.append(tuple(BULK["".join("↑↓"[k] for k in each)] for each in edges))
        above = below
    return tuple(rows)
