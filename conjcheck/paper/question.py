"""One relation of a paper, with all that is known around it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import NamedTuple

from conjcheck.arithmetic.values import UNIT
from conjcheck.formula.definitions import Reference
from conjcheck.formula.families import Entry
from conjcheck.formula.tree import Name, Node, rational_value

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
    #: Whether the formula may be meant for only some values of its letters.
    is_of_range: bool = False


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
    #: Equations in its letters or symbols that were displayed just before.
    earlier: Sequence[Node]
    #: The kinds of value that the words nearby point to: "negative", "parity" and "chance".
    cues: frozenset[str]
    #: Whether it is claimed for a whole range, in words of which none was passed over.
    is_plainly_stated: bool
    file: str
    line: int
    #: Of its equation, as the paper prints it.
    number: str | None

    def under(self, variant: Variant) -> Question:
        notes = (variant.note, *self.notes)
        return replace(
            self, statement=variant.statement, definitions=variant.definitions, notes=notes
        )

    def with_letters_defined(self) -> Question | None:
        """With α = (1 + √5)/2 or x = cos θ for definitions. A letter's number is an example's."""
        values: dict[str, Node] = {}
        for fact, distance in self.facts:
            letter = solved_for(fact)
            if letter and distance > Distance.TAIL and not any(fact.find(Entry)):
                values.setdefault(letter, fact.parts[1])
        question, taken = self, list[str]()
        while letter := next((x for x in question.variables if x in values), None):
            value = values.pop(letter)
            is_number = {*value.free} <= {"pi"} and rational_value(value, {"pi": UNIT}) is not None
            if not is_number and letter not in question.variables_of(value):
                definitions = [*question.definitions, (Reference(label=letter), value)]
                question = replace(question, definitions=definitions)
                taken.append(f"{letter} = {value.text()}")
        return (
            replace(
                question,
                facts=[x for x in self.facts if x.node.text() not in taken],
                notes=(f"read with {', '.join(taken)}", *self.notes),
            )
            if taken
            else None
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


def solved_for(fact: Node) -> str | None:
    """The x of x = 2y."""
    is_solved = fact.relation == "=" and isinstance(fact.parts[0], Name)
    return (
        fact.parts[0].label if is_solved and fact.parts[0].label not in fact.parts[1].free else None
    )
