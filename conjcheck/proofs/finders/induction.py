"""Induction for an inequality, with a factor that removes one of its terms from the step."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from conjcheck.formula.tree import Node
from conjcheck.proofs.checker import induction
from conjcheck.proofs.checker.algebra import NO_VALUES
from conjcheck.proofs.checker.polynomials import NOT_NEGATIVE, Signs, signs_of
from conjcheck.proofs.checker.quotients import Quotient
from conjcheck.proofs.checker.recurrences import Goal, number
from conjcheck.proofs.checker.refusal import Refusal, require
from conjcheck.proofs.finders.polynomials import Prover
from conjcheck.proofs.finders.recurrences import least_value
from conjcheck.proofs.finders.search import Search, factored

_NUMBERS_OF_CASES = (1, 2, 4, 12)


def find(search: Search, statement: Node) -> dict[str, Any]:
    for name in (x for x in statement.free if x in search.problem.integers):
        with suppress(Refusal):
            return _on(search, statement, name)
    raise Refusal("no induction was found")


def _on(search: Search, statement: Node, name: str) -> dict[str, Any]:
    problem = search.problem
    goal = induction.goal_for_induction(problem, statement, name, search.work)
    least = least_value(goal, name)
    if least is None or least.slopes:
        raise Refusal("it has no first case")
    start = int(least.constant)

    def lemmas(last: int, formulas: list[Node], allowed: Signs) -> list[dict[str, Any]]:
        prover = Prover(search, induction.from_on(problem, name, number(last)))
        for formula in formulas:
            prover.show(formula, allowed)
        return prover.lemmas

    for count in _NUMBERS_OF_CASES:
        last = start + count - 1
        for factor, rest in _steps(goal.under([]).later_cases(name, least + count - 1, 1), name):
            with suppress(Refusal):
                firsts = [
                    induction.first_value(goal, name, number(start + k)) for k in range(count)
                ]
                certificate = {
                    "variable": name,
                    "from": str(start),
                    "factor": factor.text(),
                    "rest": rest.text(),
                    "lemmas": lemmas(last, [factor, rest], NOT_NEGATIVE),
                    "cases": [lemmas(last, [first], signs_of(statement)) for first in firsts],
                }
                induction.check(problem, statement, certificate, search.work)
                return certificate
    raise Refusal("no step keeps the sign")


def _steps(goal: Goal, name: str) -> list[tuple[Node, Node]]:
    """Pairs of L and R with E(n + 1) = L*E(n) + R."""
    algebra, found = goal.algebra(), []
    with suppress(Refusal):
        following = {name: algebra.variable(name) + 1}
        before, after = algebra.together([(goal.formula, NO_VALUES), (goal.formula, following)])
        require(before, "the sides are equal")
        symbols = [x for x in before.symbols if x.kind in ("power", "function", "sign")]
        old, new = (algebra.ring.coefficients(x.top, symbols) for x in (before, after))
        factors = [algebra.one]
        for key in (key for key in old if key in new):
            ratio = Quotient(algebra.ring, new[key] * before.bottom, old[key] * after.bottom)
            factors.append(ratio)
        for factor in {str(x): x for x in factors}.values():
            found.append((factored(factor), factored(after - factor * before)))
    return found
