"""Sections 2.3 and 2.4: the symmetries, degree and zeros of Z_N and Y_N."""

from itertools import combinations, product

from conjcheck import Generic, Relations, Scalar, Size, claim, equal, vanishes
from conjcheck.algebra import centred_laurent
from conjcheck.xxz.claims._domains import ANY, BETA, FOR_EACH_PAIR, Q, chain
from conjcheck.xxz.model.notation import Scalars, bar, half_specialised, put, swap
from conjcheck.xxz.model.notation import brace as cu
from conjcheck.xxz.model.notation import bracket as br
from conjcheck.xxz.model.residues import Psi
from conjcheck.xxz.model.sums import Y, Z


@claim(
    "xxz.z-2-and-3",
    kind="example",
    source="Example 2.8",
    labels=["eqn:Z2", "eqn:Z3"],
    uses=["xxz.psi-2-and-3"],
    statement=r"Z_2 = [q^{-1/2}w_1]\{q^{1/2}\beta\}, \quad Z_3 = [q^{-1/2}w_1][q w_1][q\bar w_1]\{q^{1/2}\beta\}\{q^{3/2}\}/\{q^{1/2}\}",
    w1=ANY,
    s=Q,
    beta=BETA,
)
def z_2_and_3(w1: Scalar, s: Scalar, beta: Scalar) -> Relations:
    """Z_2 and Z_3 factorise."""
    q = s**2
    yield equal(Z(2, [w1], s, beta), br(w1 / s) * cu(s * beta))
    yield equal(
        Z(3, [w1], s, beta), br(w1 / s) * br(q * w1) * br(q / w1) * cu(s * beta) * cu(s**3) / cu(s)
    )


@claim(
    "xxz.z-symmetric",
    kind="proposition",
    source="Proposition 2.10",
    labels=["prop:ZSymmetry"],
    uses=["xxz.chi-exchange", "xxz.exchange"],
    statement=r"Z_N(\dots,w_i,\dots,w_j,\dots) = Z_N(\dots,w_j,\dots,w_i,\dots)",
    notes="Below N = 4 there is at most one argument, and nothing to check.",
    N=chain(4, far=14),
    w=FOR_EACH_PAIR,
    s=Q,
    beta=BETA,
)
def z_symmetric(N: int, w: Scalars, s: Scalar, beta: Scalar) -> Relations:
    """Z_N is symmetric in its arguments."""
    value = Z(N, w, s, beta)
    for i, j in combinations(range(1, N // 2 + 1), 2):
        yield equal(Z(N, swap(w, i, j), s, beta), value, i=i, j=j)


@claim(
    "xxz.psi-half-specialised-degree",
    kind="lemma",
    source="Lemma 2.11",
    labels=["lem:DegreeHSPsi"],
    uses=[
        "xxz.psi-laurent",
        "xxz.exchange",
        "xxz.reflection",
        "xxz.halves",
        "xxz.half-degree-factors-down",
        "xxz.half-degree-factors-up",
        "xxz.half-degree-arithmetic",
    ],
    statement=r"\operatorname{width}_{w_1} (\Psi_N)_{a_1,a_2,\dots}(w_1,\bar w_1,\dots) \le 4(N-2) \text{ in cases (i), (ii)}, \quad \le 2(2N-3) \text{ in cases (iii), (iv)} \quad (\text{centred Laurent polynomials})",
    notes="The other arguments are taken in two ways: generic, and half-specialised.",
    N=chain(4, numeric=5),
    z=Generic(count="N - 2"),
    w=FOR_EACH_PAIR,
    q=Q,
    beta=BETA,
)
def psi_half_specialised_degree(
    N: int, z: Scalars, w: Scalars, q: Scalar, beta: Scalar
) -> Relations:
    """With z_1 = w_1 and z_2 = w̄_1, each component is centred in w_1, and of bounded width."""
    # (i) a_1 = 1, a_2 = 2; (ii) a_1 ≥ 3; (iii) a_1 = 1, a_2 ≥ 3; (iv) a_1 = 2.
    widths = {"↓↓": 4 * (N - 2), "↑↑": 4 * (N - 2), "↓↑": 2 * (2 * N - 3), "↑↓": 2 * (2 * N - 3)}
    for name, others in (("generic", z), ("half-specialised", half_specialised(w[1:], N))):
        yield centred_laurent(
            lambda u: Psi((u, bar(u), *others), q, beta),
            at=w[0],
            width=lambda spins: widths[spins[:2]],
            others=name,
        )


@claim(
    "xxz.z-degree",
    kind="proposition",
    source="Proposition 2.12",
    labels=["prop:ZDegree"],
    uses=[
        "xxz.z-2-and-3",
        "xxz.z-symmetric",
        "xxz.psi-half-specialised-degree",
        "xxz.z-degree-steps",
    ],
    statement=r"\operatorname{width}_{w_i} Z_N \le 2(2N-3) \quad (\text{centred Laurent polynomials})",
    N=chain(2, numeric=5),
    w=FOR_EACH_PAIR,
    s=Q,
    beta=BETA,
)
def z_degree(N: int, w: Scalars, s: Scalar, beta: Scalar) -> Relations:
    """Z_N is a centred Laurent polynomial of bounded width in each w_i."""
    for i, w_i in enumerate(w, 1):
        yield centred_laurent(
            lambda u: Z(N, put(w, i, u), s, beta), at=w_i, width=2 * (2 * N - 3), i=i
        )


@claim(
    "xxz.z-sign-and-inversion",
    kind="proposition",
    source="Proposition 2.13",
    labels=["prop:ZSymmetry2", "eqn:ZReflection", "eqn:ZInversion"],
    uses=["xxz.chi-sign", "xxz.psi-sign", "xxz.chi-inversion", "xxz.exchange"],
    statement=r"Z_N(\dots,-w_i,\dots) = -Z_N(\dots,w_i,\dots), \quad [q^{-1/2}w_i] Z_N(\dots,\bar w_i,\dots) = [q^{-1/2}\bar w_i] Z_N(\dots,w_i,\dots)",
    N=chain(2, far=14),
    w=FOR_EACH_PAIR,
    s=Q,
    beta=BETA,
)
def z_sign_and_inversion(N: int, w: Scalars, s: Scalar, beta: Scalar) -> Relations:
    """Z_N is odd in each w_i, and changes by a known factor when w_i is inverted."""
    value = Z(N, w, s, beta)
    for i, w_i in enumerate(w, 1):
        yield equal(Z(N, put(w, i, -w_i), s, beta), -value, i=i)
        inverted = Z(N, put(w, i, bar(w_i)), s, beta)
        yield equal(br(w_i / s) * inverted, br(bar(w_i) / s) * value, i=i)


@claim(
    "xxz.z-zeros",
    kind="corollary",
    source="Corollary 2.14",
    labels=["prop:ZSpecialZeros"],
    uses=["xxz.z-sign-and-inversion"],
    statement=r"Z_N(\dots,w_i = \pm q^{1/2},\dots) = 0",
    N=chain(2, far=14),
    w=FOR_EACH_PAIR,
    s=Q,
    beta=BETA,
)
def z_zeros(N: int, w: Scalars, s: Scalar, beta: Scalar) -> Relations:
    """Z_N vanishes at w_i = ±q^(1/2)."""
    for i, sign in product(range(1, N // 2 + 1), (1, -1)):
        yield vanishes(Z(N, put(w, i, sign * s), s, beta), i=i, sign=sign)


@claim(
    "xxz.z-odd-zeros",
    kind="proposition",
    source="Proposition 2.15",
    labels=["prop:ZOddExtraZero"],
    uses=[
        "xxz.z-symmetric",
        "xxz.z-sign-and-inversion",
        "xxz.psi-reduction",
        "xxz.chi-at-q-bar",
        "xxz.z-odd-zeros-steps",
    ],
    statement=r"Z_N(\dots,w_i = \pm\bar q,\dots) = 0 \quad (N \text{ odd})",
    N=Size(least=3, step=2, reach={"sympy": 3, "mpmath": 7, "rational": 7, "modular": (5, 9, 9)}),
    w=FOR_EACH_PAIR,
    s=Q,
    beta=BETA,
)
def z_odd_zeros(N: int, w: Scalars, s: Scalar, beta: Scalar) -> Relations:
    """For odd N, Z_N also vanishes at w_i = ±q̄."""
    q = s**2
    for i, sign in product(range(1, N // 2 + 1), (1, -1)):
        yield vanishes(Z(N, put(w, i, sign / q), s, beta), i=i, sign=sign)


@claim(
    "xxz.y-bc-symmetric",
    kind="proposition",
    source="Proposition 2.16",
    labels=["prop:YBC"],
    uses=["xxz.z-symmetric", "xxz.z-sign-and-inversion"],
    statement=r"Y_N(\dots,w_{i+1},w_i,\dots) = Y_N(\dots,\bar w_i,\dots) = Y_N(\dots,w_i,w_{i+1},\dots)",
    N=chain(2, far=14),
    w=FOR_EACH_PAIR,
    s=Q,
    beta=BETA,
)
def y_bc_symmetric(N: int, w: Scalars, s: Scalar, beta: Scalar) -> Relations:
    """Y_N is unchanged by the exchanges and inversions that generate BC_n."""
    value = Y(N, w, s, beta)
    for i, w_i in enumerate(w, 1):
        yield equal(Y(N, put(w, i, bar(w_i)), s, beta), value, inverted=i)
    for i in range(1, N // 2):
        yield equal(Y(N, swap(w, i, i + 1), s, beta), value, exchanged=i)


@claim(
    "xxz.y-even-laurent",
    kind="proposition",
    source="Proposition 2.16",
    labels=["prop:YBC"],
    uses=["xxz.z-degree", "xxz.z-sign-and-inversion", "xxz.z-zeros", "xxz.z-odd-zeros"],
    statement=r"Y_N(\dots,-w_i,\dots) = Y_N(\dots,w_i,\dots), \quad \operatorname{width}_{w_i} Y_N \le 8(n-1)",
    N=chain(2, numeric=5),
    w=FOR_EACH_PAIR,
    s=Q,
    beta=BETA,
)
def y_even_laurent(N: int, w: Scalars, s: Scalar, beta: Scalar) -> Relations:
    """Y_N is an even Laurent polynomial of bounded width in each w_i."""
    n = N // 2
    for i, w_i in enumerate(w, 1):
        yield equal(Y(N, put(w, i, -w_i), s, beta), Y(N, w, s, beta), i=i)
        yield centred_laurent(lambda u: Y(N, put(w, i, u), s, beta), at=w_i, width=8 * (n - 1), i=i)
