"""Inequalities between quotients of polynomials in real variables, with roots and absolute values.

A certificate lists lemmas, each of which shows that one more formula is 0 or more:

    {"by": "sum", "formula": p, "times": m, "terms": [t_1, …]}
        m*p is the sum of the terms, and none of them is negative. m is positive, or else p + m is
        not negative.
    {"by": "differences", "quantities": [g_1, …], "polynomial": P, "rounds": r, "weighted": false}
        No g is negative, and nor is P(g_1, …). P is written in t1, t2, …. Its arguments are put in
        each order, and replaced by their differences, until no coefficient is negative.

The sign of anything else, the claim included, must follow from those of its factors.
"""

from __future__ import annotations

from contextlib import suppress
from itertools import combinations, permutations
from math import factorial
from typing import Any

from flint import fmpq, fmpq_mpoly_ctx

from conjcheck.formula.tree import ORDERINGS, Multiply, Node, Power, call
from conjcheck.proofs.checker.algebra import Algebra, Values
from conjcheck.proofs.checker.problem import Problem, excess
from conjcheck.proofs.checker.quotients import Polynomial, Quotient, Ring
from conjcheck.proofs.checker.refusal import Refusal, Work, entry, require

#: The signs that a value may have.
Signs = frozenset[int]
ANY, POSITIVE, NOT_NEGATIVE = frozenset({-1, 0, 1}), frozenset({1}), frozenset({0, 1})
_OF_A_RELATION = {"=": frozenset({0}), "!=": frozenset({-1, 1}), "<": POSITIVE, ">": POSITIVE}
_MOST_QUANTITIES = 7


class UnknownSign(Refusal):
    def __init__(self, value: Quotient, allowed: Signs) -> None:
        super().__init__("a sign is not shown")
        self.value, self.allowed = value, allowed


def times(one: Signs, other: Signs) -> Signs:
    return frozenset(a * b for a in one for b in other)


def signs_of(relation: Node) -> Signs:
    """Those that its `excess` may have."""
    return _OF_A_RELATION.get(relation.relation or "", NOT_NEGATIVE)


class Reals(Algebra):
    def __init__(self, problem: Problem, work: Work) -> None:
        super().__init__(Ring(work))
        self.problem = problem
        #: Polynomials with their signs, by the text of the monic one.
        self.known: dict[str, tuple[Quotient, Signs]] = {}
        for condition in problem.conditions:
            if condition.relation is not None:
                with suppress(Refusal):  # to leave a condition out makes the claim stronger
                    self.note(self.value(excess(condition)), signs_of(condition))
        #: The polynomials of the conditions, before any lemma.
        self.given = [value for value, _ in self.known.values()]

    def variable(self, name: str) -> Quotient:
        require(self.problem.sets.get(name, "C") != "C", f"{name} may not be real")
        return super().variable(name)

    def note(self, value: Quotient, signs: Signs) -> None:
        if value.top.is_constant():
            return
        leading = value.top.leading_coefficient()
        monic = Quotient(self.ring, value.top / leading)
        signs = times(signs, self.signs(Quotient(self.ring, value.bottom * leading)))
        self.known[str(monic)] = monic, signs & self.known.get(str(monic), (monic, ANY))[1]

    def signs(self, value: Quotient) -> Signs:
        """From those of its factors."""
        found = POSITIVE
        for polynomial in (value.top, value.bottom):
            number, factors = self.ring.factors(polynomial)
            by_factors = frozenset({(number > 0) - (number < 0)})
            for factor, count in factors:
                own = self._noted(factor.top)
                by_factors = times(by_factors, frozenset(sign**count for sign in own))
            found = times(found, by_factors & self._noted(polynomial))
        return found

    def _noted(self, polynomial: Polynomial) -> Signs:
        if polynomial.is_zero():
            return ANY
        leading = polynomial.leading_coefficient()
        _, signs = self.known.get(str(Quotient(self.ring, polynomial / leading)), (None, ANY))
        return times(signs, frozenset({1 if leading > 0 else -1}))

    def require_signs(self, value: Quotient, allowed: Signs) -> Quotient:
        if not self.signs(value) <= allowed:
            raise UnknownSign(value, allowed)
        return value

    def nonzero(self, value: Quotient) -> Quotient:
        self.require_signs(value, frozenset({-1, 1}))
        return value

    def power(self, base: Node, exponent: Quotient, values: Values) -> Quotient:
        radicand, number = self.value(base, values), exponent.number
        if number is None:
            self.require_signs(radicand, POSITIVE)
            return self._positive(Power(radicand.node, exponent.node))
        self.require_signs(radicand, NOT_NEGATIVE if number > 0 else POSITIVE)
        return self._root(radicand, int(number.q)) ** int(number.p)

    def _root(self, radicand: Quotient, degree: int) -> Quotient:
        if not radicand:
            return radicand
        bottom = Quotient(self.ring, radicand.bottom)
        if not self.signs(bottom) <= NOT_NEGATIVE:
            bottom = self.require_signs(-bottom, NOT_NEGATIVE)
        cleared = radicand * bottom**degree
        node = Power(cleared.node, (self.one / degree).node)
        root = self.ring.root(cleared, degree, node, "root")
        self.note(root, NOT_NEGATIVE if 0 in self.signs(radicand) else POSITIVE)
        return root / bottom

    def _positive(self, node: Node) -> Quotient:
        symbol = self.ring.symbol(node.text(), node, "function")
        self.note(symbol, POSITIVE)
        return symbol

    def function(self, node: Node, values: Values) -> Quotient:
        if node.calls("sqrt"):
            return self.power(node.parts[0], self.one / 2, values)
        if node.calls("Abs"):
            return self._root(self.value(node.parts[0], values) ** 2, 2)
        if node.calls("exp"):
            return self._positive(call("exp", self.value(node.parts[0], values).node))
        if node.calls("pi", "E"):
            return self._positive(node)
        return super().function(node, values)

    def signs_as_written(self, node: Node) -> Signs:
        """A square needs no factoring, and a condition that is a factor is recognised whole."""
        if isinstance(node, Multiply):
            found = POSITIVE
            for part in node.parts:
                found = times(found, self.signs_as_written(part))
            return found
        if isinstance(node, Power) and node.natural_exponent == 2:
            return frozenset(sign**2 for sign in self.signs_as_written(node.parts[0]))
        return self.signs(self.value(node))

    def learn(self, lemma: Any) -> None:
        if entry(lemma, "by", str) == "sum":
            self._by_a_sum(lemma)
        else:
            self._by_differences(lemma)

    def _by_a_sum(self, lemma: Any) -> None:
        formula, factor = (self.problem.formula(lemma.get(key)) for key in ("formula", "times"))
        terms = [self.problem.formula(x) for x in entry(lemma, "terms", list)]
        signs = [self.signs_as_written(term) for term in terms]
        require(all(x <= NOT_NEGATIVE for x in signs), "a term may be negative")
        value = self.value(formula)
        if self.signs_as_written(factor) != POSITIVE:
            self.require_signs(value + self.value(factor), NOT_NEGATIVE)
        require(not sum(map(self.value, terms), -value * self.value(factor)), "the sum is another")
        self.note(value, POSITIVE if POSITIVE in signs else NOT_NEGATIVE)

    def _by_differences(self, lemma: Any) -> None:
        nodes = [self.problem.formula(x) for x in entry(lemma, "quantities", list)]
        require(0 < len(nodes) <= _MOST_QUANTITIES, "there are too many quantities")
        signs = [self.signs_as_written(node) for node in nodes]
        require(all(x <= NOT_NEGATIVE for x in signs), "a quantity may be negative")
        names = [f"t{k + 1}" for k in range(len(nodes))]
        letters = Problem(self.problem.statement, (), dict.fromkeys(names, "R"))
        formula = letters.formula(lemma.get("polynomial"))
        is_strict, _ = by_differences(
            _in_few_variables(formula, letters, self.ring.work),
            [k for k, each in enumerate(signs) if each == POSITIVE],
            entry(lemma, "rounds", int),
            entry(lemma, "weighted", bool),
            self.ring.work,
        )
        value = self.value(formula, dict(zip(names, map(self.value, nodes), strict=True)))
        self.note(value, POSITIVE if is_strict else NOT_NEGATIVE)


def _in_few_variables(formula: Node, letters: Problem, work: Work) -> Polynomial:
    algebra = Reals(letters, work)
    symbols = [algebra.variable(name).symbols[0] for name in letters.sets]
    value = algebra.value(formula)
    require(value.bottom.is_one() and {*value.symbols} <= {*symbols}, "that is no polynomial")
    terms = algebra.ring.terms(value.top)
    context = fmpq_mpoly_ctx.get(("t", len(symbols)), "lex")
    return context.from_dict({tuple(powers.get(x, 0) for x in symbols): c for c, powers in terms})


def by_differences(
    polynomial: Polynomial, positive: list[int], rounds: int, is_weighted: bool, work: Work
) -> tuple[bool, int]:
    """Shows that it is not negative where no variable is.

    Returns whether it is even positive, and how many of the rounds were needed.
    """
    variables = polynomial.context().gens()
    steps = [x * fmpq(1, k + 1) if is_weighted else x for k, x in enumerate(variables)]
    #: In falling order: each is the next one plus a difference.
    ordered = [sum(steps[k:]) for k in range(len(steps))]
    # Each piece comes with the sets of its variables of which one at least is positive.
    pieces, is_strict = [(polynomial, frozenset(frozenset({k}) for k in positive))], True
    for done in range(rounds + 1):
        left = []
        for piece, sets in pieces:
            if all(coefficient >= 0 for coefficient in piece.coeffs()):
                is_strict = is_strict and _cannot_vanish(piece, sets, work)
            else:
                left.append((piece, sets))
        if not left:
            return is_strict, done
        require(done < rounds, "a coefficient is still negative")
        found = {}
        for piece, sets in left:
            work.spend(factorial(len(steps)) * _cost_of_a_substitution(piece))
            for ranks in permutations(range(len(steps))):
                new = piece.compose(*(ordered[rank] for rank in ranks))
                tops = (min(ranks[k] for k in each) for each in sets)
                new_sets = frozenset(frozenset(range(top, len(steps))) for top in tops)
                found[str(new), new_sets] = new, new_sets
        pieces = list(found.values())
    raise Refusal("the number of rounds is negative")


def _cost_of_a_substitution(polynomial: Polynomial) -> float:
    degree, count = int(polynomial.total_degree()), polynomial.context().nvars()
    terms = factorial(degree + count - 1) / factorial(degree) / factorial(count - 1)
    return 30 + terms * (3 + len(polynomial) / 15)


def _cannot_vanish(piece: Polynomial, sets: frozenset[frozenset[int]], work: Work) -> bool:
    """Whichever variables are the positive ones, some term has no others."""
    work.spend(3 * len(piece))
    supports = {frozenset(k for k, x in enumerate(each) if x) for each in piece.monoms()}
    places = range(piece.context().nvars())
    choices = (frozenset(x) for size in range(len(places) + 1) for x in combinations(places, size))
    possible = (chosen for chosen in choices if all(chosen & each for each in sets))
    return all(any(support <= chosen for support in supports) for chosen in possible)


def check(problem: Problem, statement: Node, certificate: Any, work: Work) -> None:
    require(statement.relation in (*ORDERINGS, "=", "!="), "it is no relation between two sides")
    algebra = Reals(problem, work)
    for lemma in entry(certificate, "lemmas", list):
        algebra.learn(lemma)
    algebra.require_signs(algebra.value(excess(statement)), signs_of(statement))
