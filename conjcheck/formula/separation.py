"""Nested integrals and series, as products of single ones where their terms allow it."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache

from conjcheck.arithmetic.values import UNIT
from conjcheck.formula.parser import call
from conjcheck.formula.syntax import Node, degree, number


@lru_cache(256)
def is_nested(node: Node) -> bool:
    """Whether an integral or series inside this one must be estimated at each of its points."""
    return node.parts[0].any(
        lambda x: x.kind == node.kind and node.label in x.free and _is_estimated(x)
    )


def _is_estimated(node: Node) -> bool:
    is_infinite = any(
        limit.any(lambda x: x.kind == "call" and x.label.name == "oo") for limit in node.parts[1:]
    )
    return is_infinite or (node.kind == "Integral" and degree(node.parts[0], node.label) is None)


@lru_cache(256)
def separated(node: Node) -> Node:
    """With each factor taken out of what it is constant in, if that leaves nothing nested."""
    if not is_nested(node):
        return node
    product = Node("*", tuple(_factors(node, node.kind)))
    return node if product.any(lambda x: x.kind == node.kind and is_nested(x)) else product


def _factors(part: Node, kind: str) -> Iterator[Node]:
    if part.kind == "*":
        yield from (x for each in part.parts for x in _factors(each, kind))
    elif part.kind == "/":
        yield from _factors(part.parts[0], kind)
        yield from (Node("/", (number(UNIT), x)) for x in _factors(part.parts[1], ""))
    elif _is_exponential(part):
        yield from (call("exp", term) for term in _terms(part.parts[-1]))
    elif (
        part.kind == "^" and part.parts[1].kind == "+" and kind == "Sum" and not part.parts[0].free
    ):
        yield from (Node("^", (part.parts[0], term)) for term in part.parts[1].parts)
    elif part.kind == kind:
        every = list(_factors(part.parts[0], kind))
        inside = [x for x in every if part.label in x.free]
        yield from (x for x in every if x not in inside)
        yield Node(kind, (Node("*", (number(UNIT), *inside)), *part.parts[1:]), part.label)
    else:
        yield part


def _is_exponential(node: Node) -> bool:
    function, wanted = (node.parts[0], "E") if node.kind == "^" else (node, "exp")
    return function.kind == "call" and function.label.name == wanted


def _terms(node: Node) -> list[Node]:
    if node.kind == "+":
        return [x for part in node.parts for x in _terms(part)]
    if node.kind in ("neg", "/"):
        return [Node(node.kind, (x, *node.parts[1:])) for x in _terms(node.parts[0])]
    if node.kind == "*":
        for k, part in enumerate(node.parts):
            if len(terms := _terms(part)) > 1:
                return [Node("*", (*node.parts[:k], x, *node.parts[k + 1 :])) for x in terms]
    return [node]
