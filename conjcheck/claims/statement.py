"""A statement as the body of a claim."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import BallField
from conjcheck.arithmetic.field import ACTIVE
from conjcheck.arithmetic.number import Number, exact
from conjcheck.formula.calculus.sums import Repeated
from conjcheck.formula.objects.matrix_values import MatrixEquation, MatrixVariable
from conjcheck.formula.tree import (
    EMPTY_RANGE,
    RESIDUE,
    Add,
    BallCalculator,
    Binder,
    Call,
    Conventions,
    Divide,
    Failure,
    FieldCalculator,
    Logical,
    Multiply,
    Negate,
    Node,
    Numeral,
    Power,
    Scope,
    conjuncts,
)
from conjcheck.relations.comparisons import Comparison
from conjcheck.relations.relation import Relation, Relations, equal


class Statement:
    def __init__(self, node: Logical, integers: Iterable[str]) -> None:
        self.node, self._text = node, node.text()
        self._integers = {*integers, *(x.label for x in node.find(Binder) if x.index_set == "Z")}
        self.is_equation = all(
            part.relation == "=" or isinstance(part, MatrixEquation) for part in conjuncts(node)
        )
        #: Whether a symbolic proof is worth the time that it takes to load SymPy.
        self.may_be_rational = (
            self.is_equation
            and all(x.index_set == "Z" and not x.is_estimated for x in node.find(Binder))
            and not any(x.free and x.label.polynomial is None for x in node.find(Call))
        )
        self._matrices = {x.label: x for x in node.find(MatrixVariable)}
        self._constants = list(_plain_constants(node))
        self._lasting: dict[Any, Any] = {}

    def of(self, node: Logical) -> Statement:
        """With nothing remembered, so that the work of a check does not depend on earlier ones."""
        return Statement(node, self._integers)

    @property
    def series_variables(self) -> list[str]:
        """Those in which both sides may be formal power series, the likeliest first."""
        infinite = (
            x
            for x in self.node.walk()
            if (isinstance(x, Repeated) and x.is_estimated)
            or x.calls("qhyper")
            or (x.calls("qpochhammer") and x.parts[2].calls("oo"))
        )
        found = {x for part in infinite for x in part.free} - self._integers
        usable = [x for x in self.node.free if x in found and self.is_equation]
        return sorted(usable, key=lambda x: x != "q")

    def scope(self, field: BallField, values: dict[str, Any]) -> Scope:
        return Scope(BallCalculator(field), values, integers=self._integers, lasting=self._lasting)

    def __call__(self, /, **arguments: Any) -> Relations:
        field = ACTIVE.get()
        if isinstance(field, BallField):
            scope = self.scope(field, in_balls(arguments))
            yield self._with_its_matrices(self._in_balls(scope), scope)
        elif not self.is_equation:
            raise v.Unsupported("it checks equalities only")
        else:
            numbers = {x: y if type(y) is tuple else exact(y) for x, y in arguments.items()}
            scope = Scope(FieldCalculator(), numbers)
            for part in conjuncts(self.node):
                yield equal(
                    *(
                        part.values(scope)
                        if isinstance(part, MatrixEquation)
                        else (x.at(scope) for x in part.parts)
                    )
                )

    def _with_its_matrices(self, relation: Relation, scope: Scope) -> Relation:
        """A point has only entries, or those of a factor, so a witness shows each matrix whole."""
        shown = {name: _Shown(node, scope) for name, node in self._matrices.items()}
        relation._context = {**shown, **relation._context}
        return relation

    def _in_balls(self, scope: Scope) -> Relation:
        field, conventions = scope.field, scope.conventions
        for constant in self._constants:
            with suppress(v.Undefined):
                field.constant(constant.at(scope))
        if self.node.relation == "=":  # as a comparison of numbers, which a hint can adjust
            left, right = (Number(field, side) for side in self.node.sides(scope))
            if not conventions.met and not conventions.divergence:
                return Relation(self._text, [Comparison("", left, right)], {})
        failure = self._under_other_conventions(self.node.failure(scope, sure=False), scope)
        if failure is None:
            return Relation("holds", [Comparison("", True, True, True)], {})
        one, other = (x if isinstance(x, str) else Number(field, x) for x in failure[1:3])
        comparison = Comparison(failure.component, one, other, False)
        return Relation(failure.relation.text(), [comparison], failure.context)

    def _under_other_conventions(self, failure: Failure | None, scope: Scope) -> Failure | None:
        """What fails, unless that is only because the author follows another usual convention."""
        for convention in list(scope.conventions.met):
            if failure is None and convention != RESIDUE:
                continue  # ours is documented, and a remainder of fractions is seldom meant
            other = self.node.failure(
                replace(scope, conventions=Conventions(convention), lasting={}), sure=False
            )
            if (other is None) == (failure is None):
                continue
            if convention == EMPTY_RANGE:
                return None
            # No residue is a fraction, so a comparison with one can only be of real remainders.
            if other is None or all(v.whole(side) is not None for side in other[1:3]):
                raise v.Ambiguous(convention)
        return failure


@dataclass
class _Shown:
    """A matrix that is computed only if it is printed."""

    node: Node
    scope: Scope

    def __str__(self) -> str:
        rows = (", ".join(map(v.text, row)) for row in self.node.at(self.scope))
        return f"[{', '.join(f'[{row}]' for row in rows)}]"


def in_balls(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """As the values of a scope. A permutation or a partition stays a tuple."""
    return {
        x: value if type(value) is tuple else exact(value).raw for x, value in arguments.items()
    }


def _plain_constants(node: Node) -> Iterator[Node]:
    """The numbers, such as 10^-100, whose digits an agreement must get past."""
    if all(isinstance(x, Numeral | Add | Multiply | Divide | Power | Negate) for x in node.walk()):
        yield node
    else:
        yield from (x for part in node.parts for x in _plain_constants(part))
