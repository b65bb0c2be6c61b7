"""What a formula shows of its variables: which are integers, which are real, and their bounds."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence, Set
from typing import NamedTuple

from flint import fmpq

from conjcheck.formula.syntax import BINDERS, Node, difference, number, slope

#: The letters that people use for integers without saying so.
COUNTING = re.compile(r"[i-nMN][0-9]*")

_ORDERINGS = ("<", "<=", ">", ">=")
#: These make a real number of a complex one, so what is inside them is not ordered.
_REAL_PARTS = ("Abs", "re", "im", "arg")
#: Nobody applies these to a variable that is real.
_FOR_COMPLEX = ("re", "im", "arg", "conjugate")


class Finding(NamedTuple):
    letter: str
    #: To follow "n is an integer, as it is".
    reason: str


def inferred_sets(nodes: Sequence[Node]) -> dict[str, Finding]:
    """For the variables that can only be integers, or only real."""
    complex_ = {x for node in nodes for x in _inside(node, _FOR_COMPLEX)}
    found: dict[str, Finding] = {}
    for part, bound, finding in (x for node in nodes for x in _demands(node, frozenset())):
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
        if part.kind == "call" and part.label.counts:
            found.update(part.free)
        elif part.kind == "^" and part.parts[0].kind == "neg" and not part.parts[0].free:
            found.update(part.parts[1].free)
    return found


def inferred_bounds(
    statement: Node, conditions: Sequence[Node], integers: Set[str]
) -> Iterator[tuple[Node, str]]:
    """Conditions, with reasons, that keep unbounded integers where the statement has a meaning."""
    stated = {side for condition in conditions for side in _bounded_sides(condition)}
    for low, high, reason in _ranges(statement, frozenset()):
        gap = difference(high, low)
        slopes = {x: slope(gap, x) for x in gap.free}
        open_ended = [
            x
            for x, rate in slopes.items()
            if rate and x in integers and (x, rate > 0) not in stated
        ]
        if open_ended:
            yield Node(">=", (high, low)), reason


def _bounded_sides(condition: Node) -> Iterator[tuple[str, bool]]:
    """Each variable that a condition bounds, and whether from below."""
    for x in condition.free:
        rate = slope(difference(*condition.parts), x) if condition.kind in _ORDERINGS else None
        if rate:
            yield x, (rate > 0) == condition.kind.startswith(">")
        elif condition.kind in (*_ORDERINGS, "or") or _is_primality(condition):
            yield from ((x, True), (x, False))


def _is_primality(condition: Node) -> bool:
    return condition.any(lambda x: x.kind == "call" and x.label.name == "isprime")


def _ranges(node: Node, bound: frozenset[str]) -> Iterator[tuple[Node, Node, str]]:
    """Pairs of which the second must be at least the first, where no index takes part."""
    found: list[tuple[Node, Node, str]] = []
    if node.kind in ("Sum", "Product"):
        found += [(node.parts[1], node.parts[2], f"so that the {node.kind.lower()} has a term")]
    elif node.kind == "Derivative":
        found += [(number(fmpq(0)), node.parts[1], "as the order of a derivative")]
    elif node.kind == "call" and node.label.least is not None:
        found += [(number(fmpq(node.label.least)), node.parts[0], f"as {node.label.name} needs")]
    yield from (each for each in found if bound.isdisjoint(each[0].free + each[1].free))
    for k, part in enumerate(node.parts):
        yield from _ranges(part, _bound_in(node, k, bound))


def _bound_in(node: Node, index: int, bound: frozenset[str]) -> frozenset[str]:
    return bound | {node.label} if node.kind in BINDERS and index == 0 else bound


def _demands(node: Node, bound: frozenset[str]) -> Iterator[tuple[Node, frozenset[str], Finding]]:
    """The parts that must be integers or real, with the indices that are bound there."""
    for k, part in enumerate(node.parts):
        if node.kind in ("Sum", "Product") and k:
            yield part, bound, Finding("Z", f"in a limit of a {node.kind.lower()}")
        elif node.kind == "Derivative" and k:
            yield part, bound, Finding("Z", "in the order of a derivative")
        elif node.kind == "congruent":
            yield part, bound, Finding("Z", "in a congruence")
        elif node.kind == "call" and node.label.set_at(k) != "C":
            yield part, bound, Finding(node.label.set_at(k), f"in an argument of {node.label.name}")
        elif node.kind in _ORDERINGS:
            yield part, bound, Finding("R", "ordered")
        yield from _demands(part, _bound_in(node, k, bound))


def _reached(node: Node, letter: str) -> set[str]:
    """The variables that a demand on a value passes down to: not those in floor(x) or |z|."""
    if node.kind == "name":
        return {node.label}
    if node.kind == "call":
        rounds = node.label.sets == "R" and node.label.name not in ("Mod", "Min", "Max")
        stops = _REAL_PARTS if letter == "R" else _FOR_COMPLEX
        if node.label.name in stops or (rounds and letter == "Z"):
            return set()
    return {x for part in node.parts for x in _reached(part, letter)} & {*node.free}


def _inside(node: Node, functions: Sequence[str]) -> set[str]:
    calls = (x for x in node.walk() if x.kind == "call" and x.label.name in functions)
    return {name for each in calls if each.parts[0].kind == "name" for name in each.free}
