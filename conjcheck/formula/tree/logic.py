"""The nodes that are true or false."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Mapping
from math import inf
from types import MappingProxyType
from typing import Any, ClassVar, NamedTuple

from flint import acb, ctx, fmpq

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import EXACT_BITS, Effort, with_enough_precision
from conjcheck.arithmetic.number import Number, as_number
from conjcheck.arithmetic.values import Value
from conjcheck.arithmetic.whole import Whole
from conjcheck.formula.tree.node import Binder, Demand, Level, Node
from conjcheck.formula.tree.scope import Scope

ORDERINGS = ("<", "<=", ">", ">=")
RELATIONS = ("=", "!=", *ORDERINGS)
SETS = ("Z", "Q", "R", "C")

_OPPOSITE = {"=": "!=", "!=": "=", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}
_LATEX = {"!=": r"\ne", "<=": r"\le", ">=": r"\ge"}


class Failure(NamedTuple):
    """The relation that makes a statement false, with its sides as values or in words."""

    relation: Node
    left: Any
    right: Any
    context: Mapping[str, str] = MappingProxyType({})
    #: Which part of the sides these are, such as a coefficient.
    component: str = ""


class SideUndefined(v.Undefined):
    """A relation with a side that has no value."""

    def __init__(self, node: Node, sides: list[Value | v.Undefined]) -> None:
        self.node, self.sides = node, sides
        super().__init__(str(next(side for side in sides if isinstance(side, v.Undefined))))


class Logical(Node):
    level = Level.RELATION

    @abstractmethod
    def failure(self, scope: Scope, *, sure: bool, negated: bool = False) -> Failure | None:
        """None if it is true. Unless `sure`, narrow balls that overlap count as equal."""

    def compute(self, scope: Scope) -> bool:
        return self.failure(scope, sure=True) is None

    def is_true(self, scope: Scope) -> bool:
        """As a test inside a formula, in any calculator, so long as its variables are concrete."""
        if scope.analytic_in in self.free:
            raise v.Imprecise("a test on the variable is not analytic")
        if scope.has_balls:
            with scope.field.working_at(ctx.prec, EXACT_BITS):
                return self.compute(scope)
        values = {x: scope.values[x] for x in self.free}  # a permutation is concrete as it is
        values |= {
            x: scope.calculator.concrete(y) for x, y in values.items() if type(y) is not tuple
        }
        return with_enough_precision(
            lambda field: self.compute(Scope.in_balls(field, values)), Effort(inf)
        )

    def sides(self, scope: Scope) -> list[Value]:
        """Whether one side has a value matters even where the other has none."""
        found: list[Value | v.Undefined] = []
        for part in self.parts:
            try:
                found.append(scope.calculator.concrete(part.at(scope)))
            except v.Undefined as error:
                found.append(error)
        if all(map(_has_diverged, found, self.parts)):  # oo = oo says nothing of two sums
            found = [v.Divergent(scope.conventions.divergence or "it is infinite")] * len(found)
        aimless = [x for x in found if type(x) is v.Divergent and x.limit is None]
        if aimless and v.Infinity in map(type, found):
            raise v.Unresolved(f"{aimless[0]}, but it cannot be told whether it tends to infinity")
        if any(isinstance(side, v.Undefined) for side in found):
            raise SideUndefined(self, found)
        return found


class Compare(Logical):
    """Its label is one of `RELATIONS`."""

    @property
    def relation(self) -> str:
        return str(self.label)

    def demand(self, index: int) -> Demand | None:
        return Demand("R", "ordered") if self.label in ORDERINGS else None

    def failure(self, scope: Scope, *, sure: bool, negated: bool = False) -> Failure | None:
        sides = left, right = self.sides(scope)
        relation = _OPPOSITE[self.label] if negated else self.label
        try:
            if scope.field.relate(relation, left, right, sure=sure):
                return None
        except v.Meaningless as error:
            raise SideUndefined(self, [x if _may_be_real(x) else error for x in sides]) from None
        diverged = [*map(_has_diverged, sides, self.parts)]
        if scope.conventions.divergence and any(diverged):
            cause = v.Divergent(scope.conventions.divergence)
            raise SideUndefined(
                self, [cause if x else y for x, y in zip(diverged, sides, strict=True)]
            )
        return Failure(Compare(*self.parts, label=relation), left, right)

    def as_text(self) -> str:
        return f" {self.label} ".join(part.text(Level.SUM) for part in self.parts)

    def as_latex(self) -> str:
        sign = _LATEX.get(self.label, self.label)
        return f" {sign} ".join(part.latex(Level.SUM) for part in self.parts)


class Member(Logical):
    """Its label is one of `SETS`."""

    def failure(self, scope: Scope, *, sure: bool, negated: bool = False) -> Failure | None:
        (value,) = self.sides(scope)
        if is_member(value, self.label) != negated:
            return None
        return Failure(self, value, f"{'not ' * negated}in {self.label}")

    def as_text(self) -> str:
        return f"{self.parts[0].text()} in {self.label}"

    def as_latex(self) -> str:
        return rf"{self.parts[0].latex()} \in \mathbb{{{self.label}}}"


class _Connective(Logical):
    parts: tuple[Logical, ...]
    word: ClassVar[str]

    def failure(self, scope: Scope, *, sure: bool, negated: bool = False) -> Failure | None:
        if (self.word == "and") != negated:
            found = (part.failure(scope, sure=sure, negated=negated) for part in self.parts)
            return next(filter(None, found), None)
        failures, undecided = [], []
        for part in self.parts:
            try:
                failure = part.failure(scope, sure=sure, negated=negated)
            except (v.Undefined, v.Unresolved) as error:
                undecided.append(error)  # a later alternative may still be plainly true
                continue
            if failure is None:
                return None
            failures.append(failure)
        if undecided:
            raise undecided[0]
        return failures[0] if failures else Failure(self, "false", "true")

    def text_level(self) -> Level:
        return self.level if self.parts else Level.ATOM

    def as_text(self) -> str:
        if not self.parts:
            return str(self.word == "and")
        return f" {self.word} ".join(part.text(Level(self.level + 1)) for part in self.parts)

    def as_latex(self) -> str:
        if not self.parts:
            return rf"\text{{{self.as_text()}}}"
        word = rf" \text{{ {self.word} }} "
        return word.join(part.latex(Level(self.level + 1)) for part in self.parts)


class And(_Connective):
    word, level = "and", Level.AND


class Or(_Connective):
    word, level = "or", Level.OR


class Not(Logical):
    parts: tuple[Logical]
    level = Level.NOT

    def failure(self, scope: Scope, *, sure: bool, negated: bool = False) -> Failure | None:
        return self.parts[0].failure(scope, sure=sure, negated=not negated)

    def as_text(self) -> str:
        return f"not ({self.parts[0].text()})"

    def as_latex(self) -> str:
        return rf"\text{{not }} \left({self.parts[0].latex()}\right)"


class Implies(Logical):
    parts: tuple[Logical, Logical]
    level = Level.IMPLICATION

    def failure(self, scope: Scope, *, sure: bool, negated: bool = False) -> Failure | None:
        if self.parts[0].is_true(scope):
            return self.parts[1].failure(scope, sure=sure, negated=negated)
        return Failure(Not(self), "false", "true") if negated else None

    def as_text(self) -> str:
        return " => ".join(part.text(Level.OR) for part in self.parts)

    def as_latex(self) -> str:
        return r" \implies ".join(part.latex(Level.OR) for part in self.parts)


class Equivalent(Logical):
    parts: tuple[Logical, Logical]
    level = Level.IMPLICATION

    def failure(self, scope: Scope, *, sure: bool, negated: bool = False) -> Failure | None:
        left, right = (str(part.is_true(scope)).lower() for part in self.parts)
        return None if (left == right) != negated else Failure(self, left, right)

    def as_text(self) -> str:
        return " <=> ".join(part.text(Level.OR) for part in self.parts)

    def as_latex(self) -> str:
        return r" \iff ".join(part.latex(Level.OR) for part in self.parts)


class PythonCall(Logical):
    """A condition in Python. Its label is the function, and which arguments are integers."""

    level = Level.ATOM

    def failure(self, scope: Scope, *, sure: bool, negated: bool = False) -> Failure | None:
        return None if bool(self._result(scope)) != negated else Failure(self, "false", "true")

    def _result(self, scope: Scope) -> Any:
        function, integers = self.label
        pairs = zip((part.at(scope) for part in self.parts), integers, strict=True)
        return function(*(Whole(x.p) if whole else Number(scope.field, x) for x, whole in pairs))

    def as_text(self) -> str:
        return f"condition({', '.join(part.text() for part in self.parts)})"

    def as_latex(self) -> str:
        return rf"\text{{condition}}\left({', '.join(x.latex() for x in self.parts)}\right)"


class PythonBound(PythonCall):
    """A bound that is a function. Its value is a number, where that of a condition is a truth."""

    def compute(self, scope: Scope) -> Any:
        if (result := as_number(self._result(scope))) is None:
            raise TypeError("a bound must be a number")
        return result.raw


def conjuncts(node: Node) -> list[Logical]:
    assert isinstance(node, Logical)
    return [x for part in node.parts for x in conjuncts(part)] if isinstance(node, And) else [node]


def is_member(value: Value, letter: str) -> bool:
    if type(value) is v.Infinity:
        return False
    if letter == "C":
        return True
    if (real := v.is_real(value)) is False or letter == "R":
        return real
    if type(value) is acb and (letter == "Q" or value.contains_integer()):
        raise v.Imprecise(f"cannot tell whether a value is in {letter}")
    return type(value) is fmpq and (letter == "Q" or value.q == 1)


def _may_be_real(value: Value) -> bool:
    imaginary = v.imaginary_part(value)
    return type(imaginary) is not v.Infinity and bool(v.ball(imaginary).contains(0))


def _has_diverged(value: Value, side: Node) -> bool:
    return type(value) is v.Infinity and any(side.find(Binder))
