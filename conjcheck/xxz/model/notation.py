"""The paper's abbreviations. Indices count from 1, as they do there."""

from collections.abc import Sequence
from fractions import Fraction
from typing import TypeAlias

from conjcheck import Scalar

Scalars: TypeAlias = Sequence[Scalar]


def bar(z: Scalar) -> Scalar:
    """z̄ = 1/z."""
    return Fraction(1, z) if isinstance(z, int) else 1 / z


def bracket(z: Scalar) -> Scalar:
    """[z] = z − z̄."""
    return z - bar(z)


def brace(z: Scalar) -> Scalar:
    """{z} = z + z̄."""
    return z + bar(z)


def halves(N: int) -> tuple[int, int, int]:
    """n, n' and ε."""
    if not isinstance(N, int) or N < 0:
        raise ValueError(f"N must be an integer, 0 or more, not {N!r}")
    n, n_prime = N // 2, (N + 1) // 2
    return n, n_prime, n_prime - n


def half_specialised(w: Scalars, N: int | None = None) -> tuple[Scalar, ...]:
    """(w_1, w̄_1, …, w_n, w̄_n), followed by 1 if N is given and odd."""
    pairs = tuple(z for w_i in w for z in (w_i, bar(w_i)))
    return (*pairs, 1) if N is not None and N % 2 else pairs


def put(z: Scalars, i: int, value: Scalar) -> tuple[Scalar, ...]:
    """(…, z_i = value, …)."""
    return (*z[: i - 1], value, *z[i:])


def swap(z: Scalars, i: int, j: int) -> tuple[Scalar, ...]:
    """z with z_i and z_j exchanged."""
    return put(put(z, i, z[j - 1]), j, z[i - 1])


def omit(z: Scalars, *indices: int) -> tuple[Scalar, ...]:
    """(…, ẑ_i, …)."""
    return tuple(value for i, value in enumerate(z, 1) if i not in indices)


def spins_down_at(N: int, *a: int) -> str:
    """The N spins that are ↓ at a_1, …, a_n."""
    return "".join("↓" if i in a else "↑" for i in range(1, N + 1))
