"""Graphs and trees up to isomorphism, and the small changes by which a search moves among them."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from itertools import combinations
from random import Random

from conjcheck.graph6 import Graph, pairs

_ROUNDS_OF_REFINEMENT = 3


@cache
def all_graphs(order: int) -> list[Graph]:
    """Return one graph of each kind, with the fewest edges first.

    Each is made from a smaller one, by adding a vertex of least degree.
    """
    if order < 2:
        return [Graph.of(order, [])]
    candidates = []
    for smaller in all_graphs(order - 1):
        degrees = [*map(len, smaller.neighbours)]
        for count in range(min(degrees) + 2):
            for chosen in combinations(range(order - 1), count):
                if all(degree + (u in chosen) >= count for u, degree in enumerate(degrees)):
                    candidates.append(
                        Graph(order, smaller.edges | {(u, order - 1) for u in chosen})
                    )
    distinct = dict(zip(_invariants(candidates), candidates, strict=True))
    return sorted(distinct.values(), key=lambda graph: len(graph.edges))


def _invariants(graphs: list[Graph]) -> list[int]:
    """Hashes of Weisfeiler and Leman's colours of pairs, which isomorphic graphs share.

    The tests count the classes, and so show that no two others do, at the orders that are used.
    """
    import numpy as np  # it is slow to load

    def mixed(x: np.ndarray) -> np.ndarray:
        x = (x ^ (x >> np.uint64(29))) * np.uint64(0x9E3779B97F4A7C15)
        return np.asarray(x ^ (x >> np.uint64(32)))

    order = graphs[0].order
    colours = np.ones((len(graphs), order, order), np.uint64) + 4 * np.eye(order, dtype=np.uint64)
    places = [(k, u, v) for k, graph in enumerate(graphs) for u, v in graph.edges]
    k, u, v = np.array(places, dtype=int).reshape(-1, 3).T
    colours[k, u, v] = colours[k, v, u] = 2
    for _ in range(_ROUNDS_OF_REFINEMENT):
        colours = mixed(mixed(colours) @ mixed(~colours) + colours)
    found: list[int] = mixed(colours).sum(axis=(1, 2)).tolist()
    return found


@cache
def all_trees(order: int) -> list[Graph]:
    import networkx as nx

    if order < 2:
        return [Graph.of(order, [])] * order
    return [Graph.of(order, tree.edges) for tree in nx.nonisomorphic_trees(order)][::-1]


def random_tree(order: int, random: Random) -> Graph:
    """Vertices join one by one. Half of the time they favour those that have many neighbours."""
    ends, edges, favours = [0], [], random.random() < 0.5
    for v in range(1, order):
        u = random.choice(ends) if favours else random.randrange(v)
        edges.append((u, v))
        ends += [u, v]
    return Graph.of(order, edges)


def random_graph(order: int, random: Random) -> Graph:
    density = random.random() ** 2
    return Graph.of(order, (pair for pair in pairs(order) if random.random() < density))


def extremes(order: int) -> list[Graph]:
    """The graphs at which bounds are often tight."""
    half, path = order // 2, [(v - 1, v) for v in range(1, order)]
    two_stars = [(v % 2, v) for v in range(2, order)]
    edge_lists = [
        [(0, v) for v in range(1, order)],
        path,
        [*two_stars, (0, 1)],
        [*path, (0, order - 1)],
        [*pairs(order)],
        [(u, v) for u, v in pairs(order) if u < half <= v],
        [*pairs(half), *path],
        [],
    ]
    return [Graph.of(order, edges) for edges in edge_lists]


def changed(graph: Graph, random: Random, *, keeps_a_tree: bool) -> Graph:
    """With one edge changed, or with a vertex taken away and put back as a leaf or into an edge."""
    edges, neighbours = set(graph.edges), graph.neighbours
    vertices = range(graph.order)
    # The end of a random edge is likelier to be a vertex with many neighbours.
    target = (
        random.choice(random.choice(sorted(edges)))
        if edges and random.random() < 0.7
        else random.choice(vertices)
    )
    move = random.random()
    if move < 0.25 and not keeps_a_tree:
        u, v = sorted(random.sample(vertices, 2))
        return Graph.of(graph.order, edges ^ {(u, v)})
    if move < 0.5 and edges:  # one end of an edge moves
        edge = _an_edge_of_any_kind(edges, neighbours, random)
        kept = random.choice(edge)
        return Graph.of(
            graph.order, edges - {edge} | ({(kept, target)} if kept != target else {edge})
        )
    least = min(map(len, neighbours))
    moved = random.choice([v for v in vertices if len(neighbours[v]) <= max(least, 1)])
    edges = {edge for edge in edges if moved not in edge}
    if move < 0.85 or not edges:
        return Graph.of(graph.order, edges | {(moved, target)}) if moved != target else graph
    u, v = _an_edge_of_any_kind(edges, neighbours, random)
    return Graph.of(graph.order, edges - {(u, v)} | {(u, moved), (moved, v)})


def _an_edge_of_any_kind(
    edges: set[tuple[int, int]], neighbours: list[list[int]], random: Random
) -> tuple[int, int]:
    """Choose the degrees of its ends first, so that many like edges do not hide an unusual one."""
    kinds: dict[frozenset[int], list[tuple[int, int]]] = {}
    for edge in sorted(edges):
        degrees = frozenset(len(neighbours[end]) for end in edge)
        kinds.setdefault(degrees, []).append(edge)
    return random.choice(random.choice(list(kinds.values())))


def with_a_vertex_less(graph: Graph) -> Iterator[Graph]:
    """With one deleted, or with an edge contracted."""
    merges = [*((v, None) for v in range(graph.order)), *((v, u) for u, v in sorted(graph.edges))]
    for gone, heir in merges:
        ends = ([heir if x == gone else x for x in edge] for edge in graph.edges)
        kept = ((u, v) for u, v in ends if u is not None and v is not None and u != v)
        yield Graph.of(graph.order - 1, ((u - (u > gone), v - (v > gone)) for u, v in kept))
