"""What a formula shows of its variables: which are integers, which are real, and their bounds."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence, Set

from flint import fmpq

from conjcheck.arithmetic.values import ZERO
from conjcheck.formula.objects.predicates import PolynomialPredicate
from conjcheck.formula.tree import (
    ORDERINGS,
    SETS,
    Call,
    Compare,
    Demand,
    Member,
    Name,
    Negate,
    Node,
    Numeral,
    Or,
    Power,
    call,
    difference,
    rational_value,
    slope,
)
from conjcheck.formula.tree.written import Written
from conjcheck.special.table import CONSTANT_NAMES

LOWER_CASE_CONSTANTS = {"e": "E", "i": "I"}
#: The letters that people use for integers without saying so.
COUNTING = re.compile(r"[i-nMN][0-9]*")

#: A condition that still holds this far out bounds nothing on that side.
_FAR = fmpq(1000)
#: These make a real number of a complex one, so what is inside them is not ordered.
_REAL_PARTS = ("Abs", "re", "im", "arg")
#: Nobody applies these to a variable that is real.
_FOR_COMPLEX = ("re", "im", "arg", "conjugate")


def constants_among(names: Iterable[str], variables: Set[str]) -> dict[str, Node]:
    return {
        name: call(LOWER_CASE_CONSTANTS.get(name, name))
        for name in names
        if name not in variables and (name in CONSTANT_NAMES or name in LOWER_CASE_CONSTANTS)
    }


def declared_sets(conditions: Iterable[Node]) -> dict[str, str]:
    declared: dict[str, str] = {}
    for condition in conditions:
        if isinstance(condition, Member) and isinstance(condition.parts[0], Name):
            variable = condition.parts[0].label
            declared[variable] = min(condition.label, declared.get(variable, "C"), key=SETS.index)
    return declared


def inferred_sets(nodes: Sequence[Node]) -> dict[str, Demand]:
    """For the variables that can only be integers, or only real."""
    complex_ = {x for node in nodes for x in _inside(node, _FOR_COMPLEX)}
    found: dict[str, Demand] = {}
    for part, bound, demand in (x for node in nodes for x in _demands(node)):
        for name in _reached(part, demand.letter) - bound:
            # What counts is an integer, even in the numerator of a fraction.
            is_counting = demand.letter == "Q" and COUNTING.fullmatch(name)
            finding = demand._replace(letter="Z") if is_counting else demand
            if finding.letter != "R" and SETS.index(finding.letter) < SETS.index(
                found.get(name, "C")[0]
            ):
                found[name] = finding
            elif name not in complex_:
                found.setdefault(name, finding)
    return found


def likely_integers(nodes: Sequence[Node]) -> set[str]:
    """The variables that could be any number, but that people mostly mean as integers."""
    found = {x for node in nodes for x in node.free if COUNTING.fullmatch(x)}
    for part in (part for node in nodes for part in node.walk()):
        if isinstance(part, Call) and part.label.counts:
            found.update(part.free)
        elif (
            isinstance(part, Power) and isinstance(part.parts[0], Negate) and not part.parts[0].free
        ):
            found.update(part.parts[1].free)
    return found


def inferred_bounds(
    statement: Node, conditions: Sequence[Node], unstated: Set[str]
) -> Iterator[tuple[Compare, str]]:
    """Conditions, with reasons, that keep unbounded variables where the statement has a meaning."""
    stated = bounded_sides(conditions)
    for low, high, reason in _ranges(statement):
        gap = difference(high, low)
        rates = {x: slope(gap, x) for x in gap.free if x in unstated}
        # In n^2 or floor(n/2), the variable is meant to count upwards too.
        unbounded = [
            x for x, rate in rates.items() if rate != 0 and (x, (rate or 1) > 0) not in stated
        ]
        if unbounded and not gap.any(lambda x: x.calls("oo")):
            yield Compare(high, low, label=">="), reason
            yield from (
                (Compare(Name(x), Numeral(ZERO), label=">="), reason)
                for x in unbounded
                if rates[x] is None
            )


def bounded_sides(conditions: Sequence[Node]) -> set[tuple[str, bool]]:
    """Each variable that a condition bounds, and whether from below."""
    return {side for condition in conditions for side in _bounded_sides(condition)}


def _bounded_sides(condition: Node) -> Iterator[tuple[str, bool]]:
    for x in condition.free:
        if condition.relation in ORDERINGS:
            for from_below in (True, False):
                gap = rational_value(
                    difference(*condition.parts), {x: _FAR * (-1 if from_below else 1)}
                )
                rate = slope(difference(*condition.parts), x)
                excess = gap if rate is None else rate * (-1 if from_below else 1)
                if excess is None or (excess > 0) == condition.label.startswith("<"):
                    yield x, from_below
        elif condition.relation == "=" or isinstance(condition, Or) or _is_primality(condition):
            yield from ((x, True), (x, False))


def _is_primality(condition: Node) -> bool:
    return condition.any(lambda x: x.calls("isprime"))


def _ranges(statement: Node) -> Iterator[tuple[Node, Node, str]]:
    """Those in which no index takes part."""
    for node, bound in _with_indices(statement):
        yield from (x for x in node.least_values() if bound.isdisjoint(x[0].free + x[1].free))


def _with_indices(
    node: Node, bound: frozenset[str] = frozenset()
) -> Iterator[tuple[Node, frozenset[str]]]:
    """Every node, with the variables that are bound there."""
    yield node, bound
    for k, part in enumerate(node.parts):
        if not isinstance(part, Written):
            yield from _with_indices(part, bound | {*node.binds(k)})


def _demands(tree: Node) -> Iterator[tuple[Node, frozenset[str], Demand]]:
    for node, bound in _with_indices(tree):
        for k, part in enumerate(node.parts):
            if demand := node.demand(k):
                yield part, bound | {*node.binds(k)}, demand
        if isinstance(node, PolynomialPredicate):
            for power, inner in _with_indices(node.parts[0]):
                if isinstance(power, Power) and node.label[1] in power.parts[0].free:
                    yield (
                        power.parts[1],
                        bound | inner,
                        Demand("Z", "in the degree of a polynomial"),
                    )


def _reached(node: Node, letter: str) -> set[str]:
    """The variables that a demand on a value passes down to: not those in floor(x) or |z|."""
    if isinstance(node, Name):
        return {node.label}
    if isinstance(node, Call):
        rounds = node.label.sets == "R" and node.label.name not in ("Mod", "Min", "Max")
        stops = _REAL_PARTS if letter == "R" else _FOR_COMPLEX
        if node.label.name in stops:
            return set()
        if (rounds or node.label.sets == "Q") and letter == "Z":
            return {x for x in node.free if COUNTING.fullmatch(x)}
    return {x for part in node.parts for x in _reached(part, letter)} & {*node.free}


def _inside(node: Node, functions: Sequence[str]) -> set[str]:
    calls = (x for x in node.walk() if x.calls(*functions))
    # Of exp(I*x), the parts are asked for just as well with a real x.
    return {name for each in calls if not each.any(_is_imaginary_unit) for name in each.free}


def _is_imaginary_unit(node: Node) -> bool:
    return node.calls("I") or (isinstance(node, Name) and node.label in ("i", "I"))
