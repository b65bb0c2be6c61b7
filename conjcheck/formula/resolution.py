"""What only the whole claim can settle: which names are families, and what O(…) and mod mean."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence, Set
from typing import Any

from flint import fmpq

from conjcheck.arithmetic.values import UNIT, ZERO
from conjcheck.errors import ClaimError
from conjcheck.formula.definitions import Reference
from conjcheck.formula.families import Entry
from conjcheck.formula.inference import COUNTING
from conjcheck.formula.series.nodes import Asymptotic, FirstTerms
from conjcheck.formula.series.polynomial_congruences import PolynomialCongruent
from conjcheck.formula.tree import (
    Add,
    Congruent,
    Divide,
    Listing,
    Name,
    Negate,
    Node,
    Numeral,
    Power,
    rational_value,
)

_LOWERED = re.compile(r"([A-Za-z]+?)(?:_([A-Za-z0-9]+)|([0-9]+))")
#: Their last argument is the variable of a polynomial.
_OF_POLYNOMIALS = ("cyclotomic_poly", "qbinomial")


class Remainder(Node):
    """O(…) as it is parsed. It stands only in an equation, which becomes `Asymptotic`."""

    def compute(self, scope: Any) -> Any:
        raise ClaimError("O(...) may only be added to one side of an equation")

    def as_text(self) -> str:
        return f"O({', '.join(part.text() for part in self.parts)})"

    as_latex = as_text


class Omitted(Remainder):
    """The terms that dots stand for, where no general term is known."""


def _visited(
    node: Node, rule: Callable[[Node, Set[str]], Node], bound: Set[str] = frozenset()
) -> Node:
    """From the leaves upwards, with the variables that are bound at each node."""
    parts = [_visited(x, rule, {*bound, *node.binds(k)}) for k, x in enumerate(node.parts)]
    is_same = all(a is b for a, b in zip(parts, node.parts, strict=True))
    return rule(node if is_same else node.rebuilt(parts), bound)


def with_families(
    trees: Sequence[Node], own: Sequence[Set[str]], defined: Mapping[str, int], declared: Set[str]
) -> list[Node]:
    """x_i is x[i] where i is bound, and then x_n and x1 are of that family too.

    `own` holds the names that are bound in the whole of each tree, as a definition's are.
    """
    families = {x.label for tree in trees for x in tree.find(Entry)}
    families |= {name for name, arity in defined.items() if arity}

    def indices(name: str, bound: Set[str]) -> tuple[str, list[str]] | None:
        match = _LOWERED.fullmatch(name)
        if match is None or name in bound or name in defined or name in declared:
            return None
        index = match[2] or match[3]
        is_several = index.isalpha() and index not in bound and {*index} <= {*bound, "i", "j"}
        return match[1], list(index) if is_several else [index]

    def note(node: Node, bound: Set[str]) -> Node:
        found = indices(node.label, bound) if isinstance(node, Name) else None
        if found is not None and bound & {*found[1]}:
            families.add(found[0])
        return node

    def convert(node: Node, bound: Set[str]) -> Node:
        if isinstance(node, Name) and node.label not in bound and defined.get(node.label) == 0:
            return Reference(label=node.label)
        found = indices(node.label, bound) if isinstance(node, Name) else None
        if found is None or found[0] not in families:
            return node
        if not all(x.isdecimal() or x.isalpha() for x in found[1]):
            raise ClaimError(
                f"{node.label} is ambiguous: write its index in brackets, as {found[0]}[2*i]"
            )
        parts = (Numeral(fmpq(int(x))) if x.isdecimal() else Name(x) for x in found[1])
        return (Reference if found[0] in defined else Entry)(*parts, label=found[0])

    for tree, bound in zip(trees, own, strict=True):
        _visited(tree, note, bound)
    return [_visited(tree, convert, bound) for tree, bound in zip(trees, own, strict=True)]


def with_remainders(tree: Node, places: Sequence[Node] = ()) -> Node:
    """`places` are the words "as x → a", each of which must be about a remainder."""
    unused = list(places)

    def terms(side: Node) -> Sequence[Node]:
        return side.parts if isinstance(side, Add) else [side]

    def convert(node: Node) -> Node:
        if node.relation != "=":
            return node
        found = [x for side in node.parts for x in terms(side) if isinstance(x, Remainder)]
        if len(found) != 1:
            return node
        sides = (
            [x for x in terms(side) if x not in found] or [Numeral(ZERO)] for side in node.parts
        )
        remainder, side = found[0], 0
        for place in (x for x in places if x.parts[0].label in found[0].free):
            remainder = Remainder(*remainder.parts, Listing(*place.parts[:2]))
            side = int(place.parts[2].label)
            unused[:] = [x for x in unused if x is not place]
        variable, order, direction = _order(remainder)
        left, right = (Add(*each) if len(each) > 1 else each[0] for each in sides)
        kind = FirstTerms if isinstance(found[0], Omitted) else Asymptotic
        return kind(left, right, order, label=(variable, direction, side))

    tree = tree.rewritten(convert)
    if unused:
        raise ClaimError(f'"{unused[0].text()}" needs an O(...) in that variable')
    if any(tree.find(Remainder)):
        raise ClaimError(
            "O(...) may only be added to one side of an equation, as in f = g + O(x^6)"
        )
    return tree


def _order(remainder: Remainder) -> tuple[str, Node, int]:
    size, *place = remainder.parts or [Numeral(UNIT)]
    is_reciprocal = isinstance(size, Divide) and size.parts[0].label == 1
    size = size.parts[1] if is_reciprocal else size
    base, order = size.parts if isinstance(size, Power) else (size, Numeral(UNIT))
    order = Negate(order) if is_reciprocal else order
    if not isinstance(base, Name) or base.label in (*order.free, "e", "pi"):
        raise ClaimError(f"{remainder.text()} cannot be checked: only a power such as O(x^6) can")
    x, written = base.label, "".join(part.text() for part in place)
    if written not in ("", x, f"[{x}, 0]", f"[{x}, oo]"):
        raise ClaimError(f"write O({x}^n) for {x} → 0, or O({x}^n, ({x}, oo))")
    if not place and (COUNTING.fullmatch(x) or (rational_value(order, {}) or 0) < 0):
        raise ClaimError(
            f"{remainder.text()} is ambiguous: add ({x}, 0) or ({x}, oo) for the place, as in "
            f"O({remainder.parts[0].text()}, ({x}, oo))"
        )
    return x, order, -1 if written.endswith("oo]") else 1


def with_polynomial_moduli(tree: Node, conditioned: Set[str]) -> Node:
    """A modulus in q, or in the variable of a q-analogue, is a polynomial and no integer."""

    def convert(node: Node) -> Node:
        if not isinstance(node, Congruent):
            return node
        modulus = node.parts[2]
        named = {x.parts[-1].label for x in node.walk() if x.calls(*_OF_POLYNOMIALS)}
        base = modulus.parts[0] if isinstance(modulus, Power) else modulus
        named |= {"x", "q"} if not isinstance(base, Name) else set()
        found = [x for x in modulus.free if x in named and x not in conditioned]
        return PolynomialCongruent(*node.parts, label=found[0]) if found else node

    return tree.rewritten(convert)
