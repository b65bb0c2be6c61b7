"""The vector Ψ_N, as a sum of residues of its multiple contour integral.

Each w_i takes a pole z_k with k ≤ a_i, all k distinct, and gives a factor −1 that cancels the sign
of (−[q])^n. In each residue, every denominator but the [z_j z̄_k] cancels against the integral's
prefactor or numerator. They are cancelled here, so the reductions at z_{i+1} = q̄ z_i need no limit.
What is left of a residue is a product of

- `_at_site(k, a)`, for the pole k that the spin at site a takes;
- a factor for each two poles, in the order in which they are taken;
- `_leftover`, for the poles that are not taken.

So a sweep over the sites need only remember the set of poles taken, here the bits of an integer.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from math import prod
from typing import TypeAlias

from conjcheck import Scalar
from conjcheck.algebra import SpinVector, limit
from conjcheck.xxz.model.notation import Scalars, bar, bracket

#: Partial sums of residues, by the set of poles taken.
Partial: TypeAlias = dict[int, Scalar]


def Psi(z: Scalars, q: Scalar, beta: Scalar) -> SpinVector:
    """|Ψ_N(z_1, …, z_N)⟩. It needs z_j ≠ ±z_k; elsewhere, take a `limit`."""
    residues = _Residues(z, q, beta)
    ends = residues.through(range(len(z)), {0: 1})
    return SpinVector({spins: residues.total(partial) for spins, partial in ends.items()})


def Psi_homogeneous(N: int, q: Scalar, beta: Scalar) -> SpinVector:
    """|Ψ_N(1, …, 1)⟩, where each single residue is infinite."""
    vector: SpinVector = limit(lambda e: Psi([1 + k * e for k in range(N)], q, beta))
    return vector


def paired_with_Psi(covectors: Sequence[SpinVector], z: Scalars, q: Scalar, beta: Scalar) -> Scalar:
    """(covectors[0] ⊗ covectors[1] ⊗ …)|Ψ_N⟩, without the single components."""
    residues = _Residues(z, q, beta)
    partial: Partial = {0: 1}
    site = 0
    for covector in covectors:
        merged: Partial = {}
        for spins, branch in residues.through(range(site, site + covector.sites), partial).items():
            weight = covector[spins]
            for taken, value in branch.items():
                _accumulate(merged, taken, weight * value)
        partial = merged
        site += covector.sites
    return residues.total(partial)


class _Residues:
    """Sites and poles count from 0 here."""

    def __init__(self, z: Scalars, q: Scalar, beta: Scalar) -> None:
        self._N, self._n = len(z), len(z) // 2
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
        self._step = cache(lambda taken, k, a: self._pairs(taken, k) * self._at_site(k, a))
        self._leftover = cache(self._compute_leftover)

    def through(self, sites: range, partial: Partial) -> dict[str, Partial]:
        """Carry partial sums across some sites, for each choice of the spins there."""
        branches = {"": partial}
        for a in sites:
            branches = {
                spins + spin: further
                for spins, branch in branches.items()
                for spin, further in (("↑", self._up(branch, a)), ("↓", self._down(branch, a)))
                if further
            }
        return branches

    def total(self, partial: Partial) -> Scalar:
        every = (1 << self._N) - 1
        return sum(value * self._leftover(every ^ taken) for taken, value in partial.items())

    def _up(self, partial: Partial, a: int) -> Partial:
        later_sites = self._N - 1 - a
        return {k: v for k, v in partial.items() if k.bit_count() + later_sites >= self._n}

    def _down(self, partial: Partial, a: int) -> Partial:
        result: Partial = {}
        for taken, value in partial.items():
            if taken.bit_count() < self._n:
                for k in range(a + 1):
                    if not taken >> k & 1:
                        _accumulate(result, taken | 1 << k, value * self._step(taken, k, a))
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

    def _compute_leftover(self, free: int) -> Scalar:
        """∏_{k free, j > k} [q z_j z̄_k] · ∏_{j < k, both free} [q² z_j z_k]."""
        if not free:
            return 1
        k = free.bit_length() - 1
        return (
            self._leftover(free ^ 1 << k)
            * prod(self._q_ratio(j, k) for j in range(k + 1, self._N))
            * prod(self._q2_product(j, k) for j in range(k) if free >> j & 1)
        )


def _accumulate(partial: Partial, taken: int, term: Scalar) -> None:
    partial[taken] = partial[taken] + term if taken in partial else term
