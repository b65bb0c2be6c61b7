"""Points that meet a claim's conditions, built one variable at a time.

Each variable is drawn along a line, with the places where a condition changes as landmarks. One
that an equation fixes is solved for.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import count, islice, product
from random import Random
from typing import Any

from flint import acb, fmpq

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import BallField, Effort
from conjcheck.arithmetic.field import ACTIVE
from conjcheck.arithmetic.gaussian import Exact, parts
from conjcheck.arithmetic.values import IMAGINARY, UNIT, ZERO, Value
from conjcheck.engine import candidates
from conjcheck.engine.instance import Instance
from conjcheck.engine.witnesses import Point, resolved
from conjcheck.formula.evaluation import Scope, evaluate, failures, is_member
from conjcheck.formula.landmarks import linear_parts, solutions
from conjcheck.formula.parser import call
from conjcheck.formula.syntax import RELATIONS, Node, degree, difference, number

#: Candidates for a variable, given a scope that holds the values chosen before it.
Chooser = Callable[[str, Scope], Iterable[Any]]

SMALL_INTEGERS = 1000
_ATTEMPTS = 30
_MOST_IN_A_FINITE_DOMAIN = 200_000
_EFFORT_FOR_A_POINT = 200_000
_FAILED = (ZeroDivisionError, v.Unresolved)


class Points:
    def __init__(self, instance: Instance, random: Random) -> None:
        self._sets, self._unknowns, self._random = instance.sets, instance.unknowns, random
        conditions = instance.conditions
        self._solved = _assign_equations(conditions, self._sets)
        drawn = sorted(
            (x for x in self._sets if x not in self._solved), key=lambda x: self._sets[x] != "Z"
        )
        self._order = [*drawn, *self._solved]
        #: Each condition is tested as soon as its last variable has a value.
        self._tests: dict[str | None, list[Node]] = {x: [] for x in (None, *self._order)}
        for condition in conditions:
            self._tests[max(condition.free, key=self._order.index, default=None)].append(condition)
        statement = getattr(instance.claim.body, "node", None)
        formulas = [*conditions, *([statement] if statement else [])]
        self._linear = {x: linear_parts(formulas, x)[:12] for x in self._order}
        self._crossings: dict[Any, list[Value]] = {}
        self.integers = [x for x in drawn if self._sets[x] == "Z"]
        #: The work that building points has taken.
        self.spent = 0.0

    def given(self, values: Mapping[str, Any]) -> Point | None:
        """With these values, and ordinary ones for the rest."""
        return self._build(
            lambda x, scope: [values[x]] if x in values else self._draws(x, scope, False)
        )

    def drawn(self, *, aimed: bool) -> Point | None:
        # With everything extreme at once, few points could be evaluated.
        chosen = self._random.choice(self._order)
        return self._build(
            lambda x, scope: self._draws(
                x, scope, aimed and (x == chosen or self._random.random() < 0.4)
            )
        )

    def simple(self) -> Iterator[Point | None]:
        lists = {x: candidates.SIMPLE[self._sets[x]] for x in self._order if x not in self._solved}
        for ranks in _shells(len(lists), max(map(len, lists.values()), default=1)):
            pairs = list(zip(lists, ranks, strict=True))
            if all(rank < len(lists[x]) for x, rank in pairs):
                yield self.given({x: lists[x][rank] for x, rank in pairs})

    def small_integers(self) -> Iterator[Point | None]:
        """Every combination, outwards from 0 or from the nearest bound."""
        for ranks in _shells(len(self.integers), 2 * SMALL_INTEGERS + 1) if self.integers else ():
            rank = dict(zip(self.integers, ranks, strict=True))
            yield self._build(
                lambda x, scope: (
                    _ranked(rank[x], *self._range(x, scope))
                    if x in rank
                    else self._draws(x, scope, False)
                )
            )

    def finite_domain(self) -> list[dict[str, Any]] | None:
        """The values of a domain that plain bounds make finite. Other conditions may thin it."""
        if len(self.integers) < len(self._order):
            return None
        found: list[dict[str, Any]] = [{}]
        for x in self._order:
            longer: list[dict[str, Any]] = []
            for values in found:
                with self._scope() as scope:
                    scope.values |= values
                    low, high = self._range(x, scope)
                if (
                    low is None
                    or high is None
                    or len(longer) + high - low > _MOST_IN_A_FINITE_DOMAIN
                ):
                    return None
                longer += [values | {x: fmpq(k)} for k in range(low, high + 1)]
            found = longer
        return sorted(
            found, key=lambda values: sorted((abs(int(x.p)) for x in values.values()), reverse=True)
        )

    def admitted(self, values: Mapping[str, Any]) -> Point | None:
        """As `given` with every value, except that a condition that cannot be decided raises."""
        with self._scope() as scope:
            scope.values |= values
            try:
                tests = (test for tests in self._tests.values() for test in tests)
                holds = not any(any(failures(test, scope, sure=True)) for test in tests)
            except ZeroDivisionError:
                return None
        return [values[x] for x in self._unknowns] if holds else None

    @contextmanager
    def _scope(self) -> Iterator[Scope]:
        field = BallField(256, Effort(_EFFORT_FOR_A_POINT))
        token = ACTIVE.set(field)
        try:
            with field.working_at(256):
                yield Scope(field, {})
        finally:
            ACTIVE.reset(token)
            self.spent += 40 + _EFFORT_FOR_A_POINT - field.effort.left

    def _build(self, choose: Chooser) -> Point | None:
        point: dict[str, Any] = {}
        with self._scope() as scope:
            if not self._passes(None, scope):
                return None
            for x in self._order:
                options = self._roots(x, point, scope) if x in self._solved else None
                for value in islice(choose(x, scope) if options is None else options, _ATTEMPTS):
                    scope.field.effort.left -= 15
                    with suppress(*_FAILED):
                        scope.values[x] = resolved([value], scope.field)[0]
                        solved = None if options is None else self._solved[x]
                        if is_member(scope.values[x], self._sets[x]) and self._passes(
                            x, scope, solved
                        ):
                            point[x] = value
                            break
                    scope.values.pop(x, None)
                else:
                    return None
        return [point[x] for x in self._unknowns]

    def _passes(self, x: str | None, scope: Scope, solved: Node | None = None) -> bool:
        tests = (test for test in self._tests[x] if test is not solved)
        try:
            return not any(any(failures(test, scope, sure=True)) for test in tests)
        except _FAILED:
            return False

    def _roots(self, x: str, point: Mapping[str, Any], scope: Scope) -> list[Any] | None:
        """Of the equation that fixes x, or None if any value meets it here."""
        equation = difference(*self._solved[x].parts)
        known = {
            y: value if isinstance(value, Node) else number(value) for y, value in point.items()
        }

        def plain(formula: Node) -> Node:
            value = evaluate(formula, scope)
            return formula if type(value) is acb else number(value)

        def combined(*terms: tuple[fmpq, Node]) -> Node:
            return plain(Node("+", tuple(Node("*", (number(k), node)) for k, node in terms)))

        try:
            low, c, high = (
                plain(equation.replaced(known | {x: number(fmpq(k))})) for k in (-1, 0, 1)
            )
            half = fmpq(1, 2)
            b = combined((half, high), (-half, low))
            a = (
                number(ZERO)
                if degree(equation, x) == 1
                else combined((half, high), (half, low), (-UNIT, c))
            )
            if a.label == 0:
                roots = None if b.label == 0 else [Node("/", (Node("neg", (c,)), b))]
            else:
                root = call(
                    "sqrt", combined((UNIT, Node("*", (b, b))), (fmpq(-4), Node("*", (a, c))))
                )
                roots = [
                    Node("/", (combined((-half, b), (sign, root)), a)) for sign in (half, -half)
                ]
            if roots is None:
                return None
            self._random.shuffle(roots)
            return [node.label if node.kind == "number" else node for node in map(plain, roots)]
        except _FAILED:
            return []

    def _range(self, x: str, scope: Scope) -> tuple[int | None, int | None]:
        """Integers that hold all values which the linear conditions on x allow."""
        lows, highs = [], []
        for test in self._tests[x]:
            gap = difference(*test.parts) if test.kind in RELATIONS and test.kind != "!=" else None
            if gap is not None and degree(gap, x) == 1:
                with suppress(*_FAILED):
                    at = scope.binding(x).function_of(gap)
                    start, slope = at(ZERO), v.subtract(at(UNIT), at(ZERO))
                    root = v.negate(v.divide(start, slope))
                    ends = (
                        (root, root)
                        if type(root) is fmpq
                        else [parts(candidates.near(root))[0] + k for k in (-1, 1)]
                    )
                    upper = (v.sign(slope) > 0) == test.kind.startswith("<")
                    highs += [int(ends[1].floor())] * (upper or test.kind == "=")
                    lows += [int(ends[0].ceil())] * (not upper or test.kind == "=")
        return max(lows, default=None), min(highs, default=None)

    def _draws(self, x: str, scope: Scope, aimed: bool) -> Iterator[Value]:
        random, letter = self._random, self._sets[x]
        marks = solutions(self._linear[x], x, scope, (0, 1, -1) if aimed else (0,))
        marks = [mark for mark in marks if type(mark) is not v.Infinity]
        earlier = [value for value in scope.values.values() if candidates.belongs(value, letter)]
        if aimed and earlier and random.random() < 0.12:
            yield random.choice((v.negate, lambda same: same))(random.choice(earlier))
        for attempt in count():
            base, along = self._line(letter, marks, aimed, attempt)
            landmarks = [v.divide(v.subtract(mark, base), along) for mark in marks]
            if aimed or attempt >= 6:
                landmarks += self._boundaries(x, scope, base, along)
            if letter == "Z" and attempt >= 20 and not aimed:
                # Scanning finds what a congruence or a primality condition leaves.
                first = candidates.ordinary(random, letter, landmarks, 6)
                scan = (first + k for k in range(1200))
                yield next((k for k in scan if self._admits(x, k, scope)), first)
            elif aimed or (
                attempt >= 12
                and any(test.kind != "!=" and "=" in test.kind for test in self._tests[x])
                and attempt % 2
            ):
                exactly = [mark for mark in landmarks if candidates.belongs(mark, "R")]
                t = (
                    random.choice(exactly)
                    if exactly and not aimed
                    else candidates.aimed(random, "R" if letter == "C" else letter, landmarks)
                )
                point = v.add(base, v.multiply(along, t))
                yield candidates.near(point) if type(point) is acb else point
            else:
                t = candidates.ordinary(random, letter, landmarks, attempt)
                yield base + along * t

    def _admits(self, x: str, value: Value, scope: Scope) -> bool:
        scope.values[x] = value
        return self._passes(x, scope)

    def _line(
        self, letter: str, marks: list[Value], aimed: bool, attempt: int
    ) -> tuple[Exact, Exact]:
        """A point and a direction."""
        random = self._random
        if letter != "C":
            return ZERO, UNIT
        centre = candidates.near(random.choice([ZERO, *marks])) if aimed or attempt >= 6 else ZERO
        kind = random.random()
        if (aimed or attempt >= 6) and kind < 0.55:
            return centre, UNIT if kind < 0.2 else candidates.direction(random)
        offset = (
            candidates.aimed(random, "Q", []) if aimed else candidates.ordinary(random, "Q", [], 0)
        )
        offset = offset / (1 + attempt % 3)
        return (
            (centre + IMAGINARY * offset, UNIT)
            if random.random() < 0.6
            else (centre + offset, IMAGINARY)
        )

    def _boundaries(self, x: str, scope: Scope, base: Exact, along: Exact) -> list[Value]:
        """Where the relations in the conditions on x change, along a line."""
        found = []
        for relation in (r for test in self._tests[x] for r in test.walk() if r.kind in RELATIONS):
            others = tuple(
                v.text(scope.values[y]) for y in relation.free if y != x and y in scope.values
            )
            if x in relation.free and len(others) == len(relation.free) - 1:
                key = (id(relation), base, along, others)
                if key not in self._crossings:
                    at = scope.binding(x).function_of(difference(*relation.parts))
                    self._crossings[key] = _zeros(lambda t: v.real_part(at(base + along * t)))
                found += self._crossings[key]
        return found


def _zeros(function: Callable[[fmpq], Value]) -> list[Value]:
    """By the secant method, which is exact for a function made of linear pieces."""
    found: list[Value] = []
    for a, b in ((fmpq(1, 1000), fmpq(1, 500)), (fmpq(1), fmpq(2)), (fmpq(-1), fmpq(-2))):
        with suppress(*_FAILED):
            before, value = function(a), function(b)
            for _ in range(30):
                step = v.divide(v.multiply(value, b - a), v.subtract(value, before))
                root = v.subtract(b, step)
                root = (
                    root
                    if type(root) is fmpq and v.height(root) < 200
                    else candidates.near(v.ball(root))
                )
                a, b, before, value = b, root, value, function(root)
                if value == 0 or abs(a - b) < fmpq(1, 10**32):
                    found.append(b)
                    break
    return list(dict.fromkeys(found))


def _assign_equations(conditions: list[Node], sets: Mapping[str, str]) -> dict[str, Node]:
    """A variable to solve each equation for, in an order in which each can be solved."""
    solved: dict[str, Node] = {}
    for equation in (c for c in conditions if c.kind == "="):
        used = {x for other in solved.values() for x in other.free}
        degrees = {x: degree(difference(*equation.parts), x) for x in reversed(equation.free)}
        usable = [x for x, found in degrees.items() if found in (1, 2) and x not in used]
        if usable:
            solved[min(usable, key=lambda x: (sets[x] in "ZQ", degrees[x]))] = equation
    return solved


def _ranked(rank: int, low: int | None, high: int | None) -> list[fmpq]:
    start = max(low or 0, 0) if high is None or high >= 0 else high
    value = start + (rank + 1) // 2 * (1 if rank % 2 else -1)
    return (
        []
        if (low is not None and value < low) or (high is not None and value > high)
        else [fmpq(value)]
    )


def _shells(length: int, limit: int) -> Iterator[tuple[int, ...]]:
    """All tuples of numbers below a limit, by their largest entry."""
    if not length:
        yield ()
    for top in range(limit):
        for first in range(length):
            before, after = [range(top)] * first, [range(top + 1)] * (length - first - 1)
            yield from product(*before, [top], *after)
