"""Section 3.4: the steps in the proofs of the symmetries and degree of ℤ_n."""

from itertools import pairwise

from conjcheck import Generic, Relations, Scalar, Size, claim, equal
from conjcheck.algebra import degrees_within
from conjcheck.xxz.claims._domains import (
    ANY,
    N_VALUES,
    TWO_N_VALUES,
    Q,
    equal_operators,
    generic_vector,
    triangle,
)
from conjcheck.xxz.model.chain import sigma_z
from conjcheck.xxz.model.notation import Scalars, bar, half_specialised, put, swap
from conjcheck.xxz.model.notation import bracket as br
from conjcheck.xxz.model.overlap import MM, OO, YY, ZZ, RR_check, all_down, nu_n, r


@claim(
    "xxz.overlap-symmetric-steps",
    kind="step",
    source="Proof of Proposition 3.10",
    labels=["eqn:OInt1"],
    uses=["xxz.nu-exchange", "xxz.om-exchange"],
    statement=r"r(w_i\bar w_{i+1}) r(w_iw_{i+1}) \langle\nu_n(\dots,w_i,w_{i+1},\dots)| = \langle\nu_n(\dots,w_{i+1},w_i,\dots)|\mathbb O, \quad \mathbb O|{\downarrow\cdots\downarrow}\rangle = r(w_i\bar w_{i+1}) r(w_iw_{i+1}) |{\downarrow\cdots\downarrow}\rangle",
    n=triangle(2),
    w=N_VALUES,
    s=Q,
    t=ANY,
    b=ANY,
)
def overlap_symmetric_steps(n: int, w: Scalars, s: Scalar, t: Scalar, b: Scalar) -> Relations:
    """The operator 𝕆 passes from ν_n through 𝕄 to ↓…↓, and exchanges w_i with w_{i+1}."""
    q, down = s**2, all_down(2 * n)
    for i, (w_i, w_next) in enumerate(pairwise(w), 1):
        O, rr, exchanged = (
            OO(i, w_i, w_next, q),
            r(w_i / w_next, q) * r(w_i * w_next, q),
            swap(w, i, i + 1),
        )
        M_before, M_after = MM(half_specialised(w), s, t), MM(half_specialised(exchanged), s, t)
        covector = nu_n(exchanged, q, b)
        yield equal(rr * nu_n(w, q, b), covector @ O, i=i)
        yield equal(O @ down, rr * down, i=i)
        yield equal(
            rr * ZZ(w, s, t, b),
            covector @ (O @ M_before @ down),
            covector @ (M_after @ O @ down),
            rr * ZZ(exchanged, s, t, b),
            i=i,
        )


@claim(
    "xxz.om-exchange",
    kind="step",
    source="Proof of Proposition 3.10",
    labels=["eqn:OInt2"],
    uses=["xxz.rm-exchange"],
    statement=r"\mathbb O\mathbb M(\dots,w_i,\bar w_i,w_{i+1},\bar w_{i+1},\dots) = \mathbb M(\dots,w_{i+1},\bar w_{i+1},w_i,\bar w_i,\dots)\mathbb O",
    n=Size(least=2, reach={"mpmath": 2, "sympy": (0, 2, 2), "rational": 2, "modular": (3, 4, 5)}),
    w=N_VALUES,
    s=Q,
    t=ANY,
    v=TWO_N_VALUES,
)
def om_exchange(n: int, w: Scalars, s: Scalar, t: Scalar, v: Scalars) -> Relations:
    """𝕆 exchanges two neighbouring pairs of arguments of 𝕄."""
    for i, (w_i, w_next) in enumerate(pairwise(w), 1):
        O, exchanged = OO(i, w_i, w_next, s**2), swap(w, i, i + 1)
        before, after = MM(half_specialised(w), s, t), MM(half_specialised(exchanged), s, t)
        yield equal_operators(O @ before, after @ O, v, i=i)


@claim(
    "xxz.overlap-inversion-steps",
    kind="step",
    source="Proof of Proposition 3.11",
    uses=["xxz.nu-inversion", "xxz.rm-exchange"],
    statement=r"[q^2 w_1^2]\mathbb Z_n(w_1,\dots) = \langle\nu_n(\bar w_1,\dots)|\check{\mathbb R}_{1,2}(w_1^2)\mathbb M(w_1,\bar w_1,\dots)|{\downarrow\cdots\downarrow}\rangle = \langle\nu_n(\bar w_1,\dots)|\mathbb M(\bar w_1,w_1,\dots)\check{\mathbb R}_{1,2}(w_1^2)|{\downarrow\cdots\downarrow}\rangle",
    notes=[
        "The displays mix w_i and w_1, which are the same here: the proof has set i = 1.",
        "A slip: the second display has Z_n for ℤ_n, and the text before it ℝ for ℝ̌.",
    ],
    n=triangle(1),
    w=N_VALUES,
    s=Q,
    t=ANY,
    b=ANY,
)
def overlap_inversion_steps(n: int, w: Scalars, s: Scalar, t: Scalar, b: Scalar) -> Relations:
    """ℝ̌(w_1²) passes from ν_n through 𝕄 to ↓…↓, and inverts w_1."""
    q, down, inverted = s**2, all_down(2 * n), put(w, 1, bar(w[0]))
    R, covector = RR_check(w[0] ** 2, q), nu_n(inverted, q, b)
    yield equal(
        br(q**2 * w[0] ** 2) * ZZ(w, s, t, b),
        covector @ (R @ MM(half_specialised(w), s, t) @ down),
        covector @ (MM(half_specialised(inverted), s, t) @ R @ down),
    )


@claim(
    "xxz.overlap-even-steps",
    kind="step",
    source="Proof of Proposition 3.12",
    uses=["xxz.sign-conjugations"],
    statement=r"\mathbb M(-w_1,-\bar w_1,\dots) = \sigma_1^z\sigma_2^z\, \mathbb M(w_1,\bar w_1,\dots)\, \sigma_1^z\sigma_2^z",
    n=triangle(1, sympy=1, numeric=2),
    w1=ANY,
    z=Generic(count="2 * n - 2"),
    s=Q,
    t=ANY,
    b=ANY,
    v=TWO_N_VALUES,
)
def overlap_even_steps(
    n: int, w1: Scalar, z: Scalars, s: Scalar, t: Scalar, b: Scalar, v: Scalars
) -> Relations:
    """Changing the sign of w_1 conjugates 𝕄 by σ^z on the first two sites."""
    signs, down, vector = sigma_z.on(1) @ sigma_z.on(2), all_down(2 * n), generic_vector(v)
    yield equal(
        MM((-w1, -bar(w1), *z), s, t) @ vector, signs @ MM((w1, bar(w1), *z), s, t) @ signs @ vector
    )
    others = z[: n - 1]
    conjugated = signs @ MM(half_specialised((w1, *others)), s, t) @ signs
    yield equal(ZZ((-w1, *others), s, t, b), nu_n((-w1, *others), s**2, b) @ (conjugated @ down))
    yield equal(signs @ down, down)


@claim(
    "xxz.overlap-degree",
    kind="step",
    source="Proof of Proposition 3.14",
    uses=["xxz.overlap-even"],
    statement=r"\deg_{w_1} \mathbb Z_n \le 4n-2 < 4n-1, \quad \deg_{w_1} \mathbb Y_n \le 4(n-1)",
    notes="The lowest degree is not stated. It is taken as minus the highest, which the inversion relation implies.",
    n=triangle(1, numeric=2),
    w=N_VALUES,
    s=Q,
    t=ANY,
    b=ANY,
)
def overlap_degree(n: int, w: Scalars, s: Scalar, t: Scalar, b: Scalar) -> Relations:
    """The leading degrees of ℤ_n and 𝕐_n in w_1."""
    for function, degree in ((ZZ, 4 * n - 2), (YY, 4 * (n - 1))):
        yield degrees_within(
            lambda u: function(put(w, 1, u), s, t, b),
            at=w[0],
            lowest=-degree,
            highest=degree,
            of=function.__name__,
        )
