"""The six-vertex model by operators, and the overlap ℤ_n. A doubled letter is a blackboard one."""

from collections.abc import Iterable
from math import prod

from conjcheck import Scalar
from conjcheck.algebra import (
    Matrix,
    Operator,
    SpinVector,
    ket,
    matrix,
    ordered_product,
    pair_last,
    tensor,
)
from conjcheck.xxz.model.notation import Scalars, bar, brace, bracket, half_specialised

P = matrix([[1, 0, 0, 0], [0, 0, 1, 0], [0, 1, 0, 0], [0, 0, 0, 1]])


def RR(z: Scalar, q: Scalar) -> Matrix:
    a, b, c = bracket(q * bar(z)), bracket(q * z), -bracket(q**2)
    return matrix([[a, 0, 0, 0], [0, b, c, 0], [0, c, b, 0], [0, 0, 0, a]])


def RR_check(z: Scalar, q: Scalar, i: int = 1, j: int = 2) -> Operator:
    """ℝ̌_{i,j}(z)."""
    return -ordered_product([P.on(i, j), RR(-z / q, q).on(i, j)])


def KK(z: Scalar, s: Scalar, t: Scalar) -> Matrix:
    flip = brace(s * z) / brace(s)
    return matrix([[t, flip], [flip, t]])


def det_KK(z: Scalar, s: Scalar, t: Scalar) -> Scalar:
    up, down = KK(z, s, t) @ ket("↑"), KK(z, s, t) @ ket("↓")
    return up["↑"] * down["↓"] - up["↓"] * down["↑"]


def RR_line(j: int, sites: Iterable[int], z: Scalars, q: Scalar) -> Operator:
    """∏_k ℝ_{j,k}(z_j z_k), over the given k."""
    return ordered_product(RR(z[j - 1] * z[k - 1], q).on(j, k) for k in sites)


def MM_factor(j: int, z: Scalars, s: Scalar, t: Scalar) -> Operator:
    """𝕄^(j)."""
    return ordered_product(
        [KK(z[j - 1], s, t).on(j), RR_line(j, range(j + 1, len(z) + 1), z, s**2)]
    )


def MM(z: Scalars, s: Scalar, t: Scalar) -> Operator:
    return ordered_product(MM_factor(j, z, s, t) for j in range(1, len(z) + 1))


def all_down(sites: int) -> SpinVector:
    return ket("↓" * sites)


def nu_n(w: Scalars, q: Scalar, b: Scalar) -> SpinVector:
    """⟨ν(w_1)| ⊗ … ⊗ ⟨ν(w_n)|."""
    return tensor(
        *(bracket(b * w_i / q) * ket("↑↓") + bracket(q * b / w_i) * ket("↓↑") for w_i in w)
    )


def ZZ(w: Scalars, s: Scalar, t: Scalar, b: Scalar) -> Scalar:
    """ℤ_n(w_1, …, w_n).

    The factors of 𝕄 are taken by columns, which only reorders operators on different sites. A pair
    of sites can then meet its ν as soon as its columns are done, and the vector stays small.
    """
    q, z = s**2, half_specialised(w)
    vector = all_down(len(z))
    for i in reversed(range(1, len(w) + 1)):
        for j in (2 * i, 2 * i - 1):
            vector = RR_line(j, range(1, j), z, q) @ (KK(z[j - 1], s, t).on(j) @ vector)
        vector = pair_last(vector, nu_n([w[i - 1]], q, b))
    return vector[""]


def YY(w: Scalars, s: Scalar, t: Scalar, b: Scalar) -> Scalar:
    """𝕐_n(w_1, …, w_n)."""
    n, q = len(w), s**2
    factors = bracket(s) ** n * prod(bracket(q**2 / w_i**2) for w_i in w)
    return (-1) ** (n * (n + 1) // 2) * ZZ(w, s, t, b) / factors


def F(w: Scalar, s: Scalar, t: Scalar, b: Scalar) -> Scalar:
    q = s**2
    return (
        -(bracket(q**2) ** 2)
        * bracket(b / w)
        * bracket(b * w / q)
        * brace(s * w)
        * brace(s**3 / w)
        * det_KK(bar(w), s, t)
    )


def t_and_b(N: int, s: Scalar, beta: Scalar) -> tuple[Scalar, Scalar]:
    """The parameters for which 𝕐_n is to be Y_N."""
    q = s**2
    return -brace(beta * s) / brace(s), bar(q) if N % 2 else q


def OO(i: int, w_i: Scalar, w_next: Scalar, q: Scalar) -> Operator:
    """𝕆_{2i−1,…,2i+2}, which exchanges the pairs of lines that carry w_i and w_{i+1}."""
    return ordered_product(
        [
            RR_check(w_i * w_next, q, 2 * i, 2 * i + 1),
            RR_check(w_i / w_next, q, 2 * i - 1, 2 * i),
            RR_check(w_next / w_i, q, 2 * i + 1, 2 * i + 2),
            RR_check(bar(w_i * w_next), q, 2 * i, 2 * i + 1),
        ]
    )


def r(z: Scalar, q: Scalar) -> Scalar:
    return bracket(q**2 * z) * bracket(q**2 / z)
