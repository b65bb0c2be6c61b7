"""Points that meet a claim's conditions, built one variable at a time.

Each variable is drawn along a line, with the places where a condition changes as landmarks. One
that an equation fixes is solved for.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from itertools import count, islice, product
from random import Random
from typing import Any

from flint import acb, fmpq

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import BallField, Effort
from conjcheck.arithmetic.field import ACTIVE
from conjcheck.arithmetic.gaussian import Exact
from conjcheck.arithmetic.values import IMAGINARY, UNIT, ZERO, Value
from conjcheck.formula.calculus.landmarks import low_degree_parts, solutions
from conjcheck.formula.tree import (
    Compare,
    Logical,
    Node,
    Scope,
    difference,
    is_member,
)
from conjcheck.search import candidates
from conjcheck.search.candidates import GUIDED_ATTEMPT, WIDENED_ATTEMPT
from conjcheck.search.conditions import (
    FAILED,
    Box,
    assign_equations,
    integer_box,
    integer_range,
    listed_values,
    roots,
    zeros,
)
from conjcheck.search.roots import is_rational_in
from conjcheck.search.space import Point, Space, resolved, value_text

#: Candidates for a variable, given a scope that holds the values chosen before it.
Chooser = Callable[[str, Scope], Iterable[Any]]

_ATTEMPTS = 30
_MOST_ENDS = 6
_MOST_IN_A_FINITE_DOMAIN = 200_000
_EFFORT_FOR_A_POINT = 200_000
# The work of Python itself, which no field counts: for a point, a candidate, and a scanned integer.
_COST_OF_A_POINT, _COST_OF_A_CANDIDATE, _COST_OF_A_SCANNED = 40, 15, 25
#: The linear and quadratic parts of a formula whose roots are looked at, for each variable.
_MOST_PARTS = 12
#: How often a variable is aimed as well as the chosen one, or made ± an earlier one.
_ALSO_AIMED, _LIKE_AN_EARLIER = 0.4, 0.12
#: Once this many draws have failed, integers are tried in a row.
_SCANNING_ATTEMPT, _SCANNED_IN_A_ROW = 20, 1200
#: Of the aimed lines in the plane: those along the real axis, and those through a landmark.
_ALONG_THE_AXIS, _THROUGH_A_LANDMARK = 0.2, 0.55
#: Of the other lines, the horizontal ones.
_HORIZONTAL = 0.6
#: Just beside a landmark, and still well within the first precision.
_BESIDE = 10**20


class Points:
    def __init__(self, space: Space, random: Random) -> None:
        self._sets, self._unknowns, self._random = space.sets, list(space.sets), random
        conditions = list(space.conditions)
        self._solved = assign_equations(conditions, self._sets)
        drawn = sorted(
            (x for x in self._sets if x not in self._solved), key=lambda x: self._sets[x] != "Z"
        )
        #: Whether an equation may have other roots than those that are found.
        self._may_lack_roots = not all(
            is_rational_in(difference(*equation.parts), x) for x, equation in self._solved.items()
        )
        self.has_unsolved_equation = self._may_lack_roots or any(
            c.relation == "="
            and c.free
            and c not in self._solved.values()
            and all(self._sets[x] != "Z" for x in c.free)
            for c in conditions
        )
        self._order = [*drawn, *self._solved]
        #: Each condition is tested as soon as its last variable has a value.
        self._tests: dict[str | None, list[Logical]] = {x: [] for x in (None, *self._order)}
        for condition in conditions:
            self._tests[max(condition.free, key=self._order.index, default=None)].append(condition)
        formulas: list[Node] = [*conditions, *filter(None, [space.statement])]
        formulas += [
            difference(*r.parts) for f in formulas for r in f.walk() if isinstance(r, Compare)
        ]
        self._parts = {x: low_degree_parts(formulas, x)[:_MOST_PARTS] for x in self._order}
        self._crossings: dict[Any, list[Value]] = {}
        self._known_roots: dict[tuple[str, ...], list[Any] | None] = {}
        self.drawn_variables = drawn
        self.integers = [x for x in drawn if self._sets[x] == "Z"]
        #: The work that building points has taken.
        self.spent = 0.0
        with self._scope() as scope:
            self._box = integer_box(conditions, self.integers, scope)
            self._listed = listed_values(conditions, scope)

    def given(self, values: Mapping[str, Any], *, aimed: bool = False) -> Point | None:
        """With these values, and drawn ones for the rest."""
        return self._build(
            lambda x, scope: [values[x]] if x in values else self._draws(x, scope, aimed)
        )

    def has_finitely_many(self, x: str) -> bool:
        """Whether a variable's values are listed, or lie between fixed integers."""
        return x in self._listed or None not in self._box.get(x, [None])

    @property
    def is_finite(self) -> bool:
        return not self._may_lack_roots and all(map(self.has_finitely_many, self.drawn_variables))

    def drawn(self, *, aimed: bool) -> Point | None:
        # With everything extreme at once, few points could be evaluated.
        chosen = self._random.choice(self._order)
        return self._build(
            lambda x, scope: self._draws(
                x, scope, aimed and (x == chosen or self._random.random() < _ALSO_AIMED)
            )
        )

    def simple(self) -> Iterator[Point | None]:
        lists = {x: candidates.SIMPLE[self._sets[x]] for x in self._order if x not in self._solved}
        for ranks in _shells(len(lists), max(map(len, lists.values()), default=1)):
            pairs = list(zip(lists, ranks, strict=True))
            if all(rank < len(lists[x]) for x, rank in pairs):
                yield self.given({x: lists[x][rank] for x, rank in pairs})

    def ends(self, sides: Sequence[int]) -> Iterator[Point | None]:
        """Each variable in turn at each of its landmarks (side 0), or just beside it."""
        for chosen, side, k in product(self._order, sides, range(_MOST_ENDS)):

            def choose(x: str, scope: Scope) -> Iterable[Any]:
                if x != chosen:
                    return self._draws(x, scope, False)
                marks = solutions(self._parts[x], x, scope) + self._boundaries(x, scope, ZERO, UNIT)
                exact = [mark for mark in marks if type(mark) not in (acb, v.Infinity)]
                step = fmpq(side, 1 if self._sets[x] == "Z" else _BESIDE)
                beside = [
                    candidates.near(mark) + step for mark in marks if type(mark) is not v.Infinity
                ]
                return list(dict.fromkeys(beside if side else exact))[k : k + 1]

            yield self._build(choose)

    def small_integers(self, most: int) -> Iterator[Point | None]:
        """In all combinations, outwards from 0 or the nearest bound. Other variables are drawn."""
        for ranks in islice(_shells(len(self.integers), most), most) if self.integers else ():
            rank = dict(zip(self.integers, ranks, strict=True))
            yield self._build(
                lambda x, scope: (
                    _ranked(rank[x], *self._range(x, scope))
                    if x in rank
                    else self._draws(x, scope, False)
                )
            )

    def box_of_all(self) -> Box:
        """For a space of integers alone, those that are solved for included."""
        with self._scope() as scope:
            tests = [test for each in self._tests.values() for test in each]
            box = integer_box(tests, self._unknowns, scope)
            alone = {x: [test for test in tests if test.free == (x,)] for x in self._unknowns}
            return {x: [*integer_range(alone[x], x, box, scope)] for x in self._unknowns}

    @property
    def has_lists(self) -> bool:
        return bool(self._listed)

    def round_integers(self) -> Iterator[Point | None]:
        for value, x in product(candidates.ROUND, self.integers):
            yield self.given({x: fmpq(value)})

    def finite_domain(self) -> list[dict[str, Any]] | None:
        """The values of a domain that plain bounds make finite. Other conditions may thin it."""
        if {*self._order} - {*self.integers, *self._listed}:
            return None
        found: list[dict[str, Any]] = [{}]
        for x in self._order:
            if x in self._listed:
                found = [values | {x: value} for values in found for value in self._listed[x]]
                continue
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
            found,
            key=lambda values: sorted((abs(int(values[x].p)) for x in self.integers), reverse=True),
        )

    def admitted(self, values: Mapping[str, Any]) -> Point | None:
        """As `given` with every value, except that a condition that cannot be decided raises."""
        with self._scope() as scope:
            scope.values |= values
            try:
                tests = (test for tests in self._tests.values() for test in tests)
                holds = not any(test.failure(scope, sure=True) for test in tests)
            except ZeroDivisionError:
                return None
        return [values[x] for x in self._unknowns] if holds else None

    @contextmanager
    def _scope(self) -> Iterator[Scope]:
        field = BallField(256, Effort(_EFFORT_FOR_A_POINT))
        token = ACTIVE.set(field)
        try:
            with field.working_at(256):
                yield Scope.in_balls(field)
        finally:
            ACTIVE.reset(token)
            self.spent += _COST_OF_A_POINT + _EFFORT_FOR_A_POINT - field.effort.left

    def _build(self, choose: Chooser) -> Point | None:
        point: dict[str, Any] = {}
        with self._scope() as scope:
            if not self._passes(None, scope):
                return None
            for x in self._order:
                options = self._roots(x, point, scope) if x in self._solved else None
                for value in islice(choose(x, scope) if options is None else options, _ATTEMPTS):
                    scope.field.effort.left -= _COST_OF_A_CANDIDATE
                    with suppress(*FAILED):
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

    def _roots(self, x: str, point: Mapping[str, Any], scope: Scope) -> list[Any] | None:
        """In a random order. They are kept, since the same equation comes up again and again."""
        equation = self._solved[x]
        key = (x, *(value_text(point[y]) for y in equation.free if y != x))
        if key not in self._known_roots:
            self._known_roots[key] = roots(equation, x, self._sets[x], point, scope)
        found = self._known_roots[key]
        return None if found is None else self._random.sample(found, len(found))

    def _passes(self, x: str | None, scope: Scope, solved: Node | None = None) -> bool:
        tests = (test for test in self._tests[x] if test is not solved)
        try:
            return not any(test.failure(scope, sure=True) for test in tests)
        except FAILED:
            return False

    def _range(self, x: str, scope: Scope) -> tuple[int | None, int | None]:
        return integer_range(self._tests[x], x, self._box, scope)

    def _draws(self, x: str, scope: Scope, aimed: bool) -> Iterator[Value]:
        random, letter = self._random, self._sets[x]
        yield from random.sample(listed := self._listed.get(x, []), len(listed))
        marks = solutions(self._parts[x], x, scope, (0, 1, -1) if aimed else (0,))
        marks = [mark for mark in marks if type(mark) is not v.Infinity]
        earlier = [value for value in scope.values.values() if candidates.belongs(value, letter)]
        if aimed and earlier and random.random() < _LIKE_AN_EARLIER:
            yield random.choice((v.negate, lambda same: same))(random.choice(earlier))
        for attempt in count():
            base, along = self._line(letter, marks, aimed, attempt)
            landmarks = [v.divide(v.subtract(mark, base), along) for mark in marks]
            if aimed or attempt >= GUIDED_ATTEMPT:
                landmarks += self._boundaries(x, scope, base, along)
            if letter == "Z" and attempt == _SCANNING_ATTEMPT:
                # Scanning finds what a congruence or a primality condition leaves.
                first = (
                    candidates.aimed(random, letter, landmarks)
                    if aimed
                    else candidates.ordinary(random, letter, landmarks, GUIDED_ATTEMPT)
                )
                scan = (first + k for k in range(_SCANNED_IN_A_ROW) if scope.field.effort.left > 0)
                yield next((k for k in scan if self._admits(x, k, scope)), first)
            elif aimed or (
                attempt >= WIDENED_ATTEMPT
                and any(test.relation in ("=", "<=", ">=") for test in self._tests[x])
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
        scope.field.effort.left -= _COST_OF_A_SCANNED
        return self._passes(x, scope)

    def _line(
        self, letter: str, marks: list[Value], aimed: bool, attempt: int
    ) -> tuple[Exact, Exact]:
        """A point and a direction."""
        random = self._random
        if letter != "C":
            return ZERO, UNIT
        centre = (
            candidates.near(random.choice([ZERO, *marks]))
            if aimed or attempt >= GUIDED_ATTEMPT
            else ZERO
        )
        kind = random.random()
        if (aimed or attempt >= GUIDED_ATTEMPT) and kind < _THROUGH_A_LANDMARK:
            return centre, UNIT if kind < _ALONG_THE_AXIS else candidates.direction(random)
        offset = (
            candidates.aimed(random, "Q", []) if aimed else candidates.ordinary(random, "Q", [], 0)
        )
        offset = offset / (1 + attempt % 3)
        return (
            (centre + IMAGINARY * offset, UNIT)
            if random.random() < _HORIZONTAL
            else (centre + offset, IMAGINARY)
        )

    def _boundaries(self, x: str, scope: Scope, base: Exact, along: Exact) -> list[Value]:
        """Where the relations in the conditions on x change, along a line."""
        found = []
        for relation in (
            r for test in self._tests[x] for r in test.walk() if isinstance(r, Compare)
        ):
            others = tuple(
                v.text(scope.values[y]) for y in relation.free if y != x and y in scope.values
            )
            # Off the real axis, a zero of its real part does not solve an equation.
            is_telling = relation.label not in ("=", "!=") or type(base + along) is fmpq
            if is_telling and x in relation.free and len(others) == len(relation.free) - 1:
                key = (id(relation), base, along, others)
                if key not in self._crossings:
                    at = difference(*relation.parts).as_function(scope.binding(x))
                    self._crossings[key] = zeros(lambda t: v.real_part(at(base + along * t)))
                found += self._crossings[key]
        return found


def _ranked(rank: int, low: int | None, high: int | None) -> list[fmpq]:
    """The integers of a range by their distance from 0, the positive one first."""
    start = max(low or 0, 0) if high is None or high >= 0 else high
    below, above = (rank if end is None else abs(end - start) for end in (low, high))
    if (
        (low is not None and start < low)
        or (high is not None and start > high)
        or rank > below + above
    ):
        return []
    if rank <= 2 * (both := min(below, above)):
        return [fmpq(start + (rank + 1) // 2 * (1 if rank % 2 else -1))]
    return [fmpq(start + (rank - both) * (1 if above > below else -1))]


def _shells(length: int, limit: int) -> Iterator[tuple[int, ...]]:
    """All tuples of numbers below a limit, by their largest entry."""
    if not length:
        yield ()
    for top in range(limit):
        for first in range(length):
            before, after = [range(top)] * first, [range(top + 1)] * (length - first - 1)
            yield from product(*before, [top], *after)
