"""Section 3.4: the symmetries and degree of the overlap ℤ_n, and of 𝕐_n."""

from itertools import combinations, product
from math import prod

from conjcheck import (
    Relations,
    Scalar,
    claim,
    equal,
)
from conjcheck.algebra import (
    centred_laurent,
)
from conjcheck.xxz.claims._domains import (
    ANY,
    N_VALUES,
    TWO_N_VALUES,
    Q,
    generic_vector,
    triangle,
)
from conjcheck.xxz.model.notation import (
    Scalars,
    bar,
    half_specialised,
    put,
    swap,
)
from conjcheck.xxz.model.notation import brace as cu
from conjcheck.xxz.model.notation import bracket as br
from conjcheck.xxz.model.overlap import (
    MM,
    YY,
    ZZ,
    RR_check,
    all_down,
    nu_n,
)
from conjcheck.xxz.model.six_vertex import (
    partition_function,
    partition_functions,
)


@claim(
    "xxz.first-overlaps",
    kind="example",
    source="Example 3.8",
    labels=["ex:ZZ1", "eqn:DefZZ", "eqn:DefNu"],
    uses=["xxz.first-partition-functions", "xxz.partition-by-operators"],
    statement=r"\mathbb Z_1(w_1) = [\bar q b w_1]\mathbb Z_1^+ + [q b\bar w_1]\mathbb Z_1^- = t[q^{1/2}]\{b q^{-1/2}\}[q^2\bar w_1^2], \quad \mathbb Z_2 = \dots",
    w1=ANY,
    w2=ANY,
    s=Q,
    t=ANY,
    b=ANY,
)
def first_overlaps(w1: Scalar, w2: Scalar, s: Scalar, t: Scalar, b: Scalar) -> Relations:
    """ℤ_1 and ℤ_2 in terms of partition functions, and ℤ_1 factorised."""
    q = s**2

    def part(alpha: str, *w: Scalar) -> Scalar:
        return partition_function(alpha, half_specialised(w), s, t)

    yield equal(
        ZZ([w1], s, t, b),
        br(b * w1 / q) * part("↑↓", w1) + br(q * b / w1) * part("↓↑", w1),
        t * br(s) * cu(b / s) * br(q**2 / w1**2),
    )
    yield equal(
        ZZ([w1, w2], s, t, b),
        br(b * w1 / q) * br(b * w2 / q) * part("↑↓↑↓", w1, w2)
        + br(q * b / w1) * br(b * w2 / q) * part("↓↑↑↓", w1, w2)
        + br(b * w1 / q) * br(q * b / w2) * part("↑↓↓↑", w1, w2)
        + br(q * b / w1) * br(q * b / w2) * part("↓↑↓↑", w1, w2),
    )


@claim(
    "xxz.rm-exchange",
    kind="lemma",
    source="Lemma 3.9",
    labels=["lem:RM", "eqn:RM"],
    uses=["xxz.rm-one-factor", "xxz.rm-two-factors"],
    statement=r"\check{\mathbb R}_{i,i+1}(z_i\bar z_{i+1})\, \mathbb M(\dots,z_i,z_{i+1},\dots) = \mathbb M(\dots,z_{i+1},z_i,\dots)\, \check{\mathbb R}_{i,i+1}(z_i\bar z_{i+1})",
    n=triangle(1, sympy=1, numeric=2),
    z=TWO_N_VALUES,
    s=Q,
    t=ANY,
    v=TWO_N_VALUES,
)
def rm_exchange(n: int, z: Scalars, s: Scalar, t: Scalar, v: Scalars) -> Relations:
    """ℝ̌ exchanges two neighbouring arguments of 𝕄."""
    vector = generic_vector(v)
    for i in range(1, 2 * n):
        R = RR_check(z[i - 1] / z[i], s**2, i, i + 1)
        yield equal(R @ MM(z, s, t) @ vector, MM(swap(z, i, i + 1), s, t) @ R @ vector, i=i)


@claim(
    "xxz.overlap-symmetric",
    kind="proposition",
    source="Proposition 3.10",
    labels=["prop:ZZsym"],
    uses=["xxz.nu-exchange", "xxz.rm-exchange", "xxz.overlap-symmetric-steps"],
    statement=r"\mathbb Z_n(\dots,w_i,\dots,w_j,\dots) = \mathbb Z_n(\dots,w_j,\dots,w_i,\dots)",
    n=triangle(2, far=7),
    w=N_VALUES,
    s=Q,
    t=ANY,
    b=ANY,
)
def overlap_symmetric(n: int, w: Scalars, s: Scalar, t: Scalar, b: Scalar) -> Relations:
    """ℤ_n is symmetric in its arguments."""
    value = ZZ(w, s, t, b)
    for i, j in combinations(range(1, n + 1), 2):
        yield equal(ZZ(swap(w, i, j), s, t, b), value, i=i, j=j)


@claim(
    "xxz.overlap-inversion",
    kind="proposition",
    source="Proposition 3.11",
    labels=["prop:ZZinv"],
    uses=[
        "xxz.overlap-symmetric",
        "xxz.rm-exchange",
        "xxz.nu-inversion",
        "xxz.overlap-inversion-steps",
    ],
    statement=r"[q^2 w_i^2]\, \mathbb Z_n(\dots,w_i,\dots) = [q^2\bar w_i^2]\, \mathbb Z_n(\dots,\bar w_i,\dots)",
    n=triangle(1, far=7),
    w=N_VALUES,
    s=Q,
    t=ANY,
    b=ANY,
)
def overlap_inversion(n: int, w: Scalars, s: Scalar, t: Scalar, b: Scalar) -> Relations:
    """ℤ_n changes by a known factor when w_i is inverted."""
    q, value = s**2, ZZ(w, s, t, b)
    for i, w_i in enumerate(w, 1):
        inverted = ZZ(put(w, i, bar(w_i)), s, t, b)
        yield equal(br(q**2 * w_i**2) * value, br(q**2 / w_i**2) * inverted, i=i)


@claim(
    "xxz.overlap-even",
    kind="proposition",
    source="Proposition 3.12",
    labels=["prop:ZZop"],
    uses=["xxz.overlap-symmetric", "xxz.sign-conjugations", "xxz.overlap-even-steps"],
    statement=r"\mathbb Z_n(\dots,-w_i,\dots) = \mathbb Z_n(\dots,w_i,\dots)",
    n=triangle(1, far=7),
    w=N_VALUES,
    s=Q,
    t=ANY,
    b=ANY,
)
def overlap_even(n: int, w: Scalars, s: Scalar, t: Scalar, b: Scalar) -> Relations:
    """ℤ_n is even in each w_i."""
    value = ZZ(w, s, t, b)
    for i, w_i in enumerate(w, 1):
        yield equal(ZZ(put(w, i, -w_i), s, t, b), value, i=i)


@claim(
    "xxz.first-rescaled-overlaps",
    kind="example",
    source="Example 3.13",
    labels=["ex:YY1", "eqn:DefYY"],
    uses=["xxz.first-overlaps"],
    statement=r"\mathbb Y_0 = \mathbb Z_0 = 1, \quad \mathbb Y_1(w_1) = -\mathbb Z_1(w_1)/([q^{1/2}][q^2\bar w_1^2]) = -t\{b q^{-1/2}\}",
    w1=ANY,
    s=Q,
    t=ANY,
    b=ANY,
)
def first_rescaled_overlaps(w1: Scalar, s: Scalar, t: Scalar, b: Scalar) -> Relations:
    """𝕐_0 and 𝕐_1."""
    q = s**2
    yield equal(YY([], s, t, b), ZZ([], s, t, b), 1)
    yield equal(YY([w1], s, t, b), -ZZ([w1], s, t, b) / (br(s) * br(q**2 / w1**2)), -t * cu(b / s))


@claim(
    "xxz.yy-bc-symmetric",
    kind="proposition",
    source="Proposition 3.14",
    labels=["prop:YYBC"],
    uses=["xxz.overlap-symmetric", "xxz.overlap-inversion"],
    statement=r"\mathbb Y_n(\dots,w_{i+1},w_i,\dots) = \mathbb Y_n(\dots,\bar w_i,\dots) = \mathbb Y_n(\dots,w_i,w_{i+1},\dots)",
    n=triangle(1, far=7),
    w=N_VALUES,
    s=Q,
    t=ANY,
    b=ANY,
)
def yy_bc_symmetric(n: int, w: Scalars, s: Scalar, t: Scalar, b: Scalar) -> Relations:
    """𝕐_n is unchanged by the exchanges and inversions that generate BC_n."""
    value = YY(w, s, t, b)
    for i, w_i in enumerate(w, 1):
        yield equal(YY(put(w, i, bar(w_i)), s, t, b), value, inverted=i)
    for i in range(1, n):
        yield equal(YY(swap(w, i, i + 1), s, t, b), value, exchanged=i)


@claim(
    "xxz.yy-even-laurent",
    kind="proposition",
    source="Proposition 3.14",
    labels=["prop:YYBC"],
    uses=["xxz.overlap-even", "xxz.overlap-inversion", "xxz.yy-bc-symmetric", "xxz.overlap-degree"],
    statement=r"\mathbb Y_n(\dots,-w_i,\dots) = \mathbb Y_n(\dots,w_i,\dots), \quad \operatorname{width}_{w_i} \mathbb Y_n \le 8(n-1)",
    n=triangle(1, numeric=2),
    w=N_VALUES,
    s=Q,
    t=ANY,
    b=ANY,
)
def yy_even_laurent(n: int, w: Scalars, s: Scalar, t: Scalar, b: Scalar) -> Relations:
    """𝕐_n is an even Laurent polynomial of bounded width in each w_i."""
    value = YY(w, s, t, b)
    for i, w_i in enumerate(w, 1):
        yield equal(YY(put(w, i, -w_i), s, t, b), value, i=i)
        yield centred_laurent(lambda u: YY(put(w, i, u), s, t, b), at=w_i, width=8 * (n - 1), i=i)


@claim(
    "xxz.overlap-by-partition-functions",
    kind="formula",
    source="Section 3.4",
    labels=["eqn:DefZZ"],
    uses=["xxz.partition-by-operators"],
    statement=r"\mathbb Z_n(w_1,\dots,w_n) = \sum_{\alpha \in \{\uparrow\downarrow,\downarrow\uparrow\}^n} \langle\nu_n|\alpha\rangle\, \mathbb Z_n^\alpha(w_1,\bar w_1,\dots,w_n,\bar w_n)",
    n=triangle(1),
    w=N_VALUES,
    s=Q,
    t=ANY,
    b=ANY,
)
def overlap_by_partition_functions(
    n: int, w: Scalars, s: Scalar, t: Scalar, b: Scalar
) -> Relations:
    """ℤ_n is a combination of 2^n half-specialised partition functions."""
    q, partition = s**2, partition_functions(half_specialised(w), s, t)
    total = sum(
        partition("".join(pairs))
        * prod(
            br(b * w_i / q) if pair == "↑↓" else br(q * b / w_i)
            for pair, w_i in zip(pairs, w, strict=True)
        )
        for pairs in product(("↑↓", "↓↑"), repeat=n)
    )
    by_rows = nu_n(w, q, b) @ (MM(half_specialised(w), s, t) @ all_down(2 * n))
    yield equal(ZZ(w, s, t, b), by_rows, total)
