"""The notation that speaks of an expansion: coeff(f, x, n)."""

from __future__ import annotations

from collections.abc import Iterator

from flint import ctx, fmpq

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import EXACT_BITS
from conjcheck.arithmetic.power_series import NoSeries, PowerSeries, coefficient_of
from conjcheck.arithmetic.values import Value
from conjcheck.formula.series.calculator import expand
from conjcheck.formula.tree import (
    Binder,
    Demand,
    Node,
    Numeral,
    Scope,
    symbol_latex,
)
from conjcheck.formula.tree.operations import last_factor_latex
from conjcheck.special.exact_values import integer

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
