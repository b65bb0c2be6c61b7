"""ψ_N and S_N, each from its own contour integral around 0, as polynomials in x and τ."""

from functools import cache
from itertools import combinations, combinations_with_replacement
from math import prod
from typing import Any

from conjcheck import Scalar
from conjcheck.algebra import SpinVector, integer_polynomials, residue_at_zero, substitute
from conjcheck.xxz.model.notation import brace, bracket, halves, spins_down_at


def psi(N: int, x: Scalar, tau: Scalar) -> SpinVector:
    """|ψ_N⟩."""
    values = {"x": x, "tau": tau}
    return SpinVector({spins: substitute(p, values) for spins, p in psi_polynomials(N).items()})


def S(N: int, x: Scalar, tau: Scalar) -> Scalar:
    """S_N."""
    return substitute(S_polynomial(N), {"x": x, "tau": tau})


def x_and_tau(q: Scalar, beta: Scalar) -> tuple[Scalar, Scalar]:
    """The parameters of the homogeneous limit."""
    return -bracket(beta * q) / bracket(beta), -brace(q)


def normalisation(N: int, q: Scalar, beta: Scalar) -> Scalar:
    """ψ_N / Ψ_N(1, …, 1)."""
    n, n_, _ = halves(N)
    sign = (-1) ** (n_ * (n_ - 1) // 2)
    return sign * bracket(beta) ** -n * bracket(q) ** (-n * (n - 1) - n_ * (n_ - 1))


@cache
def psi_polynomials(N: int) -> dict[str, Any]:
    n, _, epsilon = halves(N)
    *u, x, tau = variables(n)
    factors = [(u_k + x) * (1 + tau * u_k + u_k**2) ** epsilon for u_k in u]
    factors += [1 - u_i * u_j for u_i, u_j in combinations_with_replacement(u, 2)]
    for u_i, u_j in combinations(u, 2):
        factors += [u_j - u_i, 1 + tau * u_j + u_i * u_j, tau + u_i + u_j]
    return {
        spins_down_at(N, *a): residue_at_zero(
            factors, [(u_k, N + 1 - a[n - k]) for k, u_k in enumerate(u, 1)]
        )
        for a in combinations(range(1, N + 1), n)
    }


@cache
def S_polynomial(N: int) -> Any:
    n, n_, epsilon = halves(N)
    *u, x, tau = variables(n)
    factors = [(u_k + x) * (1 + tau * u_k + u_k**2) ** epsilon for u_k in u]
    factors += [1 - u_i * u_j for u_i, u_j in combinations_with_replacement(u, 2)]
    for u_i, u_j in combinations(u, 2):
        factors += [u_j - u_i, tau + u_i + u_j, 1 + tau * u_j + u_i * u_j]
    poles = [(u_k, n_ + k) for k, u_k in enumerate(u, 1)]
    return residue_at_zero(factors, poles, divisors=[1 - prod(u[:k]) for k in range(1, n + 1)])


def variables(n: int) -> tuple[Any, ...]:
    """u_1, …, u_n, x and τ."""
    return integer_polynomials(*(f"u{k}" for k in range(1, n + 1)), "x", "tau")
