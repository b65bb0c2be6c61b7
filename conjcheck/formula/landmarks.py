"""The values of a variable at which something happens in a formula."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress

from flint import acb, fmpq

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.values import Value
from conjcheck.formula.evaluation import Scope, evaluate
from conjcheck.formula.syntax import BINDERS, Node, degree


def linear_parts(nodes: Iterable[Node], variable: str) -> list[Node]:
    """The largest parts that are linear in the variable, such as the x - 100 in sqrt(x - 100)."""

    def search(node: Node) -> Iterator[Node]:
        if degree(node, variable) == 1:
            yield node
        elif variable in node.free:
            shadowed = node.kind in BINDERS and node.label == variable
            for part in node.parts[shadowed:]:
                yield from search(part)

    return [part for node in nodes for part in search(node)]


def solutions(
    parts: Iterable[Node], variable: str, scope: Scope, levels: Iterable[Value] = (0,)
) -> list[Value]:
    """Where linear parts take these values, as far as the scope's other values fix that."""
    found: list[Value] = []
    levels = [fmpq(level) if isinstance(level, int) else level for level in levels]
    for part in parts:
        if set(part.free) - {variable} <= scope.values.keys():
            with suppress(v.Undefined, v.Unresolved):
                at = scope.binding(variable).function_of(part)
                start = at(v.ZERO)
                slope = v.subtract(at(v.UNIT), start)
                found += [v.divide(v.subtract(level, start), slope) for level in levels]
    return [
        *dict.fromkeys(x for x in found if type(x) is not acb),
        *(x for x in found if type(x) is acb),
    ]


def largest_constant(node: Node, variable: str, scope: Scope) -> int:
    """The size of the numbers that the variable must outgrow before the formula settles down."""
    sizes = [0.0]

    def search(part: Node) -> None:
        if variable in part.free:
            # A constant factor or a base changes a term's size, and not where it settles.
            scaled = part.kind in ("*", "/", "^")
            for inner in part.parts:
                if variable in inner.free or not scaled:
                    search(inner)
        elif part.kind != "list" and set(part.free) <= scope.values.keys():
            with suppress(v.Undefined, v.Unresolved):
                sizes.append(2.0 ** min(40, v.magnitude(v.ball(evaluate(part, scope)))))

    search(node)
    for root in solutions(linear_parts([node], variable), variable, scope, (0, 1)):
        sizes.append(2.0 ** min(40, v.magnitude(v.ball(root))))
    return int(max(sizes))
