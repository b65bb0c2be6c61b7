"""The vector Ψ_N, as a sum of residues of its multiple contour integral.

Each w_i takes a pole z_k with k ≤ a_i, all k distinct, and gives a factor −1 that cancels the sign
of (−[q])^n. In each residue, every denominator but the [z_j z̄_k] cancels against the integral's
prefactor or numerator. They are cancelled here, so the reductions at z_{i+1} = q̄ z_i need no limit.
What is left of a residue is a product of

- `_at_site(k, a)`, for the pole k that the spin at site a takes;
- a factor for each two poles, in the order in which they are taken;
- `at_the_end`, for the poles that are not taken.

So a sweep over the sites need only remember the set of poles taken, here the bits of an integer.
It runs from the last site to the first: the choices of spins then multiply just as fast as the sets
dwindle, and all components together take about N·n·C(N, n) steps.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from math import prod
from typing import TypeAlias

from conjcheck import Scalar
from conjcheck.algebra import SpinVector, limit
from conjcheck.xxz.model.notation import Scalars, bar, bracket

#: What the later sites contribute, by the set of poles that the earlier ones take.
Partial: TypeAlias = dict[int, Scalar]


def Psi(z: Scalars, q: Scalar, beta: Scalar) -> SpinVector:
    """|Ψ_N(z_1, …, z_N)⟩. It needs z_j ≠ ±z_k; elsewhere, take a `limit`."""
    residues = _Residues(z, q, beta)
    branches = residues.through(range(len(z)), residues.at_the_end())
    return SpinVector({spins: partial[0] for spins, partial in branches.items()})


def Psi_homogeneous(N: int, q: Scalar, beta: Scalar) -> SpinVector:
    """|Ψ_N(1, …, 1)⟩, where each single residue is infinite."""
    vector: SpinVector = limit(lambda e: Psi([1 + k * e for k in range(N)], q, beta))
    return vector


def paired_with_Psi(covectors: Sequence[SpinVector], z: Scalars, q: Scalar, beta: Scalar) -> Scalar:
    """(covectors[0] ⊗ covectors[1] ⊗ …)|Ψ_N⟩, without the single components."""
    residues = _Residues(z, q, beta)
    partial, site = residues.at_the_end(), len(z)
    for covector in reversed(covectors):
        merged: Partial = {}
        for spins, branch in residues.through(range(site - covector.sites, site), partial).items():
            weight = covector[spins]
            for taken, value in branch.items():
                term = weight * value
                merged[taken] = merged[taken] + term if taken in merged else term
        partial = merged
        site -= covector.sites
    return partial[0]


class _Residues:
    """Sites and poles count from 0 here."""

    def __init__(self, z: Scalars, q: Scalar, beta: Scalar) -> None:
        self._N, self._n = len(z), len(z) // 2
        # Products over a set are tabled for its two halves apart, which keeps the tables small.
        self._low = (1 << self._n) - 1
        z_bar = [bar(value) for value in z]
        self._boundary = [bracket(beta * value) for value in z]
        self._ratio = cache(lambda j, k: bracket(z[j] * z_bar[k]))
        self._q_ratio = cache(lambda j, k: bracket(q * z[j] * z_bar[k]))
        self._q2_product = cache(lambda j, k: bracket(q**2 * z[j] * z[k]))
        self._pair = cache(
            lambda j, k: self._q_ratio(k, j) * self._ratio(j, k) * bracket(q * z[j] * z[k])
        )
        self._at_site = cache(self._compute_at_site)
        self._pairs = cache(self._compute_pairs)
        self._high_pairs_at_site = cache(
            lambda high, k, a: self._pairs(high, k) * self._at_site(k, a)
        )
        self._untaken = cache(lambda k: prod(self._q_ratio(j, k) for j in range(k + 1, self._N)))
        self._with_lower = cache(self._compute_with_lower)

    def at_the_end(self) -> Partial:
        """For the poles not taken: ∏_{k free, j > k} [q z_j z̄_k] · ∏_{j < k free} [q² z_j z_k]."""
        wanted, every = self._N - self._n, (1 << self._N) - 1
        products: Partial = {0: 1}
        for count in range(wanted):
            products = {
                free | 1 << k: value
                * self._with_lower(free & self._low, k, True)
                * self._with_lower(free & ~self._low, k, False)
                for free, value in products.items()
                for k in range(free.bit_length(), self._n + count + 1)
            }
        return {every ^ free: value for free, value in products.items()}

    def through(self, sites: range, partial: Partial) -> dict[str, Partial]:
        """Carry partial sums back across some sites, for each choice of the spins there."""
        branches = {"": partial}
        for a in reversed(sites):
            branches = {
                spin + spins: earlier
                for spins, branch in branches.items()
                for spin, earlier in (("↑", self._up(branch, a)), ("↓", self._down(branch, a)))
                if earlier
            }
        return branches

    def _up(self, partial: Partial, a: int) -> Partial:
        return {taken: value for taken, value in partial.items() if not taken >> a}

    def _down(self, partial: Partial, a: int) -> Partial:
        result: Partial = {}
        for after, value in partial.items():
            # No earlier site can take the pole a.
            for k in [a] if after >> a else [k for k in range(a) if after >> k & 1]:
                taken = after ^ 1 << k
                term = value * self._high_pairs_at_site(taken & ~self._low, k, a)
                if taken & self._low:
                    term *= self._pairs(taken & self._low, k)
                result[taken] = result[taken] + term if taken in result else term
        return result

    def _compute_at_site(self, k: int, a: int) -> Scalar:
        """[β z_k] ∏_{k ≤ j < a} [q z_j z̄_k] / ∏_{j ≤ a, j ≠ k} [z_j z̄_k]."""
        if a == k:
            return self._boundary[k] / prod(self._ratio(j, k) for j in range(k))
        return self._at_site(k, a - 1) * self._q_ratio(a - 1, k) / self._ratio(a, k)

    def _compute_pairs(self, taken: int, k: int) -> Scalar:
        """∏_{j taken} [q z_k z̄_j] [z_j z̄_k] [q z_j z_k]."""
        if not taken:
            return 1
        j = taken.bit_length() - 1
        return self._pairs(taken ^ 1 << j, k) * self._pair(j, k)

    def _compute_with_lower(self, free: int, k: int, with_own: bool) -> Scalar:
        if not free:
            return self._untaken(k) if with_own else 1
        j = free.bit_length() - 1
        return self._with_lower(free ^ 1 << j, k, with_own) * self._q2_product(j, k)
