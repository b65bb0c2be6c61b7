"""The notation that looks like a function and is none: sums, derivatives, limits, determinants."""

from __future__ import annotations

from collections.abc import Callable, Sequence, Set
from dataclasses import dataclass
from functools import partial
from typing import Any

from conjcheck.arithmetic.values import UNIT
from conjcheck.errors import ClaimError
from conjcheck.formula.calculus.continued import ContinuedFraction
from conjcheck.formula.calculus.derivatives import Derivative
from conjcheck.formula.calculus.integrals import Integral
from conjcheck.formula.calculus.sums import Product, Repeated, Sum
from conjcheck.formula.limits.node import SIDES, Limit
from conjcheck.formula.matrices import GeneralMatrix, WrittenMatrix
from conjcheck.formula.objects.finite_sets import InSet, Length, TotalOverSet
from conjcheck.formula.objects.matrix_values import MatrixOperation
from conjcheck.formula.objects.predicates import (
    POLYNOMIAL_PROPERTIES,
    IntegerPredicate,
    PolynomialPredicate,
)
from conjcheck.formula.ranges import over_conditions
from conjcheck.formula.roots import RootOf
from conjcheck.formula.series.nodes import Coefficient
from conjcheck.formula.tree import (
    RELATIONS,
    And,
    Compare,
    Divide,
    Equivalent,
    Implies,
    Listing,
    Logical,
    Member,
    Name,
    Node,
    Not,
    Numeral,
    Or,
    Piecewise,
    Power,
    conjuncts,
)


class Side(Listing):
    """The "+" of a limit, which is its label."""


@dataclass(frozen=True)
class Setting:
    """What an operator needs to know of the text around it."""

    word: str
    #: The names that occur outside it.
    outside: Set[str]
    #: Whether the n of diff(f, x, n) is the order, given the body.
    is_order: Callable[[str, Node], bool]


def _usage(form: str) -> ClaimError:
    return ClaimError(f"write {form}")


def _operand(node: Node, form: str) -> Node:
    if isinstance(node, Logical | Listing):
        raise _usage(form)
    return node


def _range(node: Node, form: str, size: int = 3) -> tuple[str, list[Node]]:
    if not (
        isinstance(node, Listing) and len(node.parts) == size and isinstance(node.parts[0], Name)
    ):
        raise _usage(form)
    return node.parts[0].label, [_operand(part, form) for part in node.parts[1:]]


def as_truth(node: Node) -> Logical | None:
    if node.calls("isprime") and not isinstance(node, Logical):
        return Compare(node, Numeral(UNIT), label="=")
    if node.calls("issquare", "squarefree"):
        return IntegerPredicate(*node.parts, label=node.label.name)
    if isinstance(node, Name) and node.label in ("True", "true", "otherwise"):
        return And()
    return node if isinstance(node, Logical) else None


def _repeated(kind: Any, arguments: Sequence[Node], setting: Setting) -> Node:
    form = f"{kind.__name__}(f, (k, from, to))"
    if len(arguments) < 2:
        raise _usage(form)
    node, rest = _operand(arguments[0], form), list(arguments[1:])
    tests = [x for x in map(as_truth, rest) if x is not None and issubclass(kind, Repeated)]
    if any(isinstance(x, InSet) for x in tests):
        return _over_a_set(kind, node, rest, setting)
    ranges = [x for x in rest if as_truth(x) is None or not tests]
    if len(ranges) == 3 and isinstance(ranges[0], Name) and not tests:
        ranges = [Listing(*ranges)]
    if tests and not any(isinstance(x, Listing) for x in ranges):
        return over_conditions(kind, node, distributed(rest, form), setting.outside)
    pending = [x for test in tests for x in conjuncts(test)]
    for limits in ranges:
        index, ends = _range(limits, form)
        own = [x for x in pending if index in x.free]
        pending = [x for x in pending if x not in own]
        node = kind(node, *ends, *[And(*own)] * bool(own), label=index)
    if pending:
        raise ClaimError(f"{pending[0].text()} is no condition on an index of the {kind.__name__}")
    return node


def _over_a_set(kind: Any, body: Node, ranges: Sequence[Node], setting: Setting) -> Node:
    first, *later = ranges
    tests = [*map(as_truth, later)]
    if not isinstance(first, InSet) or not isinstance(first.parts[0], Name) or None in tests:
        raise _usage(
            f"{kind.__name__}(f, s in Permutations(n)), with only conditions on s after it"
        )
    if any(isinstance(x, InSet) for x in later):
        raise ClaimError(f"write one {kind.__name__} for each set")
    label = (kind.__name__, first.label, first.parts[0].label)
    return TotalOverSet(body, first.parts[1], *filter(None, tests), label=label)


def distributed(arguments: Sequence[Node], form: str = "a range such as 1 <= k <= n") -> list[Node]:
    """In 1 <= i, j <= n and in i, j >= 0, the commas join names and not conditions."""
    found: list[Node] = []
    names: list[Node] = []
    for each in arguments:
        if (test := as_truth(each)) is None:
            names.append(each if isinstance(each, Name) else _operand(Listing(), form))
            continue
        last = found[-1] if found else None
        is_opened = (
            last is not None
            and last.relation in ("<", "<=")
            and test.relation in ("<", "<=")
            and isinstance(last.parts[1], Name)
            and isinstance(test.parts[0], Name)
            and last.parts[1].label not in test.free
            and not isinstance(last.parts[0], Name)
        )
        if is_opened and last is not None:
            found[-1:] = [
                And(last.rebuilt([last.parts[0], x]), test.rebuilt([x, test.parts[1]]))
                for x in (last.parts[1], *names, test.parts[0])
            ]
        elif names and isinstance(test, And) and isinstance(test.parts[0], Member):
            subject = test.parts[0].parts[0].label  # as in x, y in {1, 2}
            found += [*(test.replaced({subject: x}) for x in names), test]
        elif names and not (test.parts and isinstance(test.parts[0], Name)):
            raise _usage(form)
        else:
            found += [*(test.rebuilt([x, *test.parts[1:]]) for x in names), test]
        names = []
    if names:
        raise _usage(form)
    return found


def _derivative(arguments: Sequence[Node], setting: Setting) -> Node:
    form = f"{setting.word}(f, x) or (f, x, n)"
    if len(arguments) < 2:
        raise _usage(form)
    node = body = _operand(arguments[0], form)
    pairs: list[Node] = []
    lacks_order = False
    for each in arguments[1:]:  # as in SymPy's `x, 2, y`
        if not isinstance(each, Name):
            is_order = lacks_order and not isinstance(each, Listing)
        else:
            is_new = lacks_order and each.label != pairs[-1].parts[0].label
            is_order = is_new and setting.is_order(each.label, body)
        if is_order:
            pairs[-1] = Listing(pairs[-1].parts[0], each)
        else:
            pairs.append(each if isinstance(each, Listing) else Listing(each, Numeral(UNIT)))
        lacks_order = isinstance(each, Name) and not is_order
    for pair in pairs:
        variable, (order,) = _range(pair, form, 2)
        node = Derivative.of(node, variable, order)
    return node


def _substitution(arguments: Sequence[Node], setting: Setting) -> Node:
    form = "Subs(f, x, value)"
    body, *rest = arguments or [Listing()]
    variable, (value,) = _range(Listing(*rest), form, 2)
    return _operand(body, form).replaced({variable: value})


def _limit(arguments: Sequence[Node], setting: Setting) -> Node:
    form = 'Limit(f, x, a), or Limit(f, x, a, "+") for one side'
    body, *rest = arguments or [Listing()]
    side = SIDES[rest.pop().label] if rest and isinstance(rest[-1], Side) else 0
    variable, (point,) = _range(rest[0] if len(rest) == 1 else Listing(*rest), form, 2)
    return Limit.of(_operand(body, form), variable, point, side)


def _root(arguments: Sequence[Node], setting: Setting) -> Node:
    form = "RootOf(f, z, start)"
    body, *rest = arguments or [Listing()]
    variable, (start,) = _range(Listing(*rest), form, 2)
    return RootOf(_operand(body, form), start, label=variable)


def _coefficient(arguments: Sequence[Node], setting: Setting) -> Node:
    form = "coeff(f, x, n)"
    body, *rest = arguments or [Listing()]
    if len(rest) == 1:
        rest = list(rest[0].parts) if isinstance(rest[0], Power) else [rest[0], Numeral(UNIT)]
    variable, (exponent,) = _range(Listing(*rest), form, 2)
    return Coefficient(_operand(body, form), exponent, label=variable)


def _matrix(word: str, arguments: Sequence[Node]) -> Node:
    form = f"{word}([[a, b], [c, d]]) or {word}(f, (i, 1, n), (j, 1, n))"
    if len(arguments) == 3:
        (i, rows), (j, columns) = (_range(x, form) for x in arguments[1:])
        if i == j:
            raise _usage(form)
        return GeneralMatrix(_operand(arguments[0], form), *rows, *columns, label=(word, i, j))
    if len(arguments) != 1 or isinstance(arguments[0], Logical):
        raise _usage(form)
    is_a_table = isinstance(arguments[0], MatrixOperation) and arguments[0].label == "Matrix"
    if is_a_table and isinstance(arguments[0].parts[0], Listing):
        arguments = arguments[0].parts
    if not isinstance(arguments[0], Listing):
        if word == "pfaffian":
            raise _usage(form)
        return MatrixOperation(*arguments, label=word)
    lines = arguments[0].parts
    if not all(isinstance(row, Listing) and len(row.parts) == len(lines) for row in lines):
        raise ClaimError(f"the matrix must be square: write {form}")
    return WrittenMatrix(*(_operand(x, form) for row in lines for x in row.parts), label=word)


def _piecewise(arguments: Sequence[Node], setting: Setting) -> Node:
    form = "Piecewise((a, condition), (b, True))"
    cases = []
    for case in arguments or [Listing()]:
        test = (
            as_truth(case.parts[1]) if isinstance(case, Listing) and len(case.parts) == 2 else None
        )
        if test is None:
            raise _usage(form)
        cases.append((_operand(case.parts[0], form), test))
    return Piecewise.of(cases)


def _relation(sign: str, arguments: Sequence[Node], setting: Setting) -> Node:
    if len(arguments) != 2:
        raise _usage(f"{setting.word}(a, b)")
    return Compare(*(_operand(x, f"{setting.word}(a, b)") for x in arguments), label=sign)


def _connective(kind: type[Logical], arguments: Sequence[Node], setting: Setting) -> Node:
    tests = [x for x in map(as_truth, arguments) if x is not None]
    if len(tests) != len(arguments) or len(tests) != {Not: 1, Implies: 2, Equivalent: 2}.get(
        kind, len(tests) or 1
    ):
        raise ClaimError(f"{setting.word} takes relations")
    return kind(*tests)


def _matrix_value(arguments: Sequence[Node], setting: Setting) -> Node:
    form = "Matrix([[a, b], [c, d]]) or Matrix(f, (i, 1, m), (j, 1, n))"
    if len(arguments) == 3 and not isinstance(arguments[0], Listing):
        return MatrixOperation(_matrix("Matrix", arguments), label="Matrix")
    table = arguments[0] if len(arguments) == 1 else Listing(*arguments)
    if not isinstance(table, Listing):
        table = Listing(table)
    rows = [row if isinstance(row, Listing) else Listing(row) for row in table.parts]
    if len({len(row.parts) for row in rows}) != 1:
        raise _usage(form)
    return MatrixOperation(Listing(*rows), label="Matrix")


def _of_a_matrix(word: str, arguments: Sequence[Node], setting: Setting) -> Node:
    if len(arguments) == 3 or (arguments and isinstance(arguments[0], Listing)):
        arguments = [_matrix_value(arguments, setting)]
    if len(arguments) != 1:
        raise _usage(f"{word}({'n' if word == 'eye' else 'A'})")
    return MatrixOperation(_operand(arguments[0], f"{word}(A)"), label=word)


def _length(arguments: Sequence[Node], setting: Setting) -> Node:
    if len(arguments) != 1 or not isinstance(arguments[0], Name):
        raise _usage("len(m), for m in Partitions(n)")
    return Length(*arguments)


def _of_a_polynomial(word: str, arguments: Sequence[Node], setting: Setting) -> Node:
    if len(arguments) != 2 or not isinstance(arguments[1], Name):
        raise _usage(f"{word}(f, x)")
    return PolynomialPredicate(
        _operand(arguments[0], f"{word}(f, x)"), label=(word, arguments[1].label)
    )


def _continued_fraction(arguments: Sequence[Node], setting: Setting) -> Node:
    form = "ContinuedFraction(a, b, (k, 1, oo))"
    if len(arguments) != 3:
        raise _usage(form)
    index, ends = _range(arguments[2], form)
    return ContinuedFraction(*(_operand(x, form) for x in arguments[:2]), *ends, label=index)


def _fraction(arguments: Sequence[Node], setting: Setting) -> Node:
    if len(arguments) != 2:
        raise _usage("Rational(a, b)")
    return Divide(*(_operand(x, "Rational(a, b)") for x in arguments))


OPERATORS: dict[str, Callable[[Sequence[Node], Setting], Node]] = {
    **dict.fromkeys(["Sum", "sum", "summation", "Sigma"], partial(_repeated, Sum)),
    **dict.fromkeys(["Product", "product", "prod"], partial(_repeated, Product)),
    **dict.fromkeys(["Integral", "integral", "integrate"], partial(_repeated, Integral)),
    **dict.fromkeys(["Derivative", "diff"], _derivative),
    **dict.fromkeys(["Limit", "limit", "lim"], _limit),
    **dict.fromkeys(["det", "Det", "Determinant"], lambda parts, _: _matrix("det", parts)),
    **dict.fromkeys(
        ["pfaffian", "Pfaffian", "pf", "Pf"], lambda parts, _: _matrix("pfaffian", parts)
    ),
    "Subs": _substitution,
    "coeff": _coefficient,
    "RootOf": _root,
    "Piecewise": _piecewise,
    "Matrix": _matrix_value,
    "permanent": lambda parts, _: _matrix("permanent", parts),
    "tr": partial(_of_a_matrix, "trace"),
    **{x: partial(_of_a_matrix, x) for x in ("trace", "transpose", "adjoint", "rank", "eye")},
    "len": _length,
    **{word: partial(_of_a_polynomial, word) for word in POLYNOMIAL_PROPERTIES},
    "ContinuedFraction": _continued_fraction,
    "Rational": _fraction,
    **{
        x: partial(_relation, sign)
        for x, sign in zip(["Eq", "Ne", "Lt", "Le", "Gt", "Ge"], RELATIONS, strict=True)
    },
    **{kind.__name__: partial(_connective, kind) for kind in (And, Or, Not, Implies, Equivalent)},
}
