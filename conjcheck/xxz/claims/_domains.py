"""The domains that the paper's claims share, and how far each kind of claim can afford to go."""

from collections.abc import Sequence

from conjcheck import Generic, I, Scalar, Size
from conjcheck.algebra import SpinVector, ket, tensor

#: q⁴ ≠ 1, which among Gaussian rationals leaves out the same values for q and for s = q^(1/2).
Q = Generic(avoid=[1, -1, I, -I])
BETA = Generic(avoid=[1, -1])
ANY = Generic()

FOR_EACH_SITE = Generic(count="N")
FOR_EACH_PAIR = Generic(count="N // 2")
N_VALUES = Generic(count="n")
TWO_N_VALUES = Generic(count="2 * n")


def chain(least: int, *, step: int = 1, sympy: int = 4, numeric: int = 6) -> Size:
    """The length N. `numeric` is the default reach of mpmath and rational."""
    return _size(least, step, sympy, numeric, quick=4, modular=(5, 8, 9))


def triangle(least: int, *, sympy: int = 2, numeric: int = 3) -> Size:
    """The size n of the six-vertex model."""
    return _size(least, 1, sympy, numeric, quick=2, modular=(3, 4, 5))


def polynomials(least: int) -> Size:
    """N, where both sides are integer polynomials that are computed once."""
    numeric = (5, 8, 9)
    return Size(least, reach=dict.fromkeys(("mpmath", "sympy", "rational", "modular"), numeric))


def matrices(least: int = 0) -> Size:
    """N, where every TSASM of order 2N+1 is tried."""
    return Size(least, reach=(6, 8, 9))


def _size(
    least: int, step: int, sympy: int, numeric: int, quick: int, modular: tuple[int, int, int]
) -> Size:
    sampled = (min(numeric, quick), numeric, numeric + 1)
    symbolic = (min(sympy, quick - 1), sympy, sympy)
    reach = {"mpmath": sampled, "sympy": symbolic, "rational": sampled, "modular": modular}
    reach["ball"] = (0, quick, numeric + 1)
    return Size(least, step=step, reach=reach)


def generic_vector(v: Sequence[Scalar]) -> SpinVector:
    """⊗ (|↑⟩ + v_k|↓⟩). Its components are distinct monomials in v, so two operators that agree
    on it for generic v are equal, at the cost of one application in place of 2^N.
    """
    return tensor(*(ket("↑") + v_k * ket("↓") for v_k in v))
