"""A statement as the body of a claim."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import reduce
from operator import add, mul
from typing import Any

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import BallField
from conjcheck.arithmetic.field import ACTIVE, CONSTANTS
from conjcheck.arithmetic.number import ONE, Number, Scalar, applied, as_number, exact, exact_value
from conjcheck.formula.evaluation import (
    EMPTY_RANGE,
    RESIDUE,
    Conventions,
    Scope,
    evaluate,
    failures,
    sides,
)
from conjcheck.formula.printing import as_text
from conjcheck.formula.syntax import Node, conjuncts
from conjcheck.relations.comparisons import Comparison
from conjcheck.relations.relation import Relation, Relations, equal

_MOST_TERMS = 2000


class Statement:
    def __init__(self, node: Node, integers: Iterable[str]) -> None:
        self.node, self._text = node, as_text(node)
        indices = (x.label for x in node.walk() if x.kind in ("Sum", "Product"))
        self._integers = {*integers, *indices}
        self.is_equation = all(part.kind == "=" for part in conjuncts(node))
        #: Whether a symbolic proof is worth the time that it takes to load SymPy.
        self.may_be_rational = self.is_equation and not node.any(
            lambda part: (
                part.kind in ("Integral", "Derivative")
                or (part.kind == "call" and part.free and part.label.polynomial is None)
            )
        )

    def __call__(self, /, **arguments: Any) -> Relations:
        field = ACTIVE.get()
        if not isinstance(field, BallField):
            for part in conjuncts(self.node):
                if part.kind != "=":
                    raise v.Unsupported("it checks equalities only")
                yield equal(*(_in_any_field(side, arguments) for side in part.parts))
            return
        values = {name: exact(value).raw for name, value in arguments.items()}
        scope = Scope(field, values, integers=self._integers)
        _note_constants(self.node, scope)
        if self.node.kind == "=":
            left, right = sides(self.node, scope)
            if not scope.conventions.met and not scope.conventions.divergence:
                yield Relation(
                    self._text, [Comparison("", Number(field, left), Number(field, right))], {}
                )
                return
        failure = next(failures(self.node, scope, sure=False), None)
        if (failure := self._under_other_conventions(failure, scope)) is None:
            yield Relation("holds", [Comparison("", True, True, True)], {})
            return
        part, *found = failure
        left, right = (x if isinstance(x, str) else Number(field, x) for x in found)
        yield Relation(as_text(part), [Comparison("", left, right, False)], {})

    def _under_other_conventions(self, failure: Any, scope: Scope) -> Any:
        """What fails, unless that is only because the author follows another usual convention."""
        for convention in list(scope.conventions.met):
            if failure is None and convention != RESIDUE:
                continue  # ours is documented, and a remainder of fractions is seldom meant
            other = next(
                failures(
                    self.node, replace(scope, conventions=Conventions(convention)), sure=False
                ),
                None,
            )
            if (other is None) == (failure is None):
                continue
            if convention == EMPTY_RANGE:
                return None
            # No residue is a fraction, so a comparison with one can only be of real remainders.
            if other is None or all(v.whole(side) is not None for side in other[1:]):
                raise v.Ambiguous(convention)
        return failure


def _note_constants(node: Node, scope: Scope) -> None:
    """Show the field the plain numbers, such as 10^-100, whose digits it must get past."""
    if not node.any(lambda part: part.kind not in ("number", "+", "*", "/", "^", "neg")):
        scope.field.constant(evaluate(node, scope))
    else:
        for part in node.parts:
            _note_constants(part, scope)


def _in_any_field(node: Node, values: dict[str, Scalar]) -> Scalar:
    if node.kind == "number":
        return Number(CONSTANTS, node.label)
    if node.kind == "name":
        return as_number(values[node.label])
    if node.kind in ("Sum", "Product"):
        first, last = (v.whole(exact_value(_in_any_field(x, values))) for x in node.parts[1:])
        if first is None or last is None or not -1 <= last - first < _MOST_TERMS:
            raise v.Unsupported("a sum or product has no fixed, short range")
        indices = range(first, last + 1)
        terms = [_in_any_field(node.parts[0], values | {node.label: k}) for k in indices]
        return reduce(add, terms, ONE - 1) if node.kind == "Sum" else reduce(mul, terms, ONE)
    if node.kind not in ("+", "*", "/", "^", "neg", "call", "list"):
        raise v.Unsupported("it has no integrals or derivatives")
    parts = [_in_any_field(part, values) for part in node.parts]
    match node.kind:
        case "+" | "*":
            return reduce(add if node.kind == "+" else mul, parts)
        case "/":
            return parts[0] / parts[1]
        case "^":
            return parts[0] ** parts[1]
        case "neg":
            return -parts[0]
    return applied(node.label, parts) if node.kind == "call" else parts
