"""Sums of squares: p = s_0 + g_1*s_1 + … + h_1*q_1 + …, for conditions g >= 0 and h = 0.

Each s is a quadratic form in some monomials. Its matrix is found in floats by Clarabel, if that is
installed, and then rounded and corrected until the identity is exact. With no solver, the
correction alone is tried. That settles every polynomial of degree 2 that has no conditions.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from importlib.util import find_spec
from itertools import combinations_with_replacement
from math import prod, sqrt
from typing import Any

import numpy as np
from flint import fmpq, fmpq_mat

from conjcheck.formula.tree import Multiply, Node, Numeral, Power
from conjcheck.proofs.checker.polynomials import NOT_NEGATIVE, POSITIVE, Reals
from conjcheck.proofs.checker.quotients import Quotient
from conjcheck.proofs.checker.refusal import Refusal, require
from conjcheck.proofs.finders.dependencies import pivots_of
from conjcheck.proofs.finders.search import Search

_MOST_UNKNOWNS, _MOST_REDUCTIONS = 500, 3
#: An eigenvalue that is smaller than this share of the largest is taken for 0.
_NEGLIGIBLE = 1e-5
_DENOMINATORS = (1, 4, 24, 720, 10**6)
_SIMPLE_DENOMINATOR, _ROUNDING = 40, 2e-3
_COST_OF_A_SOLUTION = 5e4


@dataclass(frozen=True)
class _Block:
    factor: Quotient
    basis: list[Quotient]

    @property
    def pairs(self) -> list[tuple[int, int]]:
        """The upper triangle, column by column, as Clarabel has it."""
        return [(i, j) for j in range(len(self.basis)) for i in range(j + 1)]


def lemma(search: Search, reals: Reals, value: Quotient) -> dict[str, Any]:
    blocks, multiples = _unknowns(reals, value)
    for _ in range(_MOST_REDUCTIONS):
        matrix = _equations(blocks, multiples, value)
        rough = _rough_solution(search, matrix, blocks)
        for solution in _exact_solutions(search, matrix, rough):
            if (terms := _terms(blocks, multiples, solution)) is not None:
                texts = [term.text() for term in terms]
                return {"by": "sum", "formula": value.node.text(), "times": "1", "terms": texts}
        require(rough.any(), "it is no plain sum of squares")
        # Where p has zeros, each matrix is singular, and rounding would make it indefinite.
        smaller = [
            _without_kernel(x, gram) for x, gram in zip(blocks, _grams(blocks, rough), strict=True)
        ]
        require(any(x is not y for x, y in zip(blocks, smaller, strict=True)), "rounding fails")
        blocks = [block for block in smaller if block.basis]
    raise Refusal("no exact sum of squares was found")


def _unknowns(
    reals: Reals, value: Quotient
) -> tuple[list[_Block], list[tuple[Quotient, Quotient]]]:
    """The quadratic forms, and the multiples of equations, each as a monomial and an equation."""
    symbols, degree = value.symbols, int(value.top.total_degree())
    known = [x for x in reals.given if {*x.symbols} <= {*symbols}]
    equations = [x for x in known if reals.signs(x) == {0}]
    factors = [
        x * s for x in known for s in (1, -1) if reals.signs(x * s) in (POSITIVE, NOT_NEGATIVE)
    ]
    factors = [x for x in factors if x.top.total_degree() <= 2]
    is_homogeneous = len({sum(x) for x in value.top.monoms()}) == 1 and not factors + equations
    letters = [*map(reals.ring.of, symbols), *([] if is_homogeneous else [reals.one])]
    degree += degree % 2 if equations else 0

    def monomials(most: int) -> list[Quotient]:
        choices = combinations_with_replacement(letters, most) if most >= 0 else ()
        return [prod(chosen, start=reals.one) for chosen in choices]

    def room(factor: Quotient) -> int:
        return degree - int(factor.top.total_degree())

    blocks = [_Block(x, monomials(room(x) // 2)) for x in (reals.one, *factors) if room(x) >= 0]
    return blocks, [(monomial, x) for x in equations for monomial in monomials(room(x))]


def _equations(
    blocks: list[_Block], multiples: list[tuple[Quotient, Quotient]], value: Quotient
) -> list[list[fmpq]]:
    """Independent ones, each with its right side last."""
    count = sum(len(block.pairs) for block in blocks) + len(multiples)
    require(0 < count <= _MOST_UNKNOWNS, "there are too many unknowns")
    columns = [
        block.factor * block.basis[i] * block.basis[j] * (1 if i == j else 2)
        for block in blocks
        for i, j in block.pairs
    ]
    columns += [*(monomial * equation for monomial, equation in multiples), value]
    tables = [{str(x): c for x, c in column.top.terms()} for column in columns]
    keys = sorted({key for table in tables for key in table})
    value.ring.work.spend(len(keys) * len(tables) * 3 + 60 * sum(map(len, tables)))
    rows = [[table.get(key, fmpq(0)) for table in tables] for key in keys]
    require(count not in pivots_of(fmpq_mat(rows))[1], "the equations have no solution")
    return [rows[k] for k in pivots_of(fmpq_mat(rows).transpose())[1]]


def _rough_solution(search: Search, matrix: list[list[fmpq]], blocks: list[_Block]) -> Any:
    count = len(matrix[0]) - 1
    if find_spec("clarabel") is None or len(matrix) == count:
        return np.zeros(count)
    search.work.spend(_COST_OF_A_SOLUTION + count**3 / 500)
    import clarabel
    from scipy import sparse

    numbers = np.array([[float(x) for x in row] for row in matrix])
    weights = [1 if i == j else sqrt(2) for block in blocks for i, j in block.pairs]
    in_cones = np.zeros((len(weights), count))
    np.fill_diagonal(in_cones, [-weight for weight in weights])
    cones = [clarabel.PSDTriangleConeT(len(block.basis)) for block in blocks]
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_threads = False, 1
    solution = clarabel.DefaultSolver(
        sparse.csc_matrix((count, count)),
        np.zeros(count),
        sparse.csc_matrix(np.vstack([numbers[:, :-1], in_cones])),
        np.concatenate([numbers[:, -1], np.zeros(len(weights))]),
        [clarabel.ZeroConeT(len(matrix)), *cones],
        settings,
    ).solve()
    found = np.array(solution.x)
    require("Solved" in str(solution.status) and np.isfinite(found).all(), "the solver finds none")
    return found


def _exact_solutions(search: Search, matrix: list[list[fmpq]], rough: Any) -> Iterator[list[fmpq]]:
    """The nearest to ever finer roundings."""
    left, right = fmpq_mat([row[:-1] for row in matrix]), fmpq_mat([row[-1:] for row in matrix])
    normal = left * left.transpose()
    for denominator in _DENOMINATORS if rough.any() else (1,):
        search.work.spend(len(matrix) ** 3 / 20 + 20 * len(rough))
        start = fmpq_mat([[fmpq(round(x * denominator), denominator)] for x in rough])
        yield (start + left.transpose() * normal.solve(right - left * start)).entries()


def _grams(blocks: list[_Block], solution: Any) -> Iterator[list[list[Any]]]:
    entries = iter(solution)
    for block in blocks:
        gram = [[0] * len(block.basis) for _ in block.basis]
        for i, j in block.pairs:
            gram[i][j] = gram[j][i] = next(entries)
        yield gram


def _terms(
    blocks: list[_Block], multiples: list[tuple[Quotient, Quotient]], solution: list[fmpq]
) -> list[Node] | None:
    """By completing squares. None if a matrix is not positive semidefinite."""
    terms: list[Node] = []
    for block, gram in zip(blocks, _grams(blocks, solution), strict=True):
        for k in range(len(gram)):
            row, pivot = gram[k], gram[k][k]
            if pivot < 0 or (pivot == 0 and any(row)):
                return None
            if pivot > 0:
                block.factor.ring.work.spend(len(gram) ** 2 * (1 + pivot.height_bits() / 200))
                root = sum(
                    (x * (c / pivot) for x, c in zip(block.basis, row, strict=True) if c),
                    block.factor * 0,
                )
                factors = [Numeral(pivot), block.factor.node, Power(root.node, Numeral(fmpq(2)))]
                factors = factors[:2] if root.number is not None and root.number == 1 else factors
                kept = [x for x in factors if x.label != 1] or factors[:1]
                terms.append(Multiply(*kept) if len(kept) > 1 else kept[0])
                gram[:] = [
                    [a - other[k] * b / pivot for a, b in zip(other, row, strict=True)]
                    for other in gram
                ]
    by_equation: dict[Quotient, Quotient] = {}
    for (monomial, equation), c in zip(
        multiples, solution[len(solution) - len(multiples) :], strict=True
    ):
        by_equation[equation] = monomial * c + by_equation.get(equation, 0)
    return [*terms, *(Multiply(q.node, h.node) for h, q in by_equation.items() if q)]


def _without_kernel(block: _Block, gram: list[list[float]]) -> _Block:
    """With a basis of the matrix's range, if that has one with simple fractions."""
    sizes, vectors = np.linalg.eigh(np.array(gram))
    rows = vectors[:, sizes > _NEGLIGIBLE * max(sizes[-1], 1)].T
    if len(rows) == len(gram):
        return block
    for k in range(len(rows)):  # to the reduced echelon form, with the largest pivots
        place = np.abs(rows[k]).argmax()
        pivot = rows[k] / rows[k, place]
        rows -= np.outer(rows[:, place], pivot)
        rows[k] = pivot
    basis = []
    for row in rows:
        simple = [Fraction(x).limit_denominator(_SIMPLE_DENOMINATOR) for x in row]
        require(max(abs(row - np.array(simple, dtype=float))) < _ROUNDING, "a zero is irrational")
        pairs = zip(block.basis, simple, strict=True)
        basis.append(
            sum((x * fmpq(*c.as_integer_ratio()) for x, c in pairs if c), block.factor * 0)
        )
    return _Block(block.factor, basis)
