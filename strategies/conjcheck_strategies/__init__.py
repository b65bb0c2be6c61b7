"""Hypothesis strategies for mathematical objects. They shrink well, and need no conjcheck.

>>> from hypothesis import find
>>> find(spectral_parameters(2, avoid=[1, -1]), lambda z: True)
(Fraction(2, 1), Fraction(2, 1))
"""

from conjcheck_strategies._asms import asms
from conjcheck_strategies._discrete import signed_permutations, spin_sequences
from conjcheck_strategies._objects import (
    graphs,
    matrices,
    partitions,
    permutations,
    polynomials,
    trees,
)
from conjcheck_strategies._spectral import spectral_parameters
from conjcheck_strategies._tsasms import tsasms

__all__ = [
    "asms",
    "graphs",
    "matrices",
    "partitions",
    "permutations",
    "polynomials",
    "signed_permutations",
    "spectral_parameters",
    "spin_sequences",
    "trees",
    "tsasms",
]
