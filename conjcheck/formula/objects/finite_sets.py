"""Permutations and partitions in a formula. The value of such a variable is a tuple of ints."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from flint import fmpq

from conjcheck.algebra.combinatorics import FAMILIES
from conjcheck.arithmetic import values as v
from conjcheck.errors import ClaimError
from conjcheck.formula.tree import Demand, Failure, Level, Logical, Node, Not, Scope, symbol_latex
from conjcheck.formula.tree.operations import last_factor_latex
from conjcheck.relations.descriptions import describe
from conjcheck.special.exact_values import integer

_COST_OF_A_MEMBER = 6


def _set_latex(word: str, size: Node) -> str:
    return rf" \in S_{{{size.latex()}}}" if word == "Permutations" else rf" \vdash {size.latex()}"


class InSet(Logical):
    """A name and a size. Its label is a key of `FAMILIES`. It declares a variable."""

    def demand(self, index: int) -> Demand | None:
        return Demand("Z", f"the size of {self.label}") if index else None

    def failure(self, scope: Scope, *, sure: bool, negated: bool = False) -> Failure | None:
        raise ClaimError(
            f"{self.text()} may only be a condition, or the range of a sum or of exists"
        )

    def as_text(self) -> str:
        return f"{self.parts[0].text()} in {self.label}({self.parts[1].text()})"

    def as_latex(self) -> str:
        return self.parts[0].latex() + _set_latex(self.label, self.parts[1])


class Item(Node):
    """A permutation or a partition, and an index. Its label is a key of `FAMILIES`."""

    @property
    def is_stepped(self) -> bool:
        return True

    def demand(self, index: int) -> Demand | None:
        return Demand("Z", f"in an index of {self.parts[0].text()}") if index else None

    def compute(self, scope: Scope) -> Any:
        entries, k = (
            self.parts[0].at(scope),
            integer(scope.calculator.concrete(self.parts[1].at(scope))),
        )
        if k > len(entries) and self.label == "Partitions":
            return scope.calculator.number(v.ZERO)
        if not 1 <= k <= len(entries):
            raise v.Undefined(f"{self.parts[0].text()} has no entry {k}: its first is entry 1")
        return scope.calculator.number(fmpq(entries[k - 1]))

    def as_text(self) -> str:
        return f"{self.parts[0].text()}[{self.parts[1].text()}]"

    def as_latex(self) -> str:
        return f"{{{self.parts[0].latex()}}}_{{{self.parts[1].latex()}}}"


class Length(Node):
    def compute(self, scope: Scope) -> Any:
        if not isinstance(entries := self.parts[0].at(scope), tuple):
            raise ClaimError(f"{self.text()} needs a permutation or a partition")
        return scope.calculator.number(fmpq(len(entries)))

    def as_text(self) -> str:
        return f"len({self.parts[0].text()})"

    def as_latex(self) -> str:
        return rf"\ell\left({self.parts[0].latex()}\right)"


class OverSet(Node):
    """The body, then the size. Its label is what is done, a key of `FAMILIES`, and the variable."""

    @property
    def is_stepped(self) -> bool:
        return True

    def binds(self, index: int) -> Sequence[str]:
        return () if index == 1 else self.label[2:]

    def demand(self, index: int) -> Demand | None:
        return Demand("Z", f"the size of {self.label[1]}") if index == 1 else None

    def scopes(self, scope: Scope, *, all_of_them: bool) -> Iterator[Scope]:
        """One for each member."""
        family, size = (
            FAMILIES[self.label[1]],
            integer(scope.calculator.concrete(self.parts[1].at(scope))),
        )
        if size < 0:
            raise v.Undefined(f"there are no {self.label[1]} of {size}")
        if all_of_them:
            scope.calculator.allow_terms(family.count(size))
        inner = replace(scope, values=dict(scope.values), steady=None)
        for member in family.members(size):
            if scope.has_balls:
                scope.field.effort.spend(_COST_OF_A_MEMBER)
            inner.values[self.label[2]] = member
            yield inner

    @property
    def _range_text(self) -> str:
        return f"{self.label[2]} in {self.label[1]}({self.parts[1].text()})"

    @property
    def _range_latex(self) -> str:
        return symbol_latex(self.label[2]) + _set_latex(self.label[1], self.parts[1])


class TotalOverSet(OverSet):
    """A "Sum" or a "Product". Any further parts are conditions on the member."""

    def compute(self, scope: Scope) -> Any:
        calculator, is_sum = scope.calculator, self.label[0] == "Sum"
        tests: Any = self.parts[2:]
        total = calculator.number(v.ZERO if is_sum else v.UNIT)
        for inner in self.scopes(scope, all_of_them=True):
            if all(test.is_true(inner) for test in tests):
                pair = (total, self.parts[0].at(inner))
                total = calculator.total(pair) if is_sum else calculator.product(pair)
        return total

    def as_text(self) -> str:
        ranges = ", ".join([self._range_text, *map(Node.text, self.parts[2:])])
        return f"{self.label[0]}({self.parts[0].text()}, {ranges})"

    def latex_level(self) -> Level:
        return Level.SUM

    def as_latex(self) -> str:
        ranges = r",\ ".join([self._range_latex, *map(Node.latex, self.parts[2:])])
        sign = r"\sum" if self.label[0] == "Sum" else r"\prod"
        return f"{sign}_{{{ranges}}} {last_factor_latex(self.parts[0])}"


class QuantifiedOverSet(OverSet, Logical):
    """An "exists" or a "forall"."""

    level = Level.IMPLICATION

    def failure(self, scope: Scope, *, sure: bool, negated: bool = False) -> Failure | None:
        (word, _, name), body = self.label, self.parts[0]
        assert isinstance(body, Logical)
        one_is_enough = (word == "exists") != negated
        for tries, inner in enumerate(self.scopes(scope, all_of_them=False), 1):
            try:
                failure = body.failure(inner, sure=sure or negated, negated=negated)
            except v.Undefined:
                if word == "exists":  # what has no value is no example
                    continue
                raise
            member = describe(inner.values[name]) if (failure is None) == one_is_enough else ""
            if failure is None and one_is_enough:
                scope.field.example = tries, f"{name} = {member}"
                return None
            if failure is not None and not one_is_enough:
                return failure._replace(context={name: member, **failure.context})
        if not one_is_enough:
            return None
        return Failure(Not(self) if negated else self, "none in all of its range", "one")

    def as_text(self) -> str:
        return f"{self.label[0]} {self._range_text}: {self.parts[0].text()}"

    def as_latex(self) -> str:
        return rf"\{self.label[0]}\, {self._range_latex}:\ {self.parts[0].latex()}"
