"""Section 2.4: the steps in the proofs of the reductions of Y_N, and of its uniqueness."""

from itertools import combinations
from math import prod

from conjcheck import (
    Generic,
    I,
    Relations,
    Scalar,
    at_most,
    claim,
    equal,
    not_identically_zero,
    vanishes,
)
from conjcheck.algebra import tensor
from conjcheck.xxz.claims._domains import ANY, BETA, FOR_EACH_PAIR, Q, chain, triangle
from conjcheck.xxz.model.chain import R_check, chi, chi_N, sigma_z, zeta
from conjcheck.xxz.model.notation import Scalars, bar, half_specialised, put, swap
from conjcheck.xxz.model.notation import brace as cu
from conjcheck.xxz.model.notation import bracket as br
from conjcheck.xxz.model.residues import Psi
from conjcheck.xxz.model.sums import Y, Z, pair_factor
from conjcheck.xxz.model.uniqueness import X, known_values


@claim(
    "xxz.z-reduction-root-steps",
    kind="step",
    source="Proof of Proposition 2.17",
    uses=["xxz.psi-sign", "xxz.psi-reduction"],
    statement=r"Z_N(\mathrm{i}q^{1/2},w_2,\dots) = (-1)^n \mathrm{i} \langle\chi(\mathrm{i}q^{1/2})|(\mathbb I \otimes \sigma^z)|\zeta\rangle \{q^{1/2}\beta\} \prod_{k\ge 2} \{q^{3/2}w_k\}^2\{q^{3/2}\bar w_k\}^2 Z_{N-2}(w_2,\dots) \times (1 \text{ or } \{q^{3/2}\}^2)",
    N=chain(2),
    w=Generic(count="N // 2 - 1"),
    s=Q,
    beta=BETA,
)
def z_reduction_root_steps(N: int, w: Scalars, s: Scalar, beta: Scalar) -> Relations:
    """Z_N at w_1 = i·q^(1/2), in three steps."""
    n, q = N // 2, s**2
    covector, others = chi_N(N, (I * s, *w), s), half_specialised(w, N)
    yield equal(
        Z(N, (I * s, *w), s, beta),
        covector @ Psi((I * s, -I / s, *others), q, beta),
        covector @ sigma_z.on(2) @ Psi((I * s, I / s, *others), q, beta),
        (-1) ** n
        * I
        * (chi(I * s, s) @ sigma_z.on(2) @ zeta)
        * cu(s * beta)
        * prod(cu(s**3 * w_k) ** 2 * cu(s**3 / w_k) ** 2 for w_k in w)
        * Z(N - 2, w, s, beta)
        * (cu(s**3) ** 2 if N % 2 else 1),
    )


@claim(
    "xxz.z-reduction-pair-steps",
    kind="step",
    source="Proof of Proposition 2.18",
    uses=["xxz.exchange", "xxz.psi-reduction", "xxz.chi-exchange"],
    statement=r"Z_{2n}(w_1,\bar q w_1,\dots) = \langle\chi_{2n}|\check R_{2,3}(\bar q w_1^2)|\Psi_{2n}(w_1,\bar q w_1,\bar w_1,q\bar w_1,\dots)\rangle = (-1)^n [q][q^2][\beta w_1][\bar q^2 w_1^2][\bar q^3 w_1^2] \prod_{k\ge 3} (\cdots)\, \langle\chi_{2n}|\check R_{2,3}(\bar q w_1^2) (|\zeta\rangle \otimes |\Psi_{2n-2}\rangle), \quad \langle\chi_{2n}(w_1,\bar q w_1,\dots)|\check R_{2,3}\check R_{1,2}(\bar q) (|\zeta\rangle \otimes |\Psi_{2n-2}(\bar w_1,q\bar w_1,\dots)\rangle) = \langle\chi_{2n}(\bar q w_1,w_1,\dots)|\check R_{2,3} (|\zeta\rangle \otimes |\Psi_{2n-2}(q\bar w_1,\bar w_1,\dots)\rangle)",
    n=triangle(2),
    w1=ANY,
    w=Generic(count="n - 2"),
    s=Q,
    beta=BETA,
)
def z_reduction_pair_steps(n: int, w1: Scalar, w: Scalars, s: Scalar, beta: Scalar) -> Relations:
    """Z_{2n} at w_2 = q̄ w_1: the first singlet, and the exchange that makes way for the second."""
    q, N, others = s**2, 2 * n, half_specialised(w)
    covector, exchanged = chi_N(N, (w1, w1 / q, *w), s), chi_N(N, (w1 / q, w1, *w), s)
    R23, R = R_check(w1**2 / q, q).on(2, 3), R_check(bar(q), q)
    reduced = tensor(zeta, Psi((bar(w1), q / w1, *others), q, beta))
    factor = (
        (-1) ** n
        * br(q)
        * br(q**2)
        * br(beta * w1)
        * br(w1**2 / q**2)
        * br(w1**2 / q**3)
        * prod(
            br(q**2 * w_k / w1) * br(q**2 / (w1 * w_k)) * br(q * w1 * w_k) * br(q * w1 / w_k)
            for w_k in w
        )
    )
    yield equal(
        Z(N, (w1, w1 / q, *w), s, beta),
        covector @ Psi((w1, bar(w1), w1 / q, q / w1, *others), q, beta),
        covector @ R23 @ Psi((w1, w1 / q, bar(w1), q / w1, *others), q, beta),
        factor * (covector @ R23 @ reduced),
    )
    yield equal(
        covector @ R23 @ R.on(1, 2) @ reduced,
        exchanged @ R23 @ R.on(3, 4) @ reduced,
        exchanged @ R23 @ tensor(zeta, Psi((q / w1, bar(w1), *others), q, beta)),
    )


@claim(
    "xxz.z-reduction-pair",
    kind="step",
    source="Proof of Proposition 2.18",
    labels=["eqn:ZRedIntermediate"],
    uses=["xxz.z-reduction-pair-steps", "xxz.singlet-eigenvector", "xxz.psi-reduction"],
    statement=r"Z_{2n}(w_1,\bar q w_1,\dots) = -\tfrac12 [q^2]^2[\beta w_1][\beta q\bar w_1][\bar q^2 w_1^2][\bar q^3 w_1^2] \prod_{k\ge 3} (\cdots)^2\, (\langle\chi(\bar q w_1)| \otimes \langle\chi(w_1)|) \check R_{2,3}(\bar q w_1^2) (|\zeta\rangle \otimes |\zeta\rangle) Z_{2n-4}",
    notes="A slip: the product over k has w_i, where there is no i, and its last bracket is not opened and holds a stray ')'. It is read with w_1, and with [q² w̄_1 w̄_k].",
    n=triangle(2),
    w1=ANY,
    w=Generic(count="n - 2"),
    s=Q,
    beta=BETA,
)
def z_reduction_pair(n: int, w1: Scalar, w: Scalars, s: Scalar, beta: Scalar) -> Relations:
    """Z_{2n} at w_2 = q̄ w_1, with both singlets taken out."""
    q = s**2
    covector = tensor(chi(w1 / q, s), chi(w1, s))
    yield equal(
        Z(2 * n, (w1, w1 / q, *w), s, beta),
        -(br(q**2) ** 2)
        / 2
        * br(beta * w1)
        * br(beta * q / w1)
        * br(w1**2 / q**2)
        * br(w1**2 / q**3)
        * prod(pair_factor(w1, w_k, q) ** 2 for w_k in w)
        * (covector @ R_check(w1**2 / q, q).on(2, 3) @ tensor(zeta, zeta))
        * Z(2 * n - 4, w, s, beta),
    )


@claim(
    "xxz.uniqueness-nodes",
    kind="step",
    source="Proof of Proposition 2.19",
    uses=["xxz.y-reduction-root", "xxz.y-reduction-pair"],
    statement=r"w_1 = \pm\mathrm{i}q^{\pm 1/2},\ \pm q^{\pm 1} w_i^{\pm 1}: \quad 8n-4 \text{ distinct values}, \quad 8(n-1)+1 = 8n-7 \le 8n-4, \quad X_N = Y_N \text{ at each}",
    N=chain(2, numeric=5),
    w=Generic(count="N // 2 - 1"),
    s=Q,
    beta=BETA,
)
def uniqueness_nodes(N: int, w: Scalars, s: Scalar, beta: Scalar) -> Relations:
    """Properties (ii)-(iv) give Y_N at 8n − 4 distinct values of w_1, of which 8n − 7 suffice."""
    n, q = N // 2, s**2
    printed = [I * s, I / s, *(a * b for w_i in w for a in (q, bar(q)) for b in (w_i, bar(w_i)))]
    nodes = [sign * node for node in printed for sign in (1, -1)]
    yield equal(len(nodes), 8 * n - 4)
    yield equal(8 * (n - 1) + 1, 8 * n - 7)
    yield at_most(8 * n - 7, len(nodes))
    for (i, one), (j, other) in combinations(enumerate(nodes), 2):
        yield not_identically_zero(one - other, i=i, j=j)
    known = [
        (image, value)
        for node, value in known_values(N, w, s, beta)
        for image in (node, -node, bar(node), -bar(node))
    ]
    for image, value in known:
        yield equal(Y(N, (image, *w), s, beta), value)
        yield vanishes(prod(image - node for node in nodes))


@claim(
    "xxz.x-bc-symmetric",
    kind="step",
    source="Proof of Proposition 2.19",
    statement=r"X_N(g \cdot w) = X_N(w) \quad (g \in BC_n)",
    notes="An added check: the proof assumes this symmetry. The interpolation singles out w_1, so its result has the symmetry of (ii) only if (iii) and (iv) agree with each other.",
    N=chain(2, numeric=5, far=9),
    w=FOR_EACH_PAIR,
    s=Q,
    beta=BETA,
)
def x_bc_symmetric(N: int, w: Scalars, s: Scalar, beta: Scalar) -> Relations:
    """Properties (i)-(iv) are consistent: the function rebuilt from them is BC_n-symmetric."""
    value = X(N, w, s, beta)
    # These generate the group. The inversion of w_1 is built into X, so that of w_n is tried.
    yield equal(X(N, put(w, len(w), bar(w[-1])), s, beta), value)
    for i in range(1, len(w)):
        yield equal(X(N, swap(w, i, i + 1), s, beta), value, i=i)
