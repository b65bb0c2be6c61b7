"""Section 4: the sum of components and the TSASM generating function."""

from itertools import combinations, combinations_with_replacement
from math import prod

from conjcheck import Relations, Scalar, Size, claim, equal
from conjcheck.algebra import either_root, residue_at_zero
from conjcheck.xxz.claims._domains import ANY, polynomials
from conjcheck.xxz.model.homogeneous import S, psi, variables
from conjcheck.xxz.model.notation import halves
from conjcheck.xxz.model.tsasm_counting import A_TS, tsasm_count


@claim(
    "xxz.main-theorem",
    kind="theorem",
    source="Theorem 4.1",
    labels=["thm:MainTheorem"],
    uses=[
        "xxz.s-from-z",
        "xxz.y-equals-overlap",
        "xxz.generating-function-from-partition",
        "xxz.generating-function-parity",
        "xxz.main-theorem-steps",
        "xxz.parameter-change",
    ],
    statement=r"S_N = r^n A_{\mathrm{TS}}(2N+1;(1+x)/r,\tau), \quad r = (1+x(x-\tau))^{1/2}",
    N=polynomials(0, far=14),
    x=ANY,
    tau=ANY,
)
def main_theorem(N: int, x: Scalar, tau: Scalar) -> Relations:
    """The sum of components is a weighted count of TSASMs, on either branch of the root."""
    r = either_root(1 + x * (x - tau))
    yield equal(S(N, x, tau), r ** (N // 2) * A_TS(N, (1 + x) / r, tau))


@claim(
    "xxz.eigenvector-sum",
    kind="corollary",
    source="Corollary 4.2",
    labels=["cor:SumCompsSpecialEV"],
    uses=["xxz.main-theorem", "xxz.eigenvector", "xxz.sum-integral"],
    statement=r"S_N = (1+x(x-1))^{n/2} A_{\mathrm{TS}}(2N+1;t,1), \quad t = (1+x)/(1+x(x-1))^{1/2}",
    N=polynomials(1),
    x=ANY,
)
def eigenvector_sum(N: int, x: Scalar) -> Relations:
    """The components of the special eigenvector add up to a weighted count of TSASMs."""
    r = either_root(1 + x * (x - 1))
    total = sum(component for _, component in psi(N, x, 1).items())
    yield equal(total, r ** (N // 2) * A_TS(N, (1 + x) / r, 1))


@claim(
    "xxz.tsasm-integral",
    kind="corollary",
    source="Corollary 4.3",
    labels=["corr:TSASMContourIntegral"],
    uses=["xxz.main-theorem", "xxz.sum-at-zero", "xxz.sum-integral"],
    statement=r"|\mathrm{TSASM}(2N+1)| = \oint \prod_k \frac{du_k}{2\pi\mathrm{i}} \frac{(1+u_k+u_k^2)^\epsilon}{u_k^{n'+k-1}(1-u_1\cdots u_k)} \prod_{i\le j}(1-u_iu_j) \prod_{i<j}(u_j-u_i)(1+u_i+u_j)(1+u_j+u_iu_j)",
    notes="The contours are read as enclosing no singularity but 0, as in the integral for S_N.",
    N=Size(least=0, reach=(7, 10, 14), limit=17),
)
def tsasm_integral(N: int) -> Relations:
    """The number of TSASMs is a multiple contour integral."""
    n, n_, epsilon = halves(N)
    u = variables(n)[:n]
    factors = [(1 + u_k + u_k**2) ** epsilon for u_k in u]
    factors += [1 - u_i * u_j for u_i, u_j in combinations_with_replacement(u, 2)]
    for u_i, u_j in combinations(u, 2):
        factors += [u_j - u_i, 1 + u_i + u_j, 1 + u_j + u_i * u_j]
    poles = [(u_k, n_ + k - 1) for k, u_k in enumerate(u, 1)]
    divisors = [1 - prod(u[:k]) for k in range(1, n + 1)]
    yield equal(tsasm_count(N), residue_at_zero(factors, poles, divisors=divisors))


@claim(
    "xxz.generating-function-shift",
    kind="proposition",
    source="Proposition 4.4",
    uses=["xxz.main-theorem", "xxz.sum-shift"],
    statement=r"A_{\mathrm{TS}}(2N+1;1+\tau,\tau) = A_{\mathrm{TS}}(2N+3;1,\tau)",
    N=polynomials(1, far=14),
    tau=ANY,
)
def generating_function_shift(N: int, tau: Scalar) -> Relations:
    """A_TS at t = 1 + τ is A_TS of the next order at t = 1."""
    yield equal(A_TS(N, 1 + tau, tau), A_TS(N + 1, 1, tau))


@claim(
    "xxz.supersymmetric-sum",
    kind="corollary",
    source="Corollary 4.5",
    labels=["corr:SumCompsSUSY"],
    uses=["xxz.main-theorem", "xxz.generating-function-shift"],
    statement=r"S_N|_{x=\tau=1} = |\mathrm{TSASM}(2N+3)|",
    N=Size(least=0, reach=(6, 8, 14), limit=15),
)
def supersymmetric_sum(N: int) -> Relations:
    """At the supersymmetric point, S_N is the number of TSASMs of order 2N+3."""
    yield equal(S(N, 1, 1), tsasm_count(N + 1))
