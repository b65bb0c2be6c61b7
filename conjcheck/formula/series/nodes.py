"""The notation that speaks of an expansion: coeff(f, x, n), and f = g + O(x^n)."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from math import ceil

from flint import ctx, fmpq

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import EXACT_BITS
from conjcheck.arithmetic.power_series import NoSeries, PowerSeries, coefficient_of
from conjcheck.arithmetic.values import Value
from conjcheck.formula.series.calculator import expand, first_difference
from conjcheck.formula.tree import (
    Binder,
    Demand,
    Failure,
    Level,
    Logical,
    Node,
    Not,
    Numeral,
    Scope,
    symbol_latex,
)
from conjcheck.formula.tree.operations import last_factor_latex
from conjcheck.special.exact_values import fraction, integer

_FEWEST_TERMS = 8


class Coefficient(Binder):
    """The body, and the exponent."""

    @property
    def is_stepped(self) -> bool:
        return True

    @property
    def is_estimated(self) -> bool:
        return False

    def demand(self, index: int) -> Demand | None:
        return Demand("Z", "in the exponent of a coefficient") if index else None

    def least_values(self) -> Iterator[tuple[Node, Node, str]]:
        yield Numeral(v.ZERO), self.parts[1], "as the exponent of a coefficient"

    def compute(self, scope: Scope) -> Value:
        if scope.analytic_in in self.free:
            raise v.Imprecise("a coefficient is not known to be analytic")
        field, n = scope.field, integer(scope.calculator.concrete(self.parts[1].at(scope)))
        others = scope.key(x for x in self.body.free if x != self.label)
        known = scope.lasting.get((self.body, others)) if others is not None else None
        if known is not None and n < known[0].order:
            field.estimated |= known[1]
            return known[0].coefficient(n)

        def read(inner: Scope, root: int) -> Value:
            series = self.body.at(inner)
            found = coefficient_of(series, n)
            if inner.calculator.has_turned:
                raise NoSeries("a root of what vanishes at 0 has no power series")
            is_exact = type(series) is PowerSeries and type(series.polynomial[0]) is fmpq
            if is_exact and others is not None and not scope.conventions.met:
                scope.lasting[self.body, others] = (series, field.estimated)
            return found

        # Twice as many terms as are needed, since the next coefficient is likely to be asked for.
        field.effort.spend(max(n, 0) / 10)
        with field.working_at(ctx.prec, EXACT_BITS):
            return expand(read, scope, self.label, max(_FEWEST_TERMS, 2 * n), whole=True)

    def as_text(self) -> str:
        return f"coeff({self.body.text()}, {self.label}, {self.parts[1].text()})"

    def as_latex(self) -> str:
        power = f"{{{symbol_latex(self.label)}}}^{{{self.parts[1].latex()}}}"
        return rf"\left[{power}\right] {last_factor_latex(self.body)}"


class Asymptotic(Logical):
    """left = right + O(x^order) as x → 0.

    Its label is the variable; 1, or −1 for x → ∞; and the side that x is on, or 0 for both.
    """

    def binds(self, index: int) -> Sequence[str]:
        return self.label[:1] if index < 2 else ()

    def demand(self, index: int) -> Demand | None:
        return Demand("Z", "in the order of a remainder") if index == 2 else None

    def failure(self, scope: Scope, *, sure: bool, negated: bool = False) -> Failure | None:
        (x, direction, side), order = self.label, fraction(self.parts[2].at(scope))
        order *= direction

        turned = []

        def read(way: int, inner: Scope, root: int) -> Failure | None:
            inner.values[x] = inner.calculator.power(inner.values[x], fmpq(direction)) * fmpq(way)
            left, right = (part.at(inner) for part in self.parts[:2])
            found = first_difference(scope.field, left, right, int((order * root).ceil()))
            turned.append(inner.calculator.has_turned)
            if found is None:
                return None
            exponent = Numeral(fmpq(found[0] * direction, root)).text(Level.ATOM)
            return Failure(self, *found[1:], component=f"coefficient of {x}^{exponent}")

        scope.field.effort.spend(abs(float(order)))
        terms = max(_FEWEST_TERMS, ceil(float(order)) + 1)
        failure = expand(partial(read, side or 1), scope, x, terms)
        looks_below = any(turned) and not side and direction > 0
        if looks_below and (failure is None) != (
            expand(partial(read, -1), scope, x, terms) is None
        ):
            raise v.Ambiguous(f"it holds on one side of 0 alone: state {x} > 0 or {x} < 0")
        return failure if not negated else None if failure else Failure(Not(self), "false", "true")

    def as_text(self) -> str:
        left, right, order = self.parts
        x, place = self.label[0], f", ({self.label[0]}, {'oo' if self.label[1] < 0 else 0})"
        remainder = f"O({x}^{order.text(Level.ATOM)}{place})"
        return f"{left.text(Level.SUM)} = {right.text(Level.SUM)} + {remainder}"

    def as_latex(self) -> str:
        left, right, order = (part.latex(Level.SUM) for part in self.parts)
        x = symbol_latex(self.label[0])
        place = rf" \quad ({x} \to \infty)" * (self.label[1] < 0)
        return rf"{left} = {right} + O\left({{{x}}}^{{{order}}}\right){place}"


class FirstTerms(Asymptotic):
    """A series that was written with dots. Its first terms can refute it, but never prove it."""

    def failure(self, scope: Scope, *, sure: bool, negated: bool = False) -> Failure | None:
        found = super().failure(scope, sure=sure, negated=negated)
        scope.field.estimated |= found is None
        return found
