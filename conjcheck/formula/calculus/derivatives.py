"""The derivative, as a node."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from flint import acb

from conjcheck.analysis.derivatives import derivative
from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.values import ZERO, Value
from conjcheck.formula.calculus.differentiation import derivative_of
from conjcheck.formula.tree import Binder, Demand, Name, Node, Numeral, Scope, symbol_latex
from conjcheck.formula.tree.operations import last_factor_latex
from conjcheck.special.exact_values import integer

_HIGHEST_ORDER, _HIGHEST_BY_FORMULA = 40, 2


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
        inner = scope.binding(variable)
        is_at_a_node = type(point) is acb and scope.varying in self.parts[2].free
        if is_at_a_node or scope.analytic_in in self.free:
            with suppress(v.Imprecise):
                return self._by_formula(order, point, scope)
        if scope.analytic_in in self.free:
            raise v.Imprecise("a derivative is not known to be analytic in its parameter")
        f = self.body.as_function(inner)
        value = f(point)
        if order == 0 or variable not in self.body.free:
            return ZERO if order else value
        # At a node of an integral, the point itself is only as good as the integral's precision.
        centre = point.mid() if is_at_a_node else point
        field.estimated |= is_at_a_node
        analytic = self.body.as_function(replace(inner, analytic_in=variable))
        return derivative(field, f, analytic, point, centre, order)

    def _by_formula(self, order: int, point: Value, scope: Scope) -> Value:
        """An enclosure on a whole ball. Raises `Imprecise` unless the body is analytic there."""
        if (self, order) not in scope.recent:
            formula = self.body if order <= _HIGHEST_BY_FORMULA else None
            for _ in range(order):
                formula = formula and derivative_of(formula, self.label)
            scope.recent[self, order] = formula
        is_a_parameter = scope.analytic_in != self.label and scope.analytic_in in self.body.free
        if is_a_parameter or scope.recent[self, order] is None:
            raise v.Imprecise("a derivative has no formula")
        inner = replace(scope.binding(self.label), analytic_in=self.label)
        self.body.as_function(inner)(point)  # it raises near a cut, where the formula may not
        return scope.recent[self, order].as_function(inner)(point)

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
