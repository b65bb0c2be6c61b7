"""Section 3.4: the steps in the proof of Proposition 3.16."""

from math import prod

from conjcheck import Generic, Relations, Scalar, claim, equal
from conjcheck.algebra import Operator, SpinVector, ket, ordered_product, pair_last, tensor
from conjcheck.xxz.claims._domains import ANY, TWO_N_VALUES, Q, generic_vector, triangle
from conjcheck.xxz.model.chain import sigma_plus
from conjcheck.xxz.model.notation import Scalars, bar, half_specialised
from conjcheck.xxz.model.notation import brace as cu
from conjcheck.xxz.model.notation import bracket as br
from conjcheck.xxz.model.overlap import KK, MM, RR, YY, ZZ, F, P, all_down, det_KK, nu_n


def _special(w: Scalar, q: Scalar) -> Scalars:
    return w, bar(w), -q / w, -w / q


@claim(
    "xxz.four-site-operator",
    kind="step",
    source="Proof of Proposition 3.16",
    labels=["eqn:MM1234Intermediate"],
    uses=[
        "xxz.pair-identities",
        "xxz.six-vertex-yang-baxter",
        "xxz.six-vertex-boundary-yang-baxter",
    ],
    statement=r"\mathbb M_{1,2,3,4}(w,\bar w,-q\bar w,-\bar q w) = -[q^2]\det\mathbb K(\bar w)\, \mathbb K_1(w)\mathbb R_{2,3}(1)\mathbb R_{1,3}(-q)\mathbb K_3(-q\bar w)\mathbb R_{1,2}(1)\mathbb R_{2,3}(-q\bar w^2)\mathbb R_{1,4}(-\bar q w^2)P_{2,4}",
    w=ANY,
    s=Q,
    t=ANY,
)
def four_site_operator(w: Scalar, s: Scalar, t: Scalar) -> Relations:
    """𝕄 on four sites at the special arguments, simplified in three steps."""
    q, det = s**2, det_KK(bar(w), s, t)

    def R(i: int, j: int, z: Scalar) -> Operator:
        return RR(z, q).on(i, j)

    def K(i: int, z: Scalar) -> Operator:
        return KK(z, s, t).on(i)

    first = K(1, w) @ R(1, 2, 1) @ R(1, 3, -q) @ R(1, 4, -(w**2) / q) @ K(2, bar(w))
    second = R(2, 3, -q / w**2) @ R(2, 4, -bar(q)) @ K(3, -q / w) @ R(3, 4, 1) @ K(4, -w / q)
    whole = MM(_special(w, q), s, t)
    yield equal(whole, first @ second)
    yield equal(
        second,
        -br(q**2) * K(2, -w / q) @ R(2, 3, 1) @ K(3, -q / w) @ R(2, 3, -q / w**2) @ P.on(2, 4),
    )
    front = K(1, w) @ R(2, 3, 1) @ R(1, 3, -q) @ K(3, -q / w)
    back = R(1, 2, 1) @ R(2, 3, -q / w**2) @ R(1, 4, -(w**2) / q) @ P.on(2, 4)
    yield equal(whole, -br(q**2) * det * front @ back)
    factor = -br(q) * br(q**2) * br(w**2) * br(q**2 / w**2) * det
    yield equal(whole @ all_down(4), factor * (front @ all_down(4)))


@claim(
    "xxz.four-site-overlap",
    kind="step",
    source="Proof of Proposition 3.16",
    labels=["eqn:MM1234Intermediate1", "eqn:MM1234Intermediate2", "eqn:MM1234Intermediate3"],
    uses=["xxz.four-site-operator", "xxz.pair-identities"],
    statement=r"\mathbb Z_2(w,-q\bar w) = -[q^{1/2}]^2[w^2][q^2\bar w^2] F(w)",
    w=ANY,
    s=Q,
    t=ANY,
    b=ANY,
)
def four_site_overlap(w: Scalar, s: Scalar, t: Scalar, b: Scalar) -> Relations:
    """ℤ_2 at the special arguments, evaluated in four steps."""
    q = s**2
    common = br(q) * br(q**2) * br(b / w) * br(w**2) * br(q**2 / w**2) * det_KK(bar(w), s, t)
    covector, middle = tensor(nu_n([w], q, b), ket("↑")), RR(1, q).on(2, 3) @ RR(-q, q).on(1, 3)
    flip_1, flip_3 = cu(s * w) / cu(s) * sigma_plus(1), -cu(s**3 / w) / cu(s) * sigma_plus(3)
    yield equal(
        ZZ((w, -q / w), s, t, b),
        nu_n((w, -q / w), q, b) @ MM(_special(w, q), s, t) @ all_down(4),
        common * (covector @ KK(w, s, t).on(1) @ middle @ KK(-q / w, s, t).on(3) @ all_down(3)),
        common * (covector @ flip_1 @ middle @ flip_3 @ all_down(3)),
        -common
        * cu(s * w)
        * cu(s**3 / w)
        * br(b * w / q)
        / cu(s) ** 2
        * (ket("↓↓↑") @ middle @ ket("↓↓↑")),
        -(br(s) ** 2) * br(w**2) * br(q**2 / w**2) * F(w, s, t, b),
    )


@claim(
    "xxz.m-split",
    kind="step",
    source="Proof of Proposition 3.16",
    labels=["eqn:RMatrixProduct"],
    statement=r"\mathbb M_{1,\dots,2n} = (\mathbb M_{1,\dots,2n-4} \otimes \mathbb I^{\otimes 4}) \prod_{i=1}^{2n-4} \mathbb R_{i,2n-3}(z_iw)\mathbb R_{i,2n-2}(z_i\bar w)\mathbb R_{i,2n-1}(-qz_i\bar w)\mathbb R_{i,2n}(-\bar q z_iw)\, (\mathbb I^{\otimes(2n-4)} \otimes \mathbb M_{1,2,3,4})",
    n=triangle(2),
    z=Generic(count="2 * n - 4"),
    w=ANY,
    s=Q,
    t=ANY,
    v=TWO_N_VALUES,
)
def m_split(n: int, z: Scalars, w: Scalar, s: Scalar, t: Scalar, v: Scalars) -> Relations:
    """𝕄 splits into the first sites, the last four, and their crossings."""
    q, special = s**2, _special(w, s**2)
    crossings = ordered_product(
        RR(z_i * u, q).on(i, j)
        for i, z_i in enumerate(z, 1)
        for j, u in enumerate(special, 2 * n - 3)
    )
    last_four = tensor(generic_vector(v[:-4]), MM(special, s, t) @ generic_vector(v[-4:]))
    yield equal(MM((*z, *special), s, t) @ generic_vector(v), MM(z, s, t) @ crossings @ last_four)


@claim(
    "xxz.phi-pair",
    kind="step",
    source="Proof of Proposition 3.16",
    labels=["eqn:ZZPhi"],
    uses=[
        "xxz.m-split",
        "xxz.four-site-overlap",
        "xxz.pair-identities",
        "xxz.yy-bc-symmetric",
        "xxz.yy-even-laurent",
    ],
    statement=r"\mathbb Y_n(\dots,w,\bar q w) = \mathbb Y_n(\dots,w,-q\bar w), \quad |\phi\rangle = -[q^{1/2}]^2[w^2][q^2\bar w^2]F(w) \prod_{i=1}^{2n-4} [q^2z_i\bar w][q^2\bar z_i\bar w][q\bar z_iw][qz_iw]\, \mathbb M_{1,\dots,2n-4}|{\downarrow\cdots\downarrow}\rangle, \quad \mathbb Z_n(w_1,\dots,w_{n-2},w,-q\bar w) = \langle\nu_{n-2}|\phi\rangle = -[q^{1/2}]^2[w^2][q^2\bar w^2]F(w) \Big(\prod_{i=1}^{n-2} [q^2w_i\bar w][q^2\bar w_i\bar w][q\bar w_iw][qw_iw]\Big)^2 \mathbb Z_{n-2}",
    n=triangle(2),
    z=Generic(count="2 * n - 4"),
    u=Generic(count="n - 2"),
    w=ANY,
    s=Q,
    t=ANY,
    b=ANY,
)
def phi_pair(
    n: int, z: Scalars, u: Scalars, w: Scalar, s: Scalar, t: Scalar, b: Scalar
) -> Relations:
    """The vector φ, and the reduction of ℤ_n that it gives. Here u is (w_1, …, w_{n−2})."""
    q = s**2
    common = -(br(s) ** 2) * br(w**2) * br(q**2 / w**2) * F(w, s, t, b)

    def phi(z: Scalars) -> SpinVector:
        vector = MM((*z, *_special(w, q)), s, t) @ all_down(2 * n)
        return pair_last(vector, nu_n((w, -q / w), q, b))

    def factors(z: Scalars) -> Scalar:
        return prod(
            br(q**2 * z_i / w) * br(q**2 / (z_i * w)) * br(q * w / z_i) * br(q * z_i * w)
            for z_i in z
        )

    yield equal(YY((*u, w, w / q), s, t, b), YY((*u, w, -q / w), s, t, b))
    yield equal(phi(z), common * factors(z) * (MM(z, s, t) @ all_down(2 * n - 4)))
    yield equal(
        ZZ((*u, w, -q / w), s, t, b),
        nu_n(u, q, b) @ phi(half_specialised(u)),
        common * factors(u) ** 2 * ZZ(u, s, t, b),
    )
