"""A witness has the smallest size and the simplest numbers."""

import pytest

DREAM = """
    @claim("dream", N=Size(least=1), x=Generic(), y=Generic())
    def dream(N, x, y):
        yield equal((x + y) ** N, x**N + y**N, power=N)
"""


@pytest.mark.parametrize("seed", range(3))
def test_from_any_arithmetic_and_size(check, arithmetic, seed):
    witness = check(DREAM, arithmetic, seed=seed, sizes=range(6, 7)).witness
    assert witness.inputs == {"N": 2, "x": "1", "y": "1"}
    assert (witness.left, witness.right, witness.context) == ("4", "2", {"power": "2"})


@pytest.mark.parametrize("seed", range(3))
def test_around_poles(check, seed):
    source = """
        @claim("c", z=Generic(count=3))
        def c(z):
            yield vanishes(1 / ((z[0] - z[1]) * (z[0] - z[2]) * (z[1] - z[2])))
    """
    assert sorted(check(source, seed=seed).witness.inputs["z"]) == ["-1", "1", "2"]


def test_a_discrete_witness_is_the_first(check):
    source = """
        @claim("euler", n=Each(range(100)))
        def euler(n):
            yield holds(all((n * n + n + 41) % d for d in range(2, n + 2)))
    """
    assert check(source).witness.inputs == {"n": 40}


def test_too_many_cases_are_sampled_and_shrunk(check):
    source = """
        @claim("c", g=SignedPermutations(count=12), alpha=Spins(count=40))
        def c(g, alpha):
            yield holds(g[-1] > 0 or alpha[0] == "↑")
    """
    assert check(source).witness.inputs == {"g": [*range(1, 12), -12], "alpha": "↓" + "↑" * 39}


def test_the_component_is_named(check_line):
    witness = check_line('equal(x * ket("↑↓") + ket("↓↓"), x * ket("↑↓"))').witness
    assert (witness.component, witness.left, witness.right) == ("↓↓", "1", "0")
