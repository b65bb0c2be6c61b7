"""That a formula E is 0, or an integer, at all integer points of a region. A step is one of

    {"by": "normal form"}
    {"by": "residues", "variable": "n", "cases": [a step for each residue class of n]}
    {"by": "recurrence", "variable": "n", "from": "0", "lemmas": [as in `sums`],
     "recurrence": [c_0, …, c_d], "cases": [a step for each of the first values of n]}

The last says that c_0*E(n) + … + c_d*E(n + d) = 0 wherever E(n + d) lies past those cases, and that
c_d is not 0 there. With no "from" it is for all integers, and runs both ways from n = 0.

A variable that is not among the certificate's "integers" is a generic parameter. Each side that has
a normal form is continuous in those wherever it has a value, so the identity then holds there too.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from flint import fmpq

from conjcheck.formula.tree import (
    ORDERINGS,
    Add,
    Congruent,
    Divide,
    Divides,
    Member,
    Multiply,
    Name,
    Node,
    Numeral,
    Property,
)
from conjcheck.proofs.checker.algebra import NO_VALUES
from conjcheck.proofs.checker.problem import Problem, excess, minus
from conjcheck.proofs.checker.quotients import Quotient, Ring
from conjcheck.proofs.checker.refusal import Refusal, Work, entry, require
from conjcheck.proofs.checker.regions import Linear, Region, letter
from conjcheck.proofs.checker.sums import Lemma, Terms, checked_lemma


@dataclass(frozen=True)
class Goal:
    problem: Problem
    formula: Node
    region: Region
    #: Whether the formula is to be an integer. Otherwise it is to be 0.
    is_divisibility: bool = False
    #: The variables that are known to be even (0) or odd (1).
    parities: tuple[tuple[str, int], ...] = ()

    def algebra(self, lemmas: Mapping[str, Lemma] | None = None) -> Terms:
        return Terms(Ring(self.region.work), self.region, lemmas)

    def linear(self, node: Node) -> Linear:
        algebra = self.algebra()
        return algebra.linear(algebra.value(node))

    def at(self, name: str, node: Node) -> Goal:
        """With a formula in place of a variable."""
        form = self.linear(node)
        facts = tuple(fact.replaced(name, form) for fact in self.region.facts)
        return replace(
            self,
            formula=self.formula.replaced({name: node}),
            region=_tightened(replace(self.region, facts=facts)),
            parities=tuple(x for x in self.parities if x[0] != name),
        )

    def in_class(self, name: str, residue: int, modulus: int) -> Goal | None:
        """None if the conditions leave that class out."""
        if modulus % 2 == 0 and (name, (residue + 1) % 2) in self.parities:
            return None
        return self.at(name, Add(Multiply(number(modulus), Name(name)), number(residue)))

    def under(self, facts: list[Linear]) -> Goal:
        return replace(self, region=replace(self.region, facts=tuple(facts)), parities=())

    def first_case(self, name: str, node: Node) -> Goal:
        """Of an induction. Only an upper bound on n is sure to be met by the smaller values."""
        return self.under([x for x in self.region.facts if x.slope(name) <= 0]).at(name, node)

    def later_cases(self, name: str, least: Linear | None, order: int) -> Goal:
        """The n, from `least` on, at which a step leads to n + order."""
        if least is None:
            return self.under([x for x in self.region.facts if name not in x.names])
        upper = [x for x in self.region.facts if x.slope(name) <= 0]
        shifted = [x.replaced(name, letter(name) + order) for x in upper]
        return self.under([*shifted, letter(name) - least])

    def is_whole(self, value: Quotient) -> bool:
        """Whether it is a polynomial in the claim's integers, with integer coefficients."""
        is_plain = all(x.kind in ("variable", "sign") for x in value.symbols)
        is_integral = value.bottom.is_one() and all(x.q == 1 for x in value.top.coeffs())
        return is_plain and is_integral and value.free <= self.problem.integers


def number(value: int) -> Node:
    return Numeral(fmpq(value))


def goal_of(problem: Problem, statement: Node, integers: frozenset[str], work: Work) -> Goal:
    """Its sides are shown to have values, but for poles in variables that are no integers."""
    require(integers <= problem.integers, "a variable is taken for an integer, and is none")
    goal = Goal(problem, statement, region_of(problem, work))
    if isinstance(statement, Property) and statement.label != "prime":
        statement = Congruent(*statement.parts, number(statement.label == "odd"), number(2))
    if isinstance(statement, Divides):
        statement = Congruent(statement.parts[1], number(0), statement.parts[0])
    if statement.relation == "=" and statement.parts[0].calls("Mod"):
        (value, modulus), residue = statement.parts[0].parts, statement.parts[1]
        low, high = goal.algebra().value(residue).whole, goal.algebra().value(modulus).whole
        require(low is not None and high is not None and 0 <= low < high, "that is no residue")
        statement = Congruent(value, residue, modulus)
    if isinstance(statement, Congruent):
        left, right, modulus = statement.parts
        require(goal.is_whole(goal.algebra().value(modulus)), "the modulus may be no integer")
        goal = replace(goal, formula=minus(left, right), is_divisibility=True)
    else:
        require(statement.relation in ("=", *ORDERINGS), "it is no relation between two sides")
        goal = replace(goal, formula=excess(statement))
    # The steps show that it has a value for generic parameters alone. An integer is not generic,
    # and nor is a variable that an equation ties down.
    ties = (x for x in problem.conditions if x.relation not in (*ORDERINGS, "!="))
    pinned = {name for x in ties if not isinstance(x, Member) for name in x.free} - problem.integers
    if pinned or not problem.integers.intersection(statement.free) <= integers:
        strict = replace(goal.region, pinned=frozenset(pinned))
        replace(goal, region=strict).algebra().value(goal.formula)
    if isinstance(statement, Congruent):
        goal = replace(goal, formula=Divide(goal.formula, statement.parts[2]))
    said = [x for x in problem.conditions if isinstance(x, Property) and x.label != "prime"]
    parities = [(x.parts[0].text(), int(x.label == "odd")) for x in said]
    return replace(goal, region=replace(goal.region, integers=integers), parities=tuple(parities))


def region_of(problem: Problem, work: Work) -> Region:
    """What the linear conditions say. To leave the others out only makes the claim stronger."""
    region, facts = Region((), problem.integers, work), []
    for condition in problem.conditions:
        is_real = all(problem.sets[name] != "C" for name in condition.free)
        if condition.relation in ORDERINGS and is_real:
            algebra = Terms(Ring(work), region)
            try:
                form = algebra.linear(algebra.value(excess(condition)))
            except Refusal:
                continue
            is_strict = condition.relation in ("<", ">")
            facts.append(form - 1 if is_strict and region.is_integer(form) else form)
    return _tightened(replace(region, facts=tuple(facts)))


def _tightened(region: Region) -> Region:
    """For an integer, 2n - 1 >= 0 says that n - 1 >= 0."""
    facts = []
    for fact in region.facts:
        if len(fact.slopes) == 1 and fact.names <= region.integers:
            scaled = fact * (1 / abs(fact.slopes[0][1]))
            facts.append(Linear(scaled.slopes, fmpq(scaled.constant.floor())))
        else:
            facts.append(fact)
    return replace(region, facts=tuple(facts))


def check(problem: Problem, statement: Node, certificate: Any, work: Work) -> None:
    require(statement.relation not in ORDERINGS, "a recurrence shows no inequality")
    integers = entry(certificate, "integers", list)
    require(all(isinstance(name, str) for name in integers), "an integer has no name")
    check_step(goal_of(problem, statement, frozenset(integers), work), certificate.get("step"))


def check_step(goal: Goal, step: Any) -> None:
    kind = entry(step, "by", str)
    if kind == "normal form":
        (value,) = goal.algebra().together([(goal.formula, NO_VALUES)])
        require(goal.is_whole(value) if goal.is_divisibility else not value, "the sides differ")
        return
    name, cases = entry(step, "variable", str), entry(step, "cases", list)
    require(name in goal.region.integers, f"{name} is not among the integers")
    if kind == "residues":
        require(cases, "there is no residue class")
        for residue, case in enumerate(cases):
            if (part := goal.in_class(name, residue, len(cases))) is not None:
                check_step(part, case)
        return
    require(kind == "recurrence", f"there is no step by {kind}")
    recurrence = [goal.problem.formula(x) for x in entry(step, "recurrence", list)]
    require(0 < len(recurrence) <= len(cases) + 1, "there are too few first cases")
    order = len(recurrence) - 1
    if step.get("from") is None:
        start, later = number(0), goal.later_cases(name, None, order)
        goal = later
    else:
        start = goal.problem.formula(step["from"])
        later = goal.later_cases(name, require_start(goal, name, start) + len(cases) - order, order)
    lemmas: dict[str, Lemma] = {}
    for each in entry(step, "lemmas", list, []):
        lemma = checked_lemma(each, goal.problem, later.region)
        lemmas[lemma.sum.text()] = lemma
    check_recurrence(later, name, recurrence, lemmas, both_ways=step.get("from") is None)
    for offset, case in enumerate(cases):
        check_step(goal.first_case(name, Add(start, number(offset))), case)


def require_start(goal: Goal, name: str, start: Node) -> Linear:
    form = goal.linear(start)
    is_below = name not in start.free and goal.region.is_natural(letter(name) - form)
    require(is_below, f"{name} may be less than {start.text()}")
    return form


def check_recurrence(
    goal: Goal, name: str, recurrence: list[Node], lemmas: Mapping[str, Lemma], *, both_ways: bool
) -> None:
    algebra = goal.algebra(lemmas)
    n = algebra.variable(name)
    found = algebra.together(
        [
            *((coefficient, NO_VALUES) for coefficient in recurrence),
            *((goal.formula, {name: n + shift}) for shift in range(len(recurrence))),
        ]
    )
    coefficients, values = found[: len(recurrence)], found[len(recurrence) :]
    total = sum((c * value for c, value in zip(coefficients, values, strict=True)), n * 0)
    solved_for = [0, -1] if both_ways else [-1]
    if goal.is_divisibility:
        is_monic = all(coefficients[place].whole in (1, -1) for place in solved_for)
        require(is_monic and all(map(goal.is_whole, coefficients)), "a step may leave the integers")
        require(goal.is_whole(total), "the recurrence does not hold")
    else:
        require(not total, "the recurrence does not hold")
        for place in solved_for:
            algebra.divisor(recurrence[place])
