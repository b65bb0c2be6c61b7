"""What a claim's conditions say about one variable: its roots, its bounds and its boundaries."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any

from flint import acb, fmpq

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.gaussian import parts
from conjcheck.arithmetic.values import UNIT, ZERO, Value
from conjcheck.formula.ranges import without_abs
from conjcheck.formula.tree import (
    ORDERINGS,
    Add,
    Compare,
    Divide,
    Multiply,
    Name,
    Negate,
    Node,
    Numeral,
    Or,
    Power,
    Property,
    Scope,
    call,
    difference,
)
from conjcheck.search import candidates
from conjcheck.search.roots import is_analytic_in, is_rational_in, roots_of

#: The least and the largest value of each integer variable, where known.
Box = dict[str, list[int | None]]

_MOST_ROOTS = 60
FAILED = (ZeroDivisionError, v.Unresolved)


def roots(
    relation: Node, x: str, letter: str, point: Mapping[str, Any], scope: Scope
) -> list[Any] | None:
    """Of an equation in x, whose set has this letter. None if x must be drawn, and then tested."""
    equation: Node = difference(*relation.parts)
    known = {y: value if isinstance(value, Node) else Numeral(value) for y, value in point.items()}

    if (exponent := _exponent_of(relation, x)) is not None:
        return _roots_of_unity(exponent.replaced(known), relation.parts[1].replaced(known), scope)
    if equation.degree(x) not in (1, 2):
        equation = relation.parts[0] if relation.parts[1].label == 0 else equation
        return roots_of(equation.replaced(known), x, scope, is_complex=letter == "C")

    def plain(formula: Node) -> Node:
        value = formula.at(scope)
        return formula if type(value) is acb else Numeral(value)

    def combined(*terms: tuple[fmpq, Node]) -> Node:
        scaled = [_scaled(k, node) for k, node in terms if node.label != 0]
        return plain(Add(*scaled) if len(scaled) > 1 else next(iter(scaled), Numeral(ZERO)))

    try:
        low, c, high = (plain(equation.replaced(known | {x: Numeral(fmpq(k))})) for k in (-1, 0, 1))
        half = fmpq(1, 2)
        b = combined((half, high), (-half, low))
        a = (
            Numeral(ZERO)
            if equation.degree(x) == 1
            else combined((half, high), (half, low), (-UNIT, c))
        )
        found: list[Node] | None
        if a.label == 0:
            found = None if b.label == 0 else [Divide(Negate(c), b)]
        else:
            root = call("sqrt", combined((UNIT, Multiply(b, b)), (fmpq(-4), Multiply(a, c))))
            found = [_over(combined((-half, b), (sign, root)), a) for sign in (half, -half)]
        if found is None:
            return None
        return [node.label if isinstance(node, Numeral) else node for node in map(plain, found)]
    except FAILED:
        return []


def integer_range(
    tests: Sequence[Node], x: str, box: Box, scope: Scope
) -> tuple[int | None, int | None]:
    """Integers that hold all values which the linear conditions on x allow."""
    low, high = box.get(x, (None, None))
    lows, highs = ([] if end is None else [end] for end in (low, high))
    for test in tests:
        gap = (
            difference(*test.parts) if isinstance(test, Compare) and test.relation != "!=" else None
        )
        if gap is not None and gap.degree(x) == 1:
            with suppress(*FAILED):
                at = gap.as_function(scope.binding(x))
                start, slope = at(ZERO), v.subtract(at(UNIT), at(ZERO))
                root = v.negate(v.divide(start, slope))
                ends = (
                    (root, root)
                    if type(root) is fmpq
                    else [parts(candidates.near(root))[0] + k for k in (-1, 1)]
                )
                upper = (v.sign(slope) > 0) == test.label.startswith("<")
                highs += [int(ends[1].floor())] * (upper or test.relation == "=")
                lows += [int(ends[0].ceil())] * (not upper or test.relation == "=")
    return max(lows, default=None), min(highs, default=None)


def zeros(function: Callable[[fmpq], Value]) -> list[Value]:
    """By the secant method, which is exact for a function made of linear pieces."""
    found: list[Value] = []
    for a, b in ((fmpq(1, 1000), fmpq(1, 500)), (fmpq(1), fmpq(2)), (fmpq(-1), fmpq(-2))):
        with suppress(*FAILED):
            before, value = function(a), function(b)
            for _ in range(30):
                step = v.divide(v.multiply(value, b - a), v.subtract(value, before))
                root = v.subtract(b, step)
                root = (
                    root
                    if type(root) is fmpq and v.height(root) < 200
                    else parts(candidates.near(v.ball(root)))[0]
                )
                a, b, before, value = b, root, value, function(root)
                if value == 0 or abs(a - b) < fmpq(1, 10**32):
                    found.append(b)
                    break
    return list(dict.fromkeys(found))


def assign_equations(conditions: Sequence[Node], sets: Mapping[str, str]) -> dict[str, Node]:
    """A variable to solve each equation for, in an order in which each can be solved."""
    solved: dict[str, Node] = {}
    for equation in (c for c in conditions if c.relation == "="):
        used = {x for other in solved.values() for x in other.free}
        gap = difference(*equation.parts)
        degrees = {x: gap.degree(x) for x in reversed(equation.free)}
        usable = [
            x
            for x, found in degrees.items()
            if x not in used
            and (
                found in (1, 2)
                or _exponent_of(equation, x)
                or (sets[x] != "Z" and (is_rational_in(gap, x) or is_analytic_in(gap, x)))
            )
        ]
        if usable:
            # One in a narrower set would seldom come out in it.
            ranks = {
                x: (sets[x] in "ZQ", not is_rational_in(gap, x), sets[x] == "R", degrees[x] or 3)
                for x in usable
            }
            solved[min(usable, key=ranks.__getitem__)] = equation
    return solved


def _exponent_of(equation: Node, x: str) -> Node | None:
    """The n of x^n = c, where that is no quadratic."""
    left, right = equation.parts
    if (
        not isinstance(left, Power)
        or left.parts[0].label != x
        or x in (*left.parts[1].free, *right.free)
    ):
        return None
    return None if left.degree(x) in (1, 2) else left.parts[1]


def _roots_of_unity(exponent: Node, constant: Node, scope: Scope) -> list[Any]:
    found: list[Any] = []
    with suppress(*FAILED):
        n = v.whole(exponent.at(scope)) or 0
        for k in range(min(abs(n), _MOST_ROOTS)):
            turn = call("exp", Numeral(v.times_pi(v.IMAGINARY * fmpq(2 * k, n))))
            size = Power(constant, Numeral(fmpq(1, n)))
            root = turn if constant.label == 1 else Multiply(size, turn)
            value = root.at(scope)
            found.append(root if type(value) is acb else value)
    return found


def _scaled(factor: fmpq, node: Node) -> Node:
    if isinstance(node, Numeral):
        return Numeral(v.multiply(factor, node.label))
    return node if factor == 1 else Multiply(Numeral(factor), node)


def _over(top: Node, bottom: Node) -> Node:
    return top if bottom.label == 1 else Divide(top, bottom)


def integer_box(conditions: Sequence[Node], integers: list[str], scope: Scope) -> Box:
    """Bounds that linear conditions pass from one variable to another, as 0 <= k <= n does to n."""
    rows = []
    for test in (x for condition in conditions for x in without_abs(condition)):
        if test.relation in (*ORDERINGS, "=") and set(test.free) <= set(integers):
            gap = difference(*test.parts)
            if gap.degree(*integers) == 1:
                with suppress(*FAILED):
                    points = [{x: fmpq(int(x == y)) for x in gap.free} for y in ("", *gap.free)]
                    start, *ends = (gap.at(Scope.in_balls(scope.field, point)) for point in points)
                    if all(type(value) is fmpq for value in (start, *ends)):
                        slopes = {
                            x: end - start
                            for x, end in zip(gap.free, ends, strict=True)
                            if end != start
                        }
                        signs = {"<": (1,), ">": (-1,), "=": (1, -1)}[test.label[0]]
                        is_whole = all(a.q == 1 for a in (start, *ends))
                        step = int(is_whole and test.label in ("<", ">"))
                        rows += [
                            (sign * start + step, {x: sign * a for x, a in slopes.items()})
                            for sign in signs
                        ]
    primes = {
        x.parts[0].label for x in conditions if isinstance(x, Property) and x.label == "prime"
    }
    box: Box = {x: [2 if x in primes else None, None] for x in integers}
    # Each row says: start + Σ slope·x ≤ 0.
    for start, slopes in rows * (len(integers) + 1):
        for x, slope in slopes.items():
            others = [(a, box[y][a < 0]) for y, a in slopes.items() if y != x]
            if all(end is not None for _, end in others):
                bound = -(start + sum(a * end for a, end in others)) / slope
                end, tighter = (int(bound.floor()), min) if slope > 0 else (int(bound.ceil()), max)
                known = box[x][slope > 0]
                box[x][slope > 0] = end if known is None else tighter(end, known)
    return box


def listed_values(conditions: Sequence[Node], scope: Scope) -> dict[str, list[Value]]:
    """Of each variable that is in a set such as {1/2, 2}."""
    found = {}
    for condition in (c for c in conditions if isinstance(c, Or) and len(c.free) == 1):
        pairs = [part.parts for part in condition.parts if part.relation == "="]
        if len(pairs) == len(condition.parts) and all(
            isinstance(a, Name) and not b.free for a, b in pairs
        ):
            with suppress(*FAILED):
                values = [b.at(scope) for _, b in pairs]
                if acb not in map(type, values):
                    found[condition.free[0]] = list(dict.fromkeys(values))
    return found
