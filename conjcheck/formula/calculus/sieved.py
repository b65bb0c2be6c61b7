"""An infinite sum or product with conditions, as one without.

The zero terms of a sum over odd k would mislead every test of convergence. So a condition must
repeat with some period, from some point on, and each period becomes one term.
"""

from __future__ import annotations

from math import lcm
from typing import Any

from flint import fmpq

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.values import Infinity, Value
from conjcheck.formula.calculus.landmarks import low_degree_parts, solutions
from conjcheck.formula.tree import (
    Add,
    And,
    Compare,
    Congruent,
    Divide,
    Divides,
    Multiply,
    Name,
    Node,
    Not,
    Numeral,
    Or,
    Property,
    Scope,
    call,
    difference,
)

_LONGEST_PERIOD, _LONGEST_HEAD = 240, 10_000
#: The terms of one period can cancel, so each must be seen to shrink this far out.
_FAR = 2**20


def without_tests(node: Any, scope: Scope, low: Value, high: Value) -> Node:
    k, kind = node.label, type(node)
    period = _period(node.condition, k, scope)
    gaps = [difference(*x.parts) for x in node.condition.find(Compare)]
    roots = solutions(low_degree_parts(gaps, k), k, scope)
    reach = max((int(float(abs(v.ball(x)))) + 2 for x in roots), default=0)
    if period > _LONGEST_PERIOD or reach > _LONGEST_HEAD:
        raise v.Unresolved("the condition of an infinite sum repeats too slowly")
    up, down = type(high) is Infinity, type(low) is Infinity
    first = -reach if down else node.end(low, -1, scope)
    last = max(reach, first - 1) if up else node.end(high, 1, scope)
    first = min(first, last + 1)
    pieces = [kind(node.body, _number(first), _number(last), node.condition, label=k)]
    join = Add if node.neutral == 0 else Multiply
    for start, step in [(last + 1, period)] * up + [(first - period, -period)] * down:
        places = [
            Add(Multiply(_number(step), Name(k)), Numeral(index))
            for index in node.indices(scope, start, start + period - 1)
        ]
        terms = [node.body.replaced({k: place}) for place in places]
        if len(terms) > 1:
            _refuse_unless_shrinking(difference(terms[0], Numeral(node.neutral)), k, scope)
        if terms:
            pieces.append(kind(join(*terms), _number(0), call("oo"), label=k))
    return join(*pieces)


def _number(n: int) -> Numeral:
    return Numeral(fmpq(n))


def _refuse_unless_shrinking(term: Node, k: str, scope: Scope) -> None:
    at = term.as_function(scope.binding(k))
    near, far = (abs(v.ball(at(fmpq(place)))) for place in (_FAR // 1024, _FAR))
    if not (2 * far < near or far.is_zero()):
        raise v.Unresolved("it cannot be told whether the terms of a series tend to 0")


def _period(test: Node, k: str, scope: Scope) -> int:
    if k not in test.free:
        return 1
    if isinstance(test, And | Or | Not):
        return lcm(*(_period(part, k, scope) for part in test.parts))
    modulus: Node | None = None
    if isinstance(test, Property) and test.label != "prime":
        modulus, sides = _number(2), test.parts
    elif isinstance(test, Congruent | Divides):
        modulus = test.parts[2 if isinstance(test, Congruent) else 0]
        sides = tuple(part for part in test.parts if part is not modulus)
    elif isinstance(test, Compare):
        left, right = test.parts
        if difference(left, right).degree(k) in (1, 2):
            return 1
        if left.calls("gcd", "Mod") and len(left.parts) == 2 and k not in right.free:
            is_swapped = left.calls("gcd") and k in left.parts[1].free
            modulus, sides = left.parts[not is_swapped], (left.parts[is_swapped],)
    if modulus is not None and k not in modulus.free:
        is_polynomial = all(x.degree(k) is not None and not any(x.find(Divide)) for x in sides)
        if is_polynomial and (length := v.whole(modulus.at(scope))):
            return abs(length)
    raise v.Unresolved(f"an infinite sum or product where {test.text()} cannot be estimated")
