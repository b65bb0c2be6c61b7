"""Nested integrals and series, as products of single ones where their terms allow it."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache

from conjcheck.arithmetic.values import UNIT
from conjcheck.formula.tree import (
    Add,
    Binder,
    Call,
    Divide,
    Multiply,
    Negate,
    Node,
    Numeral,
    Power,
    call,
)


@lru_cache(256)
def is_nested(node: Binder) -> bool:
    """Whether an integral or series inside this one must be estimated at each of its points."""
    return any(node.label in x.free and x.is_estimated for x in node.body.find(type(node)))


@lru_cache(256)
def separated(node: Binder) -> Node:
    """With each factor taken out of what it is constant in, if that leaves nothing nested."""
    if not is_nested(node):
        return node
    product = Multiply(*_factors(node, type(node)))
    return node if any(map(is_nested, product.find(type(node)))) else product


def _factors(part: Node, kind: type[Binder] | None) -> Iterator[Node]:
    if isinstance(part, Multiply):
        yield from (x for each in part.parts for x in _factors(each, kind))
    elif isinstance(part, Divide):
        yield from _factors(part.parts[0], kind)
        yield from (Divide(Numeral(UNIT), x) for x in _factors(part.parts[1], None))
    elif _is_exponential(part):
        yield from (call("exp", term) for term in terms_of(part.parts[-1]))
    elif (
        isinstance(part, Power)
        and isinstance(part.parts[1], Add)
        and kind
        and kind.index_set == "Z"
        and not part.parts[0].free
    ):
        yield from (Power(part.parts[0], term) for term in part.parts[1].parts)
    elif type(part) is kind and not part.is_stepped:
        every = list(_factors(part.parts[0], kind))
        inside = [x for x in every if part.label in x.free]
        yield from (x for x in every if x not in inside)
        yield part.rebuilt([Multiply(Numeral(UNIT), *inside), *part.parts[1:]])
    else:
        yield part


def _is_exponential(node: Node) -> bool:
    function, wanted = (node.parts[0], "E") if isinstance(node, Power) else (node, "exp")
    return isinstance(function, Call) and function.label.name == wanted


def terms_of(node: Node) -> list[Node]:
    """With one sum in each product or numerator multiplied out."""
    if isinstance(node, Add):
        return [x for part in node.parts for x in terms_of(part)]
    if isinstance(node, Negate | Divide):
        return [node.rebuilt([x, *node.parts[1:]]) for x in terms_of(node.parts[0])]
    if isinstance(node, Multiply):
        for k, part in enumerate(node.parts):
            if len(terms := terms_of(part)) > 1:
                return [Multiply(*node.parts[:k], x, *node.parts[k + 1 :]) for x in terms]
    return [node]
