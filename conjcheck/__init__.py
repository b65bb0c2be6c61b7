"""State a mathematical claim once, and have it attacked in several arithmetics.

The names below are public, as are those that `conjcheck.algebra`, `conjcheck.functions`,
`conjcheck.xxz` and `conjcheck_strategies` export. Every other module is internal.
"""

from conjcheck.arithmetic.number import I, Scalar, exact
from conjcheck.claims.claim import claim, not_checkable
from conjcheck.claims.domains import Each, Generic, SignedPermutations, Spins
from conjcheck.claims.relations import (
    Relation,
    Relations,
    assume,
    at_most,
    equal,
    holds,
    less_than,
    not_identically_zero,
    vanishes,
)
from conjcheck.claims.size import Size
from conjcheck.claims.variables import Complex, Integer, Rational, Real
from conjcheck.interactive import Result, check

__all__ = [
    "Complex",
    "Each",
    "Generic",
    "I",
    "Integer",
    "Rational",
    "Real",
    "Relation",
    "Relations",
    "Result",
    "Scalar",
    "SignedPermutations",
    "Size",
    "Spins",
    "assume",
    "at_most",
    "check",
    "claim",
    "equal",
    "exact",
    "holds",
    "less_than",
    "not_checkable",
    "not_identically_zero",
    "vanishes",
]
