"""Identities and divisibilities: a normal form, or a recurrence and enough first cases."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from conjcheck.formula.calculus.sums import Repeated, Sum
from conjcheck.formula.definitions import Abbreviation
from conjcheck.formula.tree import ORDERINGS, Node
from conjcheck.proofs.checker.quotients import Quotient, Symbol
from conjcheck.proofs.checker.recurrences import (
    Goal,
    check_recurrence,
    check_step,
    goal_of,
    number,
)
from conjcheck.proofs.checker.refusal import Refusal, require
from conjcheck.proofs.checker.regions import Linear, letter
from conjcheck.proofs.checker.sums import Lemma
from conjcheck.proofs.finders.dependencies import dependency, without_common_factor
from conjcheck.proofs.finders.search import Search, factored
from conjcheck.proofs.finders.zeilberger import Telescoper, as_data

#: How many shifts of a formula are compared, in turn.
_COUNTS = (2, 3, 4, 6, 9, 15)
#: A recurrence is looked for this far out. Then it is started as early as it can be.
_LATE, _DELAYS = 100, (0, 1, 2, 3, 4, 5, 6, 8, 12, 24)
#: A definition's argument may lie this far below the variable, as in u(n - 2).
_LAG = 2

Step = dict[str, Any]
#: The values that the variables have been given on the way to a first case.
Point = Mapping[str, Node]


def find(search: Search, statement: Node) -> Step:
    require(statement.relation not in ORDERINGS, "it is an inequality")
    integers = [name for name in statement.free if name in search.problem.integers]
    limits = {x for node in statement.find(Repeated) for end in node.parts[1:3] for x in end.free}
    # A sum mostly has a recurrence only if its other variables are generic.
    choices = [[x] for x in integers if x in limits]
    choices += [integers, *([x] for x in integers)]
    for chosen in dict.fromkeys(map(tuple, choices)):
        with suppress(Refusal):
            goal = goal_of(search.problem, statement, frozenset(chosen), search.work)
            return {"integers": list(chosen), "step": _step(search, goal, {})}
    raise Refusal("no recurrence was found")


def _step(search: Search, goal: Goal, point: Point, may_split: bool = True) -> Step:
    with suppress(Refusal):
        check_step(goal, step := {"by": "normal form"})
        return step
    names = [name for name in goal.formula.free if name in goal.region.integers]
    if not names and point and not any(x.free for x in point.values()):
        search.points.append(dict(point))
    for name in names:
        if may_split and (modulus := _period(goal, name)) > 1:
            parts = [goal.in_class(name, residue, modulus) for residue in range(modulus)]
            with suppress(Refusal):
                cases = [
                    part and _step(Search(search.problem, search.work), part, {}, False)
                    for part in parts
                ]
                return {"by": "residues", "variable": name, "cases": cases}
        with suppress(Refusal):
            return _by_a_recurrence(search, goal, name, point)
    raise Refusal("no recurrence was found")


def _period(goal: Goal, name: str) -> int:
    """The 2 of floor(n/2), or of a condition that n is even."""
    if any(name == other for other, _ in goal.parities):
        return 2
    for node in goal.formula.walk():
        if node.calls("floor", "ceiling") and name in node.free:
            return int(goal.linear(node.parts[0]).slope(name).q)
    return 1


def least_value(goal: Goal, name: str) -> Linear | None:
    """The best lower bound that a condition gives."""
    facts = (x * (1 / x.slope(name)) for x in goal.region.facts if x.slope(name) > 0)
    best = None
    for bound in (letter(name) - fact for fact in facts):
        if goal.region.is_integer(bound) and (best is None or goal.region.is_natural(bound - best)):
            best = bound
    return best


def _by_a_recurrence(search: Search, goal: Goal, name: str, point: Point) -> Step:
    start, algebra = least_value(goal, name), goal.algebra()
    late = goal.later_cases(name, start and start + _LATE, 0)
    lemmas = {}
    for total, variable, lag in _sums(goal.formula, name):
        if start is not None and total.text() not in lemmas:
            lemmas[total.text()] = Telescoper(total, variable, start - lag, late.region).lemma()
    for lemma in lemmas.values():
        leading = algebra.value(lemma.recurrence[-1], {lemma.variable: algebra.variable(name)})
        _hand_over(search, point, name, _roots(leading, name), len(lemma.recurrence) - 1)
    coefficients = _recurrence(
        late, name, lemmas, is_constant=start is None or goal.is_divisibility
    )
    recurrence, order = [*map(factored, coefficients)], len(coefficients) - 1
    if start is None:
        check_recurrence(late, name, recurrence, lemmas, both_ways=True)
        goal, firsts = late, [number(k) for k in range(order)]
    else:
        roots = _roots(coefficients[-1], name)
        _hand_over(search, point, name, roots, order)
        delays = [root + 1 - int(start.constant) for root in roots if not start.slopes]
        delay = _least_delay(goal, name, start, recurrence, lemmas, max([0, *delays]))
        firsts = [algebra.quotient(start + k).node for k in range(delay + order)]
    return {
        "by": "recurrence",
        "variable": name,
        "from": start and algebra.quotient(start).node.text(),
        "lemmas": [as_data(lemma, algebra) for lemma in lemmas.values()],
        "recurrence": [coefficient.text() for coefficient in recurrence],
        "cases": [_step(search, goal.first_case(name, x), {**point, name: x}) for x in firsts],
    }


def _sums(node: Node, name: str, lag: int = 0) -> Iterator[tuple[Sum, str, int]]:
    """Those that need a lemma, each with the name that the variable has in it."""
    if isinstance(node, Abbreviation):
        (clause,) = node.label.clauses
        names = zip([*clause.parameters, *node.label.captured], node.parts, strict=False)
        for inner in (inner for inner, argument in names if name in argument.free):
            yield from _sums(clause.body, inner, _LAG)
    elif isinstance(node, Sum):
        is_moving = name in node.body.free or name in node.parts[1].free
        if is_moving and any(limit.free for limit in node.parts[1:3]):
            yield node, name, lag
    else:
        for part in node.parts:
            yield from _sums(part, name, lag)


def _recurrence(
    goal: Goal, name: str, lemmas: Mapping[str, Lemma], *, is_constant: bool
) -> list[Quotient]:
    """Of the least order. Its coefficients are free of the variable if it `is_constant`."""

    def is_unknown(symbol: Symbol) -> bool:
        if name in symbol.node.free and is_constant:
            return True
        base = symbol.details[0] if symbol.kind == "power" else None
        is_q_power = (
            base is not None
            and base.free
            and any(x.calls("qpochhammer", "qbinomial") for x in goal.formula.walk())
        )
        is_steady = symbol.kind == "power" and goal.region.integers.isdisjoint(symbol.node.free)
        return not (symbol.kind == "variable" or is_steady or is_q_power)

    algebra = goal.algebra(lemmas)
    n = algebra.variable(name)
    for count in _COUNTS:
        values = algebra.together([(goal.formula, {name: n + shift}) for shift in range(count)])
        if (found := dependency(values, is_unknown)) is not None:
            scale = without_common_factor(found)
            return [coefficient * scale for coefficient in found]
    raise Refusal("no recurrence was found")


def _roots(leading: Quotient, name: str) -> list[int]:
    """The integers at which it is 0, whatever the other variables are."""
    forms = (Linear.of(factor) for factor, _ in leading.ring.factors(leading.top)[1])
    roots = (-x.constant / x.slope(name) for x in forms if x is not None and x.names == {name})
    return [int(root.p) for root in roots if root.q == 1]


def _hand_over(search: Search, point: Point, name: str, roots: list[int], order: int) -> None:
    """At a root of its leading coefficient, a recurrence says nothing of the next value."""
    if not any(value.free for value in point.values()):
        search.points += [{**point, name: number(root + order)} for root in roots]


def _least_delay(
    goal: Goal,
    name: str,
    start: Linear,
    recurrence: list[Node],
    lemmas: Mapping[str, Lemma],
    least: int,
) -> int:
    """How many more first cases it needs than its order."""
    require(least <= _LATE, "there are too many first cases")
    for delay in (*(least + x for x in _DELAYS), _LATE):
        with suppress(Refusal):
            later = goal.later_cases(name, start + delay, len(recurrence) - 1)
            check_recurrence(later, name, recurrence, lemmas, both_ways=False)
            return delay
    raise Refusal("the recurrence is never shown to be valid")
