"""Indefinite integrals, which are checked by their derivatives, and bars that put in limits."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NoReturn

from conjcheck.arithmetic.values import UNIT, ZERO
from conjcheck.errors import ClaimError
from conjcheck.formula.calculus.derivatives import Derivative
from conjcheck.formula.limits.node import Limit
from conjcheck.formula.tree import Add, Binder, Divide, Multiply, Negate, Node, Numeral
from conjcheck.latex.atoms import Atom, Unreadable, solid, split_at
from conjcheck.latex.setting import Reader

NEEDS_LIMITS = "an integral without limits can be checked only as a term of an equation"


class Primitive(Binder):
    """An integral without limits, as it is parsed."""

    def binds(self, index: int) -> Sequence[str]:
        return ()

    def compute(self, scope: object) -> NoReturn:
        raise ClaimError(NEEDS_LIMITS)

    def as_text(self) -> str:
        return f"Integral({self.body.text()}, {self.label})"

    as_latex = as_text


def differentiated_sides(sides: Sequence[Node], position: int) -> list[Node]:
    variables = {x.label for side in sides for x in side.find(Primitive)}
    if len(variables) > 1:
        raise Unreadable("the sides are functions of different variables", position)
    (variable,) = variables

    def slope(node: Node) -> Node:
        if isinstance(node, Primitive) and not any(node.body.find(Primitive)):
            return node.body
        if not any(node.find(Primitive)):
            is_constant = variable not in node.free
            return Numeral(ZERO) if is_constant else Derivative.of(node, variable, Numeral(UNIT))
        if isinstance(node, Add | Negate):
            return node.rebuilt([*map(slope, node.parts)])
        varying = [x for x in node.parts if variable in x.free or any(x.find(Primitive))]
        is_scaled = isinstance(node, Multiply) or (
            isinstance(node, Divide) and node.parts[0] in varying
        )
        if not is_scaled or len(varying) > 1:
            raise Unreadable(NEEDS_LIMITS, position)
        return node.rebuilt([slope(x) if x in varying else x for x in node.parts])

    def terms(side: Node) -> Iterator[Node]:
        for term in side.parts if isinstance(side, Add) else [side]:
            if variable in term.free or any(term.find(Primitive)):
                yield slope(term)
            elif any(x[0] not in "CcK" and x not in ("e", "pi") for x in term.free):
                raise Unreadable(f"{term.text()} may depend on {variable}", position)

    slopes = [[*terms(side)] for side in sides]
    if not all(slopes):
        raise Unreadable(f"a side is no function of {variable}", position)
    return [Add(*x) if len(x) > 1 else x[0] for x in slopes]


def evaluated(reader: Reader, fence: Atom) -> Node:
    """F|_{x=a}, F|_a^b and [F]_a^b."""
    node = reader.inner(fence.parts[0])
    *named, low = split_at(solid(fence.sub or ()), "=")
    names = (
        [x.text for x in named[0]] if named else [x for x in node.free if x not in ("e", "pi", "i")]
    )
    if len(names) > 1 and not named:
        names = [x for x in names if x in reader.setting.differentials]
    if len(names) != 1 or names[0] not in node.free or not (named or fence.sup):
        raise Unreadable("it is unclear which variable these limits are for", fence.position)

    def at(end: Sequence[Atom]) -> Node:
        point = reader.inner(end)
        is_far = point.any(lambda x: x.calls("oo"))
        return Limit.of(node, names[0], point) if is_far else node.replaced({names[0]: point})

    if fence.sup is None:
        return at(low)
    return Add(at(split_at(solid(fence.sup), "=")[-1]), Negate(at(low)))
