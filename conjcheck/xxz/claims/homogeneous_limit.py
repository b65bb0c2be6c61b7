"""Sections 2.1 and 2.3: the polynomials ψ_N and S_N."""

from conjcheck import Relations, Scalar, claim, equal
from conjcheck.algebra import SpinVector
from conjcheck.xxz.claims._domains import ANY, BETA, Q, chain
from conjcheck.xxz.model.homogeneous import S, normalisation, psi, x_and_tau
from conjcheck.xxz.model.notation import spins_down_at
from conjcheck.xxz.model.sums import Z_homogeneous
from conjcheck.xxz.model.tsasm_counting import tsasm_count


@claim(
    "xxz.little-psi-4",
    kind="example",
    source="Example 2.2",
    statement=r"(\psi_4)_{1,2} = \tau, \quad (\psi_4)_{1,3} = 1 + x\tau + \tau^2, \quad \dots, \quad (\psi_4)_{3,4} = x^2\tau",
    x=ANY,
    tau=ANY,
)
def little_psi_4(x: Scalar, tau: Scalar) -> Relations:
    """The six components of ψ_4."""
    components = {
        (1, 2): tau,
        (1, 3): 1 + x * tau + tau**2,
        (1, 4): x * (1 + tau**2),
        (2, 3): x + tau + x**2 * tau,
        (2, 4): x * (x + tau + x * tau**2),
        (3, 4): x**2 * tau,
    }
    yield equal(
        psi(4, x, tau), SpinVector({spins_down_at(4, *a): p for a, p in components.items()})
    )


@claim(
    "xxz.first-sums",
    kind="example",
    source="Example 2.7",
    labels=["eqn:SumCompsSUSY"],
    statement=r"S_2 = 1+x, \quad S_3 = (1+x)(1+\tau), \quad S_4 = x + (1+x+x^2)(1+\tau)^2, \quad \dots",
    x=ANY,
    tau=ANY,
)
def first_sums(x: Scalar, tau: Scalar) -> Relations:
    """S_2 to S_5, and their values at τ = 1 for x = 0 and x = 1, which are numbers of TSASMs."""
    yield equal(S(2, x, tau), 1 + x)
    yield equal(S(3, x, tau), (1 + x) * (1 + tau))
    yield equal(S(4, x, tau), x + (1 + x + x**2) * (1 + tau) ** 2)
    yield equal(
        S(5, x, tau),
        x * (1 + tau) ** 2 * (2 + 2 * tau + tau**2)
        + (1 + x**2) * (1 + 4 * tau + 4 * tau**2 + 3 * tau**3 + tau**4),
    )
    counts = [tsasm_count(N) for N in range(7)]
    yield equal([S(N, 0, 1) for N in range(6)], [1, 1, 1, 2, 4, 13], counts[:-1])
    yield equal([S(N, 1, 1) for N in range(6)], [1, 1, 2, 4, 13, 46], counts[1:])


@claim(
    "xxz.s-from-z",
    kind="proposition",
    source="Proposition 2.9",
    labels=["prop:relationSZ", "eqn:relationSZ"],
    uses=["xxz.homogeneous-limit", "xxz.sum-integral", "xxz.chi-at-one", "xxz.s-from-z-steps"],
    statement=r"S_N = (-1)^{n'(n'-1)/2} [\beta]^{-n} [q]^{-n(n-1)-n'(n'-1)} Z_N(1,\dots,1)",
    N=chain(0, numeric=5),
    s=Q,
    beta=BETA,
)
def s_from_z(N: int, s: Scalar, beta: Scalar) -> Relations:
    """S_N is the homogeneous limit of Z_N, rescaled."""
    q = s**2
    x, tau = x_and_tau(q, beta)
    yield equal(S(N, x, tau), normalisation(N, q, beta) * Z_homogeneous(N, s, beta))
