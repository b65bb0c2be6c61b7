"""Formulas whose values are matrices, which are lists of rows."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from typing import Any

from flint import fmpq, fmpq_mat

from conjcheck.algebra import dense
from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.number import Number, exact
from conjcheck.errors import ClaimError
from conjcheck.formula.definitions import Abbreviation
from conjcheck.formula.tree import (
    Add,
    Demand,
    Divide,
    Failure,
    Level,
    Listing,
    Logical,
    Multiply,
    Negate,
    Node,
    Not,
    Power,
    Scope,
    symbol_latex,
)
from conjcheck.special.exact_values import integer
from conjcheck.special.table import ROWS

#: The operations that are printed as those on numbers are.
LIKE_NUMBERS: dict[str, Any] = {"+": Add, "-": Negate, "*": Multiply, "/": Divide, "^": Power}
#: Those that give a number, and those whose last parts are integers, with how many.
OF_A_NUMBER = ("trace", "det", "permanent", "rank", "entry")
_INTEGERS = {"^": 1, "eye": 1, "entry": 2}
PROPERTIES = ("symmetric", "hermitian", "positive semidefinite", "positive definite", "invertible")


def _times(one: Any, other: Any) -> Any:
    if isinstance(one, list) and isinstance(other, list):
        return dense.product(one, other)
    if isinstance(one, list) or isinstance(other, list):
        return dense.scaled(one, other) if isinstance(one, list) else dense.scaled(other, one)
    return one * other


def _sum(one: Any, *terms: Any) -> Any:
    return reduce(dense.total, terms)


def _product(one: Any, *factors: Any) -> Any:
    return reduce(_times, factors)


def _entry(one: Any, a: Any, i: int, j: int) -> Any:
    if not (1 <= i <= len(a) and 1 <= j <= len(a[0])):
        raise v.Undefined(f"the matrix has no entry {i}, {j}")
    return a[i - 1][j - 1]


#: Each takes the number 1 of the arithmetic, and the values of the parts.
OPERATIONS: dict[str, Any] = {
    "+": _sum,
    "-": lambda one, a: dense.scaled(a, -1),
    "*": _product,
    "/": lambda one, a, divisor: dense.scaled(a, one / divisor),
    "^": lambda one, a, exponent: dense.power(a, exponent, one),
    "Matrix": lambda one, a: a,
    "eye": lambda one, size: dense.identity(size, one),
    "transpose": lambda one, a: dense.transpose(a),
    "trace": lambda one, a: dense.trace(a),
    "det": lambda one, a: dense.minor_sums(a, one)[0][-1],
    "permanent": lambda one, a: dense.permanent(a, one),
    "entry": _entry,
}


def is_a_matrix(node: Node) -> bool:
    if isinstance(node, Abbreviation):
        return is_a_matrix(node.parts[-1])
    is_an_operation = isinstance(node, MatrixOperation) and node.label not in OF_A_NUMBER
    return is_an_operation or isinstance(node, MatrixVariable | MatrixSeries)


class MatrixVariable(Node):
    """Its label is its name. Its one part makes it from the entries of a family."""

    def compute(self, scope: Scope) -> Any:
        return self.parts[0].at(scope)

    def as_text(self) -> str:
        return str(self.label)

    def as_latex(self) -> str:
        return symbol_latex(self.label)


class MatrixOperation(Node):
    """Its label is a key of `OPERATIONS`, or "rank", or "adjoint"."""

    @property
    def is_stepped(self) -> bool:
        return bool(self.label == "rank")

    @property
    def integer_parts(self) -> Sequence[Node]:
        return self.parts[len(self.parts) - _INTEGERS.get(self.label, 0) :]

    def demand(self, index: int) -> Demand | None:
        is_whole = self.parts[index] in self.integer_parts
        return Demand("Z", "the size, a power or an index of a matrix") if is_whole else None

    def compute(self, scope: Scope) -> Any:
        values = [part.at(scope) for part in self.parts]
        count = len(values) - len(self.integer_parts)
        integers = [integer(scope.calculator.concrete(x)) for x in values[count:]]
        if self.label == "adjoint":
            conjugate = ROWS["conjugate"][0]
            return mapped(
                lambda x: scope.calculator.apply(conjugate, [x]), dense.transpose(values[0])
            )
        if self.label == "rank":
            return scope.calculator.number(fmpq(_rational(values[0], scope).rank()))
        return _applied(self.label, values[:count], integers, scope)

    def text_level(self) -> Level:
        return self._like_numbers().level if self.label in LIKE_NUMBERS else Level.ATOM

    def _like_numbers(self) -> Node:
        parts = [Negate(*x.parts) if x.label == "-" else x for x in self.parts]
        node: Node = LIKE_NUMBERS[self.label](*parts)
        return node

    def as_text(self) -> str:
        if self.label in LIKE_NUMBERS:
            return self._like_numbers().as_text()
        texts = [part.text() for part in self.parts]
        if self.label == "entry":
            return f"{self.parts[0].text(Level.ATOM)}[{', '.join(texts[1:])}]"
        is_general = self.label == "Matrix" and texts[0].startswith("Matrix(")
        return texts[0] if is_general else f"{self.label}({', '.join(texts)})"

    def as_latex(self) -> str:
        if self.label in LIKE_NUMBERS:
            return self._like_numbers().as_latex()
        first, atom = self.parts[0].latex(), self.parts[0].latex(Level.ATOM)
        rows = r" \\ ".join(" & ".join(map(Node.latex, x.parts)) for x in self.parts[0].parts)
        forms = {
            "Matrix": rf"\begin{{pmatrix}}{rows}\end{{pmatrix}}"
            if isinstance(self.parts[0], Listing)
            else first,
            "eye": f"I_{{{first}}}",
            "transpose": rf"{{{atom}}}^{{\mathsf{{T}}}}",
            "adjoint": f"{{{atom}}}^{{*}}",
            "entry": f"{{{atom}}}_{{{', '.join(x.latex() for x in self.parts[1:])}}}",
        }
        word = {"trace": "tr", "permanent": "per"}.get(self.label, self.label)
        return forms.get(self.label, rf"\operatorname{{{word}}}\left({first}\right)")


class MatrixSeries(Node):
    """A finite sum of matrices: the term, and the limits. Its label is the index."""

    def binds(self, index: int) -> Sequence[str]:
        return () if index else (self.label,)

    def demand(self, index: int) -> Demand | None:
        return Demand("Z", "in a limit of a sum") if index else None

    def least_values(self) -> Iterator[tuple[Node, Node, str]]:
        yield self.parts[1], self.parts[2], "so that the sum has a term"

    def compute(self, scope: Scope) -> Any:
        calculator = scope.calculator
        first, last = (integer(calculator.concrete(x.at(scope))) for x in self.parts[1:])
        calculator.allow_terms(last - first)
        term = self.parts[0].as_function(scope.binding(self.label))
        terms = [term(calculator.number(fmpq(k))) for k in range(first, last + 1)]
        if last < first:
            return _applied(
                "*", [term(calculator.number(fmpq(first))), calculator.number(v.ZERO)], [], scope
            )
        return _applied("+", terms, [], scope)

    def as_text(self) -> str:
        term, low, high = map(Node.text, self.parts)
        return f"Sum({term}, ({self.label}, {low}, {high}))"

    def latex_level(self) -> Level:
        return Level.SUM

    def as_latex(self) -> str:
        low, high = map(Node.latex, self.parts[1:])
        term = self.parts[0].latex(Level.PRODUCT)
        return rf"\sum_{{{symbol_latex(self.label)}={low}}}^{{{high}}} {term}"


class MatrixEquation(Logical):
    """A side may also be the number 0."""

    def values(self, scope: Scope) -> list[Any]:
        found = [part.at(scope) for part in self.parts]
        matrix = next(x for x in found if isinstance(x, list))
        found = [x if isinstance(x, list) else mapped(lambda _: x, matrix) for x in found]
        if dense.shape(found[0]) != dense.shape(found[1]):
            raise ClaimError(f"the sides of {self.text()} have different shapes")
        return found

    def failure(self, scope: Scope, *, sure: bool, negated: bool = False) -> Failure | None:
        left, right = self.values(scope)
        for i, rows in enumerate(zip(left, right, strict=True), 1):
            for j, pair in enumerate(zip(*rows, strict=True), 1):
                if not scope.field.relate("=", *pair, sure=sure or negated):
                    return None if negated else Failure(self, *pair, component=f"entry {i}, {j}")
        return Failure(Not(self), "equal", "different") if negated else None

    def as_text(self) -> str:
        return " = ".join(part.text(Level.SUM) for part in self.parts)

    def as_latex(self) -> str:
        return " = ".join(part.latex(Level.SUM) for part in self.parts)


class MatrixProperty(Logical):
    """Its label is one of `PROPERTIES`."""

    def failure(self, scope: Scope, *, sure: bool, negated: bool = False) -> Failure | None:
        reason = self._reason_against(scope, sure=sure or negated)
        if (reason is None) != negated:
            return None
        if reason is None:
            return Failure(Not(self), self.label, f"not {self.label}")
        return Failure(self, reason, self.label)

    def _reason_against(self, scope: Scope, *, sure: bool) -> str | None:
        (matrix,), field = self.parts, scope.field
        if self.label != "invertible":
            mirror = MatrixOperation(
                matrix, label="transpose" if self.label == "symmetric" else "adjoint"
            )
            if failure := MatrixEquation(matrix, mirror).failure(scope, sure=sure):
                return f"its {failure.component} differs from the mirrored one"
        if self.label in ("symmetric", "hermitian"):
            return None
        rows = mapped(lambda x: Number(field, x), matrix.at(scope))
        field.charge(len(rows) ** 4)
        sums = [exact(x).raw for x in dense.minor_sums(rows, Number(field, v.UNIT))[0]]
        if self.label == "invertible":
            return (
                "its determinant is 0" if field.relate("=", sums[-1], v.ZERO, sure=True) else None
            )
        # Its eigenvalues are real, so their signs show in those of these sums.
        for size, total in enumerate(sums):
            if not field.relate(">=" if "semi" in self.label else ">", total, v.ZERO, sure=sure):
                return f"its principal minors of size {size} add up to {v.text(total, 12)}"
        return None

    def as_text(self) -> str:
        return f"{self.parts[0].text(Level.SUM)} {self.label}"

    def as_latex(self) -> str:
        return rf"{self.parts[0].latex(Level.SUM)} \text{{ {self.label}}}"


class InMatrices(Logical):
    """A name, and the numbers of rows and of columns. Its label is the set of the entries."""

    def demand(self, index: int) -> Demand | None:
        return Demand("Z", "the size of a matrix") if index else None

    def failure(self, scope: Scope, *, sure: bool, negated: bool = False) -> Failure | None:
        raise ClaimError(f"{self.text()} may only be a condition of the claim")

    def as_text(self) -> str:
        name, rows, columns = map(Node.text, self.parts)
        return (
            f"{name} in Matrices({rows if rows == columns else f'{rows}, {columns}'}, {self.label})"
        )

    def as_latex(self) -> str:
        name, rows, columns = (x.latex(Level.PRODUCT) for x in self.parts)
        return rf"{name} \in \mathbb{{{self.label}}}^{{{rows} \times {columns}}}"


def mapped(function: Callable[[Any], Any], value: Any) -> Any:
    """To each entry, or to a number."""
    return [[*map(function, row)] for row in value] if isinstance(value, list) else function(value)


def _entries(values: Sequence[Any]) -> list[Any]:
    return [
        x
        for value in values
        for row in (value if isinstance(value, list) else [[value]])
        for x in row
    ]


def _applied(word: str, values: list[Any], integers: list[int], scope: Scope) -> Any:
    if not scope.has_balls:
        return OPERATIONS[word](scope.calculator.number(v.UNIT), *values, *integers)
    field, entries = scope.field, _entries(values)
    size = max([len(x) for x in values if isinstance(x, list)] or [abs(integers[0])])
    exponent = abs(integers[0]) if word == "^" else 1
    bits = max((v.height(x) for x in entries if v.is_exact(x)), default=0) * exponent
    steps = {"*": size * len(values), "^": size * (size + exponent.bit_length()), "det": size**2}
    steps["permanent"] = 2**size / max(size, 1)
    field.charge(10 + size**2 * steps.get(word, len(values)) * (0.5 + bits / 400))
    try:
        if all(type(x) is fmpq for x in entries):
            return mapped(fmpq, OPERATIONS[word](v.UNIT, *values, *integers))
        numbers = [mapped(lambda x: Number(field, x), value) for value in values]
        return mapped(
            lambda x: exact(x).raw, OPERATIONS[word](Number(field, v.UNIT), *numbers, *integers)
        )
    except ZeroDivisionError as error:
        raise (
            error if isinstance(error, v.Undefined) else v.Undefined("a matrix has no inverse")
        ) from None


def _rational(matrix: Any, scope: Scope) -> fmpq_mat:
    rows = mapped(scope.calculator.concrete, matrix)
    if any(type(x) is not fmpq for x in _entries([rows])):
        raise v.Unresolved("a rank needs rational entries")
    return fmpq_mat(rows)
