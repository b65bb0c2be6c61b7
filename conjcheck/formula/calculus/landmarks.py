"""The values of a variable at which something happens in a formula."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import reduce
from itertools import zip_longest

from flint import acb, fmpq

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.values import Value
from conjcheck.formula.definitions import Abbreviation
from conjcheck.formula.tree import (
    Add,
    Binder,
    Divide,
    Listing,
    Logical,
    Multiply,
    Name,
    Negate,
    Node,
    Power,
    Scope,
)

#: A constant beyond 2^this is a factor, in all likelihood, and moves nothing.
_MOST_SETTLING = 1000


def low_degree_parts(nodes: Iterable[Node], variable: str) -> list[Node]:
    """The linear and quadratic parts in a variable, such as the x - 100 in sqrt(x - 100)."""

    def search(node: Node) -> Iterator[Node]:
        has_integral = node.any(lambda x: isinstance(x, Binder) and variable in x.free)
        found = None if has_integral else node.degree(variable)
        if found == 1 or (found == 2 and isinstance(node, Add)):
            yield node
        if found != 1 and variable in node.free:
            for k, part in enumerate(node.parts):
                yield from search(part) if variable not in node.binds(k) else ()

    return [part for node in nodes for part in search(node)]


def solutions(
    parts: Iterable[Node], variable: str, scope: Scope, levels: Iterable[Value] = (0,)
) -> list[Value]:
    """Where such parts take these values, as far as the scope's other values fix that."""
    found: list[Value] = []
    levels = [fmpq(level) if isinstance(level, int) else level for level in levels]
    for part in parts:
        if set(part.free) - {variable} <= scope.values.keys():
            with suppress(v.Undefined, v.Unresolved):
                c, b, a = [*_coefficients(part, variable, scope), v.ZERO, v.ZERO][:3]
                half_b = v.divide(b, fmpq(2))
                for gap in (v.subtract(level, c) for level in levels):
                    if a == 0:
                        found.append(v.divide(gap, b))
                    else:
                        square = v.add(v.multiply(half_b, half_b), v.multiply(a, gap))
                        root = scope.field.power(square, fmpq(1, 2))
                        found += [
                            v.divide(v.subtract(x, half_b), a) for x in (root, v.negate(root))
                        ]
    return [
        *dict.fromkeys(x for x in found if type(x) is not acb),
        *(x for x in found if type(x) is acb),
    ]


def _coefficients(node: Node, variable: str, scope: Scope) -> list[Value]:
    """Of a polynomial, from its form and not from its values, so that x - pi gives exactly π."""
    if variable not in node.free:
        return [node.at(scope)]
    if isinstance(node, Name):
        return [v.ZERO, v.UNIT]
    if isinstance(node, Abbreviation):
        return _coefficients(node.parts[-1], variable, scope)
    parts = [_coefficients(part, variable, scope) for part in node.parts]
    if isinstance(node, Add):
        return [reduce(v.add, column) for column in zip_longest(*parts, fillvalue=v.ZERO)]
    if isinstance(node, Negate | Divide):
        return [
            v.negate(c) if isinstance(node, Negate) else v.divide(c, parts[1][0]) for c in parts[0]
        ]
    result: list[Value] = [v.UNIT]
    for factor in parts if isinstance(node, Multiply) else parts[:1] * int(node.parts[1].label):
        rows = [[v.ZERO] * k + [v.multiply(c, x) for x in result] for k, c in enumerate(factor)]
        result = [reduce(v.add, column) for column in zip_longest(*rows, fillvalue=v.ZERO)]
    return result


def largest_constant(node: Node, variable: str, scope: Scope) -> int:
    """The size of the numbers that the variable must outgrow before the formula settles down."""
    sizes = [0.0]

    def search(part: Node) -> None:
        if variable in part.free:
            # A constant factor or a base changes a term's size, and not where it settles.
            scaled = isinstance(part, Multiply | Divide | Power)
            for inner in part.parts:
                if variable in inner.free or not scaled:
                    search(inner)
        elif not isinstance(part, Listing) and set(part.free) <= scope.values.keys():
            with suppress(v.Undefined, v.Unresolved):
                sizes.append(2.0 ** min(40, v.magnitude(v.ball(part.at(scope)))))

    search(node)
    return int(max(sizes))


def settling(node: Node, variable: str, scope: Scope) -> int:
    """log2 of the most extreme constant: how large or small it is, or how near to a round one."""
    bits = [0]
    for part in node.walk():
        is_constant = variable not in part.free and set(part.free) <= scope.values.keys()
        if is_constant and not isinstance(part, Listing | Logical):
            with suppress(v.Undefined, v.Unresolved):
                z = v.ball(part.at(scope))
                gaps = [x - (2 * x.mid() + fmpq(1, 2)).floor() / 2 for x in (abs(z), z.real)]
                bits += [abs(v.magnitude(x)) for x in (z, z.imag, *gaps) if not x.contains(0)]
    return min(max(bits), _MOST_SETTLING)
