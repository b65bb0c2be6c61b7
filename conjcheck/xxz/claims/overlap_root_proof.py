"""Section 3.4: the steps in the proof of Proposition 3.15."""

from math import prod

from conjcheck import Generic, I, Relations, Scalar, claim, equal
from conjcheck.algebra import Operator, SpinVector, ket, ordered_product, pair_last
from conjcheck.xxz.claims._domains import ANY, TWO_N_VALUES, Q, generic_vector, triangle
from conjcheck.xxz.model.notation import Scalars, half_specialised
from conjcheck.xxz.model.notation import brace as cu
from conjcheck.xxz.model.notation import bracket as br
from conjcheck.xxz.model.overlap import KK, MM, RR, ZZ, all_down, nu_n

_EARLIER_SITES = Generic(count="2 * n - 2")
_EARLIER_PAIRS = Generic(count="n - 1")


def _column(j: int, z: Scalars, z_j: Scalar, q: Scalar) -> Operator:
    """∏_i ℝ_{i,j}(z_i z_j), over all the given z."""
    return ordered_product(RR(z_i * z_j, q).on(i, j) for i, z_i in enumerate(z, 1))


def _phi(z: Scalars, s: Scalar, t: Scalar, b: Scalar) -> SpinVector:
    return pair_last(MM((*z, I * s, -I / s), s, t) @ all_down(len(z) + 2), nu_n([I * s], s**2, b))


@claim(
    "xxz.m-by-columns",
    kind="step",
    source="Proof of Proposition 3.15",
    statement=r"\mathbb M_{1,\dots,2n} = \prod_{j=1}^{2n} \Big(\prod_{i<j} \mathbb R_{i,j}(z_iz_j)\Big) \mathbb K_j(z_j)",
    n=triangle(1, sympy=1, numeric=2),
    z=TWO_N_VALUES,
    s=Q,
    t=ANY,
    v=TWO_N_VALUES,
)
def m_by_columns(n: int, z: Scalars, s: Scalar, t: Scalar, v: Scalars) -> Relations:
    """𝕄 also factorises column by column."""
    columns = (
        _column(j, z[: j - 1], z_j, s**2) @ KK(z_j, s, t).on(j) for j, z_j in enumerate(z, 1)
    )
    yield equal(MM(z, s, t) @ generic_vector(v), ordered_product(columns) @ generic_vector(v))


@claim(
    "xxz.phi-root",
    kind="step",
    source="Proof of Proposition 3.15",
    uses=["xxz.m-by-columns", "xxz.root-identities"],
    statement=r"|\phi\rangle = -\{bq^{-1/2}\}[q]^2 t/\{q^{1/2}\} \prod_{i=1}^{2n-2} \{q^{3/2}z_i\}\{q^{3/2}\bar z_i\}\, \mathbb M_{1,\dots,2n-2}|{\downarrow\cdots\downarrow}\rangle",
    n=triangle(2),
    z=_EARLIER_SITES,
    s=Q,
    t=ANY,
    b=ANY,
)
def phi_root(n: int, z: Scalars, s: Scalar, t: Scalar, b: Scalar) -> Relations:
    """The vector φ, evaluated one column at a time."""
    q, last, smaller = s**2, 2 * n, MM(z, s, t)
    with_z, with_z_bar = prod(cu(s**3 * z_i) for z_i in z), prod(cu(s**3 / z_i) for z_i in z)
    last_column = (
        _column(last, z, -I / s, q) @ RR(1, q).on(last - 1, last) @ KK(-I / s, s, t).on(last)
    )
    next_column = _column(last - 1, z, I * s, q) @ KK(I * s, s, t).on(last - 1)
    after_next = pair_last(next_column @ all_down(last - 1), ket("↑"))
    yield equal(
        last_column @ all_down(last), (-1) ** (n - 1) * t * br(q) * with_z_bar * all_down(last)
    )
    yield equal(after_next, (-1) ** (n - 1) * I * br(q) / cu(s) * with_z * all_down(last - 2))
    yield equal(
        _phi(z, s, t, b),
        smaller @ pair_last(next_column @ last_column @ all_down(last), nu_n([I * s], q, b)),
        (-1) ** (n - 1) * I * cu(b / s) * t * br(q) * with_z_bar * (smaller @ after_next),
        -cu(b / s) * br(q) ** 2 * t / cu(s) * with_z * with_z_bar * (smaller @ all_down(last - 2)),
    )


@claim(
    "xxz.overlap-reduction-root",
    kind="step",
    source="Proof of Proposition 3.15",
    labels=["eqn:ZZFromPhi"],
    uses=["xxz.phi-root"],
    statement=r"\mathbb Z_n(w_1,\dots,w_{n-1},\mathrm{i}q^{1/2}) = \langle\nu_{n-1}|\phi\rangle = -\{bq^{-1/2}\}[q]^2 t/\{q^{1/2}\} \prod_{i=1}^{n-1} \{q^{3/2}w_i\}^2\{q^{3/2}\bar w_i\}^2\, \mathbb Z_{n-1}",
    notes="A slip: the product runs to i = 2n − 2, past the last argument w_{n−1}. It is read as ending at n − 1.",
    n=triangle(2),
    w=_EARLIER_PAIRS,
    s=Q,
    t=ANY,
    b=ANY,
)
def overlap_reduction_root(n: int, w: Scalars, s: Scalar, t: Scalar, b: Scalar) -> Relations:
    """At w_n = i·q^(1/2), ℤ_n reduces to ℤ_{n−1}."""
    q = s**2
    factors = prod(cu(s**3 * w_i) ** 2 * cu(s**3 / w_i) ** 2 for w_i in w)
    yield equal(
        ZZ((*w, I * s), s, t, b),
        nu_n(w, q, b) @ _phi(half_specialised(w), s, t, b),
        -cu(b / s) * br(q) ** 2 * t / cu(s) * factors * ZZ(w, s, t, b),
    )
