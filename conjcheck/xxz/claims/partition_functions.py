"""Section 3.3: the partition functions of the six-vertex model."""

from conjcheck import Relations, Scalar, claim, equal
from conjcheck.algebra import basis, ket
from conjcheck.xxz.claims._domains import ANY, TWO_N_VALUES, Q, chain, triangle
from conjcheck.xxz.model.notation import Scalars
from conjcheck.xxz.model.notation import brace as cu
from conjcheck.xxz.model.notation import bracket as br
from conjcheck.xxz.model.overlap import MM, all_down
from conjcheck.xxz.model.six_vertex import (
    alpha_minus,
    alpha_plus,
    configurations,
    partition_function,
    partition_functions,
)
from conjcheck.xxz.model.tsasm_counting import A_TS


@claim(
    "xxz.first-partition-functions",
    kind="example",
    source="Example 3.5",
    labels=["ex:Zpm1", "eqn:BulkWeights", "eqn:CornerWeights", "eqn:PartitionFunction6V"],
    statement=r"\mathbb Z_1^+ = -t[q z_1 z_2]\{q^{3/2}\bar z_1\}/\{q^{1/2}\}, \quad \mathbb Z_1^- = t[q z_1 z_2]\{q^{1/2}z_2\}/\{q^{1/2}\}",
    z1=ANY,
    z2=ANY,
    s=Q,
    t=ANY,
)
def first_partition_functions(z1: Scalar, z2: Scalar, s: Scalar, t: Scalar) -> Relations:
    """ℤ_1^+ and ℤ_1^-, and the configurations drawn for them."""
    q = s**2
    yield equal(set(configurations(alpha_plus(1))), {((1, 5), (3,)), ((3, 2), (2,))})
    yield equal(
        partition_function(alpha_plus(1), (z1, z2), s, t),
        -t * br(q**2) * cu(s * z2) / cu(s) + t * br(q / (z1 * z2)) * cu(s * z1) / cu(s),
        -t * br(q * z1 * z2) * cu(s**3 / z1) / cu(s),
    )
    yield equal(set(configurations(alpha_minus(1))), {((2, 3), (3,))})
    yield equal(
        partition_function(alpha_minus(1), (z1, z2), s, t), t * br(q * z1 * z2) * cu(s * z2) / cu(s)
    )


@claim(
    "xxz.generating-function-from-partition",
    kind="lemma",
    source="Lemma 3.6",
    labels=["lem:TSASMGFZ"],
    uses=["xxz.bijection", "xxz.homogeneous-partition"],
    statement=r"A_{\mathrm{TS}}(2N+1;t,-\{q\}) = [q]^{-n(2n-1)} \mathbb Z_n^{\mp}(1,\dots,1) \quad (N \text{ even, odd})",
    notes="For N = 0 and 1 the paper defines no graph. It is taken as empty, with one configuration of weight 1.",
    N=chain(0, sympy=6),
    s=Q,
    t=ANY,
)
def generating_function_from_partition(N: int, s: Scalar, t: Scalar) -> Relations:
    """A_TS is the homogeneous partition function, rescaled."""
    n, q = N // 2, s**2
    alpha = alpha_minus(n) if N % 2 == 0 else alpha_plus(n)
    partition = partition_function(alpha, [1] * (2 * n), s, t)
    yield equal(A_TS(N, t, -cu(q)), br(q) ** (-n * (2 * n - 1)) * partition)


@claim(
    "xxz.partition-by-operators",
    kind="lemma",
    source="Lemma 3.7",
    labels=["eqn:FactorisationM"],
    uses=["xxz.weights-of-r-and-k", "xxz.row-operator"],
    statement=r"\mathbb Z_n^{\alpha}(z_1,\dots,z_{2n}) = \langle\alpha| \mathbb M_{1,\dots,2n}(z_1,\dots,z_{2n}) |{\downarrow\cdots\downarrow}\rangle",
    n=triangle(1),
    z=TWO_N_VALUES,
    s=Q,
    t=ANY,
)
def partition_by_operators(n: int, z: Scalars, s: Scalar, t: Scalar) -> Relations:
    """For every boundary α, the sum over configurations is a matrix element of 𝕄."""
    vector = MM(z, s, t) @ all_down(2 * n)
    partition = partition_functions(z, s, t)
    for alpha in basis(2 * n):
        yield equal(partition(alpha), ket(alpha) @ vector, alpha=alpha)
