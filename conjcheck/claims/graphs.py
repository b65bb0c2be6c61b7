"""Parameters that are graphs. A case is the graph6 of one, and the body gets it as NetworkX's."""

from __future__ import annotations

from collections.abc import Iterator
from importlib.util import find_spec
from random import Random
from typing import TYPE_CHECKING, Any

from conjcheck.algebra import graph_lists
from conjcheck.claims.domains import Searchable, Searched
from conjcheck.claims.size import Count, Sizes, evaluate_count
from conjcheck.errors import ClaimError
from conjcheck.graph6 import Graph, decoded, encoded

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy


class Graphs(Searched):
    """Each simple graph with that many vertices, up to isomorphism, as a `networkx.Graph`.

    Its vertices are 0, 1, …, and the claim must not depend on which is which.

    >>> from conjcheck import Graphs, at_most, check, claim
    >>> @claim("enough-edges", G=Graphs(vertices=5, connected=True))
    ... def mine(G):
    ...     yield at_most(4, G.number_of_edges())
    >>> check(mine).verdict
    'proved'
    """

    reach = (6, 8, 8)
    beyond: tuple[tuple[int, ...], ...] = (
        (12,),
        (10, 14, 20, 26),
        (9, 10, 12, 14, 17, 20, 24, 30, 40),
    )
    _are_trees = False

    def __init__(self, vertices: Count, connected: bool = False) -> None:
        if find_spec("networkx") is None:
            raise ClaimError('graphs need NetworkX: pip install "conjcheck[graphs]"')
        self._vertices, self._connected = vertices, connected

    def at(self, sizes: Sizes) -> Searchable:
        order = evaluate_count(self._vertices, sizes)
        return _Graphs(order, self._connected, self._are_trees, order <= self.reach[-1])


class Trees(Graphs):
    """Each tree with that many vertices, up to isomorphism, as a `networkx.Graph`.

    >>> from conjcheck import Trees, at_most, check, claim
    >>> @claim("two-leaves", T=Trees(vertices=7))
    ... def mine(T):
    ...     yield at_most(2, sum(degree == 1 for _, degree in T.degree))
    >>> check(mine).verdict
    'proved'
    """

    reach, beyond = (10, 14, 14), ((20,), (20, 26, 40), (17, 20, 24, 30, 40, 60))
    _are_trees = True

    def __init__(self, vertices: Count) -> None:
        super().__init__(vertices, connected=True)


class _Graphs(Searchable):
    holds_graphs = True

    def __init__(self, order: int, connected: bool, are_trees: bool, is_listed: bool) -> None:
        self._order, self._connected, self._are_trees = order, connected, are_trees
        self.is_listed = is_listed

    def _has(self, graph: Graph) -> bool:
        if graph.order != self._order or (self._are_trees and len(graph.edges) != self._order - 1):
            return False
        return graph.is_connected or not self._connected

    def _listed(self) -> list[Graph]:
        every = graph_lists.all_trees if self._are_trees else graph_lists.all_graphs
        return [graph for graph in every(self._order) if self._has(graph)]

    def cardinality(self) -> int:
        return len(self._listed())

    def __iter__(self) -> Iterator[str]:
        return map(encoded, self._listed())

    def sample(self, random: Random) -> str:
        """Half of them are trees, where most counterexamples have been found."""
        edges: set[tuple[int, int]] = set()
        is_a_tree = self._are_trees or random.random() < 0.5
        if is_a_tree or self._connected:
            edges |= graph_lists.random_tree(self._order, random).edges
        if not is_a_tree:
            edges |= graph_lists.random_graph(self._order, random).edges
        return encoded(Graph.of(self._order, edges))

    def extremes(self) -> list[str]:
        return [encoded(graph) for graph in graph_lists.extremes(self._order) if self._has(graph)]

    def neighbour(self, member: str, random: Random) -> str:
        other = graph_lists.changed(decoded(member), random, keeps_a_tree=self._are_trees)
        return encoded(other) if self._has(other) else member

    def smaller(self, member: str) -> Iterator[str]:
        return map(encoded, graph_lists.with_a_vertex_less(decoded(member)))

    def simpler(self, member: str) -> Iterator[str]:
        graph = decoded(member)
        sparser = (Graph(graph.order, graph.edges - {edge}) for edge in sorted(graph.edges))
        return (encoded(other) for other in sparser if self._has(other))

    def as_an_argument(self, member: str) -> Any:
        """A new one each time, as a body may change it."""
        import networkx as nx

        graph, found = decoded(member), nx.Graph()
        found.add_nodes_from(range(graph.order))
        found.add_edges_from(sorted(graph.edges))
        return found

    def strategy(self) -> SearchStrategy[str]:
        from conjcheck_strategies import graphs, trees

        drawn = (
            trees(self._order)
            if self._are_trees
            else graphs(self._order, connected=self._connected)
        )
        return drawn.map(lambda graph: encoded(Graph.of(self._order, graph.edges)))

    def restore(self, stored: Any) -> str:
        if not self._has(decoded(stored)):
            raise ValueError(f"{stored!r} is no graph of this kind on {self._order} vertices")
        return str(stored)
