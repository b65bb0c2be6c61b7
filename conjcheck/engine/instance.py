"""A claim at given sizes, evaluated at given values."""

from __future__ import annotations

from collections.abc import Generator, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, product
from math import prod
from random import Random
from typing import Any, TypeAlias

from conjcheck.arithmetic.field import Field
from conjcheck.arithmetic.gaussian import Exact
from conjcheck.arithmetic.number import Number
from conjcheck.claims.claim import Claim
from conjcheck.claims.comparisons import Comparison
from conjcheck.claims.places import shown_path
from conjcheck.claims.relations import UNYIELDED, Relation
from conjcheck.claims.size import Sizes
from conjcheck.errors import ClaimError

#: A value for each discrete parameter.
Case: TypeAlias = tuple[Any, ...]

_MOST_CASES = 1_000_000
_MOST_CASES_AT_A_POINT = 4096
_SAMPLED_CASES = 1024


@dataclass(frozen=True)
class Mismatch:
    case: Case
    relation: Relation
    comparison: Comparison
    place: str


class Instance:
    """An `Experiment` for the arithmetics. After each evaluation it knows what went wrong."""

    def __init__(self, claim: Claim, sizes: Sizes, random: Random) -> None:
        self.claim, self.sizes = claim, sizes
        self._lengths = {name: d.length(sizes) for name, d in claim.generics.items()}
        self.unknowns = [f"{name}[{k}]" for name, n in self._lengths.items() for k in range(n)]
        self.avoided = [
            domain.avoid
            for name, domain in claim.generics.items()
            for _ in range(self._lengths[name])
        ]
        self.finite_sets = {name: d.at(sizes) for name, d in claim.discretes.items()}
        sets = self.finite_sets.values()
        most = _MOST_CASES_AT_A_POINT if self.unknowns else _MOST_CASES
        self.exhaustive = prod(each.cardinality() for each in sets) <= most
        self.cases: list[Case] = (
            list(product(*sets))
            if self.exhaustive
            else [tuple(each.sample(random) for each in sets) for _ in range(_SAMPLED_CASES)]
        )
        self.mismatch: Mismatch | None = None
        self.comparisons = 0
        self.branched = False

    def admits(self, point: Sequence[Exact]) -> bool:
        return all(x and x not in bad for x, bad in zip(point, self.avoided, strict=True))

    def grouped(self, values: Iterable[Any]) -> dict[str, Any]:
        """One value for each unknown, as the Generic parameters take them."""
        rest = iter(values)
        return {
            name: next(rest) if domain.count is None else tuple(islice(rest, self._lengths[name]))
            for name, domain in self.claim.generics.items()
        }

    def holds(
        self,
        field: Field,
        values: Sequence[Any],
        cases: Iterable[Case] | None = None,
        *,
        special: bool = False,
    ) -> bool:
        """At a `special` point, relations about generic values are passed over."""
        self.mismatch, self.comparisons = None, 0
        arguments = {**self.sizes, **self.grouped(Number(field, value) for value in values)}
        pole = None
        for case in self.cases if cases is None else cases:
            try:
                self.mismatch = self._evaluate(arguments, case, special)
            except ZeroDivisionError as error:
                pole = pole or error  # a later case may still be a counterexample
            self.branched |= field.branched
            if self.mismatch is not None:
                return False
        if pole is not None:
            raise pole
        return True

    def _evaluate(self, arguments: dict[str, Any], case: Case, special: bool) -> Mismatch | None:
        unyielded: set[Relation] = set()
        token = UNYIELDED.set(unyielded)
        try:
            result = self.claim.body(**arguments, **dict(zip(self.finite_sets, case, strict=True)))
            for relation in _relations(result):
                unyielded.discard(relation)
                for comparison in relation._comparisons:
                    self.comparisons += 1
                    if not (special and comparison.generic) and not comparison.holds():
                        return Mismatch(case, relation, comparison, self._place(result))
        finally:
            UNYIELDED.reset(token)
        if unyielded:
            name = min(relation._name for relation in unyielded)
            raise ClaimError(f"a relation was made and never checked: write `yield {name}(...)`")
        return None

    def _place(self, result: Any) -> str:
        frame = getattr(result, "gi_frame", None)
        if frame is None:
            return f"{shown_path(self.claim.file)}:{self.claim.line}"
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
