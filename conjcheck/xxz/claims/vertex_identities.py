"""Section 3: identities on a few sites, between ℝ, 𝕂 and ν."""

from conjcheck import I, Relations, Scalar, claim, equal, vanishes
from conjcheck.algebra import ket, pair_last
from conjcheck.xxz.claims._domains import ANY, Q
from conjcheck.xxz.model.chain import identity, sigma_plus, sigma_z
from conjcheck.xxz.model.notation import bar
from conjcheck.xxz.model.notation import brace as cu
from conjcheck.xxz.model.notation import bracket as br
from conjcheck.xxz.model.overlap import KK, OO, RR, P, RR_check, det_KK, nu_n, r


@claim(
    "xxz.six-vertex-yang-baxter",
    kind="formula",
    source="Section 3.3",
    labels=["eqn:YBERR"],
    statement=r"\check{\mathbb R}_{1,2}(z\bar w)\mathbb R_{1,3}(z)\mathbb R_{2,3}(w) = \mathbb R_{1,3}(w)\mathbb R_{2,3}(z)\check{\mathbb R}_{1,2}(z\bar w)",
    z=ANY,
    w=ANY,
    q=Q,
)
def six_vertex_yang_baxter(z: Scalar, w: Scalar, q: Scalar) -> Relations:
    """The Yang-Baxter equation for ℝ."""
    R = RR_check(z / w, q)
    yield equal(
        R @ RR(z, q).on(1, 3) @ RR(w, q).on(2, 3), RR(w, q).on(1, 3) @ RR(z, q).on(2, 3) @ R
    )


@claim(
    "xxz.six-vertex-boundary-yang-baxter",
    kind="formula",
    source="Section 3.3",
    labels=["eqn:bYBERR"],
    statement=r"\check{\mathbb R}_{1,2}(z\bar w)\mathbb K_1(z)\mathbb R_{1,2}(zw)\mathbb K_2(w) = \mathbb K_1(w)\mathbb R_{1,2}(zw)\mathbb K_2(z)\check{\mathbb R}_{1,2}(z\bar w)",
    z=ANY,
    w=ANY,
    s=Q,
    t=ANY,
)
def six_vertex_boundary_yang_baxter(z: Scalar, w: Scalar, s: Scalar, t: Scalar) -> Relations:
    """The boundary Yang-Baxter equation for ℝ and 𝕂."""
    q, K_z, K_w = s**2, KK(z, s, t), KK(w, s, t)
    yield equal(
        RR_check(z / w, q) @ K_z.on(1) @ RR(z * w, q) @ K_w.on(2),
        K_w.on(1) @ RR(z * w, q) @ K_z.on(2) @ RR_check(z / w, q),
    )


@claim(
    "xxz.nu-exchange",
    kind="step",
    source="Proof of Proposition 3.10",
    labels=["eqn:bYBENu"],
    statement=r"(\langle\nu(w)| \otimes \langle\nu(z)|) \check{\mathbb R}_{2,3}(zw)\check{\mathbb R}_{1,2}(z\bar w)\check{\mathbb R}_{3,4}(\bar z w)\check{\mathbb R}_{2,3}(\bar z\bar w) = r(zw) r(z\bar w) \langle\nu(z)| \otimes \langle\nu(w)|, \quad r(z) = [q^2 z][q^2\bar z]",
    z=ANY,
    w=ANY,
    q=Q,
    b=ANY,
)
def nu_exchange(z: Scalar, w: Scalar, q: Scalar, b: Scalar) -> Relations:
    """Two covectors ν are exchanged by four ℝ̌-matrices."""
    yield equal(nu_n((w, z), q, b) @ OO(1, z, w, q), r(z * w, q) * r(z / w, q) * nu_n((z, w), q, b))


@claim(
    "xxz.nu-inversion",
    kind="step",
    source="Proof of Proposition 3.11",
    statement=r"\langle\nu(\bar z)| \check{\mathbb R}(z^2) = [q^2 z^2] \langle\nu(z)|, \quad \check{\mathbb R}(z^2)|{\downarrow\downarrow}\rangle = [q^2\bar z^2] |{\downarrow\downarrow}\rangle",
    z=ANY,
    q=Q,
    b=ANY,
)
def nu_inversion(z: Scalar, q: Scalar, b: Scalar) -> Relations:
    """ℝ̌(z²) inverts the argument of ν, and multiplies ↓↓ by a number."""
    yield equal(nu_n([bar(z)], q, b) @ RR_check(z**2, q), br(q**2 * z**2) * nu_n([z], q, b))
    yield equal(RR_check(z**2, q) @ ket("↓↓"), br(q**2 / z**2) * ket("↓↓"))


@claim(
    "xxz.sign-conjugations",
    kind="step",
    source="Proof of Proposition 3.12",
    statement=r"\mathbb K(-w) = \sigma^z\mathbb K(w)\sigma^z, \quad \mathbb R(-w) = -(\sigma^z \otimes \mathbb I)\mathbb R(w)(\sigma^z \otimes \mathbb I), \quad \langle\nu(-w)|(\sigma^z \otimes \sigma^z) = \langle\nu(w)|",
    w=ANY,
    s=Q,
    t=ANY,
    b=ANY,
)
def sign_conjugations(w: Scalar, s: Scalar, t: Scalar, b: Scalar) -> Relations:
    """A change of sign acts on 𝕂, ℝ and ν through σ^z."""
    q = s**2
    yield equal(KK(-w, s, t), sigma_z @ KK(w, s, t) @ sigma_z)
    yield equal(RR(-w, q), -sigma_z.on(1) @ RR(w, q) @ sigma_z.on(1))
    yield equal(nu_n([-w], q, b) @ sigma_z.on(1) @ sigma_z.on(2), nu_n([w], q, b))


@claim(
    "xxz.root-identities",
    kind="step",
    source="Proof of Proposition 3.15",
    statement=r"\mathbb K(-\mathrm{i}q^{-1/2}) = t\mathbb I, \quad \langle\nu(\mathrm{i}q^{1/2})|(\mathbb I \otimes |{\downarrow}\rangle) = \mathrm{i}\{bq^{-1/2}\}\langle\uparrow|, \quad (\mathbb I \otimes \langle\uparrow|)\mathbb R(z)(|{\downarrow}\rangle \otimes \mathbb I) = [qz]\, |{\downarrow}\rangle\langle\uparrow|, \quad \langle\uparrow|\mathbb K(\mathrm{i}q^{1/2})|{\downarrow}\rangle = \mathrm{i}[q]/\{q^{1/2}\}",
    z=ANY,
    s=Q,
    t=ANY,
    b=ANY,
)
def root_identities(z: Scalar, s: Scalar, t: Scalar, b: Scalar) -> Relations:
    """The values of 𝕂, ν and ℝ that the reduction at i·q^(1/2) uses."""
    q = s**2
    yield equal(KK(-I / s, s, t), t * identity)
    yield equal(pair_last(nu_n([I * s], q, b), ket("↓")), I * cu(b / s) * ket("↑"))
    for spin in "↑↓":
        yield equal(
            pair_last(RR(z, q) @ ket("↓" + spin), ket("↑")),
            br(q * z) * pair_last(ket("↓" + spin), ket("↑")),
            spin=spin,
        )
    yield equal(ket("↑") @ KK(I * s, s, t) @ ket("↓"), I * br(q) / cu(s))


@claim(
    "xxz.pair-identities",
    kind="step",
    source="Proof of Proposition 3.16",
    labels=["eqn:MM1234 matrix element"],
    statement=r"\mathbb R(-\bar q) = -[q^2]P, \quad \mathbb K(\bar w)\mathbb K(-\bar q w) = \det\mathbb K(\bar w)\, \mathbb I, \quad \mathbb R(w)|{\downarrow\downarrow}\rangle = [q\bar w]|{\downarrow\downarrow}\rangle, \quad (\mathbb I^{\otimes 2} \otimes \langle\uparrow|)\mathbb R_{2,3}(1)\mathbb R_{1,3}(-q)|{\downarrow\downarrow\uparrow}\rangle = -[q][q^2]|{\downarrow\downarrow}\rangle",
    notes="A slip: 𝕀 ⊗ ⟨↑| acts on three sites. It is read as 𝕀 ⊗ 𝕀 ⊗ ⟨↑|.",
    w=ANY,
    s=Q,
    t=ANY,
)
def pair_identities(w: Scalar, s: Scalar, t: Scalar) -> Relations:
    """The values of ℝ and 𝕂 that the reduction at q̄ w uses, and the action of σ⁺."""
    q = s**2
    yield equal(RR(-bar(q), q), -br(q**2) * P)
    yield equal(KK(bar(w), s, t) @ KK(-w / q, s, t), det_KK(bar(w), s, t) * identity)
    yield equal(RR(w, q) @ ket("↓↓"), br(q / w) * ket("↓↓"))
    moved = RR(1, q).on(2, 3) @ RR(-q, q).on(1, 3) @ ket("↓↓↑")
    yield equal(pair_last(moved, ket("↑")), -br(q) * br(q**2) * ket("↓↓"))
    yield equal(sigma_plus(1) @ ket("↓"), ket("↑"))
    yield equal(ket("↑") @ sigma_plus(1), ket("↓"))
    yield vanishes(ket("↓") @ sigma_plus(1))
