"""Linear relations between quotients, with coefficients that are quotients too."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from random import Random

from flint import fmpq, fmpq_mat

from conjcheck.proofs.checker.quotients import CONTEXT, Polynomial, Quotient, Symbol

#: The system is first solved at these values, to see which rows and columns it needs.
_POINT = [fmpq(x) for x in Random(0).sample(range(10**6, 10**7), CONTEXT.nvars())]


def common_denominator(values: Sequence[Quotient]) -> Quotient:
    common = values[0].ring.number(1)
    for value in values:
        common *= Quotient(value.ring, (value * common).bottom)
    return common


def dependency(
    values: Sequence[Quotient], is_unknown: Callable[[Symbol], bool], first: int = 0
) -> list[Quotient] | None:
    """Coefficients free of the unknowns, which combine the values to 0.

    They end with a 1, as early as can be, but not before the place `first`.
    """
    ring, common = values[0].ring, common_denominator(values)
    cleared = [(value * common).top for value in values]
    unknowns = [symbol for symbol in ring.symbols_in(*cleared) if is_unknown(symbol)]
    columns = [ring.coefficients(polynomial, unknowns) for polynomial in cleared]
    zero = CONTEXT.constant(0)
    keys = sorted({key for column in columns for key in column})
    rows = [[column.get(key, zero) for column in columns] for key in keys] or [[zero] * len(values)]
    ring.work.spend(sum(30 + len(entry) for row in rows for entry in row if entry))
    numbers = [[entry(*_POINT) if entry else fmpq(0) for entry in row] for row in rows]
    ring.work.spend(len(rows) * len(values) ** 2)
    echelon, pivots = pivots_of(fmpq_mat(numbers))
    last = next((k for k in range(first, len(values)) if k not in pivots), None)
    if last is None:
        return None
    used = [place for row, place in enumerate(pivots) if echelon[row, last] != 0]
    coefficients = [ring.number(place == last) for place in range(last + 1)]
    if used:
        _, needed = pivots_of(fmpq_mat([[row[place] for row in numbers] for place in used]))
        system = [[rows[k][place] for place in (*used, last)] for k in needed]
        for place, value in zip(used, _solution(system, values[0]), strict=True):
            coefficients[place] = -value
    return coefficients


def pivots_of(matrix: fmpq_mat) -> tuple[fmpq_mat, list[int]]:
    """Its reduced echelon form, and the first columns that are independent."""
    echelon, rank = matrix.rref()
    rows = echelon.tolist()[:rank]
    return echelon, [next(k for k, entry in enumerate(row) if entry != 0) for row in rows]


def _solution(system: list[list[Polynomial]], like: Quotient) -> list[Quotient]:
    """Of a square system whose right side is its last column. Small pivots keep it small."""
    left = [[Quotient(like.ring, entry) for entry in row] for row in system]
    solved: list[tuple[int, list[Quotient]]] = []
    while left:
        places = ((row, k) for row in left for k, entry in enumerate(row[:-1]) if entry)
        row, place = min(places, key=lambda x: (sum(map(bool, x[0])), len(x[0][x[1]].top)))
        pivot = [entry / row[place] if entry else entry for entry in row]
        solved.append((place, pivot))
        left = [
            [
                a - b * other[place] if b and other[place] else a
                for a, b in zip(other, pivot, strict=True)
            ]
            for other in left
            if other is not row
        ]
    found: dict[int, Quotient] = {}
    for place, row in reversed(solved):
        found[place] = sum((-row[k] * value for k, value in found.items() if row[k]), row[-1])
    return [found[place] for place in range(len(system))]


def without_common_factor(coefficients: Sequence[Quotient]) -> Quotient:
    """The factor that makes them polynomials over the integers, with nothing in common."""
    ring, common = coefficients[0].ring, common_denominator(coefficients)
    divisor = CONTEXT.constant(0)
    for coefficient in coefficients:
        divisor = divisor.gcd((coefficient * common).top)
    scale = common / Quotient(ring, divisor)
    content = fmpq(0)
    for number in (x for each in coefficients for x in (each * scale).top.coeffs()):
        content = content.gcd(number)
    leading = (coefficients[-1] * scale).top.leading_coefficient()
    return scale / (content if leading > 0 else -content)
