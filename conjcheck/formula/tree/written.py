"""What the author wrote, kept inside the sum or product that was made of it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NoReturn

from conjcheck.formula.tree.node import Node


class Written(Node):
    """The last part of its node. It follows substitutions, but has no value and is not searched."""

    def compute(self, scope: object) -> NoReturn:
        raise TypeError("what was written is only compared with what was made of it")

    def walk(self) -> Iterator[Node]:
        yield self

    def as_text(self) -> str:
        return ", ".join(part.text() for part in self.parts)

    as_latex = as_text


class WrittenRange(Written):
    """The conditions on an index, from which its limits were solved."""


class WrittenTerms(Written):
    """Of a power series with dots: the sum of the terms shown, the variable, and the next order."""


def without_written(tree: Node) -> Node:
    """For a tree that is about to be edited, and so is no longer as it was written."""

    def bare(node: Node) -> Node:
        is_kept = bool(node.parts) and isinstance(node.parts[-1], Written)
        return node.rebuilt(node.parts[:-1]) if is_kept else node

    return tree.rewritten(bare)
