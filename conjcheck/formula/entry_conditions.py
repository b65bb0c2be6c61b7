"""A condition on the entries of an object, such as s[i] != i, holds for every index."""

from __future__ import annotations

from collections.abc import Iterator, Sequence, Set

from conjcheck.arithmetic.values import UNIT
from conjcheck.formula.declarations import Declared, with_objects
from conjcheck.formula.families import Entry
from conjcheck.formula.objects.finite_sets import Length
from conjcheck.formula.objects.quantifiers import Quantified
from conjcheck.formula.tree import And, Compare, Member, Name, Node, Numeral


def for_every_entry(conditions: Sequence[Node], statement: Node, objects: Declared) -> list[Node]:
    """Return the conditions with their objects put in, and with `forall` where an index is free."""
    sizes = {x for each in objects.spent for x in each.free}
    entries = [x for each in conditions for x in _entries(each, objects)]
    indices = ({*And(*entries).free} & {*And(*conditions).free}) - sizes - {*statement.free}
    general = [x for x in conditions if not indices.isdisjoint(x.free)]
    ranges = [x for x in general if not any(x.find(Entry))]
    found = [with_objects(x, objects) for x in conditions if x not in general]
    if all(x.label in objects.plain for each in general for x in _entries(each, objects)):
        # Those entries are a family of variables, whose points are built to meet its conditions.
        return [*found, *general]
    for condition in (x for x in general if x not in ranges):
        own = _indices_tied_to(condition, ranges, indices)
        stated = [x for x in ranges if not own.isdisjoint(x.free)]
        tests: list[Node] = [Member(Name(x), label="Z") for x in sorted(own)]
        for entry in _entries(condition, objects):
            if {*entry.free} <= {*condition.free} and not own.isdisjoint(entry.free):
                tests += _within_the_object(entry, objects, has_a_range=bool(stated))
        every = Quantified(And(*tests, *stated), condition, label=("forall", *sorted(own)))
        found.append(with_objects(every, objects))
    return found


def _entries(condition: Node, objects: Declared) -> Iterator[Node]:
    names = {*objects.matrices, *objects.members}
    return (entry for entry in condition.find(Entry) if entry.label in names)


def _indices_tied_to(condition: Node, ranges: Sequence[Node], indices: Set[str]) -> set[str]:
    """Return its own indices, and those that a range such as i < j ties to them."""
    own = {x for x in condition.free if x in indices}
    for _ in indices:
        own |= {x for each in ranges if own & {*each.free} for x in each.free if x in indices}
    return own


def _within_the_object(entry: Node, objects: Declared, *, has_a_range: bool) -> list[Node]:
    declaration = next(x for x in objects.spent if x.parts[0].label == entry.label)
    found: list[Node] = [Compare(Numeral(UNIT), x, label="<=") for x in entry.parts]
    if declaration.label == "Partitions":
        # A stated range may go past the last part, as those beyond it are 0.
        ends: Sequence[Node] = [] if has_a_range else [Length(Name(entry.label))]
    else:
        ends = declaration.parts[1:]
    found += (Compare(x, end, label="<=") for x, end in zip(entry.parts, ends, strict=False))
    return found
