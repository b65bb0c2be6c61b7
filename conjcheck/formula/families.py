"""Families such as x[1], …, x[n]: their entries, and the sizes that those depend on."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence, Set
from itertools import groupby
from typing import Any

from conjcheck.arithmetic import values as v
from conjcheck.errors import ClaimError
from conjcheck.formula.calculus.sums import Repeated
from conjcheck.formula.definitions import Recurrence
from conjcheck.formula.matrices import GeneralMatrix
from conjcheck.formula.objects.finite_sets import InSet, OverSet
from conjcheck.formula.objects.matrix_values import MatrixOperation
from conjcheck.formula.tree import And, Demand, Implies, Name, Node, Numeral, Scope, symbol_latex
from conjcheck.special.exact_values import integer


class NoSuchEntry(v.Unresolved):
    """A formula asks for an entry that the point does not have."""


class Entry(Node):
    """The indices. Its label is the family's name."""

    def compute(self, scope: Scope) -> Any:
        name = entry_name(self.label, [integer(part.at(scope)) for part in self.parts])
        if name not in scope.entries:
            raise NoSuchEntry(f"{name} has no value")
        return scope.entries[name]

    def demand(self, index: int) -> Demand:
        return Demand("Z", f"in an index of {self.label}")

    def as_text(self) -> str:
        return f"{self.label}[{', '.join(part.text() for part in self.parts)}]"

    def as_latex(self) -> str:
        return f"{{{symbol_latex(self.label)}}}_{{{', '.join(x.latex() for x in self.parts)}}}"


def entries_in(node: Node, seen: set[Any] | None = None) -> Iterator[Entry]:
    """Those in the recurrences that it uses, too."""
    seen = set() if seen is None else seen
    yield from node.find(Entry)
    for use in node.find(Recurrence):
        if use.label not in seen:
            seen.add(use.label)
            yield from (x for each in use.label.clauses for x in entries_in(each.body, seen))


def entry_name(family: str, indices: Sequence[int]) -> str:
    """The name of the plain variable that stands for an entry, such as "a[1,2]"."""
    return f"{family}[{','.join(map(str, indices))}]"


def entry_names(nodes: Iterable[Node]) -> list[str]:
    """The variables that stand for entries, in formulas that are written out."""
    return [*dict.fromkeys(x for node in nodes for x in node.free if x != family_of(x))]


def family_of(variable: str) -> str:
    return variable.partition("[")[0]


def indices_of(variable: str) -> tuple[int, ...]:
    return tuple(map(int, variable.partition("[")[2].removesuffix("]").split(",")))


def for_every_index(condition: Node, statement: Node) -> Node:
    """The n of a[n+1] = 2*a[n] stands for every index, though the statement has an n too."""
    entries = list(condition.find(Entry))
    shared = [
        x
        for x in condition.free
        if x in statement.free and entries and all(x in each.free for each in entries)
    ]
    if not shared or any(condition.find(Repeated)):
        return condition
    first, outside = entries[0], condition.rewritten(_without_entries).free
    spoken_of = {x.text() for x in statement.find(Entry) if x.label == first.label}
    places = {", ".join(index.text() for index in x.parts) for x in entries}
    if len(places) == 1 and {*shared}.isdisjoint(outside) and spoken_of - {first.text()}:
        is_one_entry = len({x.text() for x in entries}) == 1
        if is_one_entry and condition.relation == "=":  # nobody makes a family of one constant
            return condition
        index = first.parts[0].text()
        raise ClaimError(
            f'"{condition.text()}" may speak of every entry or of that one: use a fresh index for '
            f'every entry, and "i = {index} => ..." with {first.label}[i] for one'
        )
    return condition.replaced({x: Name(f"{x}0") for x in shared})


def is_a_range(condition: Node, indices: Set[str]) -> bool:
    """Whether it says which indices are meant, as 1 <= i <= n does beside x[i] > 0."""
    return not indices.isdisjoint(condition.free) and not any(entries_in(condition))


def with_their_own_ranges(conditions: Sequence[Node], indices: Set[str]) -> list[Node]:
    """In "a[i] > 0, i <= n, b[i] > 0, i <= m", each range is for the conditions beside it."""
    found = list(conditions)
    for index in sorted(indices):
        own = [x for x in found if index in x.free]
        runs = [[*run] for _, run in groupby(own, lambda x: is_a_range(x, indices))]
        if sum(is_a_range(run[0], indices) for run in runs) < 2:
            continue
        found = [x for x in found if x not in own]
        for pair in (runs[k : k + 2] for k in range(0, len(runs), 2)):
            ranges = [x for run in pair for x in run if is_a_range(x, indices)]
            found += (Implies(And(*ranges), x) for run in pair for x in run if x not in ranges)
    return found


def is_about_whole_families(condition: Node, others: Sequence[Node], indices: Set[str]) -> bool:
    """Whether each of its entries stands for all those of its family."""
    limited = {x for other in others if is_a_range(other, indices) for x in other.free}
    places = [index for entry in condition.find(Entry) for index in entry.parts]
    is_general = all(x.free and {*x.free} <= indices - limited for x in places)
    return is_general and not (places and isinstance(condition, Implies))


def _without_entries(node: Node) -> Node:
    return Numeral(v.ZERO) if isinstance(node, Entry) else node


def sizes_in(node: Node) -> list[str]:
    """The variables on which its entries and the sizes of its matrices depend."""
    own: Sequence[Node] = ()
    has_entries = any(entries_in(node))
    if isinstance(node, Entry):
        own = node.parts
    elif isinstance(node, GeneralMatrix) or (has_entries and isinstance(node, Repeated)):
        own = node.parts[1:] if isinstance(node, GeneralMatrix) else node.parts[1:3]
    elif isinstance(node, OverSet | InSet):
        own = node.parts[1:2]
    elif isinstance(node, MatrixOperation) and node.label == "eye":
        own = node.parts
    elif has_entries and isinstance(node, Recurrence):
        own = [x for k, x in enumerate(node.arguments) if node.demand(k)]
    found = [x for part in own for x in part.free]
    for k, part in enumerate(node.parts):
        inner = sizes_in(part)
        found += inner
        if isinstance(node, Repeated) and set(node.binds(k)) & set(inner):
            found += (x for limit in node.parts[1:3] for x in limit.free)
    return [x for x in dict.fromkeys(found) if x in node.free]
