"""The generalised sum of components Z_N, and its rescaling Y_N."""

from math import prod

from conjcheck import Scalar
from conjcheck.algebra import limit
from conjcheck.xxz.model.chain import chi, phi
from conjcheck.xxz.model.notation import Scalars, bar, brace, bracket, half_specialised, halves
from conjcheck.xxz.model.residues import paired_with_Psi


def Z(N: int, w: Scalars, s: Scalar, beta: Scalar) -> Scalar:
    """Z_N(w_1, …, w_n)."""
    n, _, epsilon = halves(N)
    if len(w) != n:
        raise ValueError(f"Z_{N} takes {n} arguments w, not {len(w)}")
    covectors = [*(chi(w_i, s) for w_i in w), *[phi] * epsilon]
    return paired_with_Psi(covectors, half_specialised(w, N), s**2, beta)


def Z_homogeneous(N: int, s: Scalar, beta: Scalar) -> Scalar:
    """Z_N(1, …, 1)."""
    return limit(lambda e: Z(N, [1 + i * e for i in range(1, N // 2 + 1)], s, beta))


def Y(N: int, w: Scalars, s: Scalar, beta: Scalar) -> Scalar:
    """Y_N(w_1, …, w_n)."""
    return Z(N, w, s, beta) * bar(known_factors(N, w, s))


def Y_homogeneous(N: int, s: Scalar, beta: Scalar) -> Scalar:
    """Y_N(1, …, 1)."""
    return Z_homogeneous(N, s, beta) * bar(known_factors(N, [1] * (N // 2), s))


def known_factors(N: int, w: Scalars, s: Scalar) -> Scalar:
    """Z_N / Y_N."""
    q = s**2
    for_odd_N = prod(bracket(q * w_i) * bracket(q * bar(w_i)) for w_i in w) if N % 2 else 1
    return prod(bracket(bar(s) * w_i) for w_i in w) * for_odd_N


def c(N: int, s: Scalar) -> Scalar:
    """c_N."""
    return brace(s**3) / brace(s) if N % 2 else 1


def f(N: int, w: Scalar, s: Scalar, beta: Scalar) -> Scalar:
    """f_N(w)."""
    q = s**2
    return (
        -(bracket(q**2) ** 2)
        * brace(s * w)
        * brace(s**3 / w)
        * bracket(beta * w)
        * bracket(beta * q / w)
        / brace(s) ** 2
        * (bracket(q * w) * bracket(q**2 / w) if N % 2 else bracket(w) * bracket(q / w))
    )


def root_factor(w: Scalar, s: Scalar) -> Scalar:
    """{q^(3/2) w}² {q^(3/2) w̄}², the factor of the reductions at i·q^(1/2)."""
    return brace(s**3 * w) ** 2 * brace(s**3 / w) ** 2


def pair_factor(w: Scalar, v: Scalar, q: Scalar) -> Scalar:
    """[q w v] [q w v̄] [q² w̄ v] [q² w̄ v̄], the factor of the reductions at q̄ w."""
    return bracket(q * w * v) * bracket(q * w / v) * bracket(q**2 * v / w) * bracket(q**2 / (w * v))
