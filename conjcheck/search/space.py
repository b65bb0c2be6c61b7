"""What a search ranges over: some unknowns, each with a set, and the conditions on them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import inf
from typing import Any, TypeAlias

from flint import acb

from conjcheck.arithmetic import values
from conjcheck.arithmetic.ball_field import BallField, Effort, with_enough_precision
from conjcheck.formula.definitions import unabbreviated
from conjcheck.formula.tree import And, Logical, Node, Scope, is_member

#: For each unknown an exact value, a multiple of π, or a closed formula such as sqrt(2).
Point: TypeAlias = Sequence[Any]


@dataclass(frozen=True)
class Space:
    #: Z, Q, R or C, for each unknown in order.
    sets: dict[str, str]
    conditions: Sequence[Logical]
    #: For a claim that is a formula: its form shows where to look.
    statement: Logical | None = None

    def where(self, condition: Logical) -> Space:
        return replace(self, conditions=[*self.conditions, condition])

    def named(self, point: Point) -> dict[str, Any]:
        return dict(zip(self.sets, point, strict=True))

    def text(self, point: Point) -> str:
        return ", ".join(f"{x} = {value_text(value)}" for x, value in self.named(point).items())

    def scope_at(self, point: Point, field: BallField) -> Scope:
        return Scope.in_balls(field, self.named(resolved(point, field)))

    def admits(self, point: Point) -> bool:
        def compute(field: BallField) -> bool:
            scope = self.scope_at(point, field)
            members = all(is_member(scope.values[x], letter) for x, letter in self.sets.items())
            return members and not any(c.failure(scope, sure=False) for c in self.conditions)

        return with_enough_precision(compute, Effort(inf))

    def meets_conditions(self, point: Point, effort: Effort) -> bool:
        """Decide the conditions at a point, or raise Unresolved if the effort is not enough."""
        return with_enough_precision(
            lambda field: And(*self.conditions).is_true(self.scope_at(point, field)), effort
        )


def value_text(value: Any) -> str:
    if not isinstance(value, Node):
        return values.text(value)
    # A witness is read back without the claim's definitions.
    return unabbreviated(value).text()


def resolved(point: Point, field: BallField) -> list[Any]:
    return [x.at(Scope.in_balls(field)) if isinstance(x, Node) else x for x in point]


def coordinate(formula: Node) -> Any:
    """A closed formula as part of a point: its value, if that is exact."""
    value = with_enough_precision(lambda field: resolved([formula], field)[0], Effort(inf))
    return formula if type(value) is acb else value
