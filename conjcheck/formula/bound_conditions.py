"""Conditions that name no variable of the statement. None of them is dropped in silence."""

from __future__ import annotations

from collections.abc import Sequence, Set

from conjcheck.formula.calculus.sums import Repeated
from conjcheck.formula.families import entries_in, sizes_in
from conjcheck.formula.tree import And, Member, Name, Node


def with_conditions_on_indices(
    trees: Sequence[Node], conditions: Sequence[Node], variables: Set[str]
) -> tuple[list[Node], list[Node], list[str]]:
    """Put a condition on an index, such as `p prime`, under each sum or product over that index.

    `variables` are free somewhere, and so are no mere indices. It returns the trees, the other
    conditions, and notes for the output.
    """
    indices = {x.label for tree in trees for x in tree.find(Repeated)} - variables
    # The i of x[i] > 0 stands for every index of a family.
    indices -= {x for condition in conditions for x in sizes_in(condition)}
    moved = [x for x in conditions if indices & {*x.free}]

    def restricted(node: Node, pending: Sequence[Node], known: Set[str]) -> Node:
        """Each test goes to the first sum at which all of its indices are bound."""
        if not isinstance(node, Repeated) or node.label not in indices:
            parts = [restricted(part, pending, known) for part in node.parts]
            return node if parts == [*node.parts] else node.rebuilt(parts)
        known = {*known, node.label}
        tests = [x for x in pending if node.label in x.free and indices & {*x.free} <= known]
        used.update(tests)
        body = restricted(node.body, pending, known)
        return node.rebuilt([body, *node.parts[1:]]).restricted(
            [x for x in tests if not _says_that_it_is_an_integer(x)]
        )

    used: set[Node] = set()
    found = [restricted(tree, moved, set()) for tree in trees]
    notes = [f"{x.text()} is read as a condition on the index" for x in moved if x in used]
    return found, [x for x in conditions if x not in used], notes


def _says_that_it_is_an_integer(test: Node) -> bool:
    return isinstance(test, Member) and isinstance(test.parts[0], Name)


def idle_conditions(statement: Node, conditions: Sequence[Node]) -> list[Node]:
    """Those that no chain of conditions links to a variable or a family of the statement."""

    def names(node: Node) -> set[str]:
        return {*node.free, *(entry.label for entry in entries_in(node))}

    linked, idle = names(statement), [x for x in conditions if names(x)]
    while joined := [x for x in idle if linked & names(x)]:
        linked |= names(And(*joined))
        idle = [x for x in idle if x not in joined]
    return idle
