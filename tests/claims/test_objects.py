"""Python claims about graphs, permutations, partitions and matrices."""

from pathlib import Path

import networkx as nx
import pytest

SPECTRUM = """
import networkx as nx
from conjcheck.functions import sqrt

def radius(G):
    return eigenvalues([[int(G.has_edge(u, v)) for v in G] for u in G])[-1]
"""
WAGNER = f"""{SPECTRUM}
@claim("wagner", n=Size(least=3), G=Graphs(vertices="n", connected=True))
def wagner(n, G):
    yield at_most(sqrt(n - 1) + 1, radius(G) + len(nx.max_weight_matching(G)))
"""


def test_a_climb_finds_wagners_graph_which_is_shrunk_drawn_and_replayed(conjcheck, write):
    run = conjcheck("run", write(WAGNER), "--sizes", 20, "--seed", 1, "--jobs", 1)
    witness = run.claims()["wagner"]["witness"]
    graph = nx.from_graph6_bytes(witness["inputs"]["G"].encode())
    assert len(graph) in (18, 19)
    radius = max(nx.adjacency_spectrum(graph).real)
    assert radius + len(nx.max_weight_matching(graph)) < (len(graph) - 1) ** 0.5 + 1
    page = Path("reports/latest/report.html").read_text(encoding="utf-8")
    assert page.count("<circle") >= len(graph)
    assert conjcheck("replay").status == 1


@pytest.mark.parametrize(("relation", "verdict"), [("at_most", "proved"), ("less_than", "refuted")])
def test_a_tie_between_irrational_numbers_is_settled(check, relation, verdict):
    """Hong's bound is an equality for a star, whose radius on 6 vertices is √5."""
    source = f"""{SPECTRUM}
@claim("hong", T=Trees(vertices=6))
def hong(T):
    yield {relation}(radius(T), sqrt(2 * T.number_of_edges() - 5))
"""
    assert check(source).verdict == verdict


def test_sizes_that_are_only_searched_are_not_proved(check):
    source = """
        @claim("c", n=Size(least=1), s=Permutations(count="n"))
        def c(n, s):
            yield at_most(s[0], n)
    """
    evidence = check(source, profile_name="quick").evidence
    assert evidence.proved_sizes[:3] == [1, 2, 3]
    assert max(evidence.sizes) > max(evidence.proved_sizes)


def test_a_matrix_inequality_is_refuted_at_its_least_size(check):
    source = """
        PSD = Matrices(count="n", positive_semidefinite=True)
        @claim("c", n=Size(least=1), A=PSD, B=PSD, M=PSD)
        def c(n, A, B, M):
            yield at_most(0, (A @ B @ M).trace())
    """
    assert check(source, profile_name="quick").witness.size == 2


def test_more_integers_than_numpy_has_axes(check):
    source = """
        @claim("c", a=Integer(count=66))
        def c(a):
            yield at_most(sum(a) ** 2, 66 * sum(x * x for x in a))
    """
    assert check(source, profile_name="quick").verdict == "passed"


def test_the_operations_on_a_matrix(check):
    source = """
        @claim("c", A=Matrices(count=2), B=Matrices(count=2))
        def c(A, B):
            yield equal((A + B).T, sum([B.T, A.T]))
            yield equal(A**2 - A.trace() * A, -A.det() * A**0)
            yield equal((A * B) / 2, A @ (B * Fraction(1, 2)))
            yield equal([[0, 1], [1, 0]] @ A, [A[1], A[0]])
            yield equal(A**-1 @ A, B**0)
    """
    assert check(source, profile_name="quick").verdict == "proved"


@pytest.mark.parametrize(
    ("domain", "value", "size"), [("Permutations", "s[0]", 12), ("Partitions", "len(s)", 90)]
)
def test_a_witness_of_a_climb_is_shrunk(check, domain, value, size):
    source = f"""
        @claim("c", n=Size(least=1), s={domain}(count="n"))
        def c(n, s):
            yield at_most({value}, 8)
    """
    assert check(source, sizes=range(size, size + 1)).witness.size == 9


@pytest.mark.parametrize(
    ("domain", "count"),
    [("Graphs(vertices=10)", "len(G.edges)"), ("Permutations(count=12)", "G[0]")],
)
def test_a_number_beside_too_many_objects_to_list(check, domain, count):
    source = f"""
        @claim("c", x=Generic(), G={domain})
        def c(x, G):
            yield equal(x ** {count} * x, x ** ({count} + 1))
    """
    assert check(source, "rational", profile_name="quick").verdict == "passed"


def test_quotients_of_eigenvalues_tie_exactly(check):
    source = f"""{SPECTRUM}
@claim("star", T=Trees(vertices=6))
def star(T):
    yield at_most(1 / sqrt(5), 1 / radius(T))
"""
    assert check(source).verdict == "proved"
