"""A conjecture on the paper's Hamiltonian. It is our own observation, and not in the paper."""

from fractions import Fraction

from conjcheck import Each, Relations, Scalar, Size, claim, equal, exact
from conjcheck.algebra import basis, characteristic_polynomial, least_root, matrix
from conjcheck.xxz import E, H


def gap(N: int, x: Scalar) -> list[Fraction]:
    """Its minimal polynomial: t − 1 at N = 2, and t² − 4t + 2 at N = 4, for 2 − √2."""
    above_E = H(N, x) - matrix([[1, 0], [0, 1]]) * E(N, x)
    others = [basis(N, down=down) for down in range(N + 1) if down != N // 2]
    return least_root(*(characteristic_polynomial(above_E.matrix_in(each)) for each in others))


@claim(
    "sector-gap",
    kind="conjecture",
    N=Size(least=2, step=2, reach=(6, 8, 10)),
    x=Each([Fraction(1, 100), Fraction(1, 3), Fraction(7, 5), 2, 10]),
)
def sector_gap(N: int, x: Scalar) -> Relations:
    """For even N, the gap from E to the other sectors' lowest eigenvalue is the same for x > 0."""
    yield equal(gap(N, exact(x)), gap(N, exact(1)))
