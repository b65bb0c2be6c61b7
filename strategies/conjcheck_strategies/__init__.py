"""Hypothesis strategies for integrable models. They need Hypothesis alone, and shrink well.

>>> from hypothesis import find
>>> find(spectral_parameters(2, avoid=[1, -1]), lambda z: True)
(Fraction(2, 1), Fraction(2, 1))
"""

from conjcheck_strategies._asms import asms
from conjcheck_strategies._discrete import signed_permutations, spin_sequences
from conjcheck_strategies._spectral import spectral_parameters
from conjcheck_strategies._tsasms import tsasms

__all__ = ["asms", "signed_permutations", "spectral_parameters", "spin_sequences", "tsasms"]
