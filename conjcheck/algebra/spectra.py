"""The eigenvalues of a real symmetric matrix, from its characteristic polynomial."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from flint import acb, arb, fmpq, fmpq_mat

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.algebraic_field import AlgebraicField
from conjcheck.arithmetic.ball_field import BallField
from conjcheck.arithmetic.field import ACTIVE, CONSTANTS
from conjcheck.arithmetic.number import Number, Scalar, exact
from conjcheck.errors import ClaimError


def eigenvalues(rows: Sequence[Sequence[Scalar]]) -> list[Scalar]:
    """Of a real symmetric matrix, in increasing order and with their multiplicities.

    If the entries are fractions, so is each eigenvalue that is rational. The others are enclosed as
    closely as a comparison needs.

    >>> eigenvalues([[0, 1, 1], [1, 0, 1], [1, 1, 0]])
    [-1, -1, 2]
    """
    entries = [[_raw(entry) for entry in row] for row in _listed(rows)]
    if any(len(row) != len(entries) for row in entries):
        raise ClaimError("eigenvalues needs a square matrix, as a list of rows")
    middles, radius = _rounded(entries)
    field = ACTIVE.get()
    if isinstance(field, BallField):
        field.charge(30 + len(entries) ** 3 / 4)
    found: list[Any] = []
    for factor, count in fmpq_mat(middles).charpoly().factor()[1] if entries else ():
        if factor.degree() == 1:
            found += [-factor[0] / factor[1]] * count
        else:
            roots: Any = factor.numer().complex_roots()
            balls = [acb(root.real) for root, _ in roots]
            if isinstance(field, AlgebraicField):
                for ball in balls:
                    field.note_root(ball, factor.numer())
            found += balls * count
    found.sort(key=lambda x: v.ball(x).real.mid())
    if not radius.is_zero():  # by Weyl's inequality, none moves further than the matrix does
        found = [v.ball(x) + arb(0, radius) for x in found]
    if not isinstance(field, BallField) and acb in map(type, found):
        raise v.Unsupported("an eigenvalue is irrational")
    return [Number(field if isinstance(field, BallField) else CONSTANTS, x) for x in found]


def _listed(rows: Any) -> Any:
    return rows.tolist() if hasattr(rows, "tolist") else rows


def _raw(entry: Any) -> Any:
    if type(entry) is int:
        return fmpq(entry)
    number = exact(entry)
    if number.field is not CONSTANTS and not isinstance(number.field, BallField):
        raise v.Unsupported("eigenvalues need concrete numbers")
    return number.raw


def _rounded(entries: list[list[Any]]) -> tuple[list[list[fmpq]], arb]:
    """A symmetric matrix of fractions, and a bound on the norm of what it lacks."""
    middles, radius = [list(row) for row in entries], arb(0)
    for i, row in enumerate(entries):
        for j, entry in enumerate(row[: i + 1]):
            mirror = entries[j][i]
            if type(entry) is fmpq and type(mirror) is fmpq and entry == mirror:
                continue
            ball = v.ball(entry)
            if not ball.overlaps(v.ball(mirror)) or not ball.imag.contains(0):
                raise ClaimError(
                    f"eigenvalues needs a real symmetric matrix: see row {i}, column {j}"
                )
            mantissa, exponent = ball.real.mid().man_exp()
            middles[i][j] = middles[j][i] = mantissa * fmpq(2) ** int(exponent)
            radius += 2 * ball.real.rad()
    return middles, radius.upper()
