"""What a formula shows of its variables: which are integers, which are real, and their bounds."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence, Set

from conjcheck.formula.tree import (
    ORDERINGS,
    Call,
    Compare,
    Demand,
    Name,
    Negate,
    Node,
    Or,
    Power,
    difference,
    slope,
)

#: The letters that people use for integers without saying so.
COUNTING = re.compile(r"[i-nMN][0-9]*")

#: These make a real number of a complex one, so what is inside them is not ordered.
_REAL_PARTS = ("Abs", "re", "im", "arg")
#: Nobody applies these to a variable that is real.
_FOR_COMPLEX = ("re", "im", "arg", "conjugate")


def inferred_sets(nodes: Sequence[Node]) -> dict[str, Demand]:
    """For the variables that can only be integers, or only real."""
    complex_ = {x for node in nodes for x in _inside(node, _FOR_COMPLEX)}
    found: dict[str, Demand] = {}
    for part, bound, finding in (x for node in nodes for x in _demands(node)):
        for name in _reached(part, finding.letter) - bound:
            if finding.letter == "Z" and found.get(name, ("R",))[0] == "R":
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
    statement: Node, conditions: Sequence[Node], integers: Set[str]
) -> Iterator[tuple[Compare, str]]:
    """Conditions, with reasons, that keep unbounded integers where the statement has a meaning."""
    stated = {side for condition in conditions for side in _bounded_sides(condition)}
    for low, high, reason in _ranges(statement):
        gap = difference(high, low)
        slopes = {x: slope(gap, x) for x in gap.free}
        open_ended = [
            x
            for x, rate in slopes.items()
            if rate and x in integers and (x, rate > 0) not in stated
        ]
        if open_ended:
            yield Compare(high, low, label=">="), reason


def _bounded_sides(condition: Node) -> Iterator[tuple[str, bool]]:
    """Each variable that a condition bounds, and whether from below."""
    for x in condition.free:
        rate = slope(difference(*condition.parts), x) if condition.relation in ORDERINGS else None
        if rate:
            yield x, (rate > 0) == condition.label.startswith(">")
        elif (
            condition.relation in ORDERINGS or isinstance(condition, Or) or _is_primality(condition)
        ):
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
        yield from _with_indices(part, bound | {*node.binds(k)})


def _demands(tree: Node) -> Iterator[tuple[Node, frozenset[str], Demand]]:
    for node, bound in _with_indices(tree):
        for k, part in enumerate(node.parts):
            if demand := node.demand(k):
                yield part, bound | {*node.binds(k)}, demand


def _reached(node: Node, letter: str) -> set[str]:
    """The variables that a demand on a value passes down to: not those in floor(x) or |z|."""
    if isinstance(node, Name):
        return {node.label}
    if isinstance(node, Call):
        rounds = node.label.sets == "R" and node.label.name not in ("Mod", "Min", "Max")
        stops = _REAL_PARTS if letter == "R" else _FOR_COMPLEX
        if node.label.name in stops or (rounds and letter == "Z"):
            return set()
    return {x for part in node.parts for x in _reached(part, letter)} & {*node.free}


def _inside(node: Node, functions: Sequence[str]) -> set[str]:
    calls = (x for x in node.walk() if x.calls(*functions))
    return {name for each in calls if isinstance(each.parts[0], Name) for name in each.free}
