"""The claim that is to be proved, read from the text that a report shows."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from conjcheck.errors import ClaimError
from conjcheck.formula.definitions import Linker, Reference, definitions_from
from conjcheck.formula.inference import constants_among
from conjcheck.formula.plain.parser import Names, parse_expression
from conjcheck.formula.plain.reader import read
from conjcheck.formula.tree import Node, Numeral, difference
from conjcheck.proofs.checker.refusal import Refusal, require


@dataclass(frozen=True)
class Problem:
    statement: Node
    conditions: tuple[Node, ...]
    #: The set of each variable: Z, Q, R or C.
    sets: dict[str, str]
    definitions: tuple[Node, ...] = ()

    @classmethod
    def of(cls, read_as: str) -> Problem:
        """From "STATEMENT  where CONDITION, …  with DEFINITION, …"."""
        rest, _, definitions = read_as.partition("  with ")
        statement, _, conditions = rest.partition("  where ")
        try:
            reading = read(statement, _items(conditions), _items(definitions))
        except ClaimError as error:
            raise Refusal(f"the claim cannot be read: {error}") from None
        require(not reading.families and not reading.unstated, "each variable needs one set")
        return cls(reading.statement, reading.conditions, reading.sets, reading.definitions)

    @property
    def integers(self) -> frozenset[str]:
        return frozenset(name for name, letter in self.sets.items() if letter == "Z")

    def formula(self, text: Any, letters: Iterable[str] = ()) -> Node:
        """One of a certificate. Besides what the claim names, it may use `letters`."""
        require(isinstance(text, str), "a formula of the certificate is no text")
        variables = {*self.sets, *letters}
        heads = [x.parts[0] for x in self.definitions if isinstance(x.parts[0], Reference)]
        defined = {head.name: len(head.parts) for head in heads}
        bodies = [x.parts[1] for x in self.definitions]
        try:
            tree = parse_expression(text, Names(variables, defined), [])
            if any(tree.find(Reference)):
                tree = Linker(definitions_from([*zip(heads, bodies, strict=True)])).linked(tree)
        except ClaimError as error:
            raise Refusal(f"a formula of the certificate cannot be read: {error}") from None
        tree = tree.replaced(constants_among(tree.free, variables))
        require(variables.issuperset(tree.free), f"{text} has an unknown letter")
        return tree


def excess(relation: Node) -> Node:
    """The larger side minus the smaller. For an equation, the left side minus the right."""
    left, right = relation.parts
    return minus(right, left) if relation.relation in ("<", "<=") else minus(left, right)


def minus(one: Node, other: Node) -> Node:
    return one if isinstance(other, Numeral) and other.label == 0 else difference(one, other)


def _items(text: str) -> list[str]:
    """Split at the commas that stand outside all brackets."""
    items, depth = [""], 0
    for character in text:
        depth += (character in "([") - (character in ")]")
        if character == "," and depth == 0:
            items.append("")
        else:
            items[-1] += character
    return [item.strip() for item in items if item.strip()]
