"""Determinants, permanents and Pfaffians, written out or given by their general entry."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import isqrt
from typing import Any

from flint import acb, acb_mat, fmpq, fmpq_mat

from conjcheck.algebra import dense
from conjcheck.algebra.determinants import determinant, pfaffian
from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.number import Number, exact
from conjcheck.errors import ClaimError
from conjcheck.formula.tree import Demand, Listing, Negate, Node, Numeral, Scope, symbol_latex
from conjcheck.special.exact_values import integer

_OPERATORS = {
    "det": r"\det",
    "pfaffian": r"\operatorname{pf}",
    "permanent": r"\operatorname{per}",
    "Matrix": "",
}
#: Up to here, expansion keeps a ball narrow, and an exact zero exact.
_LARGEST_EXPANDED = 6


class WrittenMatrix(Node):
    """The entries, row by row. Its label is "det", "permanent" or "pfaffian"."""

    @property
    def rows(self) -> list[Sequence[Node]]:
        n = isqrt(len(self.parts))
        return [self.parts[k * n : k * n + n] for k in range(n)]

    def compute(self, scope: Scope) -> Any:
        return _value(self.label, [[x.at(scope) for x in row] for row in self.rows], scope)

    def as_text(self) -> str:
        rows = (f"[{', '.join(map(Node.text, row))}]" for row in self.rows)
        return f"{self.label}([{', '.join(rows)}])"

    def as_latex(self) -> str:
        rows = r" \\ ".join(" & ".join(map(Node.latex, row)) for row in self.rows)
        return rf"{_OPERATORS[self.label]}\begin{{pmatrix}}{rows}\end{{pmatrix}}"


class GeneralMatrix(Node):
    """The entry, and the limits of both indices. Its label is the word and the two indices.

    The word "Matrix" leaves it a matrix, which need not be square. A Pfaffian takes the entries
    above the diagonal, as is usual.
    """

    @property
    def is_stepped(self) -> bool:
        return True

    def binds(self, index: int) -> Sequence[str]:
        return () if index else self.label[1:]

    def demand(self, index: int) -> Demand | None:
        return Demand("Z", "in the size of a matrix") if index else None

    def least_values(self) -> Iterator[tuple[Node, Node, str]]:
        yield self.parts[1], self.parts[2], "so that the matrix has an entry"

    def written_out(self, limits: Sequence[int]) -> Node:
        word, i, j = self.label
        rows, columns = range(limits[0], limits[1] + 1), range(limits[2], limits[3] + 1)
        if len(rows) != len(columns) and word != "Matrix":
            raise v.Undefined(
                f"a matrix of {len(rows)} rows and {len(columns)} columns is not square"
            )

        def entry(r: int, c: int) -> Node:
            if word == "pfaffian" and r >= c:
                return Numeral(v.ZERO) if r == c else Negate(entry(c, r))
            return self.parts[0].replaced({i: Numeral(fmpq(rows[r])), j: Numeral(fmpq(columns[c]))})

        places = range(len(rows))
        if word == "Matrix":
            return Listing(*(Listing(*(entry(r, c) for c in range(len(columns)))) for r in places))
        return WrittenMatrix(*(entry(r, c) for r in places for c in places), label=word)

    def compute(self, scope: Scope) -> Any:
        limits = [integer(scope.calculator.concrete(x.at(scope))) for x in self.parts[1:]]
        count = max(0, limits[1] - limits[0] + 1)
        scope.calculator.allow_terms(count**2 * (count if scope.has_balls else 1))
        return self.written_out(limits).at(scope)

    def as_text(self) -> str:
        (word, i, j), (entry, *ends) = self.label, map(Node.text, self.parts)
        return "{}({}, ({}, {}, {}), ({}, {}, {}))".format(word, entry, i, *ends[:2], j, *ends[2:])

    def as_latex(self) -> str:
        (word, *indices), (entry, *ends) = self.label, map(Node.latex, self.parts)
        i, j = map(symbol_latex, indices)
        spans = rf"{ends[0]} \le {i} \le {ends[1]}, {ends[2]} \le {j} \le {ends[3]}"
        return rf"{_OPERATORS[word]}\left({entry}\right)_{{{spans}}}"


def _value(word: str, rows: list[list[Any]], scope: Scope) -> Any:
    if not rows:
        return scope.calculator.number(v.UNIT)
    if not scope.has_balls:
        return exact(_of_numbers(word, rows))
    field, entries = scope.field, [scope.calculator.concrete(x) for row in rows for x in row]
    bits = max(v.height(x) if v.is_exact(x) else 0 for x in entries)
    field.charge(len(rows) ** 3 * (1 + bits * len(rows) / 2000) / 4 + 10 * len(entries))
    if word == "permanent":
        field.charge(2 ** len(rows) * len(rows) / 2)
        if all(type(x) is fmpq for x in entries):
            return fmpq(dense.permanent(rows, v.UNIT))
    if word == "det" and all(type(x) is fmpq for x in entries):
        return fmpq_mat(rows).det()
    if word == "det" and acb in map(type, entries) and len(rows) > _LARGEST_EXPANDED:
        return v.finite(acb_mat([[*map(v.ball, row)] for row in rows]).det())
    return exact(_of_numbers(word, [[Number(field, x) for x in row] for row in rows])).raw


def _of_numbers(word: str, rows: list[list[Any]]) -> Any:
    if word == "permanent":
        return dense.permanent(rows, 1)
    try:
        return determinant(rows) if word == "det" else pfaffian(rows)
    except ClaimError as error:
        raise v.Undefined(str(error)) from None
