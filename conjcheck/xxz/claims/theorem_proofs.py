"""The steps in the proofs of Theorems 3.17 and 4.1."""

from conjcheck import Each, Relations, Scalar, claim, equal
from conjcheck.xxz.claims._domains import ANY, BETA, Q, chain
from conjcheck.xxz.model.homogeneous import S, x_and_tau
from conjcheck.xxz.model.notation import bar, halves
from conjcheck.xxz.model.notation import brace as cu
from conjcheck.xxz.model.notation import bracket as br
from conjcheck.xxz.model.overlap import YY, ZZ, F, det_KK, t_and_b
from conjcheck.xxz.model.six_vertex import partition_function, tsasm_boundary
from conjcheck.xxz.model.sums import Y_homogeneous, c, f
from conjcheck.xxz.model.tsasm_counting import A_TS


@claim(
    "xxz.first-x.as-printed",
    kind="step",
    source="Proof of Theorem 3.17",
    expect="refuted",
    statement=r"\mathbb Y_0 = \mathbb Y_1 = 1",
    N=Each([2, 3]),
    w1=ANY,
    s=Q,
    beta=BETA,
)
def first_x_as_printed(N: int, w1: Scalar, s: Scalar, beta: Scalar) -> Relations:
    """Property (i), argued from 𝕐_0 = 𝕐_1 = 1."""
    t, b = t_and_b(N, s, beta)
    yield equal(YY([], s, t, b), YY([w1], s, t, b), 1)


@claim(
    "xxz.first-x",
    kind="step",
    source="Proof of Theorem 3.17",
    corrects="xxz.first-x.as-printed",
    statement=r"X_0 = X_1 = \mathbb Y_0 = 1",
    notes="Corrected: both N = 0 and N = 1 have n = 0, so only 𝕐_0 = 1 is needed. 𝕐_1 is −t{b q^(−1/2)}, by Example 3.13.",
    N=Each([0, 1]),
    s=Q,
    beta=BETA,
)
def first_x(N: int, s: Scalar, beta: Scalar) -> Relations:
    """Property (i) holds for the rescaled overlap."""
    n, _, _ = halves(N)
    yield equal(n, 0)
    yield equal(YY([], s, *t_and_b(N, s, beta)), 1)


@claim(
    "xxz.parameter-match",
    kind="step",
    source="Proof of Theorem 3.17",
    statement=r"(-1)^n\{b/q^{1/2}\}t = (-1)^{n+1}\{q^{1/2}\beta\}c_N, \quad \det\mathbb K(\bar w) = \frac{[\beta w][\beta q\bar w]}{\{q^{1/2}\}^2}, \quad F(w) = f_N(w)",
    N=chain(2, sympy=8),
    w=ANY,
    s=Q,
    beta=BETA,
)
def parameter_match(N: int, w: Scalar, s: Scalar, beta: Scalar) -> Relations:
    """With the theorem's t and b, the reductions of 𝕐_n have the coefficients of those of Y_N."""
    n, q = N // 2, s**2
    t, b = t_and_b(N, s, beta)
    yield equal(
        (-1) ** n * cu(b / s) * t,
        (-1) ** (n + 1) * cu(beta * s) / cu(s) * (cu(s**3) if N % 2 else cu(s)),
        (-1) ** (n + 1) * cu(s * beta) * c(N, s),
    )
    yield equal(
        det_KK(bar(w), s, t),
        t**2 - (cu(s / w) / cu(s)) ** 2,
        br(beta * w) * br(beta * q / w) / cu(s) ** 2,
    )
    yield equal(br(b / w) * br(b * w / q), br(q * w) * br(q**2 / w) if N % 2 else br(w) * br(q / w))
    yield equal(F(w, s, t, b), f(N, w, s, beta))


@claim(
    "xxz.sum-from-y",
    kind="step",
    source="Proof of Theorem 4.1",
    uses=["xxz.s-from-z"],
    statement=r"S_N = (-1)^{n'(n'-1)/2+n} ([q]/[\beta])^n [q]^{-n(2n-1)} [q^{1/2}]^n Y_N(1,\dots,1)",
    N=chain(0, numeric=5),
    s=Q,
    beta=BETA,
)
def sum_from_y(N: int, s: Scalar, beta: Scalar) -> Relations:
    """S_N in terms of the homogeneous limit of Y_N."""
    (n, n_, _), q = halves(N), s**2
    factor = (br(q) / br(beta)) ** n * br(q) ** (-n * (2 * n - 1)) * br(s) ** n
    sign = (-1) ** (n_ * (n_ - 1) // 2 + n)
    yield equal(S(N, *x_and_tau(q, beta)), sign * factor * Y_homogeneous(N, s, beta))


@claim(
    "xxz.main-theorem-steps",
    kind="step",
    source="Proof of Theorem 4.1",
    labels=["eqn:SIntermediate", "eqn:SIntermediate2"],
    uses=["xxz.sum-from-y", "xxz.y-equals-overlap", "xxz.generating-function-from-partition"],
    statement=r"S_N = ([q]/[\beta])^n [q]^{-n(2n-1)} (-1)^{n(n'-n)} [q^2]^{-n} \mathbb Z_n(1,\dots,1) = ([q]/[\beta])^n A_{\mathrm{TS}}(2N+1;t,\tau), \quad (-1)^{n(n'-n)} [q^2]^{-n} \mathbb Z_n(1,\dots,1) = \mathbb Z_n^\mp(1,\dots,1)",
    N=chain(0, sympy=5),
    s=Q,
    beta=BETA,
)
def main_theorem_steps(N: int, s: Scalar, beta: Scalar) -> Relations:
    """From S_N through the overlap and the partition function to A_TS."""
    (n, n_, _), q = halves(N), s**2
    (x, tau), (t, b) = x_and_tau(q, beta), t_and_b(N, s, beta)
    ratio = br(q) / br(beta)
    overlap = (-1) ** (n * (n_ - n)) * br(q**2) ** -n * ZZ([1] * n, s, t, b)
    yield equal(S(N, x, tau), ratio**n * br(q) ** (-n * (2 * n - 1)) * overlap)
    yield equal(overlap, partition_function(tsasm_boundary(N), [1] * (2 * n), s, t))
    yield equal(S(N, x, tau), ratio**n * A_TS(N, t, tau))


@claim(
    "xxz.parameter-change",
    kind="step",
    source="Proof of Theorem 4.1",
    labels=["eqn:QBeta"],
    statement=r"([q]/[\beta])^2 = 1+x(x-\tau), \quad t = (1+x)[\beta]/[q]",
    notes="The displays with η follow from these two by taking the root. The one for S_N is Theorem 4.1, which is checked on both branches.",
    s=Q,
    beta=BETA,
)
def parameter_change(s: Scalar, beta: Scalar) -> Relations:
    """[q]/[β] is a square root of 1 + x(x − τ), and t is 1 + x divided by that root."""
    q = s**2
    (x, tau), (t, _) = x_and_tau(q, beta), t_and_b(0, s, beta)
    yield equal((br(q) / br(beta)) ** 2, 1 + x * (x - tau))
    yield equal(t, (1 + x) * br(beta) / br(q))
