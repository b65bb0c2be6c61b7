import networkx as nx
import sympy
from hypothesis import find, given

from conjcheck_strategies import graphs, matrices, partitions, permutations, polynomials, trees


@given(permutations(5), partitions(7))
def test_permutations_and_partitions(s, m):
    assert sorted(s) == [1, 2, 3, 4, 5]
    assert sum(m) == 7
    assert list(m) == sorted(filter(None, m), reverse=True)


@given(matrices(3, positive_semidefinite=True), matrices(3, symmetric=True), polynomials(4))
def test_matrices_and_polynomials(gram, symmetric, coefficients):
    assert sympy.Matrix(gram).is_positive_semidefinite
    assert sympy.Matrix(symmetric).is_symmetric()
    assert len(coefficients) == 5
    assert coefficients[-1] != 0


@given(trees(7), graphs(6, connected=True))
def test_trees_and_graphs(tree, graph):
    assert (len(tree), len(graph)) == (7, 6)
    assert nx.is_tree(tree)
    assert nx.is_connected(graph)


def test_a_graph_shrinks_to_the_edges_that_matter():
    assert find(graphs(6), nx.is_connected).number_of_edges() == 5
