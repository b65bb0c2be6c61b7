"""Sections 2.3 and 2.4: the steps in the proofs of the limit, degree and zeros of Z_N."""

from conjcheck import (
    Generic,
    Relations,
    Scalar,
    Size,
    at_most,
    claim,
    equal,
)
from conjcheck.algebra import (
    SpinVector,
    centred_laurent,
    tensor,
)
from conjcheck.xxz.claims._domains import (
    BETA,
    FOR_EACH_PAIR,
    FOR_EACH_SITE,
    Q,
    chain,
    triangle,
)
from conjcheck.xxz.model.chain import (
    chi_N,
    phi,
    sigma_z,
    zeta,
)
from conjcheck.xxz.model.homogeneous import S, normalisation, psi, x_and_tau
from conjcheck.xxz.model.notation import (
    Scalars,
    bar,
    half_specialised,
    halves,
    put,
)
from conjcheck.xxz.model.notation import brace as cu
from conjcheck.xxz.model.notation import bracket as br
from conjcheck.xxz.model.residues import Psi, Psi_homogeneous
from conjcheck.xxz.model.sums import (
    Y,
    Z,
    Z_homogeneous,
)


@claim(
    "xxz.s-from-z-steps",
    kind="step",
    source="Proof of Proposition 2.9",
    uses=["xxz.chi-at-one", "xxz.homogeneous-limit"],
    statement=r"Z_N(1,\dots,1) = \langle\varphi|^{\otimes N} |\Psi_N(1,\dots,1)\rangle, \quad (-1)^{n'(n'-1)/2}[\beta]^{-n}[q]^{-n(n-1)-n'(n'-1)} Z_N(1,\dots,1) = \langle\varphi|^{\otimes N} |\psi_N\rangle = S_N",
    N=chain(2, numeric=4),
    s=Q,
    beta=BETA,
)
def s_from_z_steps(N: int, s: Scalar, beta: Scalar) -> Relations:
    """In the homogeneous limit, Z_N adds up the components."""
    q, ones, value = s**2, tensor(*[phi] * N), Z_homogeneous(N, s, beta)
    x, tau = x_and_tau(q, beta)
    yield equal(value, ones @ Psi_homogeneous(N, q, beta))
    yield equal(normalisation(N, q, beta) * value, ones @ psi(N, x, tau), S(N, x, tau))


@claim(
    "xxz.z-overlap",
    kind="formula",
    source="Section 2.3",
    labels=["eqn:DefZ"],
    statement=r"Z_N(w_1,\dots,w_n) = \langle\chi_N(w_1,\dots,w_n)| \Psi_N(w_1,\bar w_1,\dots,w_n,\bar w_n)\rangle, \text{ with } \langle\varphi| \text{ and } z_N = 1 \text{ for odd } N",
    notes=[
        "The other claims compute Z_N in one sweep. This one ties that to the definition, and checks the footnote that the choice of q^(1/2) does not matter to Z_N. Y_N changes by (−1)^n.",
        "A slip: the text after the definition sets z_i = w̄_i, where z_{2i} = w̄_i is meant.",
    ],
    N=chain(0),
    w=FOR_EACH_PAIR,
    s=Q,
    beta=BETA,
)
def z_overlap(N: int, w: Scalars, s: Scalar, beta: Scalar) -> Relations:
    """Z_N is the overlap of χ_N with the half-specialised Ψ_N."""
    yield equal(Z(N, w, s, beta), chi_N(N, w, s) @ Psi(half_specialised(w, N), s**2, beta))
    yield equal(Z(N, w, -s, beta), Z(N, w, s, beta))
    yield equal(Y(N, w, -s, beta), (-1) ** (N // 2) * Y(N, w, s, beta))


def _components(vector: SpinVector, first_spins: str) -> dict[str, Scalar]:
    return {spins: value for spins, value in vector.items() if spins.startswith(first_spins)}


@claim(
    "xxz.half-degree-factors-down",
    kind="step",
    source="Proof of Lemma 2.11",
    uses=["xxz.psi-laurent", "xxz.exchange", "xxz.reflection"],
    statement=r"(\Psi_N)_{1,2,\dots} = [\beta z_1][\beta z_2][q z_2\bar z_1][q z_1 z_2]\, \Phi_N, \quad \operatorname{width}_{z_1,z_2} \Phi_N = 4(n-2), \quad \operatorname{width}_{w_1} (\Psi_N)_{1,2,\dots}(w_1,\bar w_1,\dots) \le 8(n-1) \quad (\text{centred Laurent polynomials})",
    notes="A slip: the text has 'in w', where w_1 is meant.",
    N=chain(4, numeric=5),
    z=FOR_EACH_SITE,
    q=Q,
    beta=BETA,
)
def half_degree_factors_down(N: int, z: Scalars, q: Scalar, beta: Scalar) -> Relations:
    """Case (i): components that begin ↓↓ have four known factors."""
    n, (w, _, *others) = N // 2, z

    def Phi(z1: Scalar, z2: Scalar) -> dict[str, Scalar]:
        known = br(beta * z1) * br(beta * z2) * br(q * z2 / z1) * br(q * z1 * z2)
        return _components(Psi((z1, z2, *others), q, beta) / known, "↓↓")

    yield centred_laurent(lambda u: Phi(u, z[1]), at=z[0], width=4 * (n - 2), attained=True, i=1)
    yield centred_laurent(lambda u: Phi(z[0], u), at=z[1], width=4 * (n - 2), attained=True, i=2)
    known = br(beta * w) * br(beta / w) * br(q / w**2) * br(q)
    yield equal(_components(Psi((w, bar(w), *others), q, beta) / known, "↓↓"), Phi(w, bar(w)))
    yield centred_laurent(
        lambda u: _components(Psi((u, bar(u), *others), q, beta), "↓↓"), at=w, width=8 * (n - 1)
    )


@claim(
    "xxz.half-degree-factors-up",
    kind="step",
    source="Proof of Lemma 2.11",
    uses=["xxz.psi-laurent", "xxz.exchange", "xxz.reflection"],
    statement=r"(\Psi_N)_{a_1\ge 3,\dots} = [q z_2\bar z_1][q z_1 z_2]\, \tilde\Phi_N, \quad \operatorname{width}_{z_1,z_2} \tilde\Phi_N \le 4(n'-2), \quad \operatorname{width}_{w_1} (\Psi_N)_{a_1\ge 3,\dots}(w_1,\bar w_1,\dots) \le 4(2n'-3) \quad (\text{centred Laurent polynomials})",
    notes="A slip: the text has 'in w', where w_1 is meant.",
    N=chain(4, numeric=5),
    z=FOR_EACH_SITE,
    q=Q,
    beta=BETA,
)
def half_degree_factors_up(N: int, z: Scalars, q: Scalar, beta: Scalar) -> Relations:
    """Case (ii): components that begin ↑↑ have two known factors."""
    (_, n_, _), (w, _, *others) = halves(N), z

    def Phi(z1: Scalar, z2: Scalar) -> dict[str, Scalar]:
        known = br(q * z2 / z1) * br(q * z1 * z2)
        return _components(Psi((z1, z2, *others), q, beta) / known, "↑↑")

    yield centred_laurent(lambda u: Phi(u, z[1]), at=z[0], width=4 * (n_ - 2), i=1)
    yield centred_laurent(lambda u: Phi(z[0], u), at=z[1], width=4 * (n_ - 2), i=2)
    known = br(q / w**2) * br(q)
    yield equal(_components(Psi((w, bar(w), *others), q, beta) / known, "↑↑"), Phi(w, bar(w)))
    yield centred_laurent(
        lambda u: _components(Psi((u, bar(u), *others), q, beta), "↑↑"),
        at=w,
        width=4 * (2 * n_ - 3),
    )


@claim(
    "xxz.half-degree-arithmetic",
    kind="step",
    source="Proof of Lemma 2.11",
    uses=["xxz.halves"],
    statement=r"8 + 2\cdot 4(n-2) = 8(n-1) \le 4(N-2), \quad 4(2n'-3) \le 4(N-2), \quad 4(n'-1) + 2(2n-1) = 2(2N-3)",
    N=Size(least=4, reach=(8, 20, 40)),
)
def half_degree_arithmetic(N: int) -> Relations:
    """The widths in the four cases add up to the lemma's bounds."""
    n, n_, _ = halves(N)
    yield at_most(2, n, n_)
    yield equal(8 + 2 * 4 * (n - 2), 8 * (n - 1))
    yield at_most(8 * (n - 1), 4 * (N - 2))
    yield at_most(4 * (2 * n_ - 3), 4 * (N - 2))
    yield equal(4 * (n_ - 1) + 2 * (2 * n - 1), 2 * (2 * (n + n_) - 3), 2 * (2 * N - 3))


@claim(
    "xxz.psi-sign",
    kind="step",
    source="Proof of Proposition 2.13",
    labels=["eqn:PsiReflection"],
    statement=r"|\Psi_N(\dots,-z_i,\dots)\rangle = \sigma_i^z |\Psi_N(\dots,z_i,\dots)\rangle",
    N=chain(1),
    z=FOR_EACH_SITE,
    q=Q,
    beta=BETA,
)
def psi_sign(N: int, z: Scalars, q: Scalar, beta: Scalar) -> Relations:
    """Changing the sign of z_i acts as σ^z on site i."""
    vector = Psi(z, q, beta)
    for i, z_i in enumerate(z, 1):
        yield equal(Psi(put(z, i, -z_i), q, beta), sigma_z.on(i) @ vector, i=i)


@claim(
    "xxz.z-odd-zeros-steps",
    kind="step",
    source="Proof of Proposition 2.15",
    uses=["xxz.psi-reduction"],
    statement=r"Z_{2n+1}(\dots,\bar q) = (\cdots \otimes \langle\chi(\bar q)| \otimes \langle\varphi|) |\Psi_{2n+1}(\dots,\bar q,q,1)\rangle, \quad |\Psi_{2n+1}(\dots,\bar q,q,1)\rangle \propto |\Psi_{2n-1}(\dots,\bar q)\rangle \otimes |\zeta\rangle",
    notes="Both sides of the paper's proportionality are zero, so it is checked for the vectors behind it.",
    n=triangle(1, sympy=1, numeric=2),
    w=Generic(count="n - 1"),
    s=Q,
    beta=BETA,
)
def z_odd_zeros_steps(n: int, w: Scalars, s: Scalar, beta: Scalar) -> Relations:
    """At w_n = q̄, the last two sites of Ψ_{2n+1} hold a singlet."""
    q, N = s**2, 2 * n + 1
    vector = Psi((*half_specialised(w), bar(q), q, 1), q, beta)
    yield equal(Z(N, (*w, bar(q)), s, beta), chi_N(N, (*w, bar(q)), s) @ vector)
    reduced = tensor(Psi((*half_specialised(w), bar(q)), q, beta), zeta)
    spins, component = next(reduced.items())
    yield equal(vector * component, reduced * vector[spins])


@claim(
    "xxz.z-degree-steps",
    kind="step",
    source="Proof of Proposition 2.12",
    uses=["xxz.psi-half-specialised-degree"],
    statement=r"\langle\chi_N|\alpha\rangle \propto \{q^{1/2}w_1\} \text{ or } 1, \quad \operatorname{width}_{w_1} \langle\chi_N|\alpha\rangle \langle\alpha|\Psi_N(w_1,\bar w_1,\dots)\rangle \le 2(2N-3) \quad (\text{centred})",
    N=chain(4, numeric=5),
    w=FOR_EACH_PAIR,
    s=Q,
    beta=BETA,
)
def z_degree_steps(N: int, w: Scalars, s: Scalar, beta: Scalar) -> Relations:
    """Each term of Z_N is centred in w_1, and of bounded width."""

    def coefficients(u: Scalar) -> dict[str, Scalar]:
        covector = chi_N(N, put(w, 1, u), s)
        return {a: value / cu(s * u) if a[0] == a[1] else value for a, value in covector.items()}

    def terms(u: Scalar) -> dict[str, Scalar]:
        covector, vector = (
            chi_N(N, put(w, 1, u), s),
            Psi(half_specialised(put(w, 1, u), N), s**2, beta),
        )
        return {spins: covector[spins] * value for spins, value in vector.items()}

    yield centred_laurent(lambda u: cu(s * u), at=w[0], width=2, attained=True)
    yield equal(coefficients(w[0]), coefficients(2))
    yield centred_laurent(terms, at=w[0], width=2 * (2 * N - 3))
