"""Families such as x[1], …, x[n]. At each size they are written out as plain variables."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence, Set
from itertools import product
from typing import Any

from flint import fmpq

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import BallField, Effort
from conjcheck.errors import ClaimError
from conjcheck.formula.calculus.sums import Repeated, Sum
from conjcheck.formula.definitions import Abbreviation, Recurrence
from conjcheck.formula.matrices import GeneralMatrix
from conjcheck.formula.tree import (
    Add,
    And,
    Demand,
    Implies,
    Logical,
    Multiply,
    Name,
    Node,
    Numeral,
    Or,
    Piecewise,
    Scope,
    conjuncts,
    symbol_latex,
)
from conjcheck.special.exact_values import integer

_MOST_NODES = 400_000
_DEEPEST_RECURRENCE = 40


class Entry(Node):
    """The indices. Its label is the family's name."""

    def compute(self, scope: Scope) -> Any:
        raise v.Unresolved(f"{self.text()} is not at any size yet")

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


def family_of(variable: str) -> str:
    return variable.partition("[")[0]


def _is_among(name: str, indices: Sequence[int], known: Mapping[str, Sequence[int]]) -> bool:
    """A family that is not otherwise spoken of goes as far as the others."""
    own = [at for other, at in known.items() if family_of(other) == family_of(name)]
    every = [k for at in own or known.values() for k in at]
    return bool(every) and all(min(every) <= k <= max(every) for k in indices)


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
    is_one_entry = len({x.text() for x in entries}) == 1 and {*shared}.isdisjoint(outside)
    if is_one_entry and spoken_of - {first.text()}:
        if condition.relation == "=":  # nobody makes a whole family of one constant
            return condition
        index = first.parts[0].text()
        raise ClaimError(
            f'"{condition.text()}" may speak of every entry or of that one: use a fresh index for '
            f'every entry, and "i = {index} => ..." with {first.label}[i] for one'
        )
    return condition.replaced({x: Name(f"{x}0") for x in shared})


def _without_entries(node: Node) -> Node:
    return Numeral(v.ZERO) if isinstance(node, Entry) else node


def sizes_in(node: Node) -> list[str]:
    """The variables on which its entries and the sizes of its matrices depend."""
    own: Sequence[Node] = ()
    has_entries = any(entries_in(node))
    if isinstance(node, Entry):
        own = node.parts
    elif isinstance(node, GeneralMatrix) or (has_entries and isinstance(node, Repeated)):
        own = node.parts[1:]
    elif has_entries and isinstance(node, Recurrence):
        own = [x for k, x in enumerate(node.arguments) if node.demand(k)]
    found = [x for part in own for x in part.free]
    for k, part in enumerate(node.parts):
        inner = sizes_in(part)
        found += inner
        if isinstance(node, Repeated) and set(node.binds(k)) & set(inner):
            found += (x for limit in node.parts[1:3] for x in limit.free)
    return [x for x in dict.fromkeys(found) if x in node.free]


class Unroller:
    """Writes formulas out at given sizes, and notes the entries that it meets."""

    def __init__(self, sizes: Mapping[str, int]) -> None:
        self._sizes = {name: fmpq(size) for name, size in sizes.items()}
        self._field, self._nodes, self._depth = BallField(256, Effort(1e8)), 0, 0
        #: By their names as variables.
        self.entries: dict[str, tuple[int, ...]] = {}

    def admits(self, conditions: Sequence[Logical]) -> bool:
        """Whether the sizes meet the conditions that speak of them alone."""
        own = (x for x in conditions if {*x.free} <= self._sizes.keys() and not any(entries_in(x)))
        return all(test.is_true(self._scope(self._sizes)) for test in own)

    def statement(self, node: Node) -> Any:
        return self._unrolled(node, self._sizes)

    def conditions(self, nodes: Sequence[Logical], indices: Set[str]) -> list[Logical]:
        """One with `indices` holds from the first to the last entry that is otherwise spoken of."""
        found: dict[str, Logical] = {}
        guards = [x for x in nodes if indices & {*x.free} and not any(entries_in(x))]
        nodes = sorted(nodes, key=lambda x: bool(indices & {*x.free}))
        for node in (x for x in nodes if x not in guards):
            own = [x for x in node.free if x in indices]
            known = dict(self.entries)
            values = [k for each in known.values() for k in each] or [0]
            for choice in product(range(min(values) - 1, max(values) + 2), repeat=len(own)):
                at = self._sizes | dict(zip(own, map(fmpq, choice), strict=True))
                tests = [x for x in guards if {*x.free} <= at.keys()]
                conclusion = node
                if isinstance(node, Implies) and {*node.parts[0].free} <= at.keys():
                    is_test = not any(entries_in(node.parts[0]))
                    tests, conclusion = (
                        ([*tests, node.parts[0]], node.parts[1]) if is_test else (tests, node)
                    )
                if not all(test.is_true(self._scope(at)) for test in tests):
                    continue
                before = dict(self.entries)
                written = self._unrolled(conclusion, at)
                if own and not all(
                    _is_among(x, self.entries[x], known) for x in self.entries.keys() - before
                ):
                    self.entries = before
                    continue
                # Of x[i] != x[j], nobody means i = j.
                for part in conjuncts(written):
                    is_trivial = own and part.relation and len({x.text() for x in part.parts}) == 1
                    if not part.free and not own and not part.is_true(self._scope({})):
                        return [Or()]
                    if part.free and not is_trivial:
                        found[part.text()] = part
        return list(found.values())

    def _scope(self, at: Mapping[str, fmpq]) -> Scope:
        return Scope.in_balls(self._field, dict(at))

    def _integers(self, nodes: Sequence[Node], at: Mapping[str, fmpq]) -> list[int]:
        return [integer(self._value(node, at)) for node in nodes]

    def _value(self, node: Node, at: Mapping[str, fmpq]) -> Any:
        if unknown := [*(x for x in node.free if x not in at), *entries_in(node)]:
            raise ClaimError(f"an index or a range of a family cannot depend on {unknown[0]}")
        return node.at(self._scope(at))

    def _unrolled(self, node: Node, at: Mapping[str, fmpq]) -> Node:
        self._nodes += 1
        if self._nodes > _MOST_NODES:
            raise v.Unresolved("the formula is too long to write out at this size")
        if not any(entries_in(node)):
            return node.replaced({x: Numeral(at[x]) for x in node.free if x in at})
        if isinstance(node, Entry):
            indices = tuple(self._integers(node.parts, at))
            name = f"{node.label}[{','.join(map(str, indices))}]"
            self.entries[name] = indices
            return Name(name)
        if isinstance(node, Repeated):
            return self._terms(node, at)
        if isinstance(node, GeneralMatrix):
            return self._unrolled(node.written_out(self._integers(node.parts[1:], at)), at)
        if isinstance(node, Abbreviation):
            return self._unrolled(node.parts[-1], at)
        if isinstance(node, Recurrence):
            return self._clause(node, at)
        if isinstance(node, Piecewise):
            for value, test in node.cases:
                if {*test.free} - at.keys() or any(entries_in(test)):
                    break
                if test.is_true(self._scope(at)):
                    return self._unrolled(value, at)
        return node.rebuilt(
            [
                self._unrolled(part, {x: at[x] for x in at if x not in node.binds(k)})
                for k, part in enumerate(node.parts)
            ]
        )

    def _terms(self, node: Repeated, at: Mapping[str, fmpq]) -> Node:
        if node.is_estimated:
            raise ClaimError(
                f"{next(entries_in(node)).text()} is a family of unknowns, which needs a finite "
                "range: for a known sequence, use define"
            )
        scope = self._scope(at)
        low, high = (self._value(limit, at) for limit in node.parts[1:3])
        first, last = node.end(low, -1, scope), node.end(high, 1, scope)
        if node.condition is not None and any(entries_in(node.condition)):
            body = Piecewise.of([(node.body, node.condition), (Numeral(node.neutral), And())])
            return self._terms(type(node)(body, *node.parts[1:3], And(), label=node.label), at)
        indices = node.indices(scope, first, last)
        terms = [self._unrolled(node.body, {**at, node.label: k}) for k in indices]
        if len(terms) < 2:
            return next(iter(terms), Numeral(node.neutral))
        return Add(*terms) if isinstance(node, Sum) else Multiply(*terms)

    def _clause(self, node: Recurrence, at: Mapping[str, fmpq]) -> Node:
        definition = node.label
        parts = [self._unrolled(part, at) for part in node.parts]
        values = [None if part.free else part.at(self._scope({})) for part in parts]
        if self._depth > _DEEPEST_RECURRENCE:
            raise v.Unresolved(f"{node.name} is too deep to write out at this size")
        for clause in definition.clauses:
            arguments = [v.ZERO if x is None else x for x in values[: definition.arity]]
            if (found := clause.matched(arguments, self._scope({}))) is None:
                continue
            names: dict[str, Node] = {x: Numeral(value) for x, value in found.items()}
            for pattern, part in zip(clause.patterns, parts, strict=False):
                if part.free:
                    names[pattern.variable] = Add(part, Numeral(-pattern.plus))
            names |= zip(definition.captured, parts[definition.arity :], strict=True)
            self._depth += 1
            try:
                return self._unrolled(clause.body.replaced(names), {})
            finally:
                self._depth -= 1
        raise v.Undefined(f"no case of its definition gives {node.name} there")
