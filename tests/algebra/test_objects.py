"""The lists of graphs, permutations and partitions, and eigenvalues, against other sources."""

from fractions import Fraction
from random import Random

import networkx as nx
import numpy as np
import pytest
import sympy

from conjcheck import check, claim, graph6, less_than
from conjcheck.algebra import eigenvalues, graph_lists
from conjcheck.algebra.combinatorics import FAMILIES


def in_networkx(graph):
    found = nx.empty_graph(graph.order)
    found.add_edges_from(graph.edges)
    return found


def test_there_are_as_many_graphs_and_trees_as_oeis_counts():
    """A000088 and A000055. Isomorphic graphs share an invariant, so none is there twice."""
    counts = [len(graph_lists.all_graphs(n)) for n in range(1, 9)]
    assert counts == [1, 2, 4, 11, 34, 156, 1044, 12346]
    assert [len(graph_lists.all_trees(n)) for n in (1, 2, 7, 14)] == [1, 1, 11, 3159]


def test_each_graph_of_the_atlas_is_listed_once():
    ours = [in_networkx(graph) for graph in graph_lists.all_graphs(5)]
    for graph in (x for x in nx.graph_atlas_g() if len(x) == 5):
        assert sum(nx.is_isomorphic(graph, other) for other in ours) == 1


@pytest.mark.parametrize("order", [1, 2, 7, 62, 63, 70])
def test_graph6_is_that_of_networkx(order):
    graph = graph_lists.random_graph(order, Random(order))
    text = nx.to_graph6_bytes(in_networkx(graph), header=False).decode().strip()
    assert graph6.encoded(graph) == text
    assert graph6.decoded(text) == graph


@pytest.mark.parametrize("text", ["", "D", "D??????", "a b", 7, "~~~~"])
def test_what_is_no_graph6_is_refused(text):
    with pytest.raises(ValueError, match="not a graph"):
        graph6.decoded(text)


@pytest.mark.parametrize("word", FAMILIES)
def test_a_family_lists_counts_and_stays_among_its_members(word):
    family, random = FAMILIES[word], Random(0)
    for n in range(2, 7):
        members = set(family.members(n))
        count = sympy.factorial(n) if word == "Permutations" else sympy.partition(n)
        assert len(members) == family.count(n) == count
        drawn = [*family.extremes(n), *(family.sample(n, random) for _ in range(30))]
        assert {*drawn, *(family.neighbour(x, random) for x in drawn)} <= members


@pytest.mark.parametrize("seed", range(5))
def test_eigenvalues_are_numpys(seed):
    square = np.random.default_rng(seed).integers(-2, 3, (6, 6))
    rows = square + square.T
    close = [Fraction(x) for x in np.linalg.eigvalsh(rows)]

    @claim("close")
    def are_close():
        for ours, theirs in zip(eigenvalues(rows.tolist()), close, strict=True):
            yield less_than(abs(ours - theirs), Fraction(1, 10**9))

    assert check(are_close)
