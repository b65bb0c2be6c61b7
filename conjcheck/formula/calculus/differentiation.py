"""The derivative of an elementary formula, as another formula."""

from __future__ import annotations

from collections.abc import Callable

from flint import fmpq

from conjcheck.arithmetic.values import UNIT, ZERO
from conjcheck.formula.definitions import Abbreviation
from conjcheck.formula.tree import (
    Add,
    Divide,
    Multiply,
    Name,
    Negate,
    Node,
    Numeral,
    Power,
    call,
    difference,
)

_ONE, _TWO = Numeral(UNIT), Numeral(fmpq(2))
_RATES: dict[str, Callable[[Node], Node]] = {
    "exp": lambda z: call("exp", z),
    "sin": lambda z: call("cos", z),
    "cos": lambda z: Negate(call("sin", z)),
    "sinh": lambda z: call("cosh", z),
    "cosh": lambda z: call("sinh", z),
    "sqrt": lambda z: Divide(_ONE, Multiply(_TWO, call("sqrt", z))),
    "log": lambda z: Divide(_ONE, z),
    "atan": lambda z: Divide(_ONE, Add(_ONE, Power(z, _TWO))),
}


def derivative_of(node: Node, x: str) -> Node | None:
    """It is right wherever the formula is analytic in x. None if a part has no rule here."""
    if x not in node.free:
        return Numeral(ZERO)
    if isinstance(node, Name):
        return _ONE
    if isinstance(node, Abbreviation):
        return derivative_of(node.parts[-1], x)
    terms = []
    for place, part in enumerate(node.parts):
        if x in part.free:
            outer = _partial(node, place)
            if outer is None or (inner := derivative_of(part, x)) is None:
                return None
            terms.append(Multiply(outer, inner))
    return Add(*terms)


def _partial(node: Node, place: int) -> Node | None:
    """The derivative of a node in one of its parts."""
    first, last = node.parts[0], node.parts[-1]
    if isinstance(node, Add | Negate):
        return _ONE if isinstance(node, Add) else Negate(_ONE)
    if isinstance(node, Multiply):
        return Multiply(_ONE, *node.parts[:place], *node.parts[place + 1 :])
    if isinstance(node, Divide):
        return Divide(_ONE, last) if place == 0 else Negate(Divide(node, last))
    if isinstance(node, Power) and place == 0:
        return Multiply(last, Power(first, difference(last, _ONE)))
    if isinstance(node, Power):
        return Multiply(node, call("log", first))
    if node.calls(*_RATES) and len(node.parts) == 1:
        return _RATES[node.label.name](first)
    return None
