"""Solving an equation for a part that occurs in it once, by undoing what is done to that part."""

from __future__ import annotations

from collections.abc import Callable

from flint import fmpq

from conjcheck.arithmetic.values import UNIT
from conjcheck.formula.tree import (
    Add,
    Divide,
    Multiply,
    Negate,
    Node,
    Numeral,
    Power,
    call,
    difference,
)

Test = Callable[[Node], bool]


def undone(side: Node, value: Node, has_it: Test) -> tuple[Node, Node] | None:
    """From side = value: the one part of the side that has what is wanted, and its value.

    It is None if several parts have it, or if the operation has no single inverse.
    """
    places = [k for k, part in enumerate(side.parts) if has_it(part)]
    if len(places) != 1:
        return None
    part = side.parts[places[0]]
    found = _of_arithmetic(side, places[0], value) or _of_a_function(side, places[0], value)
    return None if found is None else (part, found)


def isolated(side: Node, value: Node, wanted: Node) -> Node | None:
    """The value of a part of a side, where only the four operations stand around that part."""
    while side is not wanted:
        place = next(
            k for k, part in enumerate(side.parts) if any(x is wanted for x in part.walk())
        )
        if (found := _of_arithmetic(side, place, value)) is None:
            return None
        side, value = side.parts[place], found
    return value


def _of_arithmetic(side: Node, place: int, value: Node) -> Node | None:
    others = [*side.parts[:place], *side.parts[place + 1 :]]
    if isinstance(side, Negate):
        return Negate(value)
    if isinstance(side, Add):
        return difference(value, Add(*others) if len(others) > 1 else others[0])
    if isinstance(side, Multiply):
        return Divide(value, Multiply(*others) if len(others) > 1 else others[0])
    if isinstance(side, Divide):
        return Multiply(value, others[0]) if place == 0 else Divide(others[0], value)
    return None


def _of_a_function(side: Node, place: int, value: Node) -> Node | None:
    if side.calls("exp"):
        return call("log", value)
    if side.calls("log") and place == 0:
        return call("exp", value) if len(side.parts) == 1 else Power(side.parts[1], value)
    if side.calls("sqrt"):
        return Power(value, Numeral(fmpq(2)))
    if isinstance(side, Power) and place == 1:
        return Divide(call("log", value), call("log", side.parts[0]))
    if isinstance(side, Power):  # its base is taken to be positive, as it is near 1
        return Power(value, Divide(Numeral(UNIT), side.parts[1]))
    return None
