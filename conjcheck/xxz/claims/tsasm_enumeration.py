"""Sections 3.1 and 3.2: TSASMs and their generating function."""

from fractions import Fraction

from conjcheck import Each, Relations, Scalar, Size, at_most, claim, equal, holds
from conjcheck.xxz.claims._domains import ANY, matrices, polynomials
from conjcheck.xxz.claims._pictures import ORDER_SEVEN
from conjcheck.xxz.model.notation import (
    halves,
)
from conjcheck.xxz.model.tsasm import Array, asms, diamond, is_tsasm, mu, nu, tsasms
from conjcheck.xxz.model.tsasm_counting import A_TS, tsasm_count
from conjcheck_strategies import tsasms as drawn_tsasms

#: OEIS A005164, for N = 0, 1, …, 24.
A005164 = (
    1,
    1,
    1,
    2,
    4,
    13,
    46,
    248,
    1516,
    13654,
    142873,
    2156888,
    38456356,
    974936056,
    29540545024,
    1259111024288,
    64726478396896,
    4641989615977216,
    404396533544588344,
    48825344233129714772,
    7202552030561982627472,
    1464587581921220811285325,
    365627222082497915618219716,
    125253905685915522767942493032,
    52893528399758443649956432899616,
)


@claim(
    "xxz.diamond",
    kind="example",
    source="Example 3.1",
    labels=["example:TSASM"],
    statement=r"A^\diamond \in \mathrm{TSASM}(2N+1)",
    N=Size(least=0, reach=(8, 20, 40)),
)
def diamond_is_tsasm(N: int) -> Relations:
    """The diamond matrix is a TSASM, and for N = 3 it is the second of the two displayed."""
    yield holds(is_tsasm(diamond(N)))
    yield equal(len(diamond(N)), 2 * N + 1)
    if N <= 2:  # then it is the only one among all the ASMs
        yield equal([A for A in asms(2 * N + 1) if is_tsasm(A)], [diamond(N)], list(tsasms(N)))
    if N == 3:
        yield equal(diamond(N), ORDER_SEVEN[1])


@claim(
    "xxz.first-generating-functions",
    kind="example",
    source="Example 3.2",
    labels=["eqn:TSASMGF"],
    statement=r"A_{\mathrm{TS}}(5;t,\tau) = t, \quad A_{\mathrm{TS}}(7;t,\tau) = t(1+\tau), \quad A_{\mathrm{TS}}(9;t,\tau) = \tau + t^2(1+\tau+\tau^2), \quad \dots",
    t=ANY,
    tau=ANY,
)
def first_generating_functions(t: Scalar, tau: Scalar) -> Relations:
    """A_TS for the orders 1 to 11."""
    by_order = {
        1: 1,
        3: 1,
        5: t,
        7: t * (1 + tau),
        9: tau + t**2 * (1 + tau + tau**2),
        11: tau * (1 + tau**2) + t**2 * (1 + 3 * tau + 4 * tau**2 + 2 * tau**3 + tau**4),
    }
    for order, polynomial in by_order.items():
        yield equal(A_TS(order // 2, t, tau), polynomial, order=order)


@claim(
    "xxz.mu-nu-bounds",
    kind="proposition",
    source="Proposition 3.3",
    labels=["prop:boundsDegree"],
    uses=["xxz.bijection", "xxz.corner-counts", "xxz.column-counts", "xxz.column-bound-sum"],
    statement=r"\mu(A) \le n, \quad \mu(A) \equiv n \pmod 2, \quad (n-\mu(A))/2 \le \nu(A) \le n(n'-1)",
    N=matrices(),
    A=Each(tsasms, strategy=drawn_tsasms),
)
def mu_nu_bounds(N: int, A: Array) -> Relations:
    """The bounds on μ and ν, and the parity of μ."""
    n, n_, _ = halves(N)
    yield at_most(mu(A), n)
    yield equal(mu(A) % 2, n % 2)
    yield at_most(Fraction(n - mu(A), 2), nu(A), n * (n_ - 1))


@claim(
    "xxz.generating-function-parity",
    kind="corollary",
    source="Corollary 3.4",
    labels=["cor:ParityATS"],
    uses=["xxz.mu-nu-bounds"],
    statement=r"A_{\mathrm{TS}}(2N+1;-t,\tau) = (-1)^n A_{\mathrm{TS}}(2N+1;t,\tau)",
    N=polynomials(0),
    t=ANY,
    tau=ANY,
)
def generating_function_parity(N: int, t: Scalar, tau: Scalar) -> Relations:
    """A_TS has the parity of n in t."""
    yield equal(A_TS(N, -t, tau), (-1) ** (N // 2) * A_TS(N, t, tau))


@claim(
    "xxz.tsasm-counts",
    kind="table",
    source="OEIS A005164",
    statement=r"|\mathrm{TSASM}(2N+1)| = 1, 1, 1, 2, 4, 13, 46, 248, 1516, \dots",
    # From N = 20 the counts outgrow 64 bits, and are carried.
    N=Size(least=0, most=24, reach=(12, 21, 24)),
)
def tsasm_counts(N: int) -> Relations:
    """The numbers of TSASMs are those of OEIS A005164: counted, and to N = 8 also listed."""
    yield equal(tsasm_count(N), A005164[N])
    if N <= 8:
        yield equal(len(set(tsasms(N))), A005164[N])
