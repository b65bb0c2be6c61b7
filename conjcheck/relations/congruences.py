"""Congruences of fractions, which are p-adic: a ≡ b (mod m) if m divides the numerator of a − b."""

from __future__ import annotations

from math import inf
from typing import Any, NamedTuple

from flint import acb, fmpq, fmpz

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import BallField
from conjcheck.arithmetic.field import ACTIVE, CONSTANTS, Surplus
from conjcheck.arithmetic.number import Scalar, exact
from conjcheck.arithmetic.values import Value
from conjcheck.relations.comparisons import Comparison
from conjcheck.relations.relation import Relation
from conjcheck.special.exact_values import valuation

#: Only the primes below about 2^this are sought in a modulus, to explain a failure.
_SMOOTH_BITS = 20


class Congruence(NamedTuple):
    left: fmpq
    right: fmpq
    modulus: fmpz

    @classmethod
    def of(cls, left: Value, right: Value, modulus: Value) -> Congruence:
        if acb in (type(left), type(right), type(modulus)):
            raise v.Unresolved("a congruence needs exact values, and one is too large or not exact")
        if type(left) is not fmpq or type(right) is not fmpq or v.whole(modulus) is None:
            raise v.Undefined("a congruence needs rational sides and an integer modulus")
        return cls(left, right, abs(modulus.p))

    def holds(self) -> bool:
        gap = self.left - self.right
        if self.modulus == 1:  # p-adically it would say nothing
            return bool(gap.q == 1)
        return bool(gap.p % self.modulus == 0 if self.modulus else gap == 0)

    @property
    def shared_factor(self) -> fmpz:
        """Of the modulus and the denominators."""
        return (self.left.q * self.right.q).gcd(self.modulus) if self.modulus else fmpz(1)

    def shortfall(self) -> dict[str, str]:
        """Why it fails, as the context of a witness."""
        gap, found = self.left - self.right, {}
        if self.shared_factor != 1:
            found["denominator"] = f"it shares the factor {self.shared_factor} with the modulus"
        for p, needed in self.modulus.factor_smooth(_SMOOTH_BITS) if self.modulus else ():
            if (has := valuation(gap, p)) < needed:
                return found | {"valuation": f"{has} at {p}, where {needed} is needed"}
        return found

    def surplus(self, base: Value | None = None, name: str | None = None) -> Surplus:
        """How much more holds than is claimed. The modulus is a power of the base."""
        gap = self.left - self.right
        root = abs(base.p) if base is not None else _least_root(self.modulus)
        if root < 2 or not gap:
            return Surplus(inf, None, self.shared_factor != 1)
        stated = valuation(fmpq(self.modulus), root)
        higher = valuation(fmpq(gap.p), root)
        return Surplus(higher - stated, name and f"{name}^{higher}", self.shared_factor != 1)


def _least_root(n: fmpz) -> fmpz:
    exponents = range(n.bit_length(), 1, -1) if n > 1 and n.is_perfect_power() else ()
    return next((n.root(k) for k in exponents if n.root(k) ** k == n), n)


def congruent(left: Scalar, right: Scalar, modulus: Scalar, /, **context: Any) -> Relation:
    """left ≡ right (mod modulus), for integers or fractions.

    >>> from conjcheck import Prime, check, claim, congruent
    >>> from conjcheck.functions import harmonic
    >>> @claim("wolstenholme-cubed", p=Prime(least=5))
    ... def mine(p):
    ...     yield congruent(harmonic(p - 1), 0, p**3)
    >>> check(mine).witness["context"]["valuation"]
    '2 at 5, where 3 is needed'
    """
    sides = [exact(x) for x in (left, right, modulus)]
    if any(x.field is not CONSTANTS and not isinstance(x.field, BallField) for x in sides):
        raise v.Unsupported("it has no congruences")
    found = Congruence.of(*(x.raw for x in sides))
    holds, field = found.holds(), ACTIVE.get()
    if holds and field is not None:
        field.surpluses.append(found.surplus())
    said = {"modulus": sides[2], **({} if holds else found.shortfall())}
    return Relation("congruent", [Comparison("", sides[0], sides[1], holds)], said | context)
