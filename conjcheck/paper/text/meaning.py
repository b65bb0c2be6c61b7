"""What one symbol means, and how sure that is."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, field

from conjcheck.formula.definitions import Reference
from conjcheck.formula.families import Entry
from conjcheck.formula.tree import Binder, Compare, Node, Piecewise
from conjcheck.latex.document import Formula
from conjcheck.paper.text.questions import Equation


@dataclass
class Meaning:
    equations: list[Equation]
    #: Where it is from: "line 12", "the side file", or "guessed".
    source: str
    #: Whether no words say that this is what the symbol means.
    is_guessed: bool = False
    is_standard: bool = False
    #: The offsets in the prose at which it was given, and at which it ends.
    start: int = 0
    end: float = float("inf")
    #: Where the example or the section that gave it begins. None if it is for the whole paper.
    scope: int | None = None
    #: What else it may mean: by another convention, or by a later line that may define it anew.
    rivals: list[list[Equation]] = field(default_factory=list)
    #: What the reader noted of its notation, such as that log was taken as natural.
    notes: Collection[str] = ()
    #: Whether it is tried for want of any other, so that a failure under it says little.
    is_tentative: bool = False
    #: Whether its equation stands in for any function at all.
    is_arbitrary: bool = False
    #: Whether the paper gives it only after the formula that uses it.
    is_later: bool = False
    #: The formula that gave it, whose clause may say for which arguments it is defined.
    formula: Formula | None = None

    @property
    def arity(self) -> int:
        return len(self.equations[0][0].parts)

    @property
    def is_a_formula(self) -> bool:
        head, body = self.equations[0]
        is_recursive = any(x.name == head.name for x in body.find(Reference))
        return bool(head.free) and not is_recursive and not any(body.find(Entry))

    @property
    def is_complete(self) -> bool:
        """A recurrence is, once it has its rule and as many base cases as that reaches back."""
        name = self.equations[0][0].name
        rules = [body for head, body in self.equations if head.free]
        steps = {x.text() for body in rules for x in body.find(Reference) if x.name == name}
        return bool(rules) and (len(self.equations) > len(steps) or any(rules[0].find(Piecewise)))

    @property
    def lacks_a_part(self) -> bool:
        return not self.is_standard and self.scope is not None and not self.is_complete

    @property
    def is_a_series_of_unknowns(self) -> bool:
        """As B(x) = Σ b_n xⁿ is, where nothing says what b_n is."""
        sums = (x for _, body in self.equations for x in body.find(Binder) if x.is_estimated)
        return any(any(x.find(Entry)) for x in sums)


def text_of(equations: Collection[Equation], letter: str) -> str:
    """With the paper's own letter, and not the label that tells its meanings apart."""

    def convert(node: Node) -> Node:
        is_its_own = isinstance(node, Reference) and node.name in labels
        return Reference(*node.parts, label=letter) if is_its_own else node

    labels = {head.name for head, _ in equations}
    return ", ".join(Compare(*x, label="=").rewritten(convert).text() for x in equations)
