"""Tools for any claim. They work in every arithmetic, and on plain fractions."""

from conjcheck.algebra.coefficients import integer_polynomials, residue_at_zero, substitute
from conjcheck.algebra.degrees import centred_laurent, degrees_within
from conjcheck.algebra.determinants import characteristic_polynomial, determinant, pfaffian
from conjcheck.algebra.inertia import inertia_for_positive_values, least_root
from conjcheck.algebra.operators import Matrix, Operator, matrix, ordered_product
from conjcheck.algebra.roots import either_root
from conjcheck.algebra.series import limit
from conjcheck.algebra.spectra import eigenvalues
from conjcheck.algebra.vectors import SpinVector, basis, ket, pair_last, tensor

__all__ = [
    "Matrix",
    "Operator",
    "SpinVector",
    "basis",
    "centred_laurent",
    "characteristic_polynomial",
    "degrees_within",
    "determinant",
    "eigenvalues",
    "either_root",
    "inertia_for_positive_values",
    "integer_polynomials",
    "ket",
    "least_root",
    "limit",
    "matrix",
    "ordered_product",
    "pair_last",
    "pfaffian",
    "residue_at_zero",
    "substitute",
    "tensor",
]
