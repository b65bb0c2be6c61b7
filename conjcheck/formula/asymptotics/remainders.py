"""O(…) and o(…) as they are parsed, and the rules by which several are gathered into one."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, ClassVar, NamedTuple

from conjcheck.arithmetic.values import UNIT, ZERO
from conjcheck.errors import ClaimError
from conjcheck.formula.calculus.integrals import Integral
from conjcheck.formula.calculus.sums import Sum
from conjcheck.formula.definitions import Abbreviation
from conjcheck.formula.tree import (
    Add,
    Compare,
    Divide,
    Multiply,
    Negate,
    Node,
    Numeral,
    Power,
    call,
)

_HIGHEST_POWER = 4


class Remainder(Node):
    """The size, and perhaps the place, as in O(1/x, (x, oo)). Its relation becomes `Asymptotic`."""

    letter: ClassVar[str] = "O"

    def compute(self, scope: Any) -> Any:
        raise ClaimError(f"{self.letter}(...) may only stand in an equation or an inequality")

    @property
    def size(self) -> Node:
        return self.parts[0] if self.parts else Numeral(UNIT)

    def as_text(self) -> str:
        return f"{self.letter}({', '.join(part.text() for part in self.parts)})"

    as_latex = as_text


class SmallRemainder(Remainder):
    letter = "o"


class Omitted(Remainder):
    """The terms that dots stand for, where no general term is known."""


def has_a_remainder(node: Node) -> bool:
    return any(node.find(Remainder))


def similar(left: Node, right: Node) -> Compare:
    """f ~ g says that f = g·(1 + o(1))."""
    nearly_one = Add(Numeral(UNIT), SmallRemainder(Numeral(UNIT)))
    return Compare(left, Multiply(right, nearly_one), label="=")


class Gathered(NamedTuple):
    """A main term, plus O(g) for each g in `big`, plus o(g) for each g in `small`."""

    main: Node
    big: Sequence[Node] = ()
    small: Sequence[Node] = ()


def gathered(node: Node) -> Gathered | None:
    """Its main term and its remainders, or None if one stands inside a function.

    So n·(1 + O(1/n)) + o(1) gives the main term n, with O(n·1/n) and o(1).
    """
    if not has_a_remainder(node):
        return Gathered(node)
    if isinstance(node, Remainder):
        return _of_a_remainder(node)
    if isinstance(node, Abbreviation):
        return gathered(node.parts[-1])
    if isinstance(node, Power) and 1 <= (node.natural_exponent or 0) <= _HIGHEST_POWER:
        return gathered(Multiply(*[node.parts[0]] * (node.natural_exponent or 0)))
    found = [gathered(part) if has_a_remainder(part) else Gathered(part) for part in node.parts]
    parts = [part for part in found if part is not None]
    if len(parts) < len(found):
        return None
    if isinstance(node, Add):
        return _added(parts)
    if isinstance(node, Multiply):
        product = parts[0]
        for part in parts[1:]:
            product = _multiplied(product, part)
        return product
    if any(map(has_a_remainder, node.parts[1:])):
        return None
    return _inside(node, parts[0])


def _of_a_remainder(node: Remainder) -> Gathered | None:
    if has_a_remainder(node.size):
        return None
    if isinstance(node, SmallRemainder):
        return Gathered(Numeral(ZERO), small=[node.size])
    return Gathered(Numeral(ZERO), big=[node.size])


def _added(parts: Sequence[Gathered]) -> Gathered:
    terms = [part.main for part in parts if not is_zero(part.main)] or [Numeral(ZERO)]
    return Gathered(
        Add(*terms) if len(terms) > 1 else terms[0],
        [size for part in parts for size in part.big],
        [size for part in parts for size in part.small],
    )


def _multiplied(one: Gathered, other: Gathered) -> Gathered:
    def products(left: Sequence[Node], right: Sequence[Node]) -> list[Node]:
        return [_times(a, b) for a in left for b in right if not (is_zero(a) or is_zero(b))]

    main = products([one.main], [other.main]) or [Numeral(ZERO)]
    big = products([one.main], other.big) + products(one.big, [other.main, *other.big])
    small = products([one.main, *one.big], other.small)
    small += products(one.small, [other.main, *other.big, *other.small])
    return Gathered(main[0], big, small)


def _inside(node: Node, first: Gathered) -> Gathered | None:
    """For a node that is linear in its first part, which alone has remainders."""

    def around(part: Node) -> Node:
        return node.rebuilt([part, *node.parts[1:]])

    main = first.main if is_zero(first.main) else around(first.main)
    if isinstance(node, Negate):
        return first._replace(main=main)
    if isinstance(node, Divide):
        return Gathered(main, [*map(around, first.big)], [*map(around, first.small)])
    # An o(…) under a sum may be small as the index grows, or as the limit does.
    if isinstance(node, Sum | Integral) and not first.small:
        return Gathered(main, [around(call("Abs", size)) for size in first.big])
    return None


def _times(a: Node, b: Node) -> Node:
    if a.label == 1 or b.label == 1:
        return b if a.label == 1 else a
    return Multiply(a, b)


def is_zero(node: Node) -> bool:
    return isinstance(node, Numeral) and node.label == 0
