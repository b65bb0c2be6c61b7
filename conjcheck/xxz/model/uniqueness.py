"""The function X_N, rebuilt from the properties (i)-(iv) before Proposition 2.19, and no more."""

from math import prod

from conjcheck import I, Scalar
from conjcheck.xxz.model.notation import Scalars, bar, brace, omit
from conjcheck.xxz.model.sums import c, f, pair_factor, root_factor


def X(N: int, w: Scalars, s: Scalar, beta: Scalar) -> Scalar:
    """By (ii), a polynomial in {w_1²} of degree at most 2n − 2, known at 2n − 1 points."""
    if N < 2:
        return 1  # (i)
    known = [(brace(node**2), value) for node, value in known_values(N, w[1:], s, beta)]
    u = brace(w[0] ** 2)
    return sum(
        value * prod((u - other) / (node - other) for other, _ in omit(known, i))
        for i, (node, value) in enumerate(known, 1)
    )


def known_values(N: int, others: Scalars, s: Scalar, beta: Scalar) -> list[tuple[Scalar, Scalar]]:
    """The values of w_1, up to sign and inversion, at which X_N is known; and X_N there."""
    n, q = N // 2, s**2
    by_iii = (
        (-1) ** (n + 1)
        * brace(s * beta)
        * c(N, s)
        * prod(root_factor(w_i, s) for w_i in others)
        * X(N - 2, others, s, beta)
    )
    known = [(I * s, by_iii)]
    for j, w_j in enumerate(others, 1):
        rest = omit(others, j)
        smaller = X(N - 4, rest, s, beta)
        # The symmetry in (ii) lets w_j, or its inverse, stand first in (iv).
        for v in (w_j, bar(w_j)):
            by_iv = f(N, v, s, beta) * prod(pair_factor(v, w_k, q) for w_k in rest) ** 2 * smaller
            known.append((v / q, by_iv))
    return known
