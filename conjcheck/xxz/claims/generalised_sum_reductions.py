"""Section 2.4: the reduction relations of Y_N, and its uniqueness."""

from itertools import combinations
from math import prod

from conjcheck import I, Relations, Scalar, claim, equal
from conjcheck.xxz.claims._domains import BETA, FOR_EACH_PAIR, Q, chain
from conjcheck.xxz.model.notation import Scalars, omit, put
from conjcheck.xxz.model.notation import brace as cu
from conjcheck.xxz.model.notation import bracket as br
from conjcheck.xxz.model.sums import Y, c, f
from conjcheck.xxz.model.uniqueness import X


@claim(
    "xxz.y-reduction-root.as-printed",
    kind="proposition",
    source="Proposition 2.17",
    labels=["prop:ZBarReduction2", "eqn:ZBarReduction2"],
    expect="refuted",
    statement=r"Y_N(\dots,w_i = \mathrm{i}q^{1/2},\dots) = (-1)^{n+1}\{q^{1/2}\beta\} c_N \prod_{j\ne i} \{q^{3/2}w_i\}^2\{q^{3/2}\bar w_i\}^2\, Y_{N-2}(\dots,\widehat{w_i},\dots)",
    N=chain(2),
    w=FOR_EACH_PAIR,
    s=Q,
    beta=BETA,
)
def y_reduction_root_as_printed(N: int, w: Scalars, s: Scalar, beta: Scalar) -> Relations:
    """The reduction of Y_N at w_i = i·q^(1/2), with w_i inside the product over j."""
    n, w_i = N // 2, I * s
    for i in range(1, n + 1):
        factors = prod(cu(s**3 * w_i) ** 2 * cu(s**3 / w_i) ** 2 for _ in omit(w, i))
        reduced = (-1) ** (n + 1) * cu(s * beta) * c(N, s) * factors * Y(N - 2, omit(w, i), s, beta)
        yield equal(Y(N, put(w, i, w_i), s, beta), reduced, i=i)


@claim(
    "xxz.y-reduction-root",
    kind="proposition",
    source="Proposition 2.17",
    labels=["prop:ZBarReduction2", "eqn:ZBarReduction2"],
    corrects="xxz.y-reduction-root.as-printed",
    uses=[
        "xxz.y-bc-symmetric",
        "xxz.psi-sign",
        "xxz.psi-reduction",
        "xxz.z-reduction-root-steps",
        "xxz.chi-singlet-overlap",
    ],
    statement=r"Y_N(\dots,w_i = \mathrm{i}q^{1/2},\dots) = (-1)^{n+1}\{q^{1/2}\beta\} c_N \prod_{j\ne i} \{q^{3/2}w_j\}^2\{q^{3/2}\bar w_j\}^2\, Y_{N-2}(\dots,\widehat{w_i},\dots)",
    notes="Corrected: both factors of the product over j have w_j, not w_i.",
    N=chain(2, far=14),
    w=FOR_EACH_PAIR,
    s=Q,
    beta=BETA,
)
def y_reduction_root(N: int, w: Scalars, s: Scalar, beta: Scalar) -> Relations:
    """At w_i = i·q^(1/2), Y_N reduces to Y_{N−2}."""
    n = N // 2
    for i in range(1, n + 1):
        factors = prod(cu(s**3 * w_j) ** 2 * cu(s**3 / w_j) ** 2 for w_j in omit(w, i))
        reduced = (-1) ** (n + 1) * cu(s * beta) * c(N, s) * factors * Y(N - 2, omit(w, i), s, beta)
        yield equal(Y(N, put(w, i, I * s), s, beta), reduced, i=i)


@claim(
    "xxz.y-reduction-pair",
    kind="proposition",
    source="Proposition 2.18",
    labels=["prop:ZBarReduction4", "eqn:RedZBar", "eqn:Deff"],
    uses=[
        "xxz.y-bc-symmetric",
        "xxz.exchange",
        "xxz.psi-reduction",
        "xxz.chi-exchange",
        "xxz.singlet-eigenvector",
        "xxz.z-reduction-pair-steps",
        "xxz.z-reduction-pair",
        "xxz.chi-double-singlet-overlap",
    ],
    statement=r"Y_N(\dots,w_i,\dots,w_j = \bar q w_i,\dots) = f_N(w_i) \Big(\prod_{k\ne i,j} [q w_i w_k][q w_i\bar w_k][q^2 w_k\bar w_i][q^2\bar w_i\bar w_k]\Big)^2 Y_{N-4}",
    N=chain(4, far=14),
    w=FOR_EACH_PAIR,
    s=Q,
    beta=BETA,
)
def y_reduction_pair(N: int, w: Scalars, s: Scalar, beta: Scalar) -> Relations:
    """At w_j = q̄ w_i, Y_N reduces to Y_{N−4}."""
    q = s**2
    for (i, w_i), (j, _) in combinations(enumerate(w, 1), 2):
        rest = omit(w, i, j)
        factors = prod(
            br(q * w_i * w_k) * br(q * w_i / w_k) * br(q**2 * w_k / w_i) * br(q**2 / (w_i * w_k))
            for w_k in rest
        )
        reduced = f(N, w_i, s, beta) * factors**2 * Y(N - 4, rest, s, beta)
        yield equal(Y(N, put(w, j, w_i / q), s, beta), reduced, i=i, j=j)


@claim(
    "xxz.uniqueness",
    kind="proposition",
    source="Proposition 2.19",
    labels=["prop:Uniqueness"],
    uses=[
        "xxz.y-bc-symmetric",
        "xxz.y-even-laurent",
        "xxz.y-reduction-root",
        "xxz.y-reduction-pair",
        "xxz.uniqueness-nodes",
    ],
    statement=r"X_N(w_1,\dots,w_n) = Y_N(w_1,\dots,w_n)",
    notes=[
        "A slip: the product in property (iii) runs to i = N, past the last argument w_n. It is read as ending at n.",
        "A slip: the last bracket in property (iv) holds a stray ')'.",
        "A slip: the proof writes X_{N-2}(w_2, …, w_N), where w_n is meant.",
    ],
    N=chain(0, far=14),
    w=FOR_EACH_PAIR,
    s=Q,
    beta=BETA,
)
def uniqueness(N: int, w: Scalars, s: Scalar, beta: Scalar) -> Relations:
    """The function that interpolation rebuilds from properties (i)-(iv) alone is Y_N."""
    yield equal(X(N, w, s, beta), Y(N, w, s, beta))
