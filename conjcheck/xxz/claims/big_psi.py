"""Sections 2.1 and 2.2: the vector Ψ_N."""

from math import prod

from conjcheck import Generic, Relations, Scalar, claim, equal
from conjcheck.algebra import centred_laurent
from conjcheck.xxz.claims._domains import BETA, FOR_EACH_SITE, Q, chain
from conjcheck.xxz.model.chain import K, R_check, Xi, zeta
from conjcheck.xxz.model.notation import Scalars, bar, halves, omit, put, swap
from conjcheck.xxz.model.notation import bracket as br
from conjcheck.xxz.model.residues import Psi


@claim(
    "xxz.psi-2-and-3",
    kind="example",
    source="Example 2.1",
    labels=["ex:Psi23"],
    statement=r"(\Psi_2)_1 = [\beta z_1], \quad (\Psi_2)_2 = -[q\beta z_2], \quad (\Psi_3)_1 = [\beta z_1][q z_3\bar z_2][q^2 z_2 z_3], \quad \dots",
    z=Generic(count=3),
    q=Q,
    beta=BETA,
)
def psi_2_and_3(z: Scalars, q: Scalar, beta: Scalar) -> Relations:
    """The components of Ψ_2 and Ψ_3."""
    z1, z2, z3 = z
    Psi_2, Psi_3 = Psi((z1, z2), q, beta), Psi(z, q, beta)
    yield equal(Psi_2["↓↑"], br(beta * z1))
    yield equal(Psi_2["↑↓"], -br(q * beta * z2))
    yield equal(Psi_3["↓↑↑"], br(beta * z1) * br(q * z3 / z2) * br(q**2 * z2 * z3))
    yield equal(Psi_3["↑↑↓"], br(q * beta * z3) * br(q * z2 / z1) * br(q * z1 * z2))
    first = br(q) * br(beta * z1) * br(q * z3 / z2) * br(q**2 * z2 * z3)
    second = br(beta * z2) * br(q * z2 / z1) * br(q * z3 / z1) * br(q**2 * z1 * z3)
    yield equal(Psi_3["↑↓↑"], (first - second) / br(z2 / z1))


@claim(
    "xxz.psi-laurent",
    kind="lemma",
    source="Lemma 2.3",
    labels=["lem:LaurentPsi"],
    statement=r"\operatorname{width}_{z_i} (\Psi_N)_{a_1,\dots,a_n} \le 4(n'-1) \text{ for } i \notin \{a_k\}, \quad \le 2(2n-1) \text{ for } i \in \{a_k\} \quad (\text{centred Laurent polynomials})",
    N=chain(2, numeric=5),
    z=FOR_EACH_SITE,
    q=Q,
    beta=BETA,
)
def psi_laurent(N: int, z: Scalars, q: Scalar, beta: Scalar) -> Relations:
    """Each component of Ψ_N is a centred Laurent polynomial of bounded width in each z_i."""
    n, n_, _ = halves(N)
    for i, z_i in enumerate(z, 1):
        yield centred_laurent(
            lambda u: Psi(put(z, i, u), q, beta),
            at=z_i,
            width=lambda spins: 2 * (2 * n - 1) if spins[i - 1] == "↓" else 4 * (n_ - 1),
            i=i,
        )


@claim(
    "xxz.exchange",
    kind="lemma",
    source="Lemma 2.4",
    labels=["lem:Exchange", "eqn:Exchange"],
    statement=r"\check R_{i,i+1}(z_i\bar z_{i+1}) |\Psi_N(\dots,z_i,z_{i+1},\dots)\rangle = |\Psi_N(\dots,z_{i+1},z_i,\dots)\rangle",
    N=chain(2, far=14),
    z=FOR_EACH_SITE,
    q=Q,
    beta=BETA,
)
def exchange(N: int, z: Scalars, q: Scalar, beta: Scalar) -> Relations:
    """The Ř-matrix exchanges two neighbouring arguments of Ψ_N."""
    vector = Psi(z, q, beta)
    for i in range(1, N):
        exchanged = R_check(z[i - 1] / z[i], q).on(i, i + 1) @ vector
        yield equal(exchanged, Psi(swap(z, i, i + 1), q, beta), i=i)


@claim(
    "xxz.reflection",
    kind="lemma",
    source="Lemma 2.5",
    labels=["lem:Reflection"],
    statement=r"K_1(\bar z_1) |\Psi_N(z_1,z_2,\dots)\rangle = |\Psi_N(\bar z_1,z_2,\dots)\rangle",
    N=chain(1, far=14),
    z=FOR_EACH_SITE,
    q=Q,
    beta=BETA,
)
def reflection(N: int, z: Scalars, q: Scalar, beta: Scalar) -> Relations:
    """The K-matrix inverts the first argument of Ψ_N."""
    yield equal(K(bar(z[0]), beta).on(1) @ Psi(z, q, beta), Psi(put(z, 1, bar(z[0])), q, beta))


@claim(
    "xxz.psi-reduction",
    kind="lemma",
    source="Lemma 2.6",
    labels=["lem:PsiReduction"],
    statement=r"|\Psi_N(\dots,z_i,\bar q z_i,\dots)\rangle = (-1)^{n+i+1}[\beta z_i] \prod_{j<i} [q z_i\bar z_j][q z_i z_j] \prod_{j>i+1} [q^2\bar z_i z_j][q z_i z_j]\, \Xi_N^i |\Psi_{N-2}\rangle",
    N=chain(2, far=14),
    z=FOR_EACH_SITE,
    q=Q,
    beta=BETA,
)
def psi_reduction(N: int, z: Scalars, q: Scalar, beta: Scalar) -> Relations:
    """At z_{i+1} = q̄ z_i, Ψ_N reduces to Ψ_{N−2} with a singlet put in."""
    n = N // 2
    if N == 2:
        yield equal(Psi((z[0], z[0] / q), q, beta), -br(beta * z[0]) * zeta)
        return
    for i, z_i in enumerate(z[:-1], 1):
        factor = (
            (-1) ** (n + i + 1)
            * br(beta * z_i)
            * prod(br(q * z_i / z_j) * br(q * z_i * z_j) for z_j in z[: i - 1])
            * prod(br(q**2 * z_j / z_i) * br(q * z_i * z_j) for z_j in z[i + 1 :])
        )
        smaller = Psi(omit(z, i, i + 1), q, beta)
        yield equal(Psi(put(z, i + 1, z_i / q), q, beta), factor * Xi(i, smaller), i=i)
