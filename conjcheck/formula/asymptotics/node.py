"""The statement f = g + O(h), as a node."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from math import ceil
from typing import Any, NamedTuple, Self

from flint import fmpq

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.power_series import NoSeries, PowerSeries, TooFewTerms
from conjcheck.formula.asymptotics.scales import Ratio
from conjcheck.formula.inference import COUNTING
from conjcheck.formula.limits.approach import Approach
from conjcheck.formula.limits.node import Limit
from conjcheck.formula.series.calculator import expand, first_difference
from conjcheck.formula.tree import (
    Add,
    Demand,
    Divide,
    Failure,
    Level,
    Logical,
    Name,
    Node,
    Not,
    Numeral,
    Power,
    Scope,
    call,
    difference,
    symbol_latex,
)

_FEWEST_TERMS = 8
_BY_SERIES = "the remainder is judged by a power series"
_NO_PROOF = "the ratio to the remainder was followed over many scales, which proves no limit"


class Way(NamedTuple):
    variable: str
    #: 1 from above, −1 from below, or 0 for both.
    side: int = 0
    #: Whether the remainder is o(…), and not O(…).
    is_small: bool = False
    is_along_integers: bool = False


class Asymptotic(Logical):
    """The two sides, the point that the variable tends to, and the sizes. Its label is a `Way`.

    It says that left − right is O or o of the sum of the sizes' absolute values.
    """

    label: Way

    @classmethod
    def to_the_order(cls, left: Node, right: Node, variable: str, order: Node) -> Self:
        """left = right + O(x^order) as x → 0."""
        return cls(left, right, Numeral(v.ZERO), Power(Name(variable), order), label=Way(variable))

    @property
    def point(self) -> Node:
        return self.parts[2]

    @property
    def sizes(self) -> Sequence[Node]:
        return self.parts[3:]

    def binds(self, index: int) -> Sequence[str]:
        return () if index == 2 else (self.label.variable,)

    def renamed(self, bound: str, fresh: str) -> Node:
        return type(self)(
            *super().renamed(bound, fresh).parts, label=self.label._replace(variable=fresh)
        )

    def demand(self, index: int) -> Demand | None:
        part = self.parts[index]
        is_power = index > 2 and isinstance(part, Power) and isinstance(part.parts[0], Name)
        if not is_power or part.parts[0].label != self.label.variable:
            return None
        counts = all(map(COUNTING.fullmatch, part.parts[1].free))
        return Demand("Z", "in the order of a remainder") if counts else None

    def failure(self, scope: Scope, *, sure: bool, negated: bool = False) -> Failure | None:
        point = self.point.at(scope)
        side = -v.sign(point) if type(point) is v.Infinity else self.label.side
        failure, depends_on_the_side = self._from(side or 1, point, scope)
        if not side and depends_on_the_side:
            self._refuse_one_side(failure, point, scope)
        return failure if not negated else None if failure else Failure(Not(self), "false", "true")

    def _refuse_one_side(self, above: Failure | None, point: v.Value, scope: Scope) -> None:
        below = above
        with suppress(v.Undefined, v.OutOfEffort):  # it need not have a meaning below
            below, _ = self._from(-1, point, scope)
        if (above is None) != (below is None):
            x, a = self.label.variable, self.point.text()
            raise v.Ambiguous(f"it holds on one side of {a} alone: state {x} > {a} or {x} < {a}")

    def _from(self, side: int, point: v.Value, scope: Scope) -> tuple[Failure | None, bool]:
        """What fails from one side, and whether the other side may differ."""
        try:
            return self._by_series(side, point, scope)
        except NoSeries:
            if isinstance(self, FirstTerms):
                raise
        return self._by_scales(side, point, scope), True

    def _by_series(self, side: int, point: v.Value, scope: Scope) -> tuple[Failure | None, bool]:
        x, is_far = self.label.variable, type(point) is v.Infinity

        def values(parts: Sequence[Node], inner: Scope) -> list[Any]:
            step = inner.values[x]
            inner.values[x] = step.inverse() * fmpq(-side) if is_far else step * fmpq(side) + point
            return [part.at(inner) for part in parts]

        def read_order(inner: Scope, root: int) -> fmpq:
            return fmpq(_lowest_degree(values(self.sizes, inner)), root)

        def read_sides(inner: Scope, root: int) -> tuple[Failure | None, bool]:
            end = (order * root).floor() + 1 if self.label.is_small else (order * root).ceil()
            left, right = values(self.parts[:2], inner)
            found = first_difference(scope.field, left, right, int(end))
            if found is None:
                return None, inner.calculator.has_turned
            degree, one, other = found
            exponent = Numeral(fmpq(-degree if is_far else degree, root)).text(Level.ATOM)
            sign = fmpq(-side if is_far else side) ** (degree if root == 1 else 0)
            base = x if is_far or point == 0 else difference(Name(x), self.point).text(Level.ATOM)
            sides = v.multiply(sign, one), v.multiply(sign, other)
            failure = Failure(self, *sides, component=f"coefficient of {base}^{exponent}")
            return failure, inner.calculator.has_turned

        order = expand(read_order, scope, x, _FEWEST_TERMS)
        scope.field.effort.spend(abs(float(order)))
        result = expand(read_sides, scope, x, max(_FEWEST_TERMS, ceil(float(order)) + 2))
        scope.field.remarks[_BY_SERIES] = 0
        return result

    def _by_scales(self, side: int, point: v.Value, scope: Scope) -> Failure | None:
        way, field = self.label, scope.field
        ratio = Divide(difference(*self.parts[:2]), self._total_size())
        limit = Limit.of(ratio, way.variable, self.point, side)
        approach = Approach(limit, side, point, scope, way.is_along_integers)
        finding = Ratio(approach).finding(must_vanish=way.is_small)
        field.estimated, field.doubt = True, _NO_PROOF
        wanted = "tends to 0" if way.is_small else "stays bounded"
        if finding.fault is not None:
            component = f"ratio of the difference to {self._total_size().text()}"
            return Failure(self, f"it {finding.fault}", f"it {wanted}", component=component)
        reach = "a distance of 2^-#"
        if type(point) is v.Infinity:
            reach = f"{way.variable} = {'2^#' if side < 0 else '-2^#'}"
        remark = f"the remainder is judged by a ratio, which {wanted} as far as {reach}"
        field.remarks[remark] = min(finding.bits, field.remarks.get(remark, finding.bits))
        return None

    def _total_size(self) -> Node:
        if len(self.sizes) == 1:
            return self.sizes[0]
        return Add(*(call("Abs", size) for size in self.sizes))

    def as_text(self) -> str:
        left, right = (part.text(Level.SUM) for part in self.parts[:2])
        letter = "o" if self.label.is_small else "O"
        side = {1: ', "+"', -1: ', "-"', 0: ""}[self.label.side]
        place = f"({self.label.variable}, {self.point.text()}{side})"
        remainders = (f"{letter}({size.text()}, {place})" for size in self.sizes)
        return f"{left} = {' + '.join([right, *remainders])}"

    def as_latex(self) -> str:
        left, right = (part.latex(Level.SUM) for part in self.parts[:2])
        letter = "o" if self.label.is_small else "O"
        remainders = (rf"{letter}\left({size.latex()}\right)" for size in self.sizes)
        place = rf"\quad ({symbol_latex(self.label.variable)} \to {self.point.latex()})"
        return f"{left} = {' + '.join([right, *remainders])} {place}"


class Sampled(Asymptotic):
    """It is one case of what is claimed, so it can refute the claim, but never prove it."""

    def failure(self, scope: Scope, *, sure: bool, negated: bool = False) -> Failure | None:
        found = super().failure(scope, sure=sure, negated=negated)
        scope.field.estimated |= found is None
        return found


class FirstTerms(Sampled):
    """A series that was written with dots, to the last term that is shown."""


def _lowest_degree(sizes: Sequence[Any]) -> int:
    degrees = []
    for size in sizes:
        if type(size) is PowerSeries and not size.polynomial.length():
            raise TooFewTerms
        if type(size) is PowerSeries:
            degrees.append(size.start)
        elif not v.ball(size).contains(0):
            degrees.append(0)
    if not degrees:
        raise v.Undefined("the size of the remainder is 0")
    return min(degrees)
