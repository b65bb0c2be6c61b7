"""Solving an equation for a part that occurs in it once, by undoing what is done to that part."""

from __future__ import annotations

from conjcheck.formula.tree import Add, Divide, Multiply, Negate, Node, difference


def isolated(side: Node, value: Node, wanted: Node) -> Node | None:
    """The value of a part of a side, where only the four operations stand around that part."""
    while side is not wanted:
        place = next(
            k for k, part in enumerate(side.parts) if any(x is wanted for x in part.walk())
        )
        if (found := value_of_a_part(side, place, value)) is None:
            return None
        side, value = side.parts[place], found
    return value


def value_of_a_part(side: Node, place: int, value: Node) -> Node | None:
    """From side = value, return the value of one operand, if the side is one of + − × ÷."""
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
