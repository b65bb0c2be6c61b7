"""Lemmas for an algebraic inequality: for each sign that the checker finds to be missing."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import product
from typing import Any

from conjcheck.formula.tree import ORDERINGS, Multiply, Node
from conjcheck.proofs.checker.polynomials import (
    NOT_NEGATIVE,
    POSITIVE,
    Reals,
    Signs,
    UnknownSign,
    signs_of,
)
from conjcheck.proofs.checker.problem import Problem, excess
from conjcheck.proofs.checker.quotients import Quotient
from conjcheck.proofs.checker.refusal import Refusal, require
from conjcheck.proofs.finders import differences, squares
from conjcheck.proofs.finders.search import Search, factored

#: Fewer than all of the three signs, and not 0 alone.
_DEFINITE = (POSITIVE, NOT_NEGATIVE, frozenset({-1}), frozenset({-1, 0}))


def find(search: Search, statement: Node) -> dict[str, Any]:
    require(statement.relation in (*ORDERINGS, "=", "!="), "it is no relation between two sides")
    prover = Prover(search, search.problem)
    prover.show(excess(statement), signs_of(statement))
    return {"lemmas": prover.lemmas}


class Prover:
    def __init__(self, search: Search, problem: Problem) -> None:
        self._search, self.reals = search, Reals(problem, search.work)
        self.lemmas: list[dict[str, Any]] = []

    def show(self, formula: Node, allowed: Signs) -> None:
        while True:
            try:
                self.reals.require_signs(self.reals.value(formula), allowed)
                return
            except UnknownSign as missing:
                self._settle(missing.value, missing.allowed)
                require(self.reals.signs(missing.value) <= missing.allowed, "it may be 0")

    def _settle(self, value: Quotient, allowed: Signs) -> None:
        reals, ring = self.reals, self.reals.ring
        top = Quotient(ring, value.top)
        if allowed == {0}:
            self._as_a_multiple_of_equations(top)
            return
        is_strict = 0 not in allowed
        factors = [x for x, count in ring.factors(value.top)[1] if count % 2 or is_strict]
        unknown = [x for x in factors if not self._is_settled(x, is_strict)]
        for factor, _ in ring.factors(value.bottom)[1]:
            if not self._is_settled(factor, is_strict=True):
                self._either_sign(factor, is_strict=True)
        *smaller, largest = sorted(unknown, key=lambda x: len(x.top)) or [top]
        try:
            for factor in smaller:
                self._either_sign(factor, is_strict)
        except Refusal:
            largest = top  # the factors may change their signs together
        others = reals.signs(value / largest) - {0}
        if len(others) == 1 and allowed <= NOT_NEGATIVE:
            self._not_negative(largest * min(others), is_strict)
        else:
            self._either_sign(largest, is_strict)

    def _is_settled(self, factor: Quotient, is_strict: bool) -> bool:
        signs = self.reals.signs(factor)
        return signs in _DEFINITE and not (is_strict and 0 in signs)

    def _either_sign(self, value: Quotient, is_strict: bool) -> None:
        self._not_negative(value, is_strict, -value)

    def _not_negative(self, value: Quotient, is_strict: bool, *alternatives: Quotient) -> None:
        """Show it for the value, or for one of the alternatives."""
        allowed = POSITIVE if is_strict else NOT_NEGATIVE
        candidates = (value, *alternatives)
        ways: list[Callable[[Quotient, bool], None]] = [
            self._by_differences,
            self._by_a_conjugate,
            self._by_an_equation,
            self._by_squares,
        ]

        def is_shown() -> bool:
            return any(self.reals.signs(candidate) <= allowed for candidate in candidates)

        for way, candidate in product(ways, candidates):
            if is_shown():
                return
            with suppress(Refusal):
                way(candidate, is_strict)
        require(is_shown(), "no way shows it")

    def _learn(self, lemma: dict[str, Any]) -> None:
        self.reals.learn(lemma)
        self.lemmas.append(lemma)

    def _learn_a_sum(self, value: Quotient, factor: Quotient, terms: Sequence[Node]) -> None:
        texts = [term.text() for term in terms]
        formula, multiple = value.node.text(), factor.node.text()
        self._learn({"by": "sum", "formula": formula, "times": multiple, "terms": texts})

    def _by_differences(self, value: Quotient, is_strict: bool) -> None:
        self._learn(differences.lemma(self._search, self.reals, value))

    def _by_squares(self, value: Quotient, is_strict: bool) -> None:
        self._learn(squares.lemma(self._search, self.reals, value))

    def _by_a_conjugate(self, value: Quotient, is_strict: bool) -> None:
        """Times A - B*r or its negative, A + B*r loses the square root r."""
        roots = [x for x in value.symbols if x.kind == "root" and x.node.parts[1].text() == "1/2"]
        require(roots, "there is no square root")
        plain = Quotient(value.ring, value.top.subs({roots[-1].place: 0}))
        for conjugate in (plain * 2 - value, value - plain * 2):
            with suppress(Refusal):
                self._by_differences((conjugate + value) / 2, is_strict)
                with suppress(Refusal):
                    self._by_differences(conjugate, is_strict)
                self._not_negative(value * conjugate, is_strict)
                self._learn_a_sum(value, conjugate, [(value * conjugate).node])
                return

    @property
    def _equations(self) -> list[Quotient]:
        return [equation for equation, signs in self.reals.known.values() if signs == {0}]

    def _by_an_equation(self, value: Quotient, is_strict: bool) -> None:
        for equation in self._equations:
            for factor, other in (*_homogeneous(value, equation), *_eliminated(value, equation)):
                multiple = (value * factor - other) / equation
                if not multiple or self.reals.signs(factor) != POSITIVE:
                    continue
                with suppress(Refusal):
                    if not self.reals.signs(other) <= (POSITIVE if is_strict else NOT_NEGATIVE):
                        self._by_differences(other, is_strict)
                    terms = [other.node, Multiply(multiple.node, equation.node)]
                    self._learn_a_sum(value, factor, terms)
                    return

    def _as_a_multiple_of_equations(self, value: Quotient) -> None:
        """An identity under a condition such as a + b + c = 0, if plain division shows it."""
        rest, terms = value.top, []
        for equation in self._equations:
            multiple, rest = divmod(rest, equation.top)
            terms.append((Quotient(value.ring, multiple), equation))
        require(rest.is_zero(), "it is no multiple of the equations")
        for sign in (1, -1):
            signed = [Multiply(factored(q * sign), h.node) for q, h in terms if q]
            self._learn_a_sum(value * sign, self.reals.one, signed)


def _by_degree(value: Quotient) -> dict[int, Quotient]:
    context = value.top.context()
    groups: dict[int, dict[Any, Any]] = {}
    for exponents, coefficient in value.top.terms():
        groups.setdefault(int(sum(exponents)), {})[exponents] = coefficient
    value.ring.work.spend(20 * len(value.top))
    return {k: Quotient(value.ring, context.from_dict(group)) for k, group in groups.items()}


def _homogeneous(value: Quotient, equation: Quotient) -> Iterator[tuple[Quotient, Quotient]]:
    """With each part of lower degree multiplied by a power of what the equation says is 1."""
    sides, parts = _by_degree(equation), _by_degree(value)
    step, degree = max(sides), max(parts)
    if {*sides} == {0, step} and all((degree - k) % step == 0 for k in parts):
        one = -sides[step] / sides[0]
        total = sum((x * one ** ((degree - k) // step) for k, x in parts.items()), value * 0)
        yield value.ring.number(1), total


def _eliminated(value: Quotient, equation: Quotient) -> Iterator[tuple[Quotient, Quotient]]:
    """A factor, and the product with it, once the equation is solved for a variable."""
    ring = value.ring
    for symbol in equation.symbols:
        parts = {
            k: Quotient(ring, x) for (k,), x in ring.coefficients(equation.top, [symbol]).items()
        }
        if {*parts} == {0, 1}:
            groups = ring.coefficients(value.top, [symbol]).items()
            solved = sum(
                (Quotient(ring, x) * (-parts[0] / parts[1]) ** k for (k,), x in groups), value * 0
            )
            yield Quotient(ring, solved.bottom), Quotient(ring, solved.top)
            return
