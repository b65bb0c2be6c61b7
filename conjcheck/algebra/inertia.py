"""The signs of a symmetric matrix's eigenvalues, for all positive values of a parameter at once.

The product of the eigenvalues that are not identically zero is a polynomial in the parameter. No
eigenvalue changes sign between two of its roots, so one exact rational value stands for each gap.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import pairwise
from math import floor, lcm, prod
from typing import Any, NamedTuple

from flint import fmpq, fmpq_poly, fmpz, fmpz_mat

from conjcheck.algebra.operators import Operator
from conjcheck.algebra.vectors import ket
from conjcheck.arithmetic.number import Number, Scalar, align, exact
from conjcheck.errors import ClaimError

#: Integer matrices, by the power of the parameter that they multiply.
Pencil = dict[int, fmpz_mat]


class Inertia(NamedTuple):
    """The numbers of eigenvalues of each sign, on an open interval that holds `at`."""

    at: Fraction
    negative: int
    zero: int
    positive: int


def inertia_for_positive_values(
    operator: Callable[[Scalar], Operator], states: Sequence[str]
) -> list[Inertia]:
    """The inertia of operator(x) on the span of some basis states, for every x > 0, exactly.

    The operator must keep that span, and its entries there must be symmetric Laurent polynomials
    with rational coefficients. The result has an entry for each interval, in order. Where two
    meet, more eigenvalues are zero, and no more are negative or positive than on either side.

    >>> from conjcheck.algebra import matrix
    >>> for each in inertia_for_positive_values(lambda x: matrix([[x, 3], [3, x]]), ["↑", "↓"]):
    ...     print(each.at, each[1:])
    1 (1, 0, 1)
    4 (0, 0, 2)
    """
    pencil = _pencil(operator, states)
    if not pencil:
        return [Inertia(Fraction(1), 0, len(states), 0)]
    roots = _positive_roots(_product_of_eigenvalues(pencil))
    ends = [(Fraction(0), Fraction(0)), *roots]
    samples = [_between(below[1], above[0]) for below, above in pairwise(ends)]
    return [_inertia(pencil, x) for x in (*samples, Fraction(floor(ends[-1][1]) + 1))]


def _pencil(operator: Callable[[Scalar], Operator], states: Sequence[str]) -> Pencil:
    """The matrix, times a positive number and a power of x that clear its denominators."""
    from conjcheck.arithmetic.sympy_polynomials import SymbolicField

    field = SymbolicField(["x"])
    x = Number(field, field.unknowns()[0])
    symbolic, index = operator(x), {state: k for k, state in enumerate(states)}
    terms: dict[tuple[int, int, int], fmpq] = {}
    for state, column in index.items():
        for image, value in (symbolic @ ket(state)).items():
            aligned = align(x, value)
            entry = field.laurent_terms(aligned[2]) if aligned else None
            if entry is None or (entry and image not in index):
                raise ClaimError(
                    f"the operator's entry from {state} to {image} is no real Laurent polynomial, "
                    "or leads out of the given states"
                )
            terms |= {(degree, index[image], column): c for (degree,), c in entry.items()}
    if any(terms.get((degree, j, i)) != c for (degree, i, j), c in terms.items()):
        raise ClaimError("the operator is not symmetric, so its eigenvalues need not be real")
    scale = lcm(*(int(c.q) for c in terms.values()))
    degrees = {degree for degree, _, _ in terms}
    pencil = {degree: fmpz_mat(len(index), len(index)) for degree in degrees}
    for (degree, i, j), c in terms.items():
        pencil[degree][i, j] = (c * scale).p
    return {degree - min(degrees): part for degree, part in pencil.items()}


def _value(pencil: Pencil, x: Fraction | int) -> fmpz_mat:
    top = max(pencil)
    parts = [part * (x.numerator**k * x.denominator ** (top - k)) for k, part in pencil.items()]
    total: fmpz_mat = sum(parts[1:], start=parts[0])
    return total


def _product_of_eigenvalues(pencil: Pencil) -> fmpq_poly:
    """The lowest coefficient of the characteristic polynomial that is not identically zero."""
    size = pencil[0].nrows()
    # Every coefficient is a sum of minors, and a minor takes at most one entry from each row.
    degree = max(pencil) * size
    nodes = [k - degree // 2 for k in range(degree + 1)]
    if _value(pencil, nodes[-1]).det():
        values = [_value(pencil, node).det() for node in nodes]
    else:
        polynomials = [_value(pencil, node).charpoly() for node in nodes]
        lowest = next(k for k in range(size + 1) if any(each[k] for each in polynomials))
        values = [each[lowest] for each in polynomials]
    return _interpolate(nodes, values)


def _interpolate(nodes: Sequence[int], values: Sequence[fmpz]) -> fmpq_poly:
    differences = [fmpq(value) for value in values]
    result, basis = fmpq_poly([]), fmpq_poly([1])
    for k, node in enumerate(nodes, 1):
        result += basis * differences[0]
        basis *= fmpq_poly([-node, 1])
        differences = [(b - a) / k for a, b in pairwise(differences)]  # the nodes are 1 apart
    return result


def _positive_roots(polynomial: fmpq_poly) -> list[tuple[Fraction, Fraction]]:
    """Disjoint closed intervals in order, one around each distinct positive root."""
    if not _sign_changes(polynomial.coeffs()):
        return []
    # Arb isolates the roots, and gives a real one an imaginary part of exactly zero.
    # They are disjoint only among the roots of one multiplicity, hence the square-free part.
    square_free = polynomial // polynomial.gcd(polynomial.derivative())
    every: Any = square_free.numer().complex_roots()
    roots = [root.real for root, _ in every if root.imag.is_zero()]
    enclosures = [(_fraction(x.mid()), _fraction(x.rad())) for x in roots if x > 0]
    return sorted((middle - radius, middle + radius) for middle, radius in enclosures)


def least_root(*polynomials: Sequence[Scalar]) -> list[Fraction]:
    """The least real root of any of them, exactly: as the coefficients of its minimal polynomial.

    Each polynomial is a list of fractions, from the constant term up.

    >>> least_root([-2, 0, 1], [1, 1]) == [-2, 0, 1]
    True
    """
    factors: list[Any] = []
    for coefficients in polynomials:
        polynomial = fmpq_poly([fmpq(*exact(c).as_integer_ratio()) for c in coefficients])
        factors += (x for x, _ in polynomial.factor()[1] if x not in factors)
    # Arb isolates the roots of one polynomial from each other, so those of the product are taken.
    every: Any = prod(factors, start=fmpq_poly([1])).numer().complex_roots()
    if not (real := [root.real for root, _ in every if root.imag.is_zero()]):
        raise ClaimError("these polynomials have no real root")
    least = min(real, key=lambda root: root.mid())
    ends = [
        fmpq(*(_fraction(least.mid()) + k * _fraction(least.rad())).as_integer_ratio())
        for k in (-1, 1)
    ]
    found = next(x for x in factors if x(ends[0]) * x(ends[1]) <= 0)
    return [Fraction(int(c.p), int(c.q)) for c in (found / found.leading_coefficient()).coeffs()]


def _fraction(binary: Any) -> Fraction:
    mantissa, exponent = binary.man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def _between(low: Fraction, high: Fraction) -> Fraction:
    """A simple fraction strictly between two others."""
    assert low < high
    denominator = 1
    while (x := Fraction(floor(low * denominator) + 1, denominator)) >= high:
        denominator *= 2
    return x


def _inertia(pencil: Pencil, x: Fraction) -> Inertia:
    """Descartes' rule of signs is exact for a polynomial whose roots are all real."""
    coefficients = _value(pencil, x).charpoly().coeffs()
    zero = next(k for k, c in enumerate(coefficients) if c)
    positive = _sign_changes(coefficients)
    return Inertia(x, len(coefficients) - 1 - zero - positive, zero, positive)


def _sign_changes(coefficients: Sequence[Any]) -> int:
    return sum(a != b for a, b in pairwise(c > 0 for c in coefficients if c))
