"""The way in which the variable of a limit or an O(…) moves, as the conditions on it say."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import NoReturn

from flint import fmpq

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import BallField, Effort
from conjcheck.errors import ClaimError
from conjcheck.formula.asymptotics.node import Asymptotic
from conjcheck.formula.inference import COUNTING, constants_among, inferred_sets
from conjcheck.formula.limits.node import Limit, SequenceLimit
from conjcheck.formula.tree import (
    ORDERINGS,
    Add,
    And,
    Compare,
    Logical,
    Member,
    Name,
    Node,
    Not,
    Numeral,
    Or,
    Scope,
    difference,
)

_CLOSE, _PRECISION, _WORK = fmpq(1, 10**30), 512, 1e5
#: A condition is tested with its other variables at these values, and the ones after each.
_ARBITRARY = (3, 17, -11)


class Tends(Logical):
    """The words "as x → a": the variable, the point, and the side. They give an O(…) its place."""

    def failure(self, scope: Scope, *, sure: bool, negated: bool = False) -> NoReturn:
        raise ClaimError(f'"{self.text()}" needs an O(...) in that variable')

    def as_text(self) -> str:
        return f"as {self.parts[0].text()} → {self.parts[1].text()}"

    as_latex = as_text


def with_ways(statement: Node, conditions: Sequence[Node]) -> tuple[Node, list[Node], list[str]]:
    """Use up the conditions on a moving variable. It returns what is left of them, and notes."""
    movers = (x for x in statement.walk() if isinstance(x, Limit | Asymptotic))
    moving = {x for node in movers for x in node.binds(0)} - {*statement.free}
    own = [x for x in conditions if moving & {*x.free}]
    rest, notes = [x for x in conditions if x not in own], []

    def directed(node: Node) -> Node:
        if not isinstance(node, Limit | Asymptotic):
            return node
        (x,) = node.binds(0)
        tests = [test for test in own if x in test.free]
        sets = {test.label for test in tests if _is_about_its_set(test)}
        point, side = _place(node)
        is_far = _is_infinite(point)
        if sets - {"R", "Z"} or ("Z" in sets and not is_far):
            raise ClaimError(
                f"a limit runs along the reals, so {x} in {min(sets - {'R'})} cannot be checked: "
                "write the direction into the formula, with a real variable"
            )
        sides = {1, -1} if is_far or not side else {side}
        for test in (test for test in tests if not _is_about_its_set(test)):
            if (of_the_others := _at_the_point(test, x, point)) is not None:
                rest.append(of_the_others)
            elif not (sides := sides & _sides_allowed(test, x, point)):
                raise ClaimError(f"{x} tends to {point.text()}, which {test.text()} does not allow")
        side = sides.pop() if len(sides) == 1 else 0
        if isinstance(node, Asymptotic):
            is_sequence = is_far and _is_a_sequence(x, node.parts, sets)
            way = node.label._replace(side=0 if is_far else side, is_along_integers=is_sequence)
            return type(node)(*node.parts, label=way)
        if is_far and _is_a_sequence(x, [node.body], sets):
            notes.append(f"{x} tends to {point.text()} through the integers")
            return SequenceLimit(*node.parts, label=x)
        return node if is_far else Limit.of(node.body, x, point, side)

    return statement.rewritten(directed), rest, notes


def _is_about_its_set(test: Node) -> bool:
    return isinstance(test, Member) and isinstance(test.parts[0], Name)


def _place(node: Limit | Asymptotic) -> tuple[Node, int]:
    """The point that its variable tends to, and the side that the formula itself names."""
    if isinstance(node, Limit):
        return node.parts[1], int(node.parts[2].label)
    return node.point, node.label.side


def _is_infinite(point: Node) -> bool:
    return _with_constants(point).any(lambda x: x.calls("oo"))


def _is_a_sequence(x: str, bodies: Sequence[Node], stated: set[str]) -> bool:
    if stated:
        return "Z" in stated
    needs_integers = inferred_sets(bodies).get(x, "C")[0] == "Z"
    return needs_integers or bool(COUNTING.fullmatch(x))


def _at_the_point(test: Node, x: str, point: Node) -> Node | None:
    """As x → 0, the condition x < a says that 0 < a. As x → a, it only names a side."""
    if not isinstance(test, Compare) or test.relation == "=" or _is_infinite(point):
        return None
    there = test.replaced({x: point})
    gap = _with_constants(difference(*there.parts))
    values = [_value(gap, start) for start in _ARBITRARY]
    if not gap.free or all(x is None or v.ball(x).contains(0) for x in values):
        return None
    return Compare(*there.parts, label=test.label if test.label == "!=" else test.label[0])


def _sides_allowed(test: Node, x: str, point: Node) -> set[int]:
    """Of 1 for above the point and -1 for below it."""
    leaves = [
        y for y in test.walk() if isinstance(y, Logical) and not isinstance(y, And | Or | Not)
    ]
    if any(y.relation not in (*ORDERINGS, "!=") for y in leaves):
        raise ClaimError(
            f"{x} tends to {point.text()}, so {test.text()} cannot be checked: only an inequality "
            "can restrict its way there"
        )
    found = set()
    for side in (1, -1):
        near: Node = Add(point, Numeral(side * _CLOSE))
        if _is_infinite(point):
            near = Numeral(v.sign(_value(_with_constants(point), 1) or v.UNIT) / _CLOSE)
        there = _with_constants(test.replaced({x: near}))
        truths = {_value(there, start) for start in _ARBITRARY} - {None}
        if len(truths) > 1:
            raise ClaimError(f"it depends on other variables which way {test.text()} leaves to {x}")
        if True in truths:
            found.add(side)
    return found


def _with_constants(node: Node) -> Node:
    return node.replaced(constants_among(node.free, {"i"}))


def _value(node: Node, start: int) -> v.Value | None:
    field = BallField(_PRECISION, Effort(_WORK))
    values = {x: fmpq(start + 2 * k) for k, x in enumerate(node.free)}
    with suppress(v.Undefined, v.Unresolved), field.working_at(_PRECISION):
        return node.at(Scope.in_balls(field, values))
    return None
