"""The instances of a condition such as x[i] >= y[i], which holds for every index.

A family reaches from index 1, or a lower one that the claim names, to the last that it names. An
instance holds if its entries are within reach. One that is within the reach of one family carries
the others along: d[n] = a[n+1] - a[n] brings in a[n+1].
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from itertools import combinations, product
from typing import NamedTuple

from flint import fmpq

from conjcheck.arithmetic.values import Undefined
from conjcheck.formula.families import Entry, entries_in, entry_names, family_of, indices_of
from conjcheck.formula.tree import Implies, Logical, Name, Node, Or, conjuncts
from conjcheck.formula.unrolling import Unroller

#: An index is tried this far outside the entries, as the i of x[i+2] has to be.
SHIFT = 2

#: For each family, the values that each of its indices takes.
Reach = dict[str, list[range]]


class Instances(NamedTuple):
    held: list[Logical]
    #: Those that hold as well if the families go on past their last entries, as sequences do.
    further: list[Logical]


def instances_of(
    conditions: Sequence[Logical], indices: Set[str], statement: Node, unroller: Unroller
) -> Instances:
    """Write the conditions out, for a statement that is written out already."""
    general = [x for x in conditions if indices & {*x.free}]
    plain: list[Logical] = []
    for condition in (x for x in conditions if x not in general):
        for part in _instance(condition, {}, unroller):
            if part.free:
                plain.append(part)
            elif not unroller.is_true(part, {}):
                return Instances([Or()], [])
    spoken_of = entry_names([statement, *plain])
    reach = _widened({}, spoken_of)
    own_values = _index_values(reach, 0)
    families = {entry.label for condition in general for entry in entries_in(condition)}
    for _ in range(len(families) - 1):  # the longest way from one family to another
        every = _all_instances(general, indices, _index_values(reach, SHIFT), unroller)
        reach = _widened(reach, entry_names(x for x in every if _is_anchored(x, reach)))
    held = _within(reach, general, indices, unroller)

    at_the_edge = _all_instances(general, indices, own_values, unroller)
    longer = _widened(reach, entry_names(x for x in at_the_edge if _touches(x, reach)))
    further = [] if longer == reach else _within(longer, general, indices, unroller)
    further = [x for x in further if not all(_is_in(name, reach) for name in entry_names([x]))]

    # An entry that one instance alone speaks of, and by itself, says nothing about the others.
    linked = {*spoken_of, *entry_names(x for x in (*held, *further) if len(x.free) > 1)}
    held = [x for x in held if linked.issuperset(entry_names([x]))]
    return Instances(list({x.text(): x for x in (*plain, *held)}.values()), further)


def choices(condition: Node, indices: Set[str], values: Sequence[int]) -> Iterator[dict[str, fmpq]]:
    """The values of a condition's indices. Of x[i] != x[j], nobody means i = j."""
    own = [x for x in condition.free if x in indices]
    apart = [pair for pair in combinations(own, 2) if _compares_two_entries(condition, *pair)]
    for choice in product(map(fmpq, values), repeat=len(own)):
        at = dict(zip(own, choice, strict=True))
        if all(at[one] != at[other] for one, other in apart):
            yield at


def _compares_two_entries(condition: Node, one: str, other: str) -> bool:
    """Whether all its entries of some family differ in these indices alone."""

    def counts(tree: Node) -> Counter[str]:
        return Counter({x.text(): x.label for x in tree.find(Entry)}.values())

    before, after = counts(condition), counts(condition.replaced({one: Name(other)}))
    has_ordering = isinstance(condition, Implies) and {one, other} <= {*condition.parts[0].free}
    is_single = all(len(x.parts) == 1 for x in condition.find(Entry))
    return is_single and not has_ordering and before != after and max(after.values()) == 1


def _instance(condition: Node, at: Mapping[str, fmpq], unroller: Unroller) -> list[Logical]:
    values = {**unroller.sizes, **at}
    while isinstance(condition, Implies) and unroller.can_test(condition.parts[0], values):
        if not unroller.is_true(condition.parts[0], values):
            return []
        condition = condition.parts[1]
    return conjuncts(unroller.statement(condition, at))


def _all_instances(
    conditions: Sequence[Logical], indices: Set[str], values: Sequence[int], unroller: Unroller
) -> Iterator[Logical]:
    """A condition with an index and no entry, such as i <= n, says which instances are meant."""
    guards = [x for x in conditions if not any(entries_in(x))]
    for condition in (x for x in conditions if x not in guards):
        for at in choices(condition, indices, values):
            known = {**unroller.sizes, **at}
            try:
                if all(unroller.is_true(x, known) for x in guards if unroller.can_test(x, known)):
                    yield from (x for x in _instance(condition, at, unroller) if entry_names([x]))
            except Undefined:  # as x[i/2] is for odd i
                continue


def _within(
    reach: Reach, conditions: Sequence[Logical], indices: Set[str], unroller: Unroller
) -> list[Logical]:
    every = _all_instances(conditions, indices, _index_values(reach, SHIFT), unroller)
    return [x for x in every if all(_is_in(name, reach) for name in entry_names([x]))]


def _index_values(reach: Reach, margin: int) -> range:
    spans = [span for spans in reach.values() for span in spans]
    if not spans:
        return range(0)
    return range(min(x.start for x in spans) - margin, max(x.stop for x in spans) + margin)


def _widened(reach: Reach, entries: Iterable[str]) -> Reach:
    wider = dict(reach)
    for name in entries:
        at = indices_of(name)
        spans = wider.get(family_of(name), [range(1, k + 1) for k in at])
        wider[family_of(name)] = [
            range(min(span.start, k), max(span.stop, k + 1))
            for span, k in zip(spans, at, strict=True)
        ]
    return wider


def _is_in(entry: str, reach: Reach) -> bool:
    spans = reach.get(family_of(entry))
    return spans is not None and all(k in x for k, x in zip(indices_of(entry), spans, strict=True))


def _touches(instance: Node, reach: Reach) -> bool:
    return any(_is_in(name, reach) for name in entry_names([instance]))


def _is_anchored(instance: Node, reach: Reach) -> bool:
    """Whether all its entries of some one family are within reach."""
    names = entry_names([instance])
    outside = {family_of(name) for name in names if not _is_in(name, reach)}
    return any(family_of(name) not in outside for name in names)
