"""Sections 3.3 and 3.4: the steps in the proofs of Lemmas 3.7 and 3.9."""

from itertools import product

from conjcheck import Relations, Scalar, claim, equal
from conjcheck.algebra import Operator, basis, ket, matrix, ordered_product, tensor
from conjcheck.xxz.claims._domains import ANY, TWO_N_VALUES, Q, generic_vector, triangle
from conjcheck.xxz.model.notation import Scalars, swap
from conjcheck.xxz.model.overlap import KK, RR, MM_factor, RR_check, RR_line, all_down
from conjcheck.xxz.model.six_vertex import (
    BULK,
    CORNER,
    alpha_minus,
    alpha_plus,
    bulk_weight,
    configurations,
    corner_weight,
    partition_functions,
    rows_over,
    weights,
)


@claim(
    "xxz.partition-term-by-term",
    kind="formula",
    source="Section 3.3",
    labels=["eqn:PartitionFunction6V"],
    statement=r"\mathbb Z_n^\alpha = \sum_{C \in \mathrm{6V}_n^\alpha} \prod_{i \le j} \mathbb W(C_{ij})",
    notes=[
        "The other claims sum the configurations row by row. This one ties that to a sum with one term for each. Past n = 3, it takes the boundaries α₊ and α₋ alone.",
        "A slip: the text before the display has 6V^α for 6V^α_n.",
    ],
    n=triangle(1, numeric=2, far=4),
    z=TWO_N_VALUES,
    s=Q,
    t=ANY,
)
def partition_term_by_term(n: int, z: Scalars, s: Scalar, t: Scalar) -> Relations:
    """The partition function is the sum of the weights of the configurations."""
    partition, weight = partition_functions(z, s, t), weights(z, s, t)
    for alpha in basis(2 * n) if n <= 3 else (alpha_plus(n), alpha_minus(n)):
        yield equal(partition(alpha), sum(map(weight, configurations(alpha))), alpha=alpha)


@claim(
    "xxz.weights-of-r-and-k",
    kind="step",
    source="Proof of Lemma 3.7",
    labels=["eqn:RRWeights", "eqn:KKWeights"],
    statement=r"\mathbb R(z_j z_k)|\gamma\delta\rangle = \sum_{\alpha,\beta} \mathbb W(\alpha,\beta,\gamma,\delta)|\alpha\beta\rangle, \quad \mathbb K(z_j)|\beta\rangle = \sum_\alpha \mathbb W(\alpha,\beta)|\alpha\rangle",
    corrects="xxz.weights-of-r-and-k.as-printed",
    notes="Corrected: the argument of ℝ is z_j z_k, not z_j z̄_k.",
    z_j=ANY,
    z_k=ANY,
    s=Q,
    t=ANY,
)
def weights_of_r_and_k(z_j: Scalar, z_k: Scalar, s: Scalar, t: Scalar) -> Relations:
    """The entries of ℝ and 𝕂 are the weights of the bulk and corner vertices."""
    yield equal(RR(z_j * z_k, s**2), _bulk_weights(z_j, z_k, s**2))
    corner = [[corner_weight(CORNER[below + right], z_j, s, t) for right in "↑↓"] for below in "↑↓"]
    yield equal(KK(z_j, s, t), matrix(corner))


@claim(
    "xxz.weights-of-r-and-k.as-printed",
    kind="step",
    source="Proof of Lemma 3.7",
    labels=["eqn:RRWeights"],
    expect="refuted",
    statement=r"\mathbb R(z_j\bar z_k)|\gamma\delta\rangle = \sum_{\alpha,\beta} \mathbb W(\alpha,\beta,\gamma,\delta)|\alpha\beta\rangle",
    z_j=ANY,
    z_k=ANY,
    q=Q,
)
def weights_of_r_as_printed(z_j: Scalar, z_k: Scalar, q: Scalar) -> Relations:
    """The entries of ℝ(z_j z̄_k) as the weights where the lines z_j and z̄_k cross."""
    yield equal(RR(z_j / z_k, q), _bulk_weights(z_j, z_k, q))


def _bulk_weights(z_j: Scalar, z_k: Scalar, q: Scalar) -> Operator:
    """From the edges to the right and above, to those to the left and below."""
    weights = {edges: bulk_weight(kind, z_j, z_k, q) for edges, kind in BULK.items()}
    return matrix([[weights.get(out + into, 0) for into in basis(2)] for out in basis(2)])


@claim(
    "xxz.row-operator",
    kind="step",
    source="Proof of Lemma 3.7",
    uses=["xxz.weights-of-r-and-k"],
    statement=r"\mathbb M^{(j)} (\mathbb I^{\otimes(j-1)} \otimes |{\downarrow}\delta_{j+1}\cdots\delta_{2n}\rangle) = \mathbb I^{\otimes(j-1)} \otimes \sum_\beta \mathbb W(\text{row } j)|\beta_j\cdots\beta_{2n}\rangle",
    notes="A slip: the display after this one has ℤ_n^β(z_1, …, z_n), where z_{2n} is meant. So read, it is Lemma 3.7.",
    n=triangle(1, numeric=2),
    z=TWO_N_VALUES,
    v=TWO_N_VALUES,
    s=Q,
    t=ANY,
)
def row_operator(n: int, z: Scalars, v: Scalars, s: Scalar, t: Scalar) -> Relations:
    """𝕄^(j) adds row j to a configuration."""
    weight = weights(z, s, t)
    for j in range(1, 2 * n + 1):
        idle, factor = generic_vector(v[: j - 1]), MM_factor(j, z, s, t)
        sums = {delta: 0 * all_down(2 * n - j + 1) for delta in basis(2 * n - j)}
        for beta in basis(2 * n - j + 1):
            for row, delta in rows_over(beta):
                sums[delta] += weight((row,)) * ket(beta)
        for delta, total in sums.items():
            yield equal(
                factor @ tensor(idle, ket("↓" + delta)), tensor(idle, total), j=j, delta=delta
            )


@claim(
    "xxz.rm-one-factor",
    kind="step",
    source="Proof of Lemma 3.9",
    labels=["eqn:RMM1", "eqn:RMIntermediate2"],
    uses=["xxz.six-vertex-yang-baxter"],
    statement=r"\check{\mathbb R}_{i,i+1}(z_i\bar z_{i+1})\, \mathbb M^{(j)}(\dots,z_i,z_{i+1},\dots) = \mathbb M^{(j)}(\dots,z_{i+1},z_i,\dots)\, \check{\mathbb R}_{i,i+1}(z_i\bar z_{i+1}) \quad (i < j-1 \text{ or } i > j)",
    notes=[
        "A slip: the text lets j run to n. There are 2n factors, and all are checked.",
        "A slip: the 'first i − j − 1 factors' are cited from the product for 𝕄. They are those of the product for 𝕄^(j).",
    ],
    n=triangle(2, numeric=2),
    z=TWO_N_VALUES,
    s=Q,
    t=ANY,
    v=TWO_N_VALUES,
)
def rm_one_factor(n: int, z: Scalars, s: Scalar, t: Scalar, v: Scalars) -> Relations:
    """Case (i): ℝ̌ passes a single factor of 𝕄."""
    q, vector = s**2, generic_vector(v)
    for i, j in product(range(1, 2 * n), range(1, 2 * n + 1)):
        if i < j - 1 or i > j:
            R, exchanged = RR_check(z[i - 1] / z[i], q, i, i + 1), swap(z, i, i + 1)
            left = R @ MM_factor(j, z, s, t) @ vector
            yield equal(left, MM_factor(j, exchanged, s, t) @ R @ vector, i=i, j=j)
            if i > j:
                before = KK(z[j - 1], s, t).on(j) @ RR_line(j, range(j + 1, i), z, q)
                after, middle = (
                    RR_line(j, range(i + 2, 2 * n + 1), z, q),
                    RR_line(j, (i, i + 1), z, q),
                )
                yield equal(left, before @ R @ middle @ after @ vector, i=i, j=j)
                yield equal(
                    R @ middle @ vector, RR_line(j, (i, i + 1), exchanged, q) @ R @ vector, i=i, j=j
                )


@claim(
    "xxz.rm-two-factors",
    kind="step",
    source="Proof of Lemma 3.9",
    labels=["eqn:RMM2"],
    uses=["xxz.six-vertex-yang-baxter", "xxz.six-vertex-boundary-yang-baxter"],
    statement=r"\check{\mathbb R}_{i,i+1}(z_i\bar z_{i+1})\, \mathbb M^{(i)}\mathbb M^{(i+1)}(\dots,z_i,z_{i+1},\dots) = \mathbb M^{(i)}\mathbb M^{(i+1)}(\dots,z_{i+1},z_i,\dots)\, \check{\mathbb R}_{i,i+1}(z_i\bar z_{i+1})",
    notes="A slip: the case is headed i = j, j + 1. The factors that case (i) leaves are j = i, i + 1, as the displays have it.",
    n=triangle(1, sympy=2, numeric=2),
    z=TWO_N_VALUES,
    s=Q,
    t=ANY,
    v=TWO_N_VALUES,
)
def rm_two_factors(n: int, z: Scalars, s: Scalar, t: Scalar, v: Scalars) -> Relations:
    """Case (ii): ℝ̌ passes two neighbouring factors of 𝕄 together."""
    q, vector = s**2, generic_vector(v)

    def corner(i: int, z: Scalars) -> Operator:
        crossing = RR(z[i - 1] * z[i], q).on(i, i + 1)
        return ordered_product([KK(z[i - 1], s, t).on(i), crossing, KK(z[i], s, t).on(i + 1)])

    def bulk(i: int, z: Scalars) -> Operator:
        return ordered_product(
            RR_line(j, [k], z, q) for k in range(i + 2, 2 * n + 1) for j in (i, i + 1)
        )

    def both(i: int, z: Scalars) -> Operator:
        return ordered_product(MM_factor(j, z, s, t) for j in (i, i + 1))

    for i in range(1, 2 * n):
        R, exchanged = RR_check(z[i - 1] / z[i], q, i, i + 1), swap(z, i, i + 1)
        yield equal(R @ both(i, z) @ vector, R @ corner(i, z) @ bulk(i, z) @ vector, i=i)
        for part in (corner, bulk, both):
            yield equal(
                R @ part(i, z) @ vector, part(i, exchanged) @ R @ vector, i=i, part=part.__name__
            )
