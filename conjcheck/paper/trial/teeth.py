"""Whether a check has teeth: under the same reading, a planted change must be caught."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from flint import fmpq

from conjcheck.arithmetic.values import UNIT
from conjcheck.formula.asymptotics.remainders import Remainder, gathered, has_a_remainder
from conjcheck.formula.tree import (
    ORDERINGS,
    Add,
    Compare,
    Divide,
    Equivalent,
    Implies,
    Multiply,
    Node,
    Not,
    Numeral,
    Piecewise,
    difference,
)
from conjcheck.paper.trial.edits import edits, turned_round

_MOST_EDITS = 12


class Plant(NamedTuple):
    #: What is changed, in words.
    part: str
    #: Changed copies of the formula. It is enough that one of them fails.
    copies: list[Node]


def uncaught_change(statement: Node, is_caught: Callable[[Node], bool]) -> str | None:
    """The part that could be changed with no effect, or None if the check has teeth."""
    return next((x.part for x in _plants(statement) if not any(map(is_caught, x.copies))), None)


def _plants(statement: Node) -> Iterator[Plant]:
    for cases in statement.find(Piecewise):
        for k, (value, _) in enumerate(cases.cases):
            copies = [_with(statement, value, Add(value, Numeral(x))) for x in (UNIT, -UNIT)]
            if statement.relation in ORDERINGS:
                copies = [_with(statement, value, Numeral(fmpq(x * 10**9))) for x in (1, -1)]
            yield Plant(f"case {k + 1}", copies)
    if isinstance(statement, Equivalent | Implies):  # it is empty if its premise is never met
        yield Plant("its conclusion", [Not(statement.parts[0])])
    if statement.relation in ORDERINGS:
        # Where its sides are equal it holds both ways, and a change of a side shows instead.
        doubled = [_with(statement, side, _doubled(side)) for side in statement.parts]
        yield Plant("its direction", [turned_round(statement).statement, *doubled])
        return
    if statement.relation == "=" and has_a_remainder(statement):
        yield Plant("a side", _with_a_larger_side(statement))
        return
    sides = [x for x in statement.parts[:2] if x.label != 0]
    if len(sides) < 2 or not (statement.relation == "=" or len(statement.parts) == 3):
        yield Plant("any part of it", [x.statement for x in edits(statement)[:_MOST_EDITS]])
    elif statement.relation == "=":
        # The sides are equal, so doubling either is caught just where the cheaper one is not 0.
        side = min(sides, key=lambda x: len(x.text()))
        yield Plant("a side", [Compare(side, _doubled(side), label="=")])
    else:
        yield from (Plant("a side", [_with(statement, x, _doubled(x))]) for x in sides)


def _with_a_larger_side(statement: Node) -> list[Node]:
    """A main term must not be lost in its remainder, and a mere bound must be nearly sharp."""
    left, right = (
        statement.parts[::-1] if not has_a_remainder(statement.parts[1]) else statement.parts
    )
    copies = [_with(statement, left, _doubled(left))]
    terms = gathered(right)
    place = next((x.parts[1] for x in right.find(Remainder) if len(x.parts) > 1), None)
    if place is not None and (terms is None or terms.main.label == 0):
        x, point = place.parts[:2]
        larger = Multiply(left, x) if "oo" in point.text() else Divide(left, difference(x, point))
        copies.append(_with(statement, left, larger))
    return copies


def _doubled(side: Node) -> Node:
    return Multiply(Numeral(fmpq(2)), side)


def _with(statement: Node, old: Node, new: Node) -> Node:
    if statement is old:
        return new
    parts = [_with(part, old, new) for part in statement.parts]
    return statement if parts == [*statement.parts] else statement.rebuilt(parts)
