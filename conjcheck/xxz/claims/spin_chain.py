"""Sections 1 and 2.1: the Hamiltonian, its special eigenvector, and the open conjecture."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from itertools import pairwise

from conjcheck import (
    Relations,
    Scalar,
    Size,
    claim,
    equal,
    holds,
    not_identically_zero,
)
from conjcheck.algebra import (
    Operator,
    basis,
    either_root,
    inertia_for_positive_values,
    ket,
    matrix,
)
from conjcheck.xxz.claims._domains import (
    ANY,
    FOR_EACH_SITE,
    chain,
    generic_vector,
)
from conjcheck.xxz.model.chain import (
    identity,
)
from conjcheck.xxz.model.hamiltonian import E, H, M, quantum_group_action
from conjcheck.xxz.model.homogeneous import psi
from conjcheck.xxz.model.notation import (
    Scalars,
    halves,
)

_SPECTRUM = Size(least=1, reach=(5, 8, 10), limit=12)


def _above_E(N: int) -> Callable[[Scalar], Operator]:
    return lambda x: H(N, x) - identity * E(N, x)


@claim(
    "xxz.hamiltonian-entries",
    kind="formula",
    source="Section 2.1",
    statement=r"\langle \sigma'|H|\sigma\rangle = -1 \text{ if two neighbours are exchanged}, \quad \langle \sigma|H|\sigma\rangle = \frac14\sum_i \sigma_i\sigma_{i+1} + p\sigma_1 + p'\sigma_N",
    notes="An added check. H is built from Pauli matrices; here its matrix is written down state by state, in every sector.",
    N=chain(1, sympy=4, numeric=4, far=9),
    x=ANY,
)
def hamiltonian_entries(N: int, x: Scalar) -> Relations:
    """The matrix of H in the basis of spin states."""
    hamiltonian, p, p_ = H(N, x), (1 - 2 * x) / 4, (x - 2) / (4 * x)
    for state in basis(N):
        sigma = [1 if spin == "↑" else -1 for spin in state]
        aligned = sum(a * b for a, b in pairwise(sigma))
        column = (Fraction(aligned, 4) + p * sigma[0] + p_ * sigma[-1]) * ket(state)
        for i in range(N - 1):
            if state[i] != state[i + 1]:
                column -= ket(state[:i] + state[i + 1] + state[i] + state[i + 2 :])
        yield equal(hamiltonian @ ket(state), column, state=state)


@claim(
    "xxz.eigenvector",
    kind="formula",
    source="Section 2.1",
    labels=["eqn:XXZHamiltonian", "eqn:XXZParams", "eqn:SimpleEV", "eqn:DefLittlePsi"],
    statement=r"H|\psi_N\rangle = E|\psi_N\rangle, \quad E = -\frac{3N-1}{4} - \frac{(1-x)^2}{2x} \quad (\tau = 1)",
    N=chain(1, sympy=7),
    x=ANY,
)
def eigenvector(N: int, x: Scalar) -> Relations:
    """At τ = 1, ψ_N is an eigenvector of the Hamiltonian, with eigenvalue E."""
    vector = psi(N, x, 1)
    yield equal(H(N, x) @ vector, E(N, x) * vector)
    yield not_identically_zero(vector)


@claim(
    "xxz.magnetisation",
    kind="formula",
    source="Section 2.1",
    statement=r"M|\psi_N\rangle = \frac{\epsilon}{2}|\psi_N\rangle, \quad HM = MH",
    N=chain(1, numeric=5),
    x=ANY,
    v=FOR_EACH_SITE,
)
def magnetisation(N: int, x: Scalar, v: Scalars) -> Relations:
    """ψ_N has magnetisation ε/2, and the magnetisation commutes with the Hamiltonian."""
    _, _, epsilon = halves(N)
    special, generic = psi(N, x, 1), generic_vector(v)
    yield equal(M(N) @ special, Fraction(epsilon, 2) * special)
    yield equal(H(N, x) @ M(N) @ generic, M(N) @ H(N, x) @ generic)


@claim(
    "xxz.lowest-in-sector",
    kind="formula",
    source="Section 2.1",
    uses=["xxz.eigenvector", "xxz.magnetisation"],
    statement=r"E = \min \operatorname{spec} H|_{M = \epsilon/2}, \text{ with multiplicity } 1 \quad (x > 0)",
    N=_SPECTRUM,
)
def lowest_in_sector(N: int) -> Relations:
    """For every x > 0, E is the lowest eigenvalue of H at magnetisation ε/2, and is simple."""
    intervals = inertia_for_positive_values(_above_E(N), basis(N, down=N // 2))
    for interval in intervals:
        yield equal(interval.negative, 0, x=interval.at, counted="eigenvalues below E")
        yield equal(interval.zero, 1, x=interval.at, counted="eigenvalues equal to E")
    yield equal(len(intervals) - 1, 0, counted="values of x where another eigenvalue meets E")


@claim(
    "xxz.supersymmetric-ground-state",
    kind="formula",
    source="Section 1",
    uses=["xxz.magnetisation"],
    statement=r"E = \min \operatorname{spec} H, \text{ with multiplicity } 1 \quad (x = 1)",
    N=_SPECTRUM,
)
def supersymmetric_ground_state(N: int) -> Relations:
    """At x = 1, E is the lowest eigenvalue of H in all sectors, and is simple."""
    sectors = [
        inertia_for_positive_values(lambda _: _above_E(N)(1), basis(N, down=down))[0]
        for down in range(N + 1)
    ]
    yield equal(sum(sector.negative for sector in sectors), 0, counted="eigenvalues below E")
    yield equal(sum(sector.zero for sector in sectors), 1, counted="eigenvalues equal to E")


@claim(
    "xxz.ground-state",
    kind="conjecture",
    source="Section 2.1",
    uses=["xxz.magnetisation", "xxz.lowest-in-sector"],
    statement=r"E = \min \operatorname{spec} H \quad (x > 0)",
    notes="Nothing is sampled. In each sector, the positive roots of det(H − E) are isolated exactly, and the eigenvalues' signs are counted at a rational x in each interval that they leave.",
    N=_SPECTRUM,
)
def ground_state(N: int) -> Relations:
    """For every x > 0, E is the lowest eigenvalue of H over all magnetisation sectors."""
    E_is_an_eigenvalue = False
    for down in range(N + 1):
        for interval in inertia_for_positive_values(_above_E(N), basis(N, down=down)):
            yield equal(
                interval.negative, 0, x=interval.at, down=down, counted="eigenvalues below E"
            )
            E_is_an_eigenvalue |= interval.zero > 0
    yield holds(E_is_an_eigenvalue)


@claim(
    "xxz.quantum-group-invariance",
    kind="formula",
    source="Section 1",
    statement=r"[H, \sum_i x^{\sigma_1^z+\dots+\sigma_{i-1}^z} \sigma_i^\pm x^{-\sigma_{i+1}^z-\dots-\sigma_N^z}] = 0 \quad (x = \mathrm{e}^{-\mathrm{i}\pi/3})",
    notes="The paper cites this without a formula. Its other such citations have no claim: the supersymmetry at x = 1, the right reflection relation and the bqKZ equations.",
    N=chain(1, sympy=3, numeric=4),
    v=FOR_EACH_SITE,
)
def quantum_group_invariance(N: int, v: Scalars) -> Relations:
    """At x = e^(−iπ/3), H commutes with the generators of the quantum group."""
    x = (1 - either_root(-3)) / 2
    vector = generic_vector(v)
    image = H(N, x) @ vector
    for sign, sigma in (("+", matrix([[0, 1], [0, 0]])), ("-", matrix([[0, 0], [1, 0]]))):
        generator = partial(quantum_group_action, N, x, sigma)
        moved = generator(vector)
        yield not_identically_zero(moved, sign=sign)
        yield equal(H(N, x) @ moved, generator(image), sign=sign)
