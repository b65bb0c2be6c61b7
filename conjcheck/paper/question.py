"""One relation of a paper, with all that is known around it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import NamedTuple

from conjcheck.formula.definitions import Reference
from conjcheck.formula.families import Entry
from conjcheck.formula.tree import Node

Equation = tuple[Reference, Node]


class Distance(IntEnum):
    """Of a condition from its formula."""

    #: It trails the formula, or is from the side file.
    TAIL = 0
    CLAUSE = 1
    #: In its sentence or its theorem.
    NEAR = 2
    FAR = 3


class Fact(NamedTuple):
    node: Node
    distance: Distance


class Doubt(NamedTuple):
    """A reason why a failure need be no misprint."""

    reason: str
    #: Any other gives way if one small edit makes an identity, which chance would hardly allow.
    is_firm: bool = False


class Variant(NamedTuple):
    """The same formula under another convention."""

    note: str
    statement: Node
    definitions: Sequence[Equation]


@dataclass(frozen=True, kw_only=True)
class Question:
    statement: Node
    #: The nearest first.
    facts: Sequence[Fact]
    definitions: Sequence[Equation]
    variants: Sequence[Variant]
    notes: Sequence[str]
    doubts: Sequence[Doubt]
    #: Equations in its letters that were displayed just before, and so may constrain them.
    earlier: Sequence[Node]
    #: The kinds of value that the words nearby point to: "negative", "parity" and "chance".
    cues: frozenset[str]
    #: Whether it is claimed for a whole range, in words of which none was passed over.
    is_plainly_stated: bool
    file: str
    line: int

    def under(self, variant: Variant) -> Question:
        notes = (variant.note, *self.notes)
        return replace(
            self, statement=variant.statement, definitions=variant.definitions, notes=notes
        )

    @property
    def variables(self) -> list[str]:
        return self.variables_of(self.statement)

    def variables_of(self, node: Node) -> list[str]:
        """Families and the variables of its definitions among them, and no constants but i."""
        bodies = self.bodies_of(node)
        names = [x for head, body in bodies for x in body.free if x not in head.free]
        names += (x.label for _, body in bodies for x in body.find(Entry))
        defined = {"e", "pi", *(head.name for head, _ in self.definitions if not head.parts)}
        return [x for x in dict.fromkeys(names) if x not in defined]

    def bodies_of(self, node: Node) -> list[Equation]:
        """The node itself, and the definitions that it rests on."""
        found = [(Reference(label=""), node)]
        for _, body in found:
            wanted = {*(x.name for x in body.find(Reference)), *body.free}
            found += [x for x in self.definitions if x[0].name in wanted and x not in found]
        return found
