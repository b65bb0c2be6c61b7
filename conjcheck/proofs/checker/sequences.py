"""Terms of sequences, brought by their recurrences to a few symbols such as F(n) and F(n + 1)."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from copy import copy
from dataclasses import dataclass
from typing import Any, Self

from conjcheck.formula.tree import Node
from conjcheck.proofs.checker.algebra import Values
from conjcheck.proofs.checker.gammas import Gammas
from conjcheck.proofs.checker.quotients import Quotient, Ring
from conjcheck.proofs.checker.refusal import require
from conjcheck.proofs.checker.regions import Linear, Region


@dataclass(frozen=True)
class Rule:
    """A sequence u."""

    key: Hashable
    #: u(n) as a formula, given n.
    written: Callable[[Node], Node]
    #: u(n), given the algebra and n. It asks the algebra for the `order` terms before.
    step: Callable[[Any, Quotient], Quotient]
    order: int
    #: The least n at which the step is valid. None if it is at all integers.
    start: Linear | None
    #: The least n for which `step` gives a term at a mere number. Below `start` that is by a table.
    first: int | None = None


class Sequences(Gammas):
    def __init__(self, ring: Ring, region: Region) -> None:
        super().__init__(ring, region)
        self._terms: dict[Hashable, Quotient] = {}

    def within(self, region: Region) -> Self:
        """With the same symbols. A step that was valid in one region need not be in another."""
        other = copy(self)
        other.region, other._terms = region, {}
        return other

    def together(self, formulas: Sequence[tuple[Node, Values]]) -> list[Quotient]:
        """In one normal form. If a later formula changes the symbols, all are computed again."""
        while True:
            units, self._terms = dict(self.units), {}
            found = [self.value(node, values) for node, values in formulas]
            if units == self.units:
                return found

    def term(self, rule: Rule, index: Quotient) -> Quotient:
        """The caller has shown that it exists."""
        form = self.linear(index)
        require(self.region.is_integer(form), f"{index.node.text()} may be no integer")
        family, offset = (rule.key, repr(form.slopes)), int(form.constant.p)
        if (family, offset) in self._terms:
            return self._terms[family, offset]
        if not form.slopes and rule.first is not None:
            require(offset >= rule.first, "a term lies before the first one")
            places: Any = range(rule.first, offset + 1)
        else:
            lowest = self.units[family] = min(offset, self.units.get(family, offset))
            later = range(lowest + rule.order, offset + 1)
            self.ring.work.spend(10 * max(0, offset - lowest))
            places = (k for k in later if self._has_begun(rule, form + (k - offset)))
        for place in places:  # upwards, so that Python's stack stays low
            self.ring.work.spend(2)
            if (family, place) not in self._terms:
                self._terms[family, place] = rule.step(self, index + (place - offset))
        if (family, offset) in self._terms:
            return self._terms[family, offset]
        return self.ring.symbol((family, offset), rule.written(index.node), "function")

    def _has_begun(self, rule: Rule, index: Linear) -> bool:
        return rule.start is None or self.region.is_natural(index - rule.start)
