"""What one would write by hand, to measure against."""

from collections.abc import Callable, Sequence
from itertools import combinations, permutations
from math import prod
from typing import Any

import sympy
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st


def br(z: Any) -> Any:
    return z - 1 / z


def psi_by_all_residues(
    z: Sequence[Any], q: Any, beta: Any, finish: Callable[[Any], Any] = lambda x: x
) -> list[Any]:
    """The components of Ψ_N, with the integrand evaluated afresh for each choice of poles."""
    N, n = len(z), len(z) // 2

    def residue(poles: Sequence[int], a: Sequence[int]) -> Any:
        w = [z[k] for k in poles]
        pairs = combinations(w, 2)
        top = prod(br(q * v / u) * br(u / v) * br(q * u * v) * br(q**2 * u * v) for u, v in pairs)
        top *= prod(br(q**2 * u**2) * br(beta * u) for u in w)
        bottom = prod(
            prod(br(z[j] / u) for j in range(a_i + 1) if j != k)
            * prod(br(q * z_j / u) for z_j in z[a_i:])
            * prod(br(q**2 * u * z_j) for z_j in z)
            for k, u, a_i in zip(poles, w, a, strict=True)
        )
        return top / bottom

    prefactor = br(q) ** n * prod(br(q * v / u) * br(q**2 * u * v) for u, v in combinations(z, 2))
    return [
        finish(
            prefactor
            * sum(
                residue(poles, a)
                for poles in permutations(range(N), n)
                if all(k <= a_i for k, a_i in zip(poles, a, strict=True))
            )
        )
        for a in combinations(range(N), n)
    ]


def cancelled(expression: Any) -> Any:
    # Without `together`, `cancel` takes minutes here, which would flatter the comparison.
    return sympy.cancel(sympy.together(expression))


def bare_hypothesis_test(examples: int) -> None:
    @settings(
        max_examples=examples, database=None, deadline=None, suppress_health_check=list(HealthCheck)
    )
    @given(st.fractions(), st.fractions())
    def test(x: Any, y: Any) -> None:
        assert (x + y) * (x - y) == x * x - y * y

    test()


def tsasm_count_on_a_dict(N: int) -> int:
    counts = {sum(1 << line for line in range(1, N, 2)): 1}
    for line in reversed(range(N)):
        own = 1 << line
        for other in reversed(range(line + 1)):
            both = own | 1 << other
            for state, count in list(counts.items()):
                if state & both in (0, both):
                    counts[state ^ both] = counts.get(state ^ both, 0) + count
        counts = {state: count for state, count in counts.items() if not state & own}
    return counts[0]
