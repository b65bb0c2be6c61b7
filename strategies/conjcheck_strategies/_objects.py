"""Permutations, partitions, matrices, polynomials, graphs and trees."""

from fractions import Fraction
from itertools import combinations
from typing import Any

from hypothesis import strategies as st

from conjcheck_strategies._arguments import Count, counts

_SMALL_FRACTIONS = st.fractions(-20, 20, max_denominator=12)


def permutations(size: Count) -> st.SearchStrategy[tuple[int, ...]]:
    """Permutations of 1, …, n as tuples of the images. They shrink to the identity.

    >>> from hypothesis import find
    >>> find(permutations(3), lambda s: s[0] != 1)
    (2, 1, 3)
    """
    return counts("size", size).flatmap(lambda n: st.permutations(range(1, n + 1)).map(tuple))


def partitions(total: Count) -> st.SearchStrategy[tuple[int, ...]]:
    """Partitions as tuples of their parts, the largest first. They shrink to a single part.

    >>> from hypothesis import find
    >>> find(partitions(4), lambda parts: len(parts) == 2)
    (3, 1)
    """

    def from_cuts(cuts: list[bool]) -> tuple[int, ...]:
        row = "o".join("|" * is_cut for is_cut in [False, *cuts, False])
        return tuple(sorted(map(len, row.split("|")), reverse=True))

    def of_total(n: int) -> st.SearchStrategy[tuple[int, ...]]:
        if n == 0:
            return st.just(())
        return st.lists(st.booleans(), min_size=n - 1, max_size=n - 1).map(from_cuts)

    return counts("total", total).flatmap(of_total)


def matrices(
    size: Count,
    entries: st.SearchStrategy[Any] = _SMALL_FRACTIONS,
    *,
    symmetric: bool = False,
    positive_semidefinite: bool = False,
) -> st.SearchStrategy[list[list[Any]]]:
    """Square matrices as lists of rows. They shrink to 0.

    A positive semidefinite one is M times its transpose, and `entries` are then those of M.

    >>> from hypothesis import find, strategies
    >>> find(matrices(2, strategies.integers(), symmetric=True), lambda a: a[0][1] != 0)
    [[0, 1], [1, 0]]
    """

    def shaped(rows: list[list[Any]]) -> list[list[Any]]:
        places = range(len(rows))
        if positive_semidefinite:
            return [[sum(x * y for x, y in zip(a, b, strict=True)) for b in rows] for a in rows]
        if symmetric:
            return [[rows[min(i, j)][max(i, j)] for j in places] for i in places]
        return rows

    def of_size(n: int) -> st.SearchStrategy[list[list[Any]]]:
        row = st.lists(entries, min_size=n, max_size=n)
        return st.lists(row, min_size=n, max_size=n).map(shaped)

    return counts("size", size).flatmap(of_size)


def polynomials(
    degree: Count, coefficients: st.SearchStrategy[Any] = _SMALL_FRACTIONS
) -> st.SearchStrategy[list[Fraction]]:
    """Polynomials of exactly that degree, as their coefficients from the constant term up.

    >>> from hypothesis import find, strategies
    >>> find(polynomials(2, strategies.integers()), lambda p: True)
    [0, 0, 1]
    """

    def of_degree(n: int) -> st.SearchStrategy[list[Fraction]]:
        lower = st.lists(coefficients, min_size=n, max_size=n)
        return st.builds(lambda rest, top: [*rest, top], lower, coefficients.filter(bool))

    return counts("degree", degree).flatmap(of_degree)


def trees(vertices: Count) -> st.SearchStrategy[Any]:
    """Trees on 0, …, n - 1 as NetworkX's graphs, which they need. They shrink to a star.

    >>> from hypothesis import find
    >>> sorted(find(trees(4), lambda tree: True).edges)
    [(0, 1), (0, 2), (0, 3)]
    """

    def of_order(n: int) -> st.SearchStrategy[Any]:
        parents = st.tuples(*(st.integers(0, v - 1) for v in range(1, n)))
        return parents.map(lambda chosen: _graph(n, zip(chosen, range(1, n), strict=True)))

    return counts("vertices", vertices).flatmap(of_order)


def graphs(vertices: Count, *, connected: bool = False) -> st.SearchStrategy[Any]:
    """Simple graphs on 0, …, n - 1 as NetworkX's graphs, which they need. They shrink to few edges.

    >>> from hypothesis import find
    >>> find(graphs(4, connected=True), lambda graph: True).number_of_edges()
    3
    """

    def of_order(n: int) -> st.SearchStrategy[Any]:
        every = list(combinations(range(n), 2))
        further = st.sets(st.sampled_from(every)) if every else st.just(set[Any]())
        spanning = trees(n).map(lambda tree: tree.edges) if connected else st.just(())
        return st.builds(lambda some, more: _graph(n, [*some, *sorted(more)]), spanning, further)

    return counts("vertices", vertices).flatmap(of_order)


def _graph(order: int, edges: Any) -> Any:
    import networkx as nx

    graph = nx.empty_graph(order)
    graph.add_edges_from(edges)
    return graph
