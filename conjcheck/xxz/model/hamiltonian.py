"""The spin chain's Hamiltonian, its simple eigenvalue, and its symmetries."""

from fractions import Fraction
from functools import cache

from conjcheck import Scalar
from conjcheck.algebra import Matrix, Operator, SpinVector, basis, matrix
from conjcheck.xxz.model.chain import sigma_x, sigma_y, sigma_z
from conjcheck.xxz.model.notation import bar

HALF = Fraction(1, 2)
DELTA = -HALF


def H(N: int, x: Scalar) -> Operator:
    """The Hamiltonian of N sites, with Δ = −1/2 and the boundary fields of the parameter x."""
    p, p_prime = (HALF - x) / 2, (HALF - bar(x)) / 2
    total: Operator = sigma_z.on(1) * p + sigma_z.on(N) * p_prime
    for i in range(1, N):
        total += _bond().on(i, i + 1)
    return total


@cache
def _bond() -> Matrix:
    xx, yy, zz = (sigma.on(1) @ sigma.on(2) for sigma in (sigma_x, sigma_y, sigma_z))
    rows = ((xx + yy + zz * DELTA) * -HALF).matrix_in(basis(2))
    return matrix([[entry or 0 for entry in row] for row in rows])


def E(N: int, x: Scalar) -> Scalar:
    """The eigenvalue of H on ψ_N."""
    return -Fraction(3 * N - 1, 4) - (1 - x) ** 2 * bar(2 * x)


def M(N: int) -> Operator:
    """The magnetisation."""
    return sum((sigma_z.on(i) for i in range(2, N + 1)), start=sigma_z.on(1)) * HALF


def quantum_group_action(N: int, x: Scalar, sigma: Matrix, vector: SpinVector) -> SpinVector:
    """Σ_i x^(σ_1^z + … + σ_{i−1}^z) σ_i x^(−σ_{i+1}^z − … − σ_N^z) |vector⟩, by Horner's rule."""
    left, right = (matrix([[y, 0], [0, bar(y)]]) for y in (x, bar(x)))
    total = 0 * vector
    for i in range(N, 0, -1):
        total, vector = left.on(i) @ total + sigma.on(i) @ vector, right.on(i) @ vector
    return total
