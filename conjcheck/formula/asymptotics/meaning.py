"""What a relation with O(…) or o(…) in it says, as statements of the form f = g + O(h).

A remainder on the right stands for some function of that size, and one on the left for every one.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpq

from conjcheck.arithmetic.values import UNIT, ZERO
from conjcheck.errors import ClaimError
from conjcheck.formula.asymptotics.node import Asymptotic, FirstTerms, Sampled, Way
from conjcheck.formula.asymptotics.remainders import (
    Gathered,
    Omitted,
    Remainder,
    SmallRemainder,
    gathered,
    has_a_remainder,
)
from conjcheck.formula.asymptotics.undoing import undone
from conjcheck.formula.inference import COUNTING, constants_among
from conjcheck.formula.limits.node import SIDES
from conjcheck.formula.tree import (
    ORDERINGS,
    And,
    Divide,
    Listing,
    Multiply,
    Name,
    Node,
    Numeral,
    Or,
    Power,
    call,
    difference,
    rational_value,
)

#: Where a remainder on the left stands inside a function, it is tried as these multiples.
_MULTIPLES = (fmpq(7, 3), fmpq(-5, 2))


class Place(NamedTuple):
    variable: str
    point: Node
    #: 1 from above, −1 from below, or 0 for both.
    side: int = 0


def with_remainders(tree: Node, places: Sequence[Node] = ()) -> Node:
    """Turn each relation that has a remainder into `Asymptotic` ones.

    `places` are the words "as x → a", each of which must be about such a relation.
    """
    unused = list(places)

    def convert(node: Node) -> Node:
        if node.relation not in ("=", *ORDERINGS) or not has_a_remainder(node):
            return node
        own = [x for x in places if x.parts[0].label in node.free]
        unused[:] = [x for x in unused if x not in own]
        place = _place(node, own)
        return _equation(node, place) if node.relation == "=" else _inequality(node, place)

    tree = tree.rewritten(convert)
    if unused:
        raise ClaimError(f'"{unused[0].text()}" needs an O(...) in that variable')
    if has_a_remainder(tree):
        raise ClaimError("O(...) and o(...) may only stand in an equation or an inequality")
    return tree


def _place(relation: Node, words: Sequence[Node]) -> Place:
    stated = [Place(x.parts[0].label, x.parts[1], int(x.parts[2].label)) for x in words]
    stated += (_own_place(x) for x in relation.find(Remainder) if len(x.parts) > 1)
    if len({(x.variable, x.point.text()) for x in stated}) > 1:
        raise ClaimError("a formula with O(...) can be checked at one place, in one variable")
    return max(stated, key=lambda x: abs(x.side)) if stated else _evident_place(relation)


def _own_place(remainder: Remainder) -> Place:
    """Of O(g, (x, a)) or O(g, (x, a, "+")), or of O(g, x), which is for x → 0."""
    _, place, *others = remainder.parts
    variable, *point = place.parts if isinstance(place, Listing) else (place, Numeral(ZERO))
    side = SIDES[point.pop().label] if len(point) == 2 and point[1].label in SIDES else 0
    if others or not isinstance(variable, Name) or len(point) != 1:
        raise ClaimError(f"write the place as in {remainder.letter}(1/x, (x, oo))")
    return Place(variable.label, point[0], side)


def _evident_place(relation: Node) -> Place:
    """O(x^6) is for x → 0, and a lone letter that counts tends to infinity."""
    sizes = [x.size for x in relation.find(Remainder)]
    bases = {_base_of_a_rising_power(size) for size in sizes}
    if len(bases) == 1 and (base := bases.pop()) and not COUNTING.fullmatch(base):
        return Place(base, Numeral(ZERO))
    letters = moving_letters(relation)
    counting = [x for x in letters if COUNTING.fullmatch(x)]
    if len(counting) == 1:
        return Place(counting[0], call("oo"))
    x = next(iter(counting or letters), "x")
    raise ClaimError(
        f'it is not said where this holds: add a condition such as "{x} -> oo" or "{x} -> 0"'
    )


def moving_letters(relation: Node) -> list[str]:
    """The letters of its remainders, or all its letters if those have none."""
    letters = [x for x in relation.free if x not in constants_among(relation.free, set())]
    sized = {x for remainder in relation.find(Remainder) for x in remainder.size.free}
    return [x for x in letters if x in sized] or letters


def _base_of_a_rising_power(size: Node) -> str | None:
    base, order = size.parts if isinstance(size, Power) else (size, Numeral(UNIT))
    if not isinstance(base, Name) or base.label in (*order.free, "e", "pi"):
        return None
    return None if (rational_value(order, {}) or 0) < 0 else str(base.label)


def _equation(relation: Node, place: Place) -> Node:
    left, right = relation.parts
    if not has_a_remainder(right):
        raise ClaimError(
            "a remainder on the left stands for every function of its size, and no one function "
            f"equals them all: write {right.text()} = {left.text()}"
        )
    if not has_a_remainder(left):
        kind = FirstTerms if any(right.find(Omitted)) else Asymptotic
        return _within(*_solved(left, right), place, kind)
    every, some = gathered(left), gathered(right)
    if every is None or some is None:
        instances = (_instance(left, multiple, place) for multiple in _MULTIPLES)
        return And(*(_within(*_solved(x, right), place, Sampled) for x in instances))
    margin = some._replace(main=Numeral(ZERO))
    # Every o(g) is within a margin just where g is of at most its size.
    wide_margin = Gathered(Numeral(ZERO), [*some.big, *some.small])
    return And(
        _within(every.main, some, place),
        *(_within(size, margin, place) for size in every.big),
        *(_within(size, wide_margin, place) for size in every.small),
    )


def _solved(left: Node, right: Node) -> tuple[Node, Gathered]:
    """Undo the functions around the remainders: f = exp(O(g)) says that log f = O(g)."""
    while (found := gathered(right)) is None:
        if (step := undone(right, left)) is None:
            raise ClaimError(
                f"the remainders in {right.text()} cannot be gathered: write it as a main term "
                "plus O(...)"
            )
        right, left = step
    return left, found


def _instance(side: Node, multiple: fmpq, place: Place) -> Node:
    """With one function of the right size for each remainder."""
    x = Name(place.variable)
    distance = x if "oo" in place.point.text() else difference(x, place.point)
    slowly_growing = call("sqrt", call("Abs", call("log", call("Abs", distance))))

    def convert(node: Node) -> Node:
        if not isinstance(node, Remainder):
            return node
        big = Multiply(Numeral(multiple), node.size)
        return Divide(big, slowly_growing) if isinstance(node, SmallRemainder) else big

    return side.rewritten(convert)


def _inequality(relation: Node, place: Place) -> Node:
    """f ≤ g + O(h) bounds the excess of f over g, where there is any."""
    sides = relation.parts if relation.label.startswith("<") else relation.parts[::-1]
    low, high = map(gathered, sides)
    if low is None or high is None or all(map(has_a_remainder, sides)):
        raise ClaimError("in an inequality, O(...) may only be added to one side, or multiply it")
    excess = call("Max", difference(low.main, high.main), Numeral(ZERO))
    margin = Gathered(Numeral(ZERO), [*low.big, *high.big], [*low.small, *high.small])
    return _within(excess, margin, place)


def _within(left: Node, right: Gathered, place: Place, kind: type[Asymptotic] = Asymptotic) -> Node:
    def bounded(sizes: Sequence[Node], *, is_small: bool) -> Node:
        way = Way(place.variable, place.side, is_small)
        return kind(left, right.main, place.point, *sizes or [Numeral(ZERO)], label=way)

    if not right.small:
        return bounded(right.big, is_small=False)
    small = bounded([*right.big, *right.small], is_small=True)
    return Or(bounded(right.big, is_small=False), small) if right.big else small
