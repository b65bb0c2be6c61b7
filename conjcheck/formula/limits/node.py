"""The limit, as a node."""

from __future__ import annotations

from contextlib import suppress
from typing import ClassVar

from flint import fmpq

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.power_series import NoSeries, PowerSeries, coefficient_of
from conjcheck.arithmetic.values import Infinity, Value
from conjcheck.formula.calculus.sums import Repeated
from conjcheck.formula.limits.approach import Approach
from conjcheck.formula.limits.extrapolation import extrapolated
from conjcheck.formula.limits.oscillation import refuse_oscillation
from conjcheck.formula.series.calculator import expand
from conjcheck.formula.tree import Binder, Node, Numeral, Scope, symbol_latex
from conjcheck.formula.tree.operations import last_factor_latex

SIDES = {"+": 1, "-": -1, "+-": 0}
_FIRST_TERMS = 6


class Limit(Binder):
    """The body, the point, and the side: 1 from above, −1 from below, or 0 for both."""

    index_set = "R"
    is_along_integers: ClassVar[bool] = False

    @classmethod
    def of(cls, body: Node, variable: str, point: Node, side: int = 0) -> Limit:
        return cls(body, point, Numeral(fmpq(side)), label=variable)

    @property
    def is_estimated(self) -> bool:
        return True

    def compute(self, scope: Scope) -> Value:
        if scope.is_formal(self) or scope.analytic_in in self.free:
            raise v.Imprecise("a limit is not known to be analytic in its parameter")
        field, point = scope.field, self.parts[1].at(scope)
        side = -v.sign(point) if type(point) is Infinity else int(self.parts[2].label)
        found = [self._from(each, point, scope) for each in ([side] if side else [1, -1])]
        if len(found) > 1 and not field.relate("=", *found):
            above, below = (v.text(x, 10) for x in found)
            raise v.TwoLimits(f"there is no limit: it is {above} from above and {below} from below")
        return found[0]

    def _from(self, side: int, point: Value, scope: Scope) -> Value:
        approach = Approach(self, side, point, scope, self.is_along_integers)
        try:
            value, method = self._by_series(side, point, scope), "its series"
        except (NoSeries, v.Undefined):
            scope.field.estimated = True
            refuse_oscillation(approach)
            value, method = self._without_series(approach)
        if not approach.bears_out(value):
            raise v.Unresolved(
                f"{method} gives the limit {v.text(value, 10)}, but values nearby disagree"
            )
        return value

    def _without_series(self, approach: Approach) -> tuple[Value, str]:
        from conjcheck.formula.limits.gruntz import limit_by_sympy  # SymPy is slow to load

        # SymPy can spend very long on a sum that has no closed form.
        sums = (x for x in self.body.find(Repeated) if self.label in x.free)
        is_plain = self.is_along_integers and approach.side < 0 and not approach.is_numerical
        if is_plain and any(sums) and (value := extrapolated(self, approach.scope)) is not None:
            return value, "extrapolation"
        return limit_by_sympy(approach), "SymPy"

    def _by_series(self, side: int, point: Value, scope: Scope) -> Value:
        def read(inner: Scope, root: int) -> Value:
            step = inner.values[self.label]
            is_far = type(point) is Infinity
            inner.values[self.label] = step.inverse() * -side if is_far else step * side + point
            series = self.body.at(inner)
            if type(series) is PowerSeries and series.start < 0:
                lead = series.lead
                with suppress(v.Undefined):
                    return v.multiply(lead, v.INFINITY)
                raise v.Divergent("there is no limit: it grows without bound, off both axes")
            return coefficient_of(series, 0)

        return expand(read, scope, self.label, _FIRST_TERMS)

    def as_text(self) -> str:
        side = {1: ', "+"', -1: ', "-"', 0: ""}[int(self.parts[2].label)]
        return f"Limit({self.body.text()}, {self.label}, {self.parts[1].text()}{side})"

    def as_latex(self) -> str:
        side = {1: "^+", -1: "^-", 0: ""}[int(self.parts[2].label)]
        point = f"{{{self.parts[1].latex()}}}{side}" if side else self.parts[1].latex()
        return rf"\lim_{{{symbol_latex(self.label)} \to {point}}} {last_factor_latex(self.body)}"


class SequenceLimit(Limit):
    """Its variable tends to infinity through the integers."""

    is_along_integers = True
