"""From a formula to a quotient. A subclass says what its functions are, and what cannot be 0."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from math import prod
from types import MappingProxyType

from flint import fmpq

from conjcheck.formula.definitions import Abbreviation
from conjcheck.formula.tree import Add, Divide, Multiply, Name, Negate, Node, Numeral, Power
from conjcheck.proofs.checker.quotients import Quotient, Ring
from conjcheck.proofs.checker.refusal import Refusal

#: What some letters stand for. Any other letter is a variable of the claim.
Values = Mapping[str, Quotient]
NO_VALUES: Values = MappingProxyType({})


class Algebra(ABC):
    """A value is only given for a formula that is shown to have one in all of the domain."""

    def __init__(self, ring: Ring) -> None:
        self.ring = ring
        self.one = ring.number(1)

    def variable(self, name: str) -> Quotient:
        return self.ring.symbol(("variable", name), Name(name), "variable")

    def value(self, node: Node, values: Values = NO_VALUES) -> Quotient:
        self.ring.work.spend(10)
        if isinstance(node, Numeral) and isinstance(node.label, fmpq):
            return self.ring.number(node.label)
        if isinstance(node, Name):
            return values[node.label] if node.label in values else self.variable(node.label)
        if isinstance(node, Add):
            return sum((self.value(x, values) for x in node.parts), self.ring.number(0))
        if isinstance(node, Negate):
            return -self.value(node.parts[0], values)
        if isinstance(node, Multiply):
            return prod((self.value(x, values) for x in node.parts), start=self.one)
        if isinstance(node, Divide):
            return self.value(node.parts[0], values) / self.divisor(node.parts[1], values)
        if isinstance(node, Abbreviation):
            return self.value(*self.unfolded(node, values))
        if isinstance(node, Power):
            exponent = self.value(node.parts[1], values)
            if (count := exponent.whole) is None:
                return self.power(node.parts[0], exponent, values)
            return (self.divisor if count < 0 else self.value)(node.parts[0], values) ** count
        return self.function(node, values)

    def unfolded(self, node: Abbreviation, values: Values) -> tuple[Node, Values]:
        """The formula that defines it, and what the letters of that stand for."""
        (clause,) = node.label.clauses
        arguments = [self.value(part, values) for part in node.parts[:-1]]
        count = len(clause.parameters)
        captured = dict(zip(node.label.captured, arguments[count:], strict=True))
        # As in the evaluator, a parameter hides a variable of the claim that has its name.
        return clause.body, captured | dict(zip(clause.parameters, arguments, strict=False))

    def divisor(self, node: Node, values: Values = NO_VALUES) -> Quotient:
        """The value of a formula that is also shown not to be 0."""
        return self.nonzero(self.value(node, values))

    @abstractmethod
    def nonzero(self, value: Quotient) -> Quotient:
        """The value itself, once it is shown not to be 0."""

    @abstractmethod
    def power(self, base: Node, exponent: Quotient, values: Values) -> Quotient:
        """With an exponent that is no whole number."""

    def function(self, node: Node, values: Values) -> Quotient:
        raise Refusal(f"{node.text()} has no normal form")
