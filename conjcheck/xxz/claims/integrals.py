"""Sections 2.1 and 2.3: formulas about the contour integrals, outside the numbered statements."""

from functools import cache
from itertools import combinations, product, starmap
from math import prod

from conjcheck import Relations, Scalar, Size, at_most, claim, equal
from conjcheck.xxz.claims._domains import ANY, BETA, FOR_EACH_SITE, Q, chain, matrices, polynomials
from conjcheck.xxz.model.homogeneous import S, normalisation, psi, x_and_tau
from conjcheck.xxz.model.notation import Scalars, halves, omit, spins_down_at
from conjcheck.xxz.model.notation import bracket as br
from conjcheck.xxz.model.residues import Psi, Psi_homogeneous
from conjcheck.xxz.model.tsasm_counting import A_TS, tsasm_count


@claim(
    "xxz.halves",
    kind="step",
    source="Proof of Lemma 2.11",
    labels=["eqn:Defnnbar", "eqn:nnbarInequalities"],
    statement=r"n + n' = N, \quad n \le n' \le n + 1",
    N=Size(least=0, reach=(8, 20, 40)),
)
def halves_add_up(N: int) -> Relations:
    """The two halves of N."""
    n, n_, epsilon = halves(N)
    yield equal(n + n_, N)
    yield at_most(n, n_, n + 1)
    yield equal(epsilon, N % 2)


@claim(
    "xxz.residues",
    kind="formula",
    source="Section 2.1",
    labels=["eqn:CIBigPsi"],
    statement=r"(\Psi_N)_{a_1,\dots,a_n} = (-[q])^n \prod_{i<j} [q z_j\bar z_i][q^2 z_i z_j] \oint \Xi_{a_1,\dots,a_n} \prod_i \frac{dw_i}{\pi\mathrm{i} w_i}",
    notes=[
        "The other claims compute Ψ_N with common factors cancelled. This one ties that to the integrand as printed.",
        "The paper gives the contours no orientation. They are taken as positive.",
    ],
    N=chain(2, numeric=5, far=9),
    z=FOR_EACH_SITE,
    q=Q,
    beta=BETA,
)
def residues(N: int, z: Scalars, q: Scalar, beta: Scalar) -> Relations:
    """Ψ_N is the sum of the residues of its integrand, one for each choice of poles."""
    n, vector = N // 2, Psi(z, q, beta)
    prefactor = prod(br(q * z_j / z_i) * br(q**2 * z_i * z_j) for z_i, z_j in combinations(z, 2))

    @cache
    def pair(k: int, m: int) -> Scalar:
        w_i, w_j = z[k - 1], z[m - 1]
        return br(q * w_j / w_i) * br(w_i / w_j) * br(q * w_i * w_j) * br(q**2 * w_i * w_j)

    @cache
    def single(k: int, a_i: int) -> Scalar:
        w_i = z[k - 1]
        denominator = (
            prod(br(z_j / w_i) for z_j in omit(z[:a_i], k))
            * prod(br(q * z_j / w_i) for z_j in z[a_i - 1 :])
            * prod(br(q**2 * w_i * z_j) for z_j in z)
        )
        # Around w = z_k, the integral of dw / (πi w [z_k w̄]) is −1.
        return -br(q**2 * w_i**2) * br(beta * w_i) / denominator

    for a in combinations(range(1, N + 1), n):
        integral = sum(
            prod(starmap(pair, combinations(poles, 2))) * prod(map(single, poles, a))
            for poles in product(*(range(1, a_i + 1) for a_i in a))
            if len(set(poles)) == n  # [w_i w̄_j] removes the others
        )
        yield equal(vector[spins_down_at(N, *a)], (-br(q)) ** n * prefactor * integral, a=a)


@claim(
    "xxz.homogeneous-limit",
    kind="formula",
    source="Section 2.1",
    labels=["eqn:LittleBigPsi", "eqn:CILittlePsi", "eqn:ParametersXTau"],
    statement=r"|\psi_N\rangle = (-1)^{n'(n'-1)/2} [\beta]^{-n} [q]^{-n(n-1)-n'(n'-1)} |\Psi_N(1,\dots,1)\rangle, \quad x = -[\beta q]/[\beta], \quad \tau = -\{q\}",
    N=chain(1, numeric=5),
    q=Q,
    beta=BETA,
)
def homogeneous_limit(N: int, q: Scalar, beta: Scalar) -> Relations:
    """The integral for ψ_N is the exact homogeneous limit of the one for Ψ_N, rescaled."""
    x, tau = x_and_tau(q, beta)
    yield equal(psi(N, x, tau), normalisation(N, q, beta) * Psi_homogeneous(N, q, beta))


@claim(
    "xxz.simple-component",
    kind="formula",
    source="Section 2.1",
    labels=["eqn:SimpleComponents"],
    statement=r"(\psi_N)_{1,2,\dots,n} = \tau^{n'(n'-1)/2}",
    N=polynomials(0),
    x=ANY,
    tau=ANY,
)
def simple_component(N: int, x: Scalar, tau: Scalar) -> Relations:
    """The component with all its ↓ on the left is a power of τ, and so is 1 at τ = 1."""
    n, n_, _ = halves(N)
    leftmost = "↓" * n + "↑" * n_
    yield equal(psi(N, x, tau)[leftmost], tau ** (n_ * (n_ - 1) // 2))
    yield equal(psi(N, x, 1)[leftmost], 1)


@claim(
    "xxz.sum-integral",
    kind="formula",
    source="Section 2.3",
    labels=["eqn:DefS", "eqn:CIS"],
    statement=r"\sum_{a_1<\dots<a_n} (\psi_N)_{a_1,\dots,a_n} = \oint \prod_k \frac{du_k}{2\pi\mathrm{i}} \frac{(u_k+x)(1+\tau u_k+u_k^2)^\epsilon}{u_k^{n'+k}(1-u_1\cdots u_k)} \prod_{i\le j}(1-u_iu_j) \prod_{i<j}(u_j-u_i)(\tau+u_i+u_j)(1+\tau u_j+u_iu_j)",
    N=polynomials(0),
    x=ANY,
    tau=ANY,
)
def sum_integral(N: int, x: Scalar, tau: Scalar) -> Relations:
    """The integral for S_N is the sum of the components of ψ_N."""
    yield equal(S(N, x, tau), sum(component for _, component in psi(N, x, tau).items()))


@claim(
    "xxz.sum-shift",
    kind="step",
    source="Proof of Proposition 4.4",
    statement=r"S_N|_{x=\tau} = S_{N+1}|_{x=0}",
    N=polynomials(1),
    tau=ANY,
)
def sum_shift(N: int, tau: Scalar) -> Relations:
    """S_N at x = τ is S_{N+1} at x = 0."""
    yield equal(S(N, tau, tau), S(N + 1, 0, tau))


@claim(
    "xxz.sum-at-zero",
    kind="formula",
    source="Section 4",
    uses=["xxz.main-theorem"],
    statement=r"S_N|_{x=0,\tau=1} = A_{\mathrm{TS}}(2N+1;1,1) = |\mathrm{TSASM}(2N+1)|",
    N=matrices(),
)
def sum_at_zero(N: int) -> Relations:
    """At x = 0 and τ = 1, S_N is the number of TSASMs."""
    yield equal(S(N, 0, 1), A_TS(N, 1, 1), tsasm_count(N))
