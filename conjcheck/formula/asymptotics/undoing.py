"""Taking away the function around a remainder, so that f = exp(g + O(h)) bounds log f − g."""

from __future__ import annotations

from flint import fmpq

from conjcheck.arithmetic.values import UNIT
from conjcheck.formula.asymptotics.remainders import gathered, has_a_remainder, is_zero
from conjcheck.formula.solving import value_of_a_part
from conjcheck.formula.tree import Add, Divide, Multiply, Node, Numeral, Power, call, rational_value


def undone(side: Node, value: Node) -> tuple[Node, Node] | None:
    """From side = value, return the one part of the side that has a remainder, and its value.

    It returns None if several parts have one, or if the operation has no known inverse. Of the
    branches of an inverse, it takes the one that is nearest to the part's main term.
    """
    places = [k for k, part in enumerate(side.parts) if has_a_remainder(part)]
    if len(places) != 1:
        return None
    place = places[0]
    found = value_of_a_part(side, place, value) or _argument(side, place, value)
    return None if found is None else (side.parts[place], found)


def _argument(side: Node, place: int, value: Node) -> Node | None:
    main = _main_term(side.parts[place])
    if side.calls("exp"):
        return _logarithm(value, main)
    if side.calls("log") and place == 0:
        return call("exp", value) if len(side.parts) == 1 else Power(side.parts[1], value)
    if side.calls("sqrt"):
        return _base(value, Numeral(fmpq(1, 2)), None)
    if isinstance(side, Power) and place == 1:
        rate = call("log", side.parts[0])
        return Divide(_logarithm(value, main and Multiply(main, rate)), rate)
    if isinstance(side, Power):
        return _base(value, side.parts[1], main)
    return None


def _main_term(part: Node) -> Node | None:
    found = gathered(part)
    return None if found is None or is_zero(found.main) else found.main


def _logarithm(value: Node, near: Node | None) -> Node:
    if near is None or {"i", "I"}.isdisjoint(near.free):
        return call("log", value)
    return Add(near, call("log", Divide(value, call("exp", near))))


def _base(value: Node, exponent: Node, near: Node | None) -> Node:
    inverse = Divide(Numeral(UNIT), exponent)
    base: Node = Power(value, inverse)
    if near is not None:
        base = Multiply(near, Power(Divide(value, Power(near, exponent)), inverse))
    number = None if exponent.free else rational_value(exponent, {})
    if number is not None and number.q == 1:
        return base
    # No square root is −n, and yet (−n)² is n². This factor is 1 just where the value is reached.
    return Multiply(base, Divide(Power(base, exponent), value))
