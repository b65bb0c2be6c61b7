"""A formula as a tree."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import reduce
from operator import add, mul
from typing import Any

from flint import fmpq

RELATIONS = ("=", "!=", "<", "<=", ">", ">=")
BINDERS = ("Sum", "Product", "Integral")
SETS = ("Z", "Q", "R", "C")
GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Sigma Phi Psi Omega"
)
#: The kinds of node that are true or false.
LOGICAL = (*RELATIONS, "and", "or", "not", "in", "congruent")


@dataclass(frozen=True, eq=False)
class Node:
    """`kind` says what `parts` and `label` are:

    - "number": the label is its value; "name": its name; "call": the table's row.
    - "+" and "*": any number of parts. "/" and "^": two. "neg": one. "list": any number.
    - a binder: body, lower and upper limit, with the variable as label.
    - "Derivative": body and order, with the variable as label.
    - a relation: two parts. "and", "or", "not". "in": one part, with the set as label.
    - "congruent": two sides and the modulus.
    - "python": a function of the named parts, from a Python claim.
    """

    kind: str
    parts: tuple[Node, ...] = ()
    label: Any = None
    #: The free variables, in the order in which they first occur.
    free: tuple[str, ...] = field(init=False)

    def __post_init__(self) -> None:
        names = [part.free for part in self.parts]
        if self.kind in BINDERS:
            names[0] = tuple(name for name in names[0] if name != self.label)
        elif self.kind in ("name", "Derivative"):
            names.append((self.label,))
        object.__setattr__(self, "free", tuple(dict.fromkeys(x for some in names for x in some)))

    def walk(self) -> Iterator[Node]:
        yield self
        for part in self.parts:
            yield from part.walk()

    def replaced(self, names: Mapping[str, Node]) -> Node:
        """With some free variables replaced, by nodes that have none which a binder captures."""
        if self.kind == "name":
            return names.get(self.label, self)
        if not names.keys() & self.free:
            return self
        inner = {x: n for x, n in names.items() if self.kind not in BINDERS or x != self.label}
        parts = [part.replaced(names if k else inner) for k, part in enumerate(self.parts)]
        return Node(self.kind, tuple(parts), self.label)

    def any(self, test: Callable[[Node], object]) -> bool:
        return any(map(test, self.walk()))


def number(value: Any) -> Node:
    return Node("number", label=value)


def name(text: str) -> Node:
    return Node("name", label=text)


def difference(left: Node, right: Node) -> Node:
    return Node("+", (left, Node("neg", (right,))))


def conjuncts(node: Node) -> list[Node]:
    return [x for part in node.parts for x in conjuncts(part)] if node.kind == "and" else [node]


def degree(node: Node, *variables: str) -> int | None:
    """A bound on the degree as a polynomial in some variables, or None if it is not plainly one."""
    if set(variables).isdisjoint(node.free):
        return 0
    if node.kind == "name":
        return 1
    degrees = [degree(part, *variables) for part in node.parts]
    if node.kind == "Integral":
        degrees[0] = degree(node.parts[0], *(x for x in variables if x != node.label))
        degrees.append(degree(node.parts[0], node.label))
    known = [each for each in degrees if each is not None]
    if len(known) < len(degrees):
        return None
    if node.kind == "Integral":
        is_proper = not node.any(lambda x: x.kind == "call" and x.label.name == "oo")
        return known[0] + (known[3] + 1) * max(known[1:3]) if is_proper else None
    if node.kind in ("+", "neg") or (node.kind == "/" and known[1] == 0):
        return max(known)
    if node.kind == "^" and node.parts[1].kind == "number" and str(node.parts[1].label).isdecimal():
        return known[0] * int(node.parts[1].label)
    return sum(known) if node.kind == "*" else None


def rational_value(node: Node, values: Mapping[str, fmpq]) -> fmpq | None:
    """Of plain arithmetic, with 1 for any variable that has no value. None for anything else."""
    if node.kind in ("name", "number"):
        value = values.get(node.label, fmpq(1)) if node.kind == "name" else node.label
        return value if isinstance(value, fmpq) else None
    parts = [x for part in node.parts if (x := rational_value(part, values)) is not None]
    if len(parts) < len(node.parts):
        return None
    if node.kind in ("+", "*", "neg"):
        return -parts[0] if node.kind == "neg" else reduce(add if node.kind == "+" else mul, parts)
    if node.kind == "/" and parts[1]:
        return parts[0] / parts[1]
    if node.kind == "^" and parts[1].q == 1 and 0 <= parts[1] * parts[0].height_bits() < 10_000:
        return parts[0] ** int(parts[1])
    return None


def slope(node: Node, variable: str) -> fmpq | None:
    """Of plain arithmetic that is linear in a variable, where the others are 1."""
    if degree(node, variable) != 1:
        return None
    start, end = (rational_value(node, {variable: fmpq(k)}) for k in (0, 1))
    return None if start is None or end is None else end - start
