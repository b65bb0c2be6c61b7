"""Sections 3.2 and 3.3: six-vertex configurations, and their bijection with TSASMs."""

from collections import Counter

from conjcheck import (
    Each,
    Relations,
    Scalar,
    at_most,
    claim,
    equal,
    holds,
)
from conjcheck.algebra import (
    basis,
)
from conjcheck.xxz.claims._domains import (
    ANY,
    Q,
    matrices,
    triangle,
)
from conjcheck.xxz.claims._pictures import CONFIGURATIONS, TRIANGULAR_ARRAYS
from conjcheck.xxz.model.notation import brace as cu
from conjcheck.xxz.model.notation import bracket as br
from conjcheck.xxz.model.six_vertex import (
    BULK,
    CORNER,
    Configuration,
    alpha_minus,
    alpha_plus,
    array_of,
    configurations,
    domain_wall_configuration,
    partition_function,
    rows_over,
    tsasm_boundary,
)
from conjcheck.xxz.model.tsasm import (
    Array,
    entry,
    mu,
    nu,
    triangular_array,
    tsasms,
)
from conjcheck_strategies import tsasms as drawn_tsasms

#: The corner vertex with the same edges below it and to its right.
_AS_CORNER = {kind: CORNER[edges[1:3]] for edges, kind in BULK.items()}


def _gamma(C: Configuration) -> Counter[int]:
    return Counter(row[0] for row in C)


def _turns(C: Configuration) -> int:
    """ν̃(C)."""
    return sum(kind in (5, 6) for row in C for kind in row[1:])


def _entry_for(C: Configuration, i: int, j: int) -> int:
    """What the local configuration C_{i,j} stands for. Row i starts at its corner, (i, i)."""
    return ({2: 1, 1: -1} if i == j else {5: 1, 6: -1}).get(C[i - 1][j - i], 0)


def _as_drawn(C: Configuration) -> str:
    return " ".join(f"{row[0]}" + "".join(f"{_AS_CORNER[kind]}" for kind in row[1:]) for row in C)


@claim(
    "xxz.bijection",
    kind="formula",
    source="Section 3.2",
    labels=["eqn:6VTSASM"],
    uses=["xxz.triangular-array", "xxz.domain-wall"],
    statement=r"\mathrm{6V}_n^{\mp} \cong \mathrm{TSASM}(2N+1) \ (N \text{ even, odd}), \quad \tilde\mu(C) = \mu(A), \quad \tilde\nu(C) = \nu(A)",
    notes=[
        "A slip: condition (iii) names the boundary vertex (i, 0), which the graph calls (0, i).",
        "The 'internal' vertices of the ice rule are read as the bulk vertices.",
        "For N = 0 and 1 the paper defines no graph. It is taken as empty, with one configuration of weight 1.",
    ],
    N=matrices(),
)
def bijection(N: int) -> Relations:
    """Reading entries off local configurations is a bijection onto the TSASMs, and keeps μ and ν."""
    epsilon, matrix_of = N % 2, {triangular_array(A): A for A in tsasms(N)}
    every = list(configurations(tsasm_boundary(N)))
    yield equal({array_of(C) for C in every}, set(matrix_of))
    yield equal(len(every), len(tsasms(N)))
    for C in every:
        A = matrix_of[array_of(C)]
        yield equal((_gamma(C)[1] + _gamma(C)[2], _turns(C)), (mu(A), nu(A)), C=C)
        for i in range(1 + epsilon, N + 1):
            for j in range(2 * (N + 1) - i, 2 * N + 2 - epsilon):
                printed = _entry_for(C, N + 1 - i, j - (N + 1))
                yield equal(entry(A, i, j), printed, C=C, i=i, j=j)


@claim(
    "xxz.domain-wall",
    kind="formula",
    source="Section 3.2",
    uses=["xxz.medians"],
    statement=r"\text{the medians alternate between the vertices 5 and 6; 1 and 2 do not occur on the upper right antidiagonal}",
    notes=[
        "A slip: for odd N the text removes 'the last row' of the triangle. As for the arrays, it is the last column, and the top row with it.",
        "The cited bijection for all ASMs is tried on TSASMs only.",
    ],
    N=matrices(),
    A=Each(tsasms, strategy=drawn_tsasms),
)
def domain_wall(N: int, A: Array) -> Relations:
    """The domain-wall configuration of a TSASM restricts to its triangular configuration."""
    full = domain_wall_configuration(A)
    alternating = (*(5, 6) * N, 5)
    yield equal({full[N], tuple(row[N] for row in full)}, {alternating})
    yield holds(all(entry(full, i, 2 * (N + 1) - i) not in (1, 2) for i in range(1, N + 1)))

    C = tuple((_AS_CORNER[row[0]], *row[1:]) for row in reversed(triangular_array(full)))
    below = tsasm_boundary(N)
    for row in C:
        yield holds(row in dict(rows_over(below)), row=row)
        below = dict(rows_over(below))[row]
    yield holds(array_of(C) == triangular_array(A))


@claim(
    "xxz.configuration-figures",
    kind="figure",
    source="Figures 3 and 4",
    labels=["fig:6VC1", "fig:6VC2"],
    statement=r"\text{the configurations drawn} = \mathrm{6V}_2^- \text{ and } \mathrm{6V}_2^+",
    N=Each([4, 5]),
)
def configuration_figures(N: int) -> Relations:
    """The figures show 6V_2^- and 6V_2^+, which map to the arrays of Figures 1 and 2 in order."""
    drawings = {_as_drawn(C): C for C in configurations(tsasm_boundary(N))}
    yield equal(sorted(CONFIGURATIONS[N]), sorted(drawings))
    yield equal([array_of(drawings[drawn]) for drawn in CONFIGURATIONS[N]], TRIANGULAR_ARRAYS[N])


@claim(
    "xxz.corner-counts",
    kind="step",
    source="Proof of Proposition 3.3",
    labels=["eqn:GammaIdentity1", "eqn:GammaIdentity2", "eqn:GammaIdentity3"],
    uses=["xxz.bijection"],
    statement=r"\gamma_1+\gamma_2+\gamma_3+\gamma_4 = 2n, \quad 2(\gamma_3-\gamma_4) = 2n, \quad \mu(A) = \gamma_1+\gamma_2 = n-2\gamma_4, \quad \nu(A) \ge \gamma_1+\gamma_4 \ge \gamma_4",
    N=matrices(),
)
def corner_counts(N: int) -> Relations:
    """The numbers γ of corner vertices of the four kinds, in the order in which they are drawn."""
    n, matrix_of = N // 2, {triangular_array(A): A for A in tsasms(N)}
    for C in configurations(tsasm_boundary(N)):
        A, gamma = matrix_of[array_of(C)], _gamma(C)
        yield equal(gamma[1] + gamma[2] + gamma[3] + gamma[4], 2 * n, C=C)
        yield equal(2 * (gamma[3] - gamma[4]), 2 * n, C=C)
        yield equal(mu(A), gamma[1] + gamma[2], n - 2 * gamma[4], C=C)
        yield at_most(gamma[4], gamma[1] + gamma[4], nu(A), C=C)


@claim(
    "xxz.homogeneous-partition",
    kind="step",
    source="Proof of Lemma 3.6",
    statement=r"\mathbb Z_n^\pm(1,\dots,1) = [q]^{n(2n-1)} \sum_{C \in \mathrm{6V}_n^\pm} t^{\tilde\mu(C)}\tau^{\tilde\nu(C)}, \quad \tau = -[q^2]/[q] = -\{q\}",
    n=triangle(1, far=4),
    s=Q,
    t=ANY,
)
def homogeneous_partition(n: int, s: Scalar, t: Scalar) -> Relations:
    """In the homogeneous limit, a configuration's weight depends on two counts alone."""
    q = s**2
    tau = -br(q**2) / br(q)
    yield equal(tau, -cu(q))
    for alpha in (alpha_plus(n), alpha_minus(n)):
        counts = Counter((_gamma(C)[1] + _gamma(C)[2], _turns(C)) for C in configurations(alpha))
        total = sum(count * t**m * tau**v for (m, v), count in counts.items())
        yield equal(
            partition_function(alpha, [1] * (2 * n), s, t),
            br(q) ** (n * (2 * n - 1)) * total,
            alpha=alpha,
        )


@claim(
    "xxz.ice-rule",
    kind="formula",
    source="Section 3.2",
    statement=r"\text{the ice rule leaves 6 local configurations in the bulk; a corner has 4}",
)
def ice_rule() -> Relations:
    """The local configurations drawn are all that are possible."""
    inwards = "↑↑↓↓"  # on the edges to the left, below, to the right and above
    allowed = {
        edges for edges in basis(4) if sum(a == b for a, b in zip(edges, inwards, strict=True)) == 2
    }
    yield equal(set(BULK), allowed)
    yield equal(set(CORNER), set(basis(2)))
