"""An inequality E(n) >= 0 or E(n) > 0, by induction on n.

    {"variable": "n", "from": "5", "factor": L, "rest": R, "cases": [lemmas for each first value],
     "lemmas": [for L and R]}

It says that E(n + 1) = L*E(n) + R past the first cases, where neither L nor R is negative. The
lemmas are those of `polynomials`.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from typing import Any

from conjcheck.formula.calculus.sums import Repeated
from conjcheck.formula.definitions import Abbreviation, Recurrence
from conjcheck.formula.tree import ORDERINGS, PLAIN, Add, Call, Compare, Divide, Name, Node, Power
from conjcheck.proofs.checker.algebra import NO_VALUES
from conjcheck.proofs.checker.polynomials import NOT_NEGATIVE, POSITIVE, Reals, signs_of
from conjcheck.proofs.checker.problem import Problem
from conjcheck.proofs.checker.recurrences import Goal, goal_of, number, require_start
from conjcheck.proofs.checker.refusal import Refusal, Work, entry, require

_REAL_FUNCTIONS = (
    "pi",
    "E",
    "exp",
    "factorial",
    "binomial",
    "harmonic",
    "fibonacci",
    "lucas",
    "catalan",
)


def goal_for_induction(problem: Problem, statement: Node, name: str, work: Work) -> Goal:
    require(statement.relation in ORDERINGS, "it is no inequality")
    goal = goal_of(problem, statement, frozenset({name}), work)
    # The steps show that the difference of the sides is real.
    require(any(_is_real(side, goal) for side in statement.parts), "the sides may not be real")
    # A pole in a parameter, at one n, would break the chain for all that follow.
    for node in goal.formula.walk():
        if isinstance(node, Power) and {*node.parts[0].free} - {name}:
            risky = [] if _is_natural(goal, node.parts[1]) else node.parts
        elif isinstance(node, Divide):
            risky = node.parts[1:]
        else:
            risky = node.parts if isinstance(node, Call | Recurrence) else []
        indices = {x.label for x in goal.formula.find(Repeated)} - {*problem.sets}
        letters = {letter for part in risky for letter in part.free}
        require(letters <= {name, *indices}, f"{node.text()} may have a pole")
    return goal


def _is_real(node: Node, goal: Goal) -> bool:
    if isinstance(node, Name):
        return goal.problem.sets.get(node.label, "Z") != "C"
    if isinstance(node, Power) or node.calls("sqrt"):
        with suppress(Refusal):
            if isinstance(node, Power) and goal.region.is_integer(goal.linear(node.parts[1])):
                return _is_real(node.parts[0], goal)
        with suppress(Refusal):
            is_positive = goal.region.is_positive(goal.linear(node.parts[0]))
            return is_positive and all(_is_real(part, goal) for part in node.parts)
        return False
    is_known = isinstance(node, PLAIN | Abbreviation) or node.calls(*_REAL_FUNCTIONS)
    return is_known and all(_is_real(part, goal) for part in node.parts)


def _is_natural(goal: Goal, exponent: Node) -> bool:
    return goal.region.is_natural(goal.linear(exponent))


def from_on(problem: Problem, name: str, least: Node) -> Problem:
    """With no other condition on that variable."""
    others = [x for x in problem.conditions if name not in x.free]
    return replace(problem, conditions=(*others, Compare(Name(name), least, label=">=")))


def first_value(goal: Goal, name: str, n: Node) -> Node:
    case = goal.under([]).at(name, n)
    return case.algebra().together([(case.formula, NO_VALUES)])[0].node


def check(problem: Problem, statement: Node, certificate: Any, work: Work) -> None:
    name, cases = entry(certificate, "variable", str), entry(certificate, "cases", list)
    goal = goal_for_induction(problem, statement, name, work)
    start = problem.formula(certificate.get("from"))
    require(cases and not start.free, "an induction needs a first case")
    least = require_start(goal, name, start) + (len(cases) - 1)
    last = Add(start, number(len(cases) - 1))

    def learnt(lemmas: Any) -> Reals:
        reals = Reals(from_on(problem, name, last), work)
        require(isinstance(lemmas, list), "the lemmas are no list")
        for lemma in lemmas:
            reals.learn(lemma)
        return reals

    for offset, lemmas in enumerate(cases):
        reals, value = learnt(lemmas), first_value(goal, name, Add(start, number(offset)))
        reals.require_signs(reals.value(value), signs_of(statement))

    factor, rest = (problem.formula(certificate.get(key)) for key in ("factor", "rest"))
    algebra = goal.under([]).later_cases(name, least, 1).algebra()
    following = {name: algebra.variable(name) + 1}
    formulas = [(x, NO_VALUES) for x in (factor, rest, goal.formula)]
    times, plus, before, after = algebra.together([*formulas, (goal.formula, following)])
    require(not after - times * before - plus, "the step does not hold")
    reals = learnt(certificate.get("lemmas"))
    signs = [reals.signs(reals.require_signs(reals.value(x), NOT_NEGATIVE)) for x in (factor, rest)]
    require(POSITIVE in signs or 0 in signs_of(statement), "the step may end in equality")
