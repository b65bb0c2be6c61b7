"""What only the whole claim can settle: which names are families, and what mod means."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence, Set

from flint import fmpq

from conjcheck.errors import ClaimError
from conjcheck.formula.definitions import Reference
from conjcheck.formula.families import Entry
from conjcheck.formula.series.polynomial_congruences import PolynomialCongruent
from conjcheck.formula.tree import (
    Congruent,
    Name,
    Node,
    Numeral,
    Power,
)

_LOWERED = re.compile(r"([A-Za-z]+?)(?:_([A-Za-z0-9]+)|([0-9]+))")
#: Their last argument is the variable of a polynomial.
_OF_POLYNOMIALS = ("cyclotomic_poly", "qbinomial")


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
