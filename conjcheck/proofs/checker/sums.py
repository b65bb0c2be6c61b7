"""Finite sums and products, and the lemma that gives a sum a recurrence by creative telescoping.

For S(n), the sum of F(n, k) over k from lo(n) to hi(n), such a lemma is

    {"sum": "Sum(…)", "variable": "n", "from": "0", "recurrence": [c_0, …, c_d],
     "antidifference": G, "margins": [a, b]}

It says that c_0*F(n, k) + … + c_d*F(n + d, k) = G(n, k + 1) - G(n, k), for k from lo(n) + a to
hi(n) - b. All of that must have a value there. The terms outside that range, and the values of G at
its ends, are then added one by one. None of them is assumed to vanish.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from math import prod
from typing import Any

from conjcheck.formula.calculus.sums import Product, Repeated, Sum
from conjcheck.formula.tree import Node
from conjcheck.proofs.checker.algebra import NO_VALUES, Values
from conjcheck.proofs.checker.named_sequences import NamedSequences
from conjcheck.proofs.checker.problem import Problem
from conjcheck.proofs.checker.quotients import Quotient, Ring
from conjcheck.proofs.checker.refusal import Refusal, entry, require
from conjcheck.proofs.checker.regions import Linear, Region, letter
from conjcheck.proofs.checker.sequences import Rule


@dataclass(frozen=True)
class Lemma:
    sum: Sum
    variable: str
    start: Linear
    recurrence: list[Node]
    antidifference: Node
    margins: tuple[int, int]

    def ends(self, algebra: Terms, values: Values) -> tuple[Quotient, Quotient]:
        """Of the range in which it telescopes."""
        low, high = (algebra.value(limit, values) for limit in self.sum.parts[1:3])
        return low + self.margins[0], high - self.margins[1]

    def right_side(self, algebra: Terms, n: Quotient) -> Quotient:
        """The value of c_0*S(n) + … + c_d*S(n + d)."""
        at_n, index = {self.variable: n}, self.sum.label
        bottom, top = self.ends(algebra, at_n)
        total = algebra.value(self.antidifference, {**at_n, index: top + 1})
        total -= algebra.value(self.antidifference, {**at_n, index: bottom})
        for shift, coefficient in enumerate(self.recurrence):
            shifted = {self.variable: n + shift}
            low, high = (algebra.value(limit, shifted) for limit in self.sum.parts[1:3])
            edges = algebra.spelt_out(self.sum, low, bottom - 1, shifted)
            edges += algebra.spelt_out(self.sum, top + 1, high, shifted)
            total += algebra.value(coefficient, at_n) * edges
        return total


class Terms(NamedSequences):
    """The algebra for identities: all the normal forms together."""

    def __init__(self, ring: Ring, region: Region, lemmas: Mapping[str, Lemma] | None = None):
        super().__init__(ring, region)
        #: By the text of its sum. Each has been checked.
        self.lemmas = lemmas or {}

    def function(self, node: Node, values: Values) -> Quotient:
        if isinstance(node, Repeated):
            return self._repeated(node, values, divides=False)
        if node.calls("floor", "ceiling"):
            sign = 1 if node.calls("floor") else -1
            form = self.linear(self.value(node.parts[0], values) * sign)
            require(self.region.is_integer(Linear(form.slopes)), f"{node.text()} moves in steps")
            return self.quotient(Linear(form.slopes, form.constant.floor())) * sign
        return super().function(node, values)

    def divisor(self, node: Node, values: Values = NO_VALUES) -> Quotient:
        if isinstance(node, Product):
            return self._repeated(node, values, divides=True)
        return super().divisor(node, values)

    def spelt_out(self, node: Repeated, low: Quotient, high: Quotient, values: Values) -> Quotient:
        count = (high - low + 1).whole
        if count is None or count < 0:
            raise Refusal("a range has no fixed length, or runs backwards")
        terms = (self.value(node.body, {**values, node.label: low + k}) for k in range(count))
        return sum(terms, self.one * 0) if isinstance(node, Sum) else prod(terms, start=self.one)

    def _repeated(self, node: Repeated, values: Values, *, divides: bool) -> Quotient:
        require(not node.tests, "a sum has a condition on its index")
        low, high = (self.value(limit, values) for limit in node.parts[1:3])
        first, last = self.linear(low), self.linear(high)
        is_upwards = self.region.is_integer(first) and self.region.is_natural(last - first + 1)
        require(is_upwards, f"the limits of {node.text()} may be no integers, or out of order")
        if (high - low).whole is not None:
            value = self.spelt_out(node, low, high, values)
            return self.nonzero(value) if divides else value
        given = {name: values.get(name) for name in node.body.free if name != node.label}
        others = {x: self.variable(x) if y is None else y for x, y in given.items()}
        name = self.region.fresh_name
        inner = self.within(self.region.along(name, [letter(name) - first, last - letter(name)]))
        (inner.divisor if divides else inner.value)(
            node.body, {**others, node.label: inner.variable(name)}
        )
        lemma = self.lemmas.get(node.text())
        if lemma is not None:
            moved = [
                x
                for x in node.free
                if str(values.get(x, self.variable(x))) != str(self.variable(x))
            ]
            if {*moved} <= {lemma.variable}:
                n = values.get(lemma.variable, self.variable(lemma.variable))
                return self.term(_by_lemma(lemma), n)
        return self.term(_running(node, low, first, others), high)


def _running(node: Repeated, low: Quotient, first: Linear, others: Values) -> Rule:
    """As a sequence in its upper limit, each term of which takes in one more."""

    def step(algebra: Terms, n: Quotient) -> Quotient:
        term = algebra.value(node.body, {**others, node.label: n})
        is_first = not n - low
        if isinstance(node, Sum):
            return term if is_first else algebra.term(rule, n - 1) + term
        return term if is_first else algebra.term(rule, n - 1) * term

    def written(n: Node) -> Node:
        body = node.body.replaced({name: value.node for name, value in others.items()})
        return node.rebuilt([body, low.node, n])

    key = (type(node), node.label, node.body.text(), str(low), *map(str, others.values()))
    rule = Rule(key, written, step, 1, first)
    return rule


def _by_lemma(lemma: Lemma) -> Rule:
    *lower, leading = lemma.recurrence

    def step(algebra: Terms, last: Quotient) -> Quotient:
        n = last - len(lower)
        at_n, total = {lemma.variable: n}, lemma.right_side(algebra, n)
        for shift, coefficient in enumerate(lower):
            total -= algebra.value(coefficient, at_n) * algebra.term(rule, n + shift)
        return total / algebra.divisor(leading, at_n)

    def written(n: Node) -> Node:
        return lemma.sum.replaced({lemma.variable: n})

    rule = Rule(("lemma", lemma.sum.text()), written, step, len(lower), lemma.start + len(lower))
    return rule


def checked_lemma(step: Any, problem: Problem, region: Region) -> Lemma:
    """It uses no other lemma, as that one may rest on facts which are dropped here."""
    n = entry(step, "variable", str)
    total = problem.formula(step.get("sum"), [n])
    if not isinstance(total, Sum) or total.tests or total.label in (n, *problem.sets):
        raise Refusal("a lemma is about no plain sum")
    k, margins = total.label, entry(step, "margins", list)
    require([*map(type, margins)] == [int, int], "the margins are no two integers")
    recurrence = [problem.formula(x, [n]) for x in entry(step, "recurrence", list)]
    require(recurrence, "a recurrence is empty")
    ring = Ring(region.work)
    algebra = Terms(ring, region)
    start = algebra.linear(algebra.value(problem.formula(step.get("from"))))
    require(n not in start.names and region.is_integer(start), "a lemma starts at no integer")
    antidifference = problem.formula(step.get("antidifference"), [n, k])
    lemma = Lemma(total, n, start, recurrence, antidifference, (margins[0], margins[1]))

    algebra = algebra.within(region.along(n, [letter(n) - start]))
    bottom, top = map(algebra.linear, lemma.ends(algebra, NO_VALUES))
    is_a_range = algebra.region.is_integer(bottom) and algebra.region.is_natural(top - bottom + 1)
    require(is_a_range, "the range of a lemma may run backwards")
    algebra = algebra.within(algebra.region.along(k, [letter(k) - bottom, top - letter(k)]))
    shifts = [{n: algebra.variable(n) + j} for j in range(len(recurrence))]
    before, after, *rest = algebra.together(
        [
            (antidifference, NO_VALUES),
            (antidifference, {k: algebra.variable(k) + 1}),
            *((coefficient, NO_VALUES) for coefficient in recurrence),
            *((total.body, shifted) for shifted in shifts),
        ]
    )
    pairs = zip(rest[: len(shifts)], rest[len(shifts) :], strict=True)
    require(not sum((c * term for c, term in pairs), before - after), "it does not telescope")
    return lemma
