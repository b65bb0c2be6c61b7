"""A claim at given sizes, evaluated at given values."""

from __future__ import annotations

import linecache
import re
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, product
from math import inf, prod
from random import Random
from typing import Any, TypeAlias

from flint import fmpq

from conjcheck.arithmetic.ball_field import BallField
from conjcheck.arithmetic.field import ACTIVE, Field, Foreign
from conjcheck.arithmetic.gaussian import exact_text
from conjcheck.arithmetic.number import Number
from conjcheck.arithmetic.values import ZERO, Undefined
from conjcheck.arithmetic.whole import Whole
from conjcheck.claims.claim import Claim
from conjcheck.claims.domains import Generic, Searchable
from conjcheck.claims.objects import MatrixValue
from conjcheck.claims.size import Sizes
from conjcheck.claims.watch import Watch, foreign_among
from conjcheck.errors import ClaimError
from conjcheck.formula.tree import (
    Compare,
    Logical,
    Name,
    Numeral,
    PythonCall,
    Scope,
    conjuncts,
)
from conjcheck.places import shown_path
from conjcheck.relations.comparisons import Comparison
from conjcheck.relations.relation import UNYIELDED, Excluded, Relation
from conjcheck.search.space import Space

#: A value for each discrete parameter.
Case: TypeAlias = tuple[Any, ...]

_MOST_CASES = 1_000_000
_MOST_CASES_AT_A_POINT = 4096
_SAMPLED_CASES, _SAMPLED_OBJECTS = 1024, 200
_SEARCHED = ("holds", "at_most", "less_than", "congruent")
#: Products of terms, past which a proof is given up where sampling does the main work.
_SYMBOLIC_WORK = 3_000_000


class LeftOut(Undefined):
    """`assume` leaves out a point. Like a pole it has no outcome, but it is meant to have none."""


@dataclass(frozen=True)
class Mismatch:
    case: Case
    relation: Relation
    comparison: Comparison
    place: str
    code: str | None
    #: Whether the relation speaks of generic values, so that one point says little.
    is_generic: bool


class Instance:
    """An `Experiment` for the arithmetics. After each evaluation it knows what went wrong."""

    def __init__(self, claim: Claim, sizes: Sizes, random: Random) -> None:
        claim = claim.at_sizes(sizes)
        self.claim, self.sizes = claim, sizes
        self._names = {
            name: [name] if d.count is None else [f"{name}[{k}]" for k in range(d.length(sizes))]
            for name, d in claim.numeric.items()
        }
        domains = {x: claim.numeric[name] for name, names in self._names.items() for x in names}
        self.unknowns = list(domains)
        #: Z, Q, R or C, for each unknown.
        self.sets = {x: "C" if isinstance(d, Generic) else d.letter for x, d in domains.items()}
        self.avoided = [d.avoid if isinstance(d, Generic) else None for d in domains.values()]
        self.non_zero = {k for k, avoided in enumerate(self.avoided) if avoided is not None}
        #: Where the values of integer unknowns are read, which a body takes as ints.
        self.point: Sequence[Any] | None = None
        self.symbolic_work = _SYMBOLIC_WORK if claim.is_bounded else inf
        self.finite_sets = {name: d.at(sizes) for name, d in claim.discretes.items()}
        sets = self.finite_sets.values()
        most = _MOST_CASES_AT_A_POINT if self.unknowns else _MOST_CASES
        searchable = [each for each in sets if isinstance(each, Searchable)]
        #: Whether it is tried case by case, by `engine/climbing.py`.
        self.is_climbed = bool(searchable) and not self.unknowns
        is_listed = all(each.is_listed for each in searchable)
        self.exhaustive = is_listed and prod(each.cardinality() for each in sets) <= most
        count = _SAMPLED_CASES if not searchable else _SAMPLED_OBJECTS
        self.cases: list[Case] = (
            list(product(*sets))
            if self.exhaustive
            else [tuple(each.sample(random) for each in sets) for _ in range(count)]
        )
        #: Lets the search for a hint change the comparisons that a given line yields.
        self.adjust: Callable[[str, Comparison], Comparison] | None = None
        self.mismatch: Mismatch | None = None
        self.comparisons = 0
        #: The arguments that are matrices, of which a point may hold only a factor.
        self.matrices: dict[str, MatrixValue] = {}
        #: The cases that `assume` left out.
        self.excluded = 0
        self.branched = False
        #: Whether every relation so far was an equation, which one random point tests well.
        self.is_equation = getattr(claim.body, "is_equation", True)
        #: It stays once seen, since a cache may hide it later.
        self.foreign: Foreign | None = None
        if what := foreign_among(self.cases[:_SAMPLED_CASES]):
            self.foreign = Foreign(f"{what} is a value of a parameter")
        calls = (call.label[0] for condition in claim.where for call in condition.find(PythonCall))
        self._watch = Watch([claim.body, *calls])

    @property
    def place(self) -> str:
        return self.claim.file and f"{shown_path(self.claim.file)}:{self.claim.line}"

    @cached_property
    def space(self) -> Space:
        # A formula with a permutation in it has no value at a point of the numbers alone.
        statement = None if self.finite_sets else getattr(self.claim.body, "node", None)
        return Space(self.sets, self._conditions(), statement)

    def _conditions(self) -> list[Logical]:
        """In the unknowns alone. A condition on a tuple applies to each of its entries."""
        sizes = {name: Numeral(fmpq(size)) for name, size in self.sizes.items()}
        found: list[Logical] = []
        for condition in self.claim.where:
            tuples = [x for x in condition.free if self._names.get(x, [x]) != [x]]
            for entries in product(*(self._names[x] for x in tuples)):
                found += conjuncts(
                    condition.replaced(sizes | dict(zip(tuples, map(Name, entries), strict=True)))
                )
        for unknown, avoided in zip(self.unknowns, self.avoided, strict=True):
            values = [] if avoided is None else [ZERO, *sorted(avoided, key=exact_text)]
            found += [Compare(Name(unknown), Numeral(value), label="!=") for value in values]
        return found

    def grouped(self, values: Iterable[Any]) -> dict[str, Any]:
        """One value for each unknown, as the parameters take them."""
        rest = iter(values)
        return {
            name: next(rest) if names == [name] else tuple(islice(rest, len(names)))
            for name, names in self._names.items()
        }

    def holds(
        self,
        field: Field,
        values: Sequence[Any],
        cases: Iterable[Case] | None = None,
        *,
        special: bool = False,
        closely: bool = False,
    ) -> bool:
        """At a `special` point, relations about generic values are passed over.

        Watching `closely` shows whether rounding or overflow may have decided the outcome.
        """
        token = ACTIVE.set(field)
        try:
            while True:
                with self._watch.watching(closely=closely):
                    self._replay_conditions(field, values)
                    result = self._holds(field, values, cases, special)
                if not self._watch.refresh():
                    return result
        finally:
            ACTIVE.reset(token)
            field.branched |= field.typed and "Z" in self.sets.values()
            self.branched |= field.branched
            field.foreign = field.foreign or self.foreign
            self.foreign = field.foreign and Foreign(field.foreign.what)

    def _replay_conditions(self, field: Field, values: Sequence[Any]) -> None:
        """A float in a condition may be all that admits a point, so the watch must see it."""
        if isinstance(field, BallField) and self._python_conditions:
            scope = Scope.in_balls(field, self.space.named(values))
            for condition in self._python_conditions:
                condition.failure(scope, sure=False)

    @cached_property
    def _python_conditions(self) -> list[Logical]:
        has_any = any(any(each.find(PythonCall)) for each in self.claim.where)
        return [c for c in self.space.conditions if any(c.find(PythonCall))] if has_any else []

    def _holds(
        self, field: Field, values: Sequence[Any], cases: Iterable[Case] | None, special: bool
    ) -> bool:
        self.mismatch, self.comparisons, self.excluded = None, 0, 0
        numbers: list[Any] = [Number(field, value) for value in values]
        for k, letter in enumerate(self.sets.values()):
            if letter == "Z" and self.point is not None:
                numbers[k] = Whole(self.point[k].p)
        arguments = {**self.sizes, **self.grouped(numbers)}
        for name, domain in self.claim.variables.items():
            arguments[name] = domain.as_an_argument(arguments[name], self.sizes)
        self.matrices = {x: y for x, y in arguments.items() if isinstance(y, MatrixValue)}
        pole = None
        for case in self.cases if cases is None else cases:
            try:
                self.mismatch = self._evaluate(arguments, case, special)
            except ZeroDivisionError as error:
                pole = pole or error  # a later case may still be a counterexample
            except Excluded:
                self.excluded += 1
            if self.mismatch is not None:
                return False
        if pole is not None:
            raise pole
        if self.excluded and values and not self.comparisons:
            raise LeftOut("assume() leaves it out")
        return True

    def _evaluate(self, arguments: dict[str, Any], case: Case, special: bool) -> Mismatch | None:
        unyielded: set[Relation] = set()
        token = UNYIELDED.set(unyielded)
        try:
            pairs = zip(self.finite_sets.items(), case, strict=True)
            arguments = arguments | {x: each.as_an_argument(value) for (x, each), value in pairs}
            if not all(holds(arguments) for holds in self.claim.case_conditions):
                raise Excluded
            result = self.claim.body(**arguments)
            for relation in _relations(result):
                unyielded.discard(relation)
                comparisons = relation._comparisons
                if self.claim.read_as is None and relation._name in _SEARCHED:
                    self.is_equation = False
                if self.adjust is not None:
                    place = self._place(result)
                    comparisons = [self.adjust(place, each) for each in comparisons]
                for comparison in comparisons:
                    self.comparisons += 1
                    generic = comparison.generic and bool(self.unknowns)
                    if not (special and generic) and not comparison.holds():
                        return Mismatch(
                            case,
                            relation,
                            comparison,
                            self._place(result),
                            self._code(result),
                            generic,
                        )
        finally:
            UNYIELDED.reset(token)
        if unyielded:
            name = min(relation._name for relation in unyielded)
            raise ClaimError(f"a relation was made and never checked: write `yield {name}(...)`")
        return None

    def _code(self, result: Any) -> str | None:
        """The whole `yield` at which a body stands, on one line."""
        frame = getattr(result, "gi_frame", None)
        if self.claim.read_as is not None or frame is None:
            return None
        first, last, _, _ = next(islice(frame.f_code.co_positions(), frame.f_lasti // 2, None))
        lines = linecache.getlines(frame.f_code.co_filename)[(first or 1) - 1 : last or 0]
        return re.sub(r"(?<=[(\[]) | (?=[)\]])", "", " ".join("".join(lines).split())) or None

    def _place(self, result: Any) -> str:
        frame = getattr(result, "gi_frame", None)
        if self.claim.read_as is not None or frame is None:
            return self.place
        return f"{shown_path(frame.f_code.co_filename)}:{frame.f_lineno}"


def _relations(result: Any) -> Iterator[Relation]:
    if result is None:
        return
    for item in result if isinstance(result, Iterator | list | tuple) else [result]:
        if isinstance(item, Relation):
            yield item
            continue
        advice = (
            "write `yield from` to pass on several relations"
            if isinstance(item, Iterator | list)
            else "write equal(a, b) for a == b, or holds(...) for a predicate"
        )
        error = ClaimError(f"a claim must yield relations, not {type(item).__name__}: {advice}")
        if isinstance(result, Generator):
            result.throw(error)  # so that the message points at the user's `yield`
        raise error
