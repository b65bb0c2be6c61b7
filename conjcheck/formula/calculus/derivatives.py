"""The derivative, as a node."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from flint import acb

from conjcheck.analysis.derivatives import derivative
from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.values import ZERO, Value
from conjcheck.formula.tree import Binder, Demand, Name, Node, Numeral, Scope, symbol_latex
from conjcheck.formula.tree.operations import last_factor_latex
from conjcheck.special.exact_values import integer

_HIGHEST_ORDER = 40


class Derivative(Binder):
    """The body, the order, and the point at which it is taken."""

    @classmethod
    def of(cls, body: Node, variable: str, order: Node) -> Derivative:
        return cls(body, order, Name(variable), label=variable)

    def demand(self, index: int) -> Demand | None:
        return Demand("Z", "in the order of a derivative") if index == 1 else None

    def least_values(self) -> Iterator[tuple[Node, Node, str]]:
        yield Numeral(ZERO), self.parts[1], "as the order of a derivative"

    def compute(self, scope: Scope) -> Value:
        if scope.is_formal(self):
            return scope.calculator.expanded(self, scope)
        field, variable = scope.field, self.label
        order, point = integer(self.parts[1].at(scope)), self.parts[2].at(scope)
        if order < 0:
            raise v.Undefined("a derivative's order must be 0 or more")
        if order > _HIGHEST_ORDER:
            raise v.Unresolved(f"derivatives are computed up to order {_HIGHEST_ORDER}")
        if scope.analytic_in in self.free:
            raise v.Imprecise("a derivative is not known to be analytic in its parameter")
        inner = scope.binding(variable)
        f = self.body.as_function(inner)
        value = f(point)
        if order == 0 or variable not in self.body.free:
            return ZERO if order else value
        # At a node of an integral, the point itself is only as good as the integral's precision.
        centre = (
            point.mid() if type(point) is acb and scope.varying in self.parts[2].free else point
        )
        analytic = self.body.as_function(replace(inner, analytic_in=variable))
        return derivative(field, f, analytic, point, centre, order)

    @property
    def _is_at_its_variable(self) -> bool:
        return isinstance(self.parts[2], Name) and self.parts[2].label == self.label

    def as_text(self) -> str:
        body, order, point = (part.text() for part in self.parts)
        written = f"Derivative({body}, ({self.label}, {order}))"
        return written if self._is_at_its_variable else f"Subs({written}, {self.label}, {point})"

    def as_latex(self) -> str:
        order, variable = self.parts[1].latex(), symbol_latex(self.label)
        raised = "" if order == "1" else f"^{{{order}}}"
        written = rf"\frac{{d{raised}}}{{d{variable}{raised}}} {last_factor_latex(self.body)}"
        if self._is_at_its_variable:
            return written
        return rf"\left.{written}\right|_{{{variable}={self.parts[2].latex()}}}"
