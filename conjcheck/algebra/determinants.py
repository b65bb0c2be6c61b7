"""Determinants, Pfaffians and characteristic polynomials in any arithmetic."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from operator import mul

from flint import fmpq, fmpq_mat

from conjcheck.arithmetic.ball_field import BallField
from conjcheck.arithmetic.field import ACTIVE, CONSTANTS
from conjcheck.arithmetic.number import ONE, Number, Scalar, is_zero
from conjcheck.errors import ClaimError

Rows = Sequence[Sequence[Scalar]]

#: Up to here, expansion is quick. It never divides, which keeps symbolic entries small.
_LARGEST_EXPANDED = 8


def determinant(rows: Rows) -> Scalar:
    """Of a square matrix, given as a list of rows.

    >>> determinant([[1, 2], [3, 4]])
    -2
    """
    a = _square(rows)
    if len(a) <= _LARGEST_EXPANDED:

        @cache
        def minor(columns: tuple[int, ...]) -> Scalar:
            if not columns:
                return ONE
            row = a[len(a) - len(columns)]
            return sum(
                (-1) ** k * row[j] * minor(_without(columns, k)) for k, j in enumerate(columns)
            )

        return minor(tuple(range(len(a))))
    result = ONE
    while a:
        k = next((k for k, row in enumerate(a) if not is_zero(row[0])), None)
        if k is None:
            return 0 * result
        pivot, *rest = a.pop(k)
        result *= (-1) ** k * pivot
        scaled = [entry / pivot for entry in rest]
        a = [[x - row[0] * y for x, y in zip(row[1:], scaled, strict=True)] for row in a]
    return result


def pfaffian(rows: Rows) -> Scalar:
    """Of a skew-symmetric matrix, given as a list of rows. It is 0 for an odd size.

    >>> pfaffian([[0, 5], [-5, 0]])
    5
    """
    a = _square(rows)
    for i, row in enumerate(a):
        for j in range(i + 1):
            if not is_zero(row[j] + a[j][i]):
                raise ClaimError(f"a Pfaffian needs a[i][j] = -a[j][i], which fails at [{i}][{j}]")
    if len(a) % 2:
        return 0 * ONE
    if len(a) <= _LARGEST_EXPANDED + 2:

        @cache
        def minor(indices: tuple[int, ...]) -> Scalar:
            if not indices:
                return ONE
            row, rest = a[indices[0]], indices[1:]
            return sum((-1) ** k * row[j] * minor(_without(rest, k)) for k, j in enumerate(rest))

        return minor(tuple(range(len(a))))
    result = ONE
    while a:
        k = next((k for k in range(1, len(a)) if not is_zero(a[0][k])), None)
        if k is None:
            return 0 * result
        pivot, rest = a[0][k], _without(tuple(range(1, len(a))), k - 1)
        result *= (-1) ** (k - 1) * pivot
        first = [entry / pivot for entry in a[0]]
        a = [[a[i][j] + a[k][i] * first[j] - first[i] * a[k][j] for j in rest] for i in rest]
    return result


def characteristic_polynomial(rows: Rows) -> list[Scalar]:
    """The coefficients of det(t − A), from the constant term up.

    >>> characteristic_polynomial([[1, 2], [3, 4]])
    [-2, -5, 1]
    """
    a = _square(rows)
    field = next((x.field for row in a for x in row if x.field is not CONSTANTS), CONSTANTS)
    is_plain = field is CONSTANTS or isinstance(field, BallField)
    if a and is_plain and all(type(x.raw) is fmpq for row in a for x in row):
        exact_rows = fmpq_mat([[x.raw for x in row] for row in a])
        return [Number(field, c) for c in exact_rows.charpoly().coeffs()]
    # Berkowitz's method, which never divides: each leading block from the one before.
    found = [ONE]
    for k, row in enumerate(a):
        column, products = [a[i][k] for i in range(k)], [ONE, -row[k]]
        for _ in range(k):
            products.append(-sum(map(mul, row, column)))
            column = [sum(map(mul, a[i], column)) for i in range(k)]
        found = [sum(map(mul, found, products[j::-1])) for j in range(k + 2)]
    return found[::-1]


def _square(rows: Rows) -> list[list[Scalar]]:
    # In the field under way, so that the work on constant entries is counted too.
    field = ACTIVE.get()
    one = Number(field, field.constant(ONE.raw)) if isinstance(field, BallField) else ONE
    a = [[one * entry for entry in row] for row in rows]
    if any(len(row) != len(a) for row in a):
        raise ClaimError(f"the matrix must be square, but it has {len(a)} rows of other lengths")
    return a


def _without(indices: tuple[int, ...], k: int) -> tuple[int, ...]:
    return indices[:k] + indices[k + 1 :]
