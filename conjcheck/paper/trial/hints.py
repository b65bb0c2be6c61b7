"""An edit in words, as the author would type it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NoReturn

from conjcheck.formula.calculus.derivatives import Derivative
from conjcheck.formula.tree import Add, Level, Logical, Multiply, Name, Negate, Node, Power
from conjcheck.latex.printing import Printed
from conjcheck.latex.symbols import FUNCTIONS
from conjcheck.paper.trial.edits import Edit

#: A piece that is shorter than this is shown with what it stands in, so that it can be found.
_SHORTEST = 4


class _Typed(Node):
    """A part that the edit leaves as it was typed. Its label is that text, and how it binds."""

    def compute(self, scope: object) -> NoReturn:
        raise TypeError("it is only printed")

    def as_text(self) -> str:
        return str(self.label[0])

    as_latex = as_text

    def text_level(self) -> Level:
        return Level(self.label[1])


def in_the_authors_notation(statement: Node, edit: Edit, printed: Printed) -> str:
    """As "n + 2 → n + 1". What was not typed, such as the term of dots, is shown as it was read."""
    if isinstance(edit.old, Logical):
        return " → ".join(
            x.latex().removeprefix(x.parts[0].latex(Level.SUM)).split()[0]
            for x in (edit.old, edit.new)
        )
    if edit.old not in printed.spans:
        return _tidy(f"{edit.old.latex()} → {edit.new.latex()}")
    text, (start, end) = printed.text, printed.spans[edit.old]
    around = [*_ancestors(statement, edit.old)]
    if isinstance(around[0], Derivative) and edit.old is not around[0].body:
        return _tidy(f"the derivative's {edit.old.latex()} → {edit.new.latex()}")  # typed twice
    new = _tidy(_with_typed_parts(edit.new, printed).latex(_level(edit, around, text[:start])))
    if (
        isinstance(edit.old, Negate)
        and isinstance(around[0], Add)
        and around[0].parts[0] is not edit.old
    ):
        new = f"+ {new}"
    if new.startswith("-") and text[:start].rstrip().endswith("+"):
        start = text.rindex("+", 0, start)
        new = f"- {new[1:]}" if text[start + 1] == " " else new
    first, last = start, end
    for a, b in (printed.spans[x] for x in around if x in printed.spans):
        if last - first < _SHORTEST or text.count(text[first:last]) > 1:
            first, last = min(a, first), max(b, last)
    return f"{text[first:last]} → {text[first:start]}{new}{text[end:last]}"


def _ancestors(tree: Node, target: Node) -> Iterator[Node]:
    """The nodes around one, from the innermost outwards."""
    if part := next((x for x in tree.parts if any(y is target for y in x.walk())), None):
        yield from _ancestors(part, target)
        yield tree


def _level(edit: Edit, around: list[Node], before: str) -> Level:
    """How tightly the new part must bind, unless the old one had brackets."""
    parent = around[0]
    if before.endswith("("):
        return Level.SUM
    if (isinstance(parent, Power) and parent.parts[0] is edit.old) or parent.calls("factorial"):
        return Level.ATOM
    return Level.PRODUCT if isinstance(parent, Multiply | Negate) else Level.SUM


def _with_typed_parts(node: Node, printed: Printed) -> Node:
    if isinstance(node, Name):
        node = next(
            (x for x in printed.spans if isinstance(x, Name) and x.label == node.label), node
        )
    if node in printed.spans and not isinstance(node, Negate):
        return _Typed(label=(printed.text[slice(*printed.spans[node])], node.latex_level()))
    return node.rebuilt([_with_typed_parts(x, printed) for x in node.parts]) if node.parts else node


def _tidy(latex: str) -> str:
    """Without the sizes, spaces and braces that our own printing adds."""
    latex = re.sub(r"\\left(?![a-z])|\\right(?![a-z])|(?<=\d) \\, ", "", latex).replace(
        r" \, ", " "
    )
    latex = re.sub(
        r"\\operatorname\{(\w+)\}", lambda x: f"\\{x[1]}" if x[1] in FUNCTIONS else x[0], latex
    )
    return re.sub(r"(?<![A-Za-z}^_])\{(\w)\}(?=\^)", r"\1", latex)
