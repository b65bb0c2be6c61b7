"""Section 3.4: the reduction relations of 𝕐_n, and its equality with Y_N."""

from itertools import combinations
from math import prod

from conjcheck import I, Relations, Scalar, claim, equal
from conjcheck.xxz.claims._domains import ANY, BETA, FOR_EACH_PAIR, N_VALUES, Q, chain, triangle
from conjcheck.xxz.model.notation import Scalars, omit, put
from conjcheck.xxz.model.notation import brace as cu
from conjcheck.xxz.model.notation import bracket as br
from conjcheck.xxz.model.overlap import YY, F, t_and_b
from conjcheck.xxz.model.sums import Y


@claim(
    "xxz.yy-reduction-root.as-printed",
    kind="proposition",
    source="Proposition 3.15",
    labels=["prop:YYRed1"],
    expect="refuted",
    statement=r"\mathbb Y_n(\dots,w_i = \mathrm{i}q^{1/2},\dots) = (-1)^n t\{b q^{-1/2}\} \prod_{j\ne i} \{q^{3/2}w_j\}^2\{q^{3/2}\bar w_i\}^2\, \mathbb Y_{n-1}(\dots,\widehat{w_i},\dots)",
    n=triangle(1),
    w=N_VALUES,
    s=Q,
    t=ANY,
    b=ANY,
)
def yy_reduction_root_as_printed(n: int, w: Scalars, s: Scalar, t: Scalar, b: Scalar) -> Relations:
    """The reduction of 𝕐_n at w_i = i·q^(1/2), with w̄_i inside the product over j."""
    w_i = I * s
    for i in range(1, n + 1):
        factors = prod(cu(s**3 * w_j) ** 2 * cu(s**3 / w_i) ** 2 for w_j in omit(w, i))
        reduced = (-1) ** n * t * cu(b / s) * factors * YY(omit(w, i), s, t, b)
        yield equal(YY(put(w, i, w_i), s, t, b), reduced, i=i)


@claim(
    "xxz.yy-reduction-root",
    kind="proposition",
    source="Proposition 3.15",
    labels=["prop:YYRed1"],
    corrects="xxz.yy-reduction-root.as-printed",
    uses=[
        "xxz.first-rescaled-overlaps",
        "xxz.yy-bc-symmetric",
        "xxz.m-by-columns",
        "xxz.root-identities",
        "xxz.phi-root",
        "xxz.overlap-reduction-root",
    ],
    statement=r"\mathbb Y_n(\dots,w_i = \mathrm{i}q^{1/2},\dots) = (-1)^n t\{b q^{-1/2}\} \prod_{j\ne i} \{q^{3/2}w_j\}^2\{q^{3/2}\bar w_j\}^2\, \mathbb Y_{n-1}(\dots,\widehat{w_i},\dots)",
    notes="Corrected: the second factor of the product over j has w̄_j, not w̄_i.",
    n=triangle(1, far=7),
    w=N_VALUES,
    s=Q,
    t=ANY,
    b=ANY,
)
def yy_reduction_root(n: int, w: Scalars, s: Scalar, t: Scalar, b: Scalar) -> Relations:
    """At w_i = i·q^(1/2), 𝕐_n reduces to 𝕐_{n−1}."""
    for i in range(1, n + 1):
        factors = prod(cu(s**3 * w_j) ** 2 * cu(s**3 / w_j) ** 2 for w_j in omit(w, i))
        reduced = (-1) ** n * t * cu(b / s) * factors * YY(omit(w, i), s, t, b)
        yield equal(YY(put(w, i, I * s), s, t, b), reduced, i=i)


@claim(
    "xxz.yy-reduction-pair",
    kind="proposition",
    source="Proposition 3.16",
    labels=["prop:YYRed2", "eqn:ReductionY", "eqn:DefF"],
    uses=[
        "xxz.yy-bc-symmetric",
        "xxz.yy-even-laurent",
        "xxz.pair-identities",
        "xxz.four-site-operator",
        "xxz.four-site-overlap",
        "xxz.m-split",
        "xxz.phi-pair",
    ],
    statement=r"\mathbb Y_n(\dots,w_i,\dots,w_j = \bar q w_i,\dots) = F(w_i) \Big(\prod_{k\ne i,j} [q^2\bar w_i\bar w_k][q^2\bar w_i w_k][q w_i w_k][q w_i\bar w_k]\Big)^2 \mathbb Y_{n-2}",
    n=triangle(2, far=7),
    w=N_VALUES,
    s=Q,
    t=ANY,
    b=ANY,
)
def yy_reduction_pair(n: int, w: Scalars, s: Scalar, t: Scalar, b: Scalar) -> Relations:
    """At w_j = q̄ w_i, 𝕐_n reduces to 𝕐_{n−2}."""
    q = s**2
    for (i, w_i), (j, _) in combinations(enumerate(w, 1), 2):
        rest = omit(w, i, j)
        factors = prod(
            br(q**2 / (w_i * w_k)) * br(q**2 * w_k / w_i) * br(q * w_i * w_k) * br(q * w_i / w_k)
            for w_k in rest
        )
        reduced = F(w_i, s, t, b) * factors**2 * YY(rest, s, t, b)
        yield equal(YY(put(w, j, w_i / q), s, t, b), reduced, i=i, j=j)


@claim(
    "xxz.y-equals-overlap",
    kind="theorem",
    source="Theorem 3.17",
    labels=["thm:YandYY", "eqn:paramBTQ", "eqn:DefY", "eqn:DefZ"],
    uses=[
        "xxz.uniqueness",
        "xxz.yy-bc-symmetric",
        "xxz.yy-even-laurent",
        "xxz.yy-reduction-root",
        "xxz.yy-reduction-pair",
        "xxz.parameter-match",
        "xxz.first-x",
    ],
    statement=r"Y_N(w_1,\dots,w_n) = \mathbb Y_n(w_1,\dots,w_n), \quad t = -\{\beta q^{1/2}\}/\{q^{1/2}\}, \quad b = q^{\pm 1} \ (N \text{ even, odd})",
    N=chain(0, sympy=5, numeric=7, far=20),
    w=FOR_EACH_PAIR,
    s=Q,
    beta=BETA,
)
def y_equals_overlap(N: int, w: Scalars, s: Scalar, beta: Scalar) -> Relations:
    """The rescaled sum of components is the rescaled overlap."""
    t, b = t_and_b(N, s, beta)
    yield equal(Y(N, w, s, beta), YY(w, s, t, b))
