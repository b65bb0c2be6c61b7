"""A sum or product over conditions, such as 1 <= i < j <= n, as nested ones over ranges."""

from __future__ import annotations

from collections.abc import Sequence, Set
from itertools import pairwise, product
from typing import NamedTuple

from flint import fmpq

from conjcheck.arithmetic.values import UNIT, ZERO
from conjcheck.errors import ClaimError
from conjcheck.formula.calculus.sums import Repeated
from conjcheck.formula.tree import (
    ORDERINGS,
    Add,
    And,
    Compare,
    Divide,
    Divides,
    Member,
    Multiply,
    Name,
    Negate,
    Node,
    Numeral,
    Power,
    Property,
    call,
    conjuncts,
    rational_value,
)
from conjcheck.formula.tree.written import WrittenRange


class NoStart(ClaimError):
    def __init__(self, index: str) -> None:
        super().__init__(f"{index} may start at 0 or at 1: write 0 <= {index} or 1 <= {index}")
        self.index = index


class _Bound(NamedTuple):
    """Σ slope·term ≤ 0, or < 0. A term is a name, a larger formula, or "" for the number 1."""

    slopes: dict[str, fmpq]
    is_strict: bool


def over_conditions(
    kind: type[Repeated], body: Node, conditions: Sequence[Node], outside: Set[str]
) -> Node:
    """`outside` holds the names that occur anywhere else in the claim."""
    indices = indices_of(conditions, body, outside)
    tests = [x for each in conditions for test in conjuncts(each) for x in without_abs(test)]
    terms: dict[str, Node] = {}
    bounds: list[_Bound] = []
    filters = []
    for test in tests:
        if set(indices).isdisjoint(test.free):
            raise ClaimError(f"{test.text()} is no condition on the index {', '.join(indices)}")
        linear = _bounds(test, indices, terms)
        bounds += linear
        is_spent = (linear and test.relation) or (isinstance(test, Member) and test.label == "Z")
        filters += [] if is_spent else [test]
    pending = [x for each in conditions for x in conjuncts(each) if not _ends_at_infinity(x)]
    for depth, index in reversed(list(enumerate(indices))):
        own = [x for x in filters if index in x.free]
        filters = [x for x in filters if x not in own]
        lower = [x for x in bounds if x.slopes.get(index, 0) < 0]
        upper = [x for x in bounds if x.slopes.get(index, 0) > 0]
        bounds = [x for x in bounds if not x.slopes.get(index)]
        # What the inner index needs in order to exist bounds the outer ones.
        implied = (_eliminated(index, *pair) for pair in product(lower, upper))
        bounds += [x for x in implied if _is_news(x, bounds, indices[:depth])]
        low, high = (_end(x, index, terms, indices) for x in (lower, upper))
        is_whole_line = any(isinstance(x, Member) and index in x.free for x in tests)
        for divisor, multiple in (x.parts for x in own if _is_divisor(x, index)):
            is_power = (divisor.parts[0] if isinstance(divisor, Power) else divisor).label == index
            form = _linear(divisor, indices, terms)
            if is_power or (form and abs(form[index]) >= 1):
                size: Node = call("Abs", multiple)
                size = Add(size, Numeral(abs(form[""]))) if form and "" in form else size
                high = high or size
                low = low or (
                    Negate(size) if is_whole_line else Numeral(UNIT) if is_power else None
                )
        if low is None and not is_whole_line:
            raise NoStart(index)
        if high is None and any(
            x.relation in ("=", *ORDERINGS)
            and index in x.parts[0].free
            and not x.parts[0].calls("gcd", "Mod")
            for x in own
        ):
            raise ClaimError(f"the range of {index} needs an end: write {index} <= ... as well")
        ends = low or Negate(call("oo")), high or call("oo")
        body = kind(body, *ends, And(*own), label=index)
        stated = [x for x in pending if index in x.free]
        pending = [x for x in pending if x not in stated]
        # A divisor is positive by convention, and no condition says so.
        if low and high and not any(_is_divisor(x, index) for x in own):
            body = body.rebuilt([*body.parts, WrittenRange(*stated)])
    return body


def indices_of(conditions: Sequence[Node], body: Node, outside: Set[str]) -> list[str]:
    chains = [conjuncts(x) for x in conditions if len(conjuncts(x)) > 1]
    found = [
        one.parts[1].label
        for chain in chains
        for one, other in pairwise(chain)
        if one.relation in ORDERINGS
        and isinstance(one.parts[1], Name)
        and one.parts[1] is other.parts[0]
    ]
    in_chains = set(found)
    for chain in chains:
        for end in (chain[0].parts[0], chain[-1].parts[-1]):
            if isinstance(end, Name) and end.label in set(body.free) - outside - in_chains - {"oo"}:
                raise ClaimError(
                    f"{end.label} may be an index too: if so, end the chain with < oo, and if not, "
                    f'state a condition such as "{end.label} >= 1"'
                )
    tests = [x for each in conditions for x in conjuncts(each)]
    for test in tests:
        subject = _subject(test)
        if subject is None or subject in found:
            continue
        if _only_bounds_another(test, tests) and (subject in outside or subject not in body.free):
            continue
        is_a_bound = test.relation in (">", ">=") and isinstance(test.parts[1], Name)
        if is_a_bound and subject in outside and subject not in body.free:
            raise ClaimError(f"{subject} may be an index or a bound: give each index a range")
        if subject not in outside or {*found}.isdisjoint(test.free):
            found.append(subject)
        elif isinstance(test, Divides) and in_chains.isdisjoint(test.free):
            raise ClaimError(
                f"{subject} may be an index or not: write a sum of its own for it, or "
                f"Mod({test.parts[1].text()}, {subject}) = 0"
            )
    for equation in (x for each in conditions for x in conjuncts(each) if x.relation == "="):
        if any(x.calls("gcd", "Mod") for x in equation.parts) or not found:
            continue
        others = [x for x in equation.free if x not in found]
        unsure = [x for x in others if x in body.free]
        if new := [x for x in unsure if x not in outside]:
            found += new
        elif len(others) > 1 and unsure:
            raise ClaimError(f"{unsure[0]} may be an index or not: give each index a range")
    for name in (x for x in body.free if x not in found and x not in outside):
        if sum(name in test.free for test in tests) > 1:  # so it may have both its bounds here
            found.append(name)
    # Beside a chain, a letter with two bounds of its own and no other use is an index too.
    apart = [x for x in conditions if x.relation in ORDERINGS]
    in_a_chain = {name for chain in chains for test in chain for name in test.free}
    for name in (x for x in And(*apart).free if chains and x not in {*in_a_chain, *outside}):
        if sum(name in test.free for test in apart) > 1:
            found.append(name)
    if not found:
        raise ClaimError("no index is named: write a range such as (k, 1, n), 1 <= k <= n or d | n")
    return list(dict.fromkeys(found))


def _only_bounds_another(test: Node, tests: Sequence[Node]) -> bool:
    """Whether it is the n >= k beside k >= 1: nothing else speaks of n, and k has a range."""
    if test.relation not in ORDERINGS:
        return False
    others = [x for x in tests if x is not test]
    has_range = any(_subject(x) in test.parts[1].free for x in others)
    return has_range and all(_subject(test) not in x.free for x in others)


def _subject(test: Node) -> str | None:
    """The variable that a condition is about: the d of d^2 | n, or the k of k >= 1 or 1 <= k."""
    if isinstance(test, Divides):
        return next(iter(test.parts[0].free), None)
    if not (isinstance(test, Property | Member) or test.relation in ORDERINGS):
        return None
    side = next((x for x in test.parts if x.free), test)
    side = side.parts[0] if side.calls("Abs") else side
    return side.label if isinstance(side, Name) else None


def _is_divisor(test: Node, index: str) -> bool:
    return (
        isinstance(test, Divides)
        and test.parts[0].free == (index,)
        and index not in test.parts[1].free
    )


def without_abs(test: Node) -> list[Node]:
    if test.relation in ("<", "<=") and test.parts[0].calls("Abs"):
        inner, end = test.parts[0].parts[0], test.parts[1]
        return [Compare(x, end, label=test.label) for x in (inner, Negate(inner))]
    return [test]


def _bounds(test: Node, indices: Sequence[str], terms: dict[str, Node]) -> list[_Bound]:
    if isinstance(test, Property) and test.label == "prime" and isinstance(test.parts[0], Name):
        terms[test.parts[0].label] = test.parts[0]
        return [_Bound({"": fmpq(2), test.parts[0].label: -UNIT}, False)]
    if test.relation not in ("=", *ORDERINGS):
        return []
    if _ends_at_infinity(test):
        return [_Bound({}, False)]
    gap = _linear(Add(test.parts[0], Negate(test.parts[1])), indices, terms)
    signs = {"<": (1,), ">": (-1,), "=": (1, -1)}[test.label[0]]
    strict = test.label in ("<", ">")
    return [] if gap is None else [_Bound(_scaled(gap, fmpq(k)), strict) for k in signs]


def _ends_at_infinity(test: Node) -> bool:
    return any(x.text().lstrip("-") in ("oo", "inf", "infinity") for x in test.parts)


def _linear(node: Node, indices: Sequence[str], terms: dict[str, Node]) -> dict[str, fmpq] | None:
    if not node.free and (value := rational_value(node, {})) is not None:
        return {"": value}
    if isinstance(node, Add | Negate):
        parts = [_linear(part, indices, terms) for part in node.parts]
        if None in parts:
            return None
        total = _added(*filter(None, parts))
        return _scaled(total, -UNIT) if isinstance(node, Negate) else total
    if isinstance(node, Name) or set(indices).isdisjoint(node.free):
        terms[node.text()] = node
        return {node.text(): UNIT}
    varying = [part for part in node.parts if part.free]
    is_scaled = isinstance(node, Multiply) or (isinstance(node, Divide) and not node.parts[1].free)
    if is_scaled and len(varying) == 1 and (inner := _linear(varying[0], indices, terms)):
        rest = node.rebuilt([Numeral(UNIT) if x.free else x for x in node.parts])
        if (factor := rational_value(rest, {})) is not None:
            return _scaled(inner, factor)
    return None


def _scaled(slopes: dict[str, fmpq], factor: fmpq) -> dict[str, fmpq]:
    return {term: factor * slope for term, slope in slopes.items()}


def _added(*forms: dict[str, fmpq]) -> dict[str, fmpq]:
    sums = {term: sum((x.get(term, ZERO) for x in forms), ZERO) for form in forms for term in form}
    return {term: slope for term, slope in sums.items() if slope}


def _eliminated(index: str, lower: _Bound, upper: _Bound) -> _Bound:
    forms = (_scaled(x.slopes, 1 / abs(x.slopes[index])) for x in (lower, upper))
    return _Bound(_added(*forms), False)


def _is_news(bound: _Bound, known: Sequence[_Bound], indices: Sequence[str]) -> bool:
    """An implied bound is wanted only on a side that has no other."""
    index = next((x for x in reversed(indices) if bound.slopes.get(x)), None)
    if index is None:
        return False
    return not any(x.slopes.get(index, 0) * bound.slopes[index] > 0 for x in known)


def _end(
    bounds: Sequence[_Bound], index: str, terms: dict[str, Node], indices: Sequence[str]
) -> Node | None:
    ends: dict[str, Node] = {}
    for slopes, is_strict in bounds:
        side = 1 if slopes[index] > 0 else -1
        rest = _scaled({x: a for x, a in slopes.items() if x != index}, -1 / slopes[index])
        is_whole = all(a.q == 1 and x in ("", *indices) for x, a in rest.items())
        end = _written(_added(rest, {"": fmpq(-side * (is_strict and is_whole))}), terms)
        if is_strict and not is_whole:
            step = Numeral(UNIT)
            end = (
                Add(call("ceiling", end), Negate(step))
                if side > 0
                else Add(call("floor", end), step)
            )
        ends[end.text()] = end
    if len(ends) > 1:
        return call("Min" if side > 0 else "Max", *ends.values())
    return next(iter(ends.values()), None)


def _written(slopes: dict[str, fmpq], terms: dict[str, Node]) -> Node:
    parts: list[Node] = []
    for term, slope in sorted(slopes.items(), key=lambda pair: (not pair[0], pair[1] < 0)):
        size: Node = Numeral(abs(slope))
        size = size if not term else terms[term] if abs(slope) == 1 else Multiply(size, terms[term])
        parts.append(size if slope > 0 else Negate(size))
    return Add(*parts) if len(parts) > 1 else next(iter(parts), Numeral(ZERO))
