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
from conjcheck.formula.limits.node import Limit
from conjcheck.formula.series.nodes import Asymptotic
from conjcheck.formula.series.polynomial_congruences import PolynomialCongruent
from conjcheck.formula.tree import (
    ORDERINGS,
    Add,
    Congruent,
    Divide,
    Member,
    Name,
    Negate,
    Node,
    Numeral,
    Power,
    difference,
    rational_value,
    slope,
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


def with_remainders(tree: Node) -> Node:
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
        variable, order, direction = _order(found[0])
        left, right = (Add(*side) if len(side) > 1 else side[0] for side in sides)
        return Asymptotic(left, right, order, label=(variable, direction, 0))

    tree = tree.rewritten(convert)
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
    if not isinstance(base, Name) or base.label in order.free:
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


def with_sides(statement: Node, conditions: Sequence[Node]) -> tuple[Node, list[Node]]:
    """A condition on the variable of a limit or an O(…) can only say from which side it comes."""
    moving = {
        x
        for node in statement.walk()
        if isinstance(node, Limit | Asymptotic)
        for x in node.binds(0)
    }
    own = [x for x in conditions if len(x.free) == 1 and x.free[0] in moving - {*statement.free}]

    for test in own:
        if isinstance(test, Member) and test.label == "C":
            raise ClaimError(
                f"a limit runs along the reals, so {test.text()} cannot be checked: write the "
                "direction into the formula, with a real variable"
            )

    def side(variable: str, point: Node) -> int:
        at, found = rational_value(point, {}) if not point.free else None, 0
        for test in (
            x for x in own if x.free == (variable,) and x.relation in ORDERINGS and at is not None
        ):
            gap = difference(*test.parts)
            if (rate := slope(gap, variable)) and (
                value := rational_value(gap, {variable: at or ZERO})
            ) is not None:
                way = -1 if test.label.startswith("<") else 1
                if value * way < 0:
                    raise ClaimError(
                        f"{variable} tends to {point.text()}, which {test.text()} does not allow"
                    )
                found = found if value else way * (1 if rate > 0 else -1)
        return found

    def convert(node: Node) -> Node:
        if isinstance(node, Limit) and node.parts[2].label == 0:
            return Limit.of(node.body, node.label, node.parts[1], side(node.label, node.parts[1]))
        if isinstance(node, Asymptotic) and node.label[1] > 0:
            return Asymptotic(
                *node.parts, label=(node.label[0], 1, side(node.label[0], Numeral(ZERO)))
            )
        return node

    return statement.rewritten(convert) if own else statement, [
        x for x in conditions if x not in own
    ]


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
