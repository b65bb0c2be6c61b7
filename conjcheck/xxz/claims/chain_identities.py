"""Section 2: identities on a few sites, between Ř, K, χ, φ and ζ."""

from conjcheck import I, Relations, Scalar, claim, equal, vanishes
from conjcheck.algebra import ket, tensor
from conjcheck.xxz.claims._domains import ANY, BETA, Q
from conjcheck.xxz.model.chain import K, R_check, chi, phi, sigma_z, zeta
from conjcheck.xxz.model.notation import bar
from conjcheck.xxz.model.notation import brace as cu
from conjcheck.xxz.model.notation import bracket as br

_SIGNS = sigma_z.on(1) @ sigma_z.on(2)


@claim(
    "xxz.yang-baxter",
    kind="formula",
    source="Section 2.2",
    labels=["eqn:BraidYBE"],
    statement=r"\check R_{2,3}(z_1\bar z_2)\check R_{1,2}(z_1\bar z_3)\check R_{2,3}(z_2\bar z_3) = \check R_{1,2}(z_2\bar z_3)\check R_{2,3}(z_1\bar z_3)\check R_{1,2}(z_1\bar z_2)",
    z1=ANY,
    z2=ANY,
    z3=ANY,
    q=Q,
)
def yang_baxter(z1: Scalar, z2: Scalar, z3: Scalar, q: Scalar) -> Relations:
    """The braid Yang-Baxter equation for Ř."""
    R12, R13, R23 = R_check(z1 / z2, q), R_check(z1 / z3, q), R_check(z2 / z3, q)
    yield equal(
        R12.on(2, 3) @ R13.on(1, 2) @ R23.on(2, 3), R23.on(1, 2) @ R13.on(2, 3) @ R12.on(1, 2)
    )


@claim(
    "xxz.boundary-yang-baxter",
    kind="formula",
    source="Section 2.2",
    labels=["eqn:Reflection"],
    statement=r"\check R_{1,2}(z_1\bar z_2)K_1(z_1)\check R_{1,2}(z_1z_2)K_1(z_2) = K_1(z_2)\check R_{1,2}(z_1z_2)K_1(z_1)\check R_{1,2}(z_1\bar z_2)",
    z1=ANY,
    z2=ANY,
    q=Q,
    beta=BETA,
)
def boundary_yang_baxter(z1: Scalar, z2: Scalar, q: Scalar, beta: Scalar) -> Relations:
    """The boundary Yang-Baxter equation for Ř and K."""
    yield equal(
        R_check(z1 / z2, q) @ K(z1, beta) @ R_check(z1 * z2, q) @ K(z2, beta),
        K(z2, beta) @ R_check(z1 * z2, q) @ K(z1, beta) @ R_check(z1 / z2, q),
    )


@claim(
    "xxz.chi-at-one",
    kind="step",
    source="Proof of Proposition 2.9",
    statement=r"\langle\chi(1)| = \langle\varphi| \otimes \langle\varphi|",
    s=Q,
)
def chi_at_one(s: Scalar) -> Relations:
    """χ(1) factorises."""
    yield equal(chi(1, s), ket("↑↑") + ket("↑↓") + ket("↓↑") + ket("↓↓"), tensor(phi, phi))


@claim(
    "xxz.chi-exchange",
    kind="step",
    source="Proof of Proposition 2.10",
    labels=["eqn:bYBEChi"],
    statement=r"\langle\chi(w)| \otimes \langle\chi(z)| \check R_{2,3}(zw)\check R_{1,2}(z\bar w) = \langle\chi(z)| \otimes \langle\chi(w)| \check R_{2,3}(zw)\check R_{3,4}(z\bar w)",
    z=ANY,
    w=ANY,
    s=Q,
)
def chi_exchange(z: Scalar, w: Scalar, s: Scalar) -> Relations:
    """Two covectors χ are exchanged by Ř-matrices."""
    q = s**2
    yield equal(
        tensor(chi(w, s), chi(z, s)) @ R_check(z * w, q).on(2, 3) @ R_check(z / w, q).on(1, 2),
        tensor(chi(z, s), chi(w, s)) @ R_check(z * w, q).on(2, 3) @ R_check(z / w, q).on(3, 4),
    )


@claim(
    "xxz.chi-sign",
    kind="step",
    source="Proof of Proposition 2.13",
    statement=r"\langle\chi(-z)| = -\langle\chi(z)| (\sigma^z \otimes \sigma^z)",
    z=ANY,
    s=Q,
)
def chi_sign(z: Scalar, s: Scalar) -> Relations:
    """χ under a change of sign."""
    yield equal(chi(-z, s), -chi(z, s) @ _SIGNS)


@claim(
    "xxz.chi-inversion",
    kind="step",
    source="Proof of Proposition 2.13",
    statement=r"\langle\chi(\bar z)| \check R(z^2) = \frac{[q^{-1/2}\bar z]}{[q^{-1/2}z]} \langle\chi(z)|",
    z=ANY,
    s=Q,
)
def chi_inversion(z: Scalar, s: Scalar) -> Relations:
    """χ under inversion."""
    yield equal(chi(bar(z), s) @ R_check(z**2, s**2), br(bar(z) / s) / br(z / s) * chi(z, s))


@claim(
    "xxz.chi-at-q-bar",
    kind="step",
    source="Proof of Proposition 2.15",
    statement=r"\langle\chi(\bar q)| = \langle\varphi| \otimes \langle\varphi|, \quad (\langle\varphi| \otimes \langle\varphi|)|\zeta\rangle = 0",
    s=Q,
)
def chi_at_q_bar(s: Scalar) -> Relations:
    """χ(q̄) factorises, into a covector that annihilates the singlet."""
    yield equal(chi(bar(s**2), s), tensor(phi, phi))
    yield vanishes(tensor(phi, phi) @ zeta)


@claim(
    "xxz.chi-singlet-overlap",
    kind="step",
    source="Proof of Proposition 2.17",
    statement=r"\langle\chi(\mathrm{i}q^{1/2})| (\mathbb I \otimes \sigma^z) |\zeta\rangle = -2",
    s=Q,
)
def chi_singlet_overlap(s: Scalar) -> Relations:
    """The overlap in the reduction at i·q^(1/2)."""
    yield equal(chi(I * s, s) @ sigma_z.on(2) @ zeta, -2)


@claim(
    "xxz.singlet-eigenvector",
    kind="step",
    source="Proof of Proposition 2.18",
    statement=r"|\zeta\rangle = \frac{[q^2]}{2[q]} \check R_{1,2}(\bar q) |\zeta\rangle",
    q=Q,
)
def singlet_eigenvector(q: Scalar) -> Relations:
    """The singlet is an eigenvector of Ř(q̄)."""
    yield equal(zeta, br(q**2) / (2 * br(q)) * (R_check(bar(q), q) @ zeta))


@claim(
    "xxz.chi-double-singlet-overlap",
    kind="step",
    source="Proof of Proposition 2.18",
    statement=r"(\langle\chi(\bar q w_1)| \otimes \langle\chi(w_1)|) \check R_{2,3}(\bar q w_1^2) (|\zeta\rangle \otimes |\zeta\rangle) = \frac{2\{q^{1/2}w_1\}[w_1][q^{1/2}\bar w_1]}{\{q^{1/2}\}^2\{q\bar w_1\}}",
    notes="A slip: the numerator has [w], where there is no w. It is read as [w_1].",
    w1=ANY,
    s=Q,
)
def chi_double_singlet_overlap(w1: Scalar, s: Scalar) -> Relations:
    """The overlap in the reduction at w_2 = q̄ w_1."""
    q = s**2
    yield equal(
        tensor(chi(w1 / q, s), chi(w1, s)) @ R_check(w1**2 / q, q).on(2, 3) @ tensor(zeta, zeta),
        2 * cu(s * w1) * br(w1) * br(s / w1) / (cu(s) ** 2 * cu(q / w1)),
    )
