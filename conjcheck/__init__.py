"""State a mathematical claim once, and have it attacked in several arithmetics.

The names below are public, as are those that `conjcheck.algebra`, `conjcheck.xxz` and
`conjcheck_strategies` export. Every other module is internal.
"""

from conjcheck.arithmetic.number import I, Scalar, exact
from conjcheck.claims.claim import claim, not_checkable
from conjcheck.claims.domains import Each, Generic, SignedPermutations, Spins
from conjcheck.claims.relations import (
    Relation,
    Relations,
    at_most,
    equal,
    holds,
    less_than,
    not_identically_zero,
    vanishes,
)
from conjcheck.claims.size import Size

__all__ = [
    "Each",
    "Generic",
    "I",
    "Relation",
    "Relations",
    "Scalar",
    "SignedPermutations",
    "Size",
    "Spins",
    "at_most",
    "claim",
    "equal",
    "exact",
    "holds",
    "less_than",
    "not_checkable",
    "not_identically_zero",
    "vanishes",
]
