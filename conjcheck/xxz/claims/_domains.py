"""The domains that the paper's claims share, and how far each kind of claim can afford to go."""

from collections.abc import Sequence

from conjcheck import Generic, I, Relation, Scalar, Size, equal
from conjcheck.algebra import Operator, SpinVector, ket, tensor
from conjcheck.xxz.model.tsasm import LARGEST_LISTED

#: q⁴ ≠ 1, which among Gaussian rationals leaves out the same values for q and for s = q^(1/2).
Q = Generic(avoid=[1, -1, I, -I])
BETA = Generic(avoid=[1, -1])
ANY = Generic()

FOR_EACH_SITE = Generic(count="N")
FOR_EACH_PAIR = Generic(count="N // 2")
N_VALUES = Generic(count="n")
TWO_N_VALUES = Generic(count="2 * n")


def chain(least: int, *, step: int = 1, sympy: int = 4, numeric: int = 6, far: int = 10) -> Size:
    """The length N. `numeric` is the default reach of mpmath and rational, and `far` is that of
    modular in the thorough profile.
    """
    return Size(least, step=step, reach=_reach(sympy, numeric, 4, (5, 8, far)), limit=22)


def triangle(least: int, *, sympy: int = 2, numeric: int = 3, far: int = 5) -> Size:
    """The size n of the six-vertex model."""
    return Size(least, reach=_reach(sympy, numeric, 2, (3, 4, far)), limit=11)


def polynomials(least: int, *, far: int = 11) -> Size:
    """N, where both sides are integer polynomials that are computed once."""
    reach = dict.fromkeys(("mpmath", "sympy", "rational"), (5, 8, min(far, 12)))
    return Size(least, reach=reach | {"modular": (5, 8, far), "ball": (0, 4, 8)}, limit=15)


def matrices(least: int = 0) -> Size:
    """N, where every TSASM of order 2N+1 is tried."""
    return Size(least, reach=(6, 8, 9), limit=LARGEST_LISTED)


def _reach(
    sympy: int, numeric: int, quick: int, modular: tuple[int, int, int]
) -> dict[str, tuple[int, int, int]]:
    sampled = (min(numeric, quick), numeric, numeric + 1)
    return {
        "mpmath": sampled,
        # In the default profile, flint takes the largest symbolic size from SymPy.
        "sympy": (min(sympy, quick - 1), max(1, sympy - 1), sympy),
        "rational": sampled,
        "modular": modular,
        "ball": (0, quick, numeric + 1),
        "flint": (min(sympy, quick - 1), sympy, sympy + (quick == 4 and sympy == 4)),
    }


def generic_vector(v: Sequence[Scalar]) -> SpinVector:
    """⊗ (|↑⟩ + v_k|↓⟩). Its components are distinct monomials in v, so two operators that agree
    on it for generic v are equal, at the cost of one application in place of 2^N.
    """
    return tensor(*(ket("↑") + v_k * ket("↓") for v_k in v))


def equal_operators(
    left: Operator, right: Operator, v: Sequence[Scalar], **context: int
) -> Relation:
    """On a few sites, entry by entry is quicker than on a generic vector."""
    if len(v) <= 4:
        return equal(left, right, **context)
    return equal(left @ generic_vector(v), right @ generic_vector(v), **context)
