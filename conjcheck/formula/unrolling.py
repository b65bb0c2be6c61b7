"""A formula with families at given sizes, written out with a plain variable for each entry.

That is a proposal, which `engine/as_written.py` checks against the formula that it came from.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from flint import fmpq

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import BallField, Effort
from conjcheck.errors import ClaimError
from conjcheck.formula.calculus.sums import Repeated, Sum
from conjcheck.formula.definitions import Abbreviation, Recurrence
from conjcheck.formula.families import Entry, entries_in, entry_name
from conjcheck.formula.matrices import GeneralMatrix
from conjcheck.formula.tree import (
    Add,
    And,
    Logical,
    Multiply,
    Name,
    Node,
    Numeral,
    Piecewise,
    Scope,
)
from conjcheck.special.exact_values import integer

_MOST_NODES = 400_000
_DEEPEST_RECURRENCE = 40


class Unroller:
    def __init__(self, sizes: Mapping[str, int]) -> None:
        self.sizes = {name: fmpq(size) for name, size in sizes.items()}
        self._field, self._nodes, self._depth = BallField(256, Effort(1e8)), 0, 0

    def admits(self, conditions: Sequence[Logical]) -> bool:
        """Whether the sizes meet the conditions that speak of them alone."""
        own = (x for x in conditions if self.can_test(x, self.sizes))
        return all(self.is_true(test, self.sizes) for test in own)

    def can_test(self, test: Node, at: Mapping[str, fmpq]) -> bool:
        return {*test.free} <= at.keys() and not any(entries_in(test))

    def is_true(self, test: Node, at: Mapping[str, fmpq]) -> bool:
        assert isinstance(test, Logical)
        return test.is_true(self._scope(at))

    def statement(self, node: Node, indices: Mapping[str, fmpq] | None = None) -> Logical:
        """A relation at the sizes, and at the values of any further indices."""
        unrolled = self._unrolled(node, {**self.sizes, **(indices or {})})
        assert isinstance(unrolled, Logical)
        return unrolled

    def _scope(self, at: Mapping[str, fmpq]) -> Scope:
        return Scope.in_balls(self._field, dict(at))

    def _integers(self, nodes: Sequence[Node], at: Mapping[str, fmpq]) -> list[int]:
        return [integer(self._value(node, at)) for node in nodes]

    def _value(self, node: Node, at: Mapping[str, fmpq]) -> v.Value:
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
            return Name(entry_name(node.label, self._integers(node.parts, at)))
        if isinstance(node, Repeated):
            return self._terms(node, at)
        if isinstance(node, GeneralMatrix):
            return self._unrolled(node.written_out(self._integers(node.parts[1:], at)), at)
        if isinstance(node, Abbreviation):
            return self._unrolled(node.parts[-1], at)
        if isinstance(node, Recurrence) and _has_entries_of_its_own(node):
            return self._clause(node, at)
        if isinstance(node, Piecewise):
            for value, test in node.cases:
                if not self.can_test(test, at):
                    break
                if self.is_true(test, at):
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
        test = node.condition
        if test is not None and not self.can_test(test, {**at, node.label: v.ZERO}):
            body = Piecewise.of([(node.body, test), (Numeral(node.neutral), And())])
            return self._terms(type(node)(body, *node.parts[1:3], And(), label=node.label), at)
        indices = node.indices(scope, first, last)
        terms = [self._unrolled(node.body, {**at, node.label: k}) for k in indices]
        if len(terms) < 2:
            return next(iter(terms), Numeral(node.neutral))
        return Add(*terms) if isinstance(node, Sum) else Multiply(*terms)

    def _clause(self, node: Recurrence, at: Mapping[str, fmpq]) -> Node:
        """The body of the case that applies. Which one that is must not depend on a variable."""
        definition = node.label
        if self._depth > _DEEPEST_RECURRENCE:
            raise v.Unresolved(f"{node.name} is too deep to write out at this size")
        parts = [self._unrolled(part, at) for part in node.parts]
        arguments = parts[: definition.arity]
        unknown = {place for place, argument in enumerate(arguments) if argument.free}
        # An unknown argument stands where any value matches, so the 0 for it decides nothing.
        values = [v.ZERO if x.free else x.at(self._scope({})) for x in arguments]
        for clause in definition.clauses:
            if any(clause.looks_at(place) for place in unknown):
                raise v.Unresolved(f"which case of {node.text()} applies depends on a variable")
            if (found := clause.matched(values, self._scope({}))) is None:
                continue
            names: dict[str, Node] = {x: Numeral(value) for x, value in found.items()}
            for place in unknown:
                pattern = clause.patterns[place]
                names[pattern.variable] = Add(arguments[place], Numeral(-pattern.plus))
            names |= zip(definition.captured, parts[definition.arity :], strict=True)
            self._depth += 1
            try:
                return self._unrolled(clause.body.replaced(names), {})
            finally:
                self._depth -= 1
        raise v.Undefined(f"no case of its definition gives {node.name} there")


def _has_entries_of_its_own(use: Recurrence) -> bool:
    """If only its arguments have entries, it stays as it is, and finds its case at each point."""
    return any(any(entries_in(clause.body)) for clause in use.label.clauses)
